"""The nine tables and the cues of ontologies/rvm/, read once."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.namespaces import KG, RDF, RDFS, SKOS
from kg.core.text import fold
from kg.core.translation import LANGUAGES, in_language

Labels = Mapping[str, str]
"""A label in each of `LANGUAGES`. English stands in for a language that the ontology lacks."""


@dataclass(frozen=True)
class SubjectKind:
    """See ontologies/terms/rvm.ttl for what the properties of these classes mean."""

    name: str
    iri: ox.NamedNode
    labels: Labels
    field_start: str
    phrase_start: str
    when_subdivided: str
    divides_into: tuple[str, ...]
    born_before: int | None
    born_after: int | None


@dataclass(frozen=True)
class ThemeCell:
    iri: ox.NamedNode
    admits: frozenset[str]
    restored: bool
    request: str
    notes: tuple[Labels, ...]


@dataclass(frozen=True, eq=False)
class ThemeColumn:
    iri: ox.NamedNode
    table: int
    medium: str
    aspect: str
    construction: str
    wording: str
    other_wordings: tuple[str, ...]
    rameau_wording: str
    subfields: frozenset[str]
    place_may_follow: bool
    terms: tuple[str, ...]
    established_terms: frozenset[str]
    cells: tuple[ThemeCell, ...]

    @property
    def is_phrase(self) -> bool:
        return self.construction == "phrase"

    def cell_for(self, kinds: Iterable[str]) -> ThemeCell | None:
        """The cell that admits the first of these kinds that any cell does."""
        return next((cell for kind in kinds for cell in self.cells if kind in cell.admits), None)


class Resource:
    """What the files say of one subject. Values are text; of an IRI, its last segment."""

    def __init__(self, iri: ox.NamedNode) -> None:
        self.iri = iri
        self.name = iri.value.rpartition("/")[2]
        self.statements: dict[ox.NamedNode, list[Resource | ox.Literal]] = defaultdict(list)

    def links(self, predicate: ox.NamedNode) -> list["Resource"]:
        return [each for each in self.statements.get(predicate, ()) if isinstance(each, Resource)]

    def values(self, predicate: ox.NamedNode) -> tuple[str, ...]:
        found = self.statements.get(predicate, ())
        return tuple(each.name if isinstance(each, Resource) else each.value for each in found)

    def value(self, predicate: ox.NamedNode) -> str:
        return next(iter(self.values(predicate)), "")

    def number(self, predicate: ox.NamedNode) -> int | None:
        return int(text) if (text := self.value(predicate)) else None

    def flag(self, predicate: ox.NamedNode) -> bool:
        return self.value(predicate) == "true"

    @property
    def labels(self) -> Labels:
        found = self.statements.get(RDFS.label, ())
        texts = {each.language or "": each.value for each in found if isinstance(each, ox.Literal)}
        return {language: in_language(texts, language, "en") for language in LANGUAGES}


class Cue(Resource):
    """A resource that applies to the fields that its patterns match."""

    def __init__(self, resource: Resource) -> None:
        super().__init__(resource.iri)
        self.statements = resource.statements
        self._pattern = re.compile("|".join(f"(?:{p})" for p in self.values(KG.subjectPattern)))

    def matches(self, folded_line: str) -> bool:
        return bool(self._pattern.search(folded_line))


class ThemeTables:
    """`kinds` and `media` are those that a user may name, in the order of a menu.

    `kind_names` and `medium_names` lead to them from the `name_key` of a name or label.
    """

    def __init__(self, triples: Iterable[ox.Triple]) -> None:
        self.triples = list(triples)
        self._resources = _resources(self.triples)
        self.media = {each.name: each.labels for each in self._all(KG.Medium)}
        self.all_kinds = {each.name: _kind(each) for each in self._all(KG.SubjectKind)}
        self.kinds = {name: kind for name, kind in self.all_kinds.items() if kind.field_start}
        self.medium_names = _names(self._all(KG.Medium))
        self.kind_names = _names(r for r in self._all(KG.SubjectKind) if r.name in self.kinds)
        cells = self._all(KG.ThemeCell)
        self.columns = [
            _column(column, [cell for cell in cells if column in cell.links(KG.themeColumn)])
            for column in self._all(KG.ThemeColumn)
        ]
        self.kind_cues = [Cue(each) for each in self._all(KG.KindCue)]
        self.start_rules = [Cue(each) for each in self._all(KG.StartRule)]
        self.comma_rules = [Cue(each) for each in self._all(KG.CommaRule)]
        self.look_alikes = [Cue(each) for each in self._all(KG.LookAlike)]
        forms = next(each for each in self._resources if each.name == "form-terms")
        self.form_terms = forms.values(KG.listedTerm)

    def columns_of(self, medium: str) -> list[ThemeColumn]:
        """A medium's own columns, then those for one aspect of it."""
        found = (column for column in self.columns if medium in (column.medium, column.aspect))
        return sorted(found, key=lambda column: bool(column.aspect))

    def _all(self, of_class: ox.NamedNode) -> list[Resource]:
        found = [r for r in self._resources if any(c.iri == of_class for c in r.links(RDF.type))]
        return sorted(found, key=lambda each: each.number(KG.themeRank) or 0)


@cache
def bundled_tables() -> ThemeTables:
    paths = sorted((knowledge.ONTOLOGIES / "rvm").glob("*.ttl"))
    return ThemeTables(quad.triple for path in paths for quad in ox.parse(path=path))


def name_key(text: str) -> str:
    """
    >>> name_key("Timbres-poste"), name_key("MÉDIAS")
    ('timbre poste', 'media')
    """
    return " ".join(word.rstrip("sx") for word in re.findall(r"[^\W_]+", fold(text)))


def _names(resources: Iterable[Resource]) -> dict[str, str]:
    return {
        name_key(text): each.name
        for each in resources
        for text in (each.name, *each.values(RDFS.label), *each.values(SKOS.altLabel))
    }


def _resources(triples: Iterable[ox.Triple]) -> list[Resource]:
    known: dict[ox.NamedNode, Resource] = {}

    def resource(iri: object) -> Resource:
        assert isinstance(iri, ox.NamedNode)
        return known.get(iri) or known.setdefault(iri, Resource(iri))

    for triple in triples:
        value = triple.object if isinstance(triple.object, ox.Literal) else resource(triple.object)
        resource(triple.subject).statements[triple.predicate].append(value)
    return list(known.values())


def _kind(kind: Resource) -> SubjectKind:
    return SubjectKind(
        kind.name,
        kind.iri,
        kind.labels,
        field_start=kind.value(KG.fieldStart),
        phrase_start=kind.value(KG.phraseStart),
        when_subdivided=kind.value(KG.whenSubdivided) or "subdivided",
        divides_into=kind.values(KG.dividesInto),
        born_before=kind.number(KG.bornBefore),
        born_after=kind.number(KG.bornAfter),
    )


def _column(column: Resource, cells: Iterable[Resource]) -> ThemeColumn:
    wording = column.value(KG.wording)
    return ThemeColumn(
        column.iri,
        table=int(column.links(KG.inTable)[0].value(KG.tableNumber)),
        medium=column.value(KG.medium),
        aspect=column.value(KG.aspect),
        construction=column.value(KG.construction),
        wording=wording,
        other_wordings=column.values(KG.otherWording),
        rameau_wording=column.value(KG.rameauWording) or wording[0].upper() + wording[1:],
        subfields=frozenset(column.values(KG.takesSubfield)),
        place_may_follow=column.flag(KG.placeMayFollow),
        terms=tuple(t for each in column.links(KG.termList) for t in each.values(KG.listedTerm)),
        established_terms=frozenset(column.values(KG.establishedTerm)),
        cells=tuple(_cell(cell, column) for cell in cells),
    )


def _cell(cell: Resource, column: Resource) -> ThemeCell:
    notes = [*cell.links(KG.footnote), *column.links(KG.footnote)]
    requests = (each.value(KG.request) for each in (*notes, *column.links(KG.construction)))
    return ThemeCell(
        cell.iri,
        admits=frozenset(cell.values(KG.admits)),
        restored=cell.value(KG.cellState) == "restored",
        request=next(filter(None, requests)),
        notes=tuple(note.labels for note in notes),
    )
