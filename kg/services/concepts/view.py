"""Everything that is shown of one concept, domain, notation or term."""

from dataclasses import dataclass

from pyoxigraph import Literal, NamedNode

from kg.core import knowledge
from kg.core.graph import Graph
from kg.core.identifiers import typed_bnf_number
from kg.core.namespaces import BNF_ONTO, DCTERMS, KG, OWL, RDF, RDFS, SKOS
from kg.core.snapshot import Snapshot
from kg.services.concepts import hierarchy
from kg.services.concepts.codes import CodesView, codes_in
from kg.services.concepts.identity import find_concept, locate, successors
from kg.services.concepts.statements import (
    Facts,
    facts_about,
    facts_about_each,
    labels_of,
    language_of,
    linked,
    short_name,
)
from kg.store.index.entries import ConceptKind, IndexEntry, Page, label_in
from kg.store.index.keys import french_order

RELATIONS = ("broader", "narrower", "related")

_NOTES = {
    "definition": SKOS.definition,
    "scopeNote": SKOS.scopeNote,
    "comment": RDFS.comment,
    "note": SKOS.note,
    "example": SKOS.example,
    "historyNote": SKOS.historyNote,
    "changeNote": SKOS.changeNote,
    "editorialNote": SKOS.editorialNote,
}
_MATCHES = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")
_ALIGNMENTS = {name: SKOS[name] for name in _MATCHES}
_ALIGNMENTS |= {"sameAs": OWL.sameAs, "seeAlso": RDFS.seeAlso}


@dataclass(frozen=True, slots=True)
class Variant:
    text: str
    lang: str


@dataclass(frozen=True, slots=True)
class Note:
    kind: str
    text: str
    lang: str


@dataclass(frozen=True, slots=True)
class Identifier:
    """`kind` is `ark`, `bnf`, `ppn` or `local`."""

    kind: str
    value: str


@dataclass(frozen=True, slots=True)
class Alignment:
    """`id` is as the source gave it: it may not be an http address."""

    relation: str
    id: str


@dataclass(frozen=True, slots=True)
class PartView:
    """A part of a heading, or a component of a notation."""

    text: str
    kind: str
    caption: str


@dataclass(frozen=True, slots=True)
class StatementView:
    """A row of the table of a resource's data. `value` is a text, or else the label of `link`."""

    property: str
    property_label: str
    value: str
    lang: str = ""
    link: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ConceptView:
    id: str
    label: str
    kind: ConceptKind
    vocabulary: str
    notation: str
    types: list[str]
    labels: dict[str, str]
    variants: list[Variant]
    notes: list[Note]
    identifiers: list[Identifier]
    parts: list[PartView]
    codes: CodesView
    broader: list[IndexEntry]
    paths: list[list[IndexEntry]]
    more_paths: bool
    in_cycle: bool
    narrower: Page
    related: list[IndexEntry]
    alignments: list[Alignment]
    deprecated: bool
    successors: list[IndexEntry]
    created: str
    modified: str


def concept_view(
    snapshot: Snapshot, iri: str, *, lang: str = "fr", limit: int = 100, offset: int = 0
) -> ConceptView | None:
    """The view of `iri`, or None if it is unknown. `limit` and `offset` page its narrower ones."""
    if not (described := describe(snapshot, iri, lang)):
        return None
    entry, facts = described
    above = hierarchy.ancestry(snapshot, entry.id, lang=lang)
    below = Page([], 0, offset, limit)
    if entry.narrower_count or entry.kind is ConceptKind.TERM:
        below = hierarchy.narrower(snapshot, entry.id, lang=lang, limit=limit, offset=offset)
    return ConceptView(
        id=entry.id,
        label=entry.label,
        kind=entry.kind,
        vocabulary=entry.vocabulary,
        notation=entry.notation,
        types=[short_name(type_) for type_ in facts.texts(RDF.type)],
        labels=_labels(facts),
        variants=variants(facts, lang),
        notes=_notes(facts, lang) + _syntax_errors(snapshot.graph, facts, lang),
        identifiers=identifiers(entry.id, facts),
        parts=_parts(snapshot, facts, lang),
        codes=codes_in(snapshot, facts, lang),
        broader=above.broader,
        paths=above.paths,
        more_paths=above.more_paths,
        in_cycle=above.in_cycle,
        narrower=below,
        related=neighbours(snapshot, entry.id, "related", lang),
        alignments=alignments(facts),
        deprecated=entry.deprecated,
        successors=successors(snapshot, entry.id, lang=lang) if entry.deprecated else [],
        created=facts.text(DCTERMS.created),
        modified=max(facts.texts(DCTERMS.modified), default=""),
    )


def concept_statements(snapshot: Snapshot, iri: str, *, lang: str = "fr") -> list[StatementView]:
    """All that is said of a resource but its narrower terms, for a plain table."""
    if not (described := describe(snapshot, iri, lang)):
        return []
    facts = described[1]
    nodes = {*facts, *(node for predicate in facts for node in facts.links(predicate))}
    labels = labels_of(snapshot.graph, list(nodes), lang)
    names = {node: labels.get(node.value) or short_name(node.value) for node in nodes}
    table = []
    for predicate in sorted(facts, key=lambda predicate: names[predicate]):
        iri, label = predicate.value, names[predicate]
        for value in sorted(facts[predicate], key=str):
            if isinstance(value, NamedNode):
                table.append(StatementView(iri, label, names[value], link=value.value))
            elif isinstance(value, Literal):
                table.append(StatementView(iri, label, value.value, language_of(value)))
    return table


def describe(snapshot: Snapshot, iri: str, lang: str) -> tuple[IndexEntry, Facts] | None:
    if concept := find_concept(snapshot, iri, lang=lang):
        return concept, facts_about(snapshot.graph, NamedNode(concept.id))
    if not (located := locate(snapshot, iri)):
        return None
    graph, node = located
    facts = facts_about(graph, node)
    label = label_in(_labels(facts), lang) or short_name(node.value)
    return IndexEntry(node.value, label, ConceptKind.TERM), facts


def neighbours(snapshot: Snapshot, iri: str, relation: str, lang: str = "fr") -> list[IndexEntry]:
    """The concepts linked by one of the `RELATIONS`, at whichever end a source stated the link."""
    if relation == "broader":
        return hierarchy.broader(snapshot, iri, lang=lang)
    if relation == "narrower":
        return hierarchy.narrower(snapshot, iri, lang=lang, limit=hierarchy.ALL).items
    rows = snapshot.graph.select(knowledge.query("api/related"), concept=NamedNode(iri))
    others = [row[0] for row in rows if isinstance(row[0], NamedNode)]
    return list(linked(snapshot, others, lang).values())


def variants(facts: Facts, lang: str) -> list[Variant]:
    """The alternative labels, in French alphabetical order, with those in `lang` first."""
    labels = facts.get(SKOS.altLabel, ())
    texts = {Variant(label.value, language_of(label)) for label in labels if label.value.strip()}
    return sorted(texts, key=lambda text: (text.lang != lang, text.lang, french_order(text.text)))


def _notes(facts: Facts, lang: str) -> list[Note]:
    """Of each kind, the notes in `lang` and the untagged ones; failing those, all of them."""
    listed = []
    for kind, predicate in _NOTES.items():
        written = [Note(kind, note.value, language_of(note)) for note in facts.get(predicate, ())]
        readable = [note for note in written if note.lang in (lang, "")]
        listed += sorted(readable or written, key=lambda note: (note.lang, note.text))
    return listed


def _syntax_errors(graph: Graph, facts: Facts, lang: str) -> list[Note]:
    """Why a notation cannot be read. `kg:syntaxError` is English, and its fault has the French."""
    faults = facts.links(KG.fault) if KG.syntaxError in facts else []
    texts = [fault.text(RDFS.label, lang) for fault in facts_about_each(graph, faults).values()]
    return [Note("syntaxError", text, "") for text in texts or facts.texts(KG.syntaxError)]


def identifiers(iri: str, facts: Facts) -> list[Identifier]:
    ark = iri[iri.find("ark:/") :] if "/ark:/" in iri else ""
    number = typed_bnf_number(ark)
    values = {
        "ark": [ark] if ark else [],
        "bnf": facts.texts(BNF_ONTO.FRBNF) or ([number] if number else []),
        "ppn": facts.texts(KG.ppn),
        "local": facts.texts(KG.localId),
    }
    return [Identifier(kind, value) for kind in values for value in values[kind]]


def alignments(facts: Facts) -> list[Alignment]:
    return [
        Alignment(relation, target.value)
        for relation, predicate in _ALIGNMENTS.items()
        for target in facts.links(predicate)
    ]


def _labels(facts: Facts) -> dict[str, str]:
    found = (facts.by_language(name) for name in (SKOS.prefLabel, RDFS.label, DCTERMS.title))
    return next(filter(None, found), {})


def _parts(snapshot: Snapshot, facts: Facts, lang: str) -> list[PartView]:
    nodes = facts_about_each(snapshot.graph, facts.links(KG.component) or facts.links(KG.part))
    return [
        PartView(
            text=part.text(KG.text),
            kind=part.text(KG.kind) or part.text(KG.role).removeprefix(KG.iri).lower(),
            caption=part.text(RDFS.label, lang),
        )
        for part in sorted(nodes.values(), key=lambda part: part.text(KG.position).zfill(6))
    ]
