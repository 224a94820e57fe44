"""The columns that can be added to a table of matched concepts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from kg.core.namespaces import KG, SKOS
from kg.core.snapshot import Snapshot
from kg.services.concepts import hierarchy, view
from kg.services.concepts.codes import CodesView, codes_in
from kg.services.concepts.identity import successors
from kg.services.concepts.statements import Facts
from kg.store.index.entries import ConceptKind, IndexEntry

ColumnValue = str | IndexEntry


@dataclass
class MatchedRow:
    """One row's concept. What no column asks for is never read."""

    snapshot: Snapshot
    entry: IndexEntry
    facts: Facts

    @cached_property
    def codes(self) -> CodesView:
        return codes_in(self.snapshot, self.facts, "fr")

    def domains(self) -> list[IndexEntry]:
        codes = self.codes.recorded or self.codes.inferred
        return [
            IndexEntry(code.domain, code.label, ConceptKind.DOMAIN) for code in codes if code.domain
        ]

    def origin(self) -> list[str]:
        return ["inferred" if self.entry.inferred else "recorded"] if self.entry.codes else []

    def reasons(self) -> list[str]:
        return [f"{code.code}: {why.why}" for code in self.codes.inferred for why in code.reasons]

    def numbers(self, kind: str) -> list[str]:
        known = view.identifiers(self.entry.id, self.facts)
        return [identifier.value for identifier in known if identifier.kind == kind]

    def broader(self) -> list[IndexEntry]:
        return hierarchy.broader(self.snapshot, self.entry.id)

    def narrower(self) -> list[IndexEntry]:
        return hierarchy.narrower(self.snapshot, self.entry.id, limit=hierarchy.ALL).items

    def related(self) -> list[IndexEntry]:
        return view.related(self.snapshot, self.entry.id)

    def successors(self) -> list[IndexEntry]:
        return successors(self.snapshot, self.entry.id)

    def alignments(self) -> list[str]:
        return [link.id for link in view.alignments(self.facts) if link.relation != "seeAlso"]


@dataclass(frozen=True, slots=True)
class ExtensionColumn:
    name: str
    read: Callable[[MatchedRow], Sequence[ColumnValue]]
    holds: ConceptKind | None = None
    """The kind of concept in its cells, CONCEPT for any. None means text."""
    clue: str | None = None
    """What it tells, when a table that has it is matched."""


COLUMNS = {
    "code": ExtensionColumn(
        "Domain code (recorded, else inferred)", lambda row: row.entry.codes, clue="code"
    ),
    "codeOrigin": ExtensionColumn("Origin of the code", MatchedRow.origin),
    "recordedCode": ExtensionColumn(
        "Recorded domain code", lambda row: row.facts.texts(KG.recordedCode), clue="code"
    ),
    "inferredCode": ExtensionColumn(
        "Inferred domain code", lambda row: row.facts.texts(KG.inferredCode)
    ),
    "confidence": ExtensionColumn(
        "Confidence of the inference", lambda row: row.facts.texts(KG.confidence)
    ),
    "why": ExtensionColumn("Reason for the inference", MatchedRow.reasons),
    "domain": ExtensionColumn("Domain", MatchedRow.domains, ConceptKind.DOMAIN, clue="code"),
    "prefLabel": ExtensionColumn("Preferred label", lambda row: [row.entry.label]),
    "altLabel": ExtensionColumn(
        "Variant", lambda row: [v.text for v in view.variants(row.facts, "fr")]
    ),
    "kind": ExtensionColumn("Kind", lambda row: [row.entry.kind.value]),
    "notation": ExtensionColumn("Notation", lambda row: row.facts.texts(SKOS.notation)),
    "scopeNote": ExtensionColumn("Scope note", lambda row: row.facts.texts(SKOS.scopeNote)),
    "broader": ExtensionColumn(
        "Broader term", MatchedRow.broader, ConceptKind.CONCEPT, clue="broader"
    ),
    "narrower": ExtensionColumn("Narrower term", MatchedRow.narrower, ConceptKind.CONCEPT),
    "related": ExtensionColumn("Related term", MatchedRow.related, ConceptKind.CONCEPT),
    "successor": ExtensionColumn("Successor", MatchedRow.successors, ConceptKind.CONCEPT),
    "identifier": ExtensionColumn(
        "Identifier (IRI)", lambda row: [row.entry.id], clue="identifier"
    ),
    "ark": ExtensionColumn("ARK", lambda row: row.numbers("ark"), clue="identifier"),
    "bnf": ExtensionColumn("BnF number", lambda row: row.numbers("bnf"), clue="identifier"),
    "ppn": ExtensionColumn("IdRef PPN", lambda row: row.numbers("ppn"), clue="identifier"),
    "alignment": ExtensionColumn("Alignment", MatchedRow.alignments),
}


def fetch(snapshot: Snapshot, iri: str, names: Sequence[str]) -> dict[str, Sequence[ColumnValue]]:
    """The cells of one row; all empty if the concept is unknown."""
    if not (described := view.describe(snapshot, iri, "fr")):
        return dict.fromkeys(names, ())
    source = MatchedRow(snapshot, *described)
    return {name: COLUMNS[name].read(source) for name in names}
