"""The columns that can be added to a table of matched concepts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from kg.core.namespaces import KG, SKOS
from kg.core.snapshot import Snapshot
from kg.services.concepts import hierarchy, view
from kg.services.concepts.codes import Codes, codes_in
from kg.services.concepts.identity import successors
from kg.services.concepts.statements import Facts
from kg.store.index.entries import Entry, Kind

Cell = str | Entry


@dataclass
class Source:
    """One row's concept. What no column asks for is never read."""

    snapshot: Snapshot
    entry: Entry
    facts: Facts

    @cached_property
    def codes(self) -> Codes:
        return codes_in(self.snapshot, self.facts, "fr")

    def domains(self) -> list[Entry]:
        codes = self.codes.recorded or self.codes.inferred
        return [Entry(code.domain, code.label, Kind.DOMAIN) for code in codes if code.domain]

    def origin(self) -> list[str]:
        return ["inferred" if self.entry.inferred else "recorded"] if self.entry.codes else []

    def reasons(self) -> list[str]:
        return [f"{code.code}: {why.why}" for code in self.codes.inferred for why in code.reasons]

    def numbers(self, kind: str) -> list[str]:
        known = view.identifiers(self.entry.id, self.facts)
        return [identifier.value for identifier in known if identifier.kind == kind]

    def broader(self) -> list[Entry]:
        return hierarchy.broader(self.snapshot, self.entry.id)

    def narrower(self) -> list[Entry]:
        return hierarchy.narrower(self.snapshot, self.entry.id, limit=hierarchy.ALL).items

    def related(self) -> list[Entry]:
        return view.related(self.snapshot, self.entry.id)

    def successors(self) -> list[Entry]:
        return successors(self.snapshot, self.entry.id)

    def alignments(self) -> list[str]:
        return [link.id for link in view.alignments(self.facts) if link.relation != "seeAlso"]


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    read: Callable[[Source], Sequence[Cell]]
    holds: Kind | None = None
    """The kind of concept in its cells, CONCEPT for any. None means text."""
    clue: str | None = None
    """What it tells, when a table that has it is matched."""


COLUMNS = {
    "code": Column(
        "Domain code (recorded, else inferred)", lambda row: row.entry.codes, clue="code"
    ),
    "codeOrigin": Column("Origin of the code", Source.origin),
    "recordedCode": Column(
        "Recorded domain code", lambda row: row.facts.texts(KG.recordedCode), clue="code"
    ),
    "inferredCode": Column("Inferred domain code", lambda row: row.facts.texts(KG.inferredCode)),
    "confidence": Column("Confidence of the inference", lambda row: row.facts.texts(KG.confidence)),
    "why": Column("Reason for the inference", Source.reasons),
    "domain": Column("Domain", Source.domains, Kind.DOMAIN, clue="code"),
    "prefLabel": Column("Preferred label", lambda row: [row.entry.label]),
    "altLabel": Column("Variant", lambda row: [v.text for v in view.variants(row.facts, "fr")]),
    "kind": Column("Kind", lambda row: [row.entry.kind.value]),
    "notation": Column("Notation", lambda row: row.facts.texts(SKOS.notation)),
    "scopeNote": Column("Scope note", lambda row: row.facts.texts(SKOS.scopeNote)),
    "broader": Column("Broader term", Source.broader, Kind.CONCEPT, clue="broader"),
    "narrower": Column("Narrower term", Source.narrower, Kind.CONCEPT),
    "related": Column("Related term", Source.related, Kind.CONCEPT),
    "successor": Column("Successor", Source.successors, Kind.CONCEPT),
    "identifier": Column("Identifier (IRI)", lambda row: [row.entry.id], clue="identifier"),
    "ark": Column("ARK", lambda row: row.numbers("ark"), clue="identifier"),
    "bnf": Column("BnF number", lambda row: row.numbers("bnf"), clue="identifier"),
    "ppn": Column("IdRef PPN", lambda row: row.numbers("ppn"), clue="identifier"),
    "alignment": Column("Alignment", Source.alignments),
}


def fetch(snapshot: Snapshot, iri: str, names: Sequence[str]) -> dict[str, Sequence[Cell]]:
    """The cells of one row; all empty if the concept is unknown."""
    if not (described := view.describe(snapshot, iri, "fr")):
        return dict.fromkeys(names, ())
    source = Source(snapshot, *described)
    return {name: COLUMNS[name].read(source) for name in names}
