"""The nine theme tables, and the cues to a subject's kind, read from ontologies/rvm/.

ontologies/terms/rvm.ttl says what each property that is read here means.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, cached_property

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.namespaces import KG, RDF, RDFS, SKOS
from kg.core.text import fold
from kg.core.translation import LANGUAGES, in_language

Labels = Mapping[str, str]
"""A label in each of `LANGUAGES`. English stands in for a language that the ontology lacks."""


class Resource:
    """What the files say of one IRI. Values are read as text: an IRI gives its last segment."""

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

    def matches(self, folded_line: str) -> bool:
        """Whether a pattern of this cue or rule is found. One without patterns always matches."""
        return bool(self._pattern.search(folded_line))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile("|".join(f"(?:{each})" for each in self.values(KG.subjectPattern)))


class SubjectKind:
    def __init__(self, kind: Resource) -> None:
        self.name = kind.name
        self.iri = kind.iri
        self.labels = kind.labels
        self.field_start = kind.value(KG.fieldStart)
        self.phrase_start = kind.value(KG.phraseStart)
        self.when_subdivided = kind.value(KG.whenSubdivided) or "subdivided"
        self.divides_into = kind.values(KG.dividesInto)
        self.born_before = kind.number(KG.bornBefore)
        self.born_after = kind.number(KG.bornAfter)


class ThemeCell:
    """Where a row of a table meets a column. It `admits` some kinds of subject."""

    def __init__(self, cell: Resource, column: Resource) -> None:
        notes = [*cell.links(KG.footnote), *column.links(KG.footnote)]
        requests = (each.value(KG.request) for each in (*notes, *column.links(KG.construction)))
        self.iri = cell.iri
        self.admits = frozenset(cell.values(KG.admits))
        self.restored = cell.value(KG.cellState) == "restored"
        self.request = next(filter(None, requests))
        self.notes = tuple(note.labels for note in notes)


class ThemeColumn:
    """One way to write a theme in a medium. Its `wording` may have a gap for one of its `terms`."""

    def __init__(self, column: Resource, cells: Iterable[Resource]) -> None:
        self.iri = column.iri
        self.table = int(column.links(KG.inTable)[0].value(KG.tableNumber))
        self.medium = column.value(KG.medium)
        self.aspect = column.value(KG.aspect)
        self.construction = column.value(KG.construction)
        self.is_phrase = self.construction == "phrase"
        self.wording = wording = column.value(KG.wording)
        self.other_wordings = column.values(KG.otherWording)
        self.rameau_wording = column.value(KG.rameauWording) or wording[0].upper() + wording[1:]
        self.subfields = frozenset(column.values(KG.takesSubfield))
        self.place_may_follow = column.flag(KG.placeMayFollow)
        lists = column.links(KG.termList)
        self.terms = tuple(term for each in lists for term in each.values(KG.listedTerm))
        self.established_terms = frozenset(column.values(KG.establishedTerm))
        self.cells = [ThemeCell(cell, column) for cell in cells]

    def cell_for(self, kinds: Iterable[str]) -> ThemeCell | None:
        """The cell for the first of these kinds that the column admits."""
        return next((cell for kind in kinds for cell in self.cells if kind in cell.admits), None)


class ThemeTables:
    """All the tables. `kinds` and `media` are those that a user may name, in the order of a menu.

    `kind_names` and `medium_names` map the `name_key` of any name or label to their names.
    """

    def __init__(self, quads: Iterable[ox.Quad]) -> None:
        self.quads = list(quads)
        self._resources = _resources(self.quads)
        self.media = {each.name: each.labels for each in self._all(KG.Medium)}
        self.all_kinds = {each.name: SubjectKind(each) for each in self._all(KG.SubjectKind)}
        self.kinds = {name: kind for name, kind in self.all_kinds.items() if kind.field_start}
        self.medium_names = _names(self._all(KG.Medium))
        self.kind_names = _names(r for r in self._all(KG.SubjectKind) if r.name in self.kinds)
        cells = self._all(KG.ThemeCell)
        self.columns = [
            ThemeColumn(column, [cell for cell in cells if column in cell.links(KG.themeColumn)])
            for column in self._all(KG.ThemeColumn)
        ]
        self.kind_cues = self._all(KG.KindCue)
        self.start_rules = self._all(KG.StartRule)
        self.comma_rules = self._all(KG.CommaRule)
        self.look_alikes = self._all(KG.LookAlike)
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
    return ThemeTables(quad for path in paths for quad in ox.parse(path=path))


def name_key(text: str) -> str:
    """The form in which names are compared: no case, accents, punctuation or plural endings.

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


def _resources(quads: Iterable[ox.Quad]) -> list[Resource]:
    known: dict[ox.NamedNode, Resource] = {}

    def resource(iri: object) -> Resource:
        assert isinstance(iri, ox.NamedNode)
        return known.get(iri) or known.setdefault(iri, Resource(iri))

    for quad in quads:
        value = quad.object if isinstance(quad.object, ox.Literal) else resource(quad.object)
        resource(quad.subject).statements[quad.predicate].append(value)
    return list(known.values())
