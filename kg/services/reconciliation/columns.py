"""The columns that can be added to a table of matched concepts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from pyoxigraph import NamedNode

from kg.core.namespaces import KG, SKOS
from kg.core.snapshot import Snapshot
from kg.core.translation import Message, _, pgettext
from kg.services.concepts import view
from kg.services.concepts.codes import CodesView, codes_in
from kg.services.concepts.identity import successors
from kg.services.concepts.statements import Facts
from kg.store.index.entries import ConceptKind, IndexEntry

ColumnValue = str | IndexEntry


@dataclass
class MatchedRow:
    """The concept that a row was matched to. Only what a column asks for is read."""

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

    def variants(self) -> list[str]:
        return [variant.text for variant in view.variants(self.facts, "fr")]

    def successors(self) -> list[IndexEntry]:
        return successors(self.snapshot, self.entry.id)

    def alignments(self) -> list[str]:
        return [link.id for link in view.alignments(self.facts) if link.relation != "seeAlso"]


@dataclass(frozen=True, slots=True)
class ExtensionColumn:
    name: Message
    read: Callable[[MatchedRow], Sequence[ColumnValue]]
    holds: ConceptKind | None = None
    """The kind of concept in its cells, CONCEPT for any. None means text."""


def _texts(name: Message, predicate: NamedNode) -> ExtensionColumn:
    return ExtensionColumn(name, lambda row: row.facts.texts(predicate))


def _links(name: Message, relation: str) -> ExtensionColumn:
    return ExtensionColumn(
        name, lambda row: view.neighbours(row.snapshot, row.entry.id, relation), ConceptKind.CONCEPT
    )


COLUMNS = {
    "code": ExtensionColumn(_("Domain code (recorded, else inferred)"), lambda r: r.entry.codes),
    "codeOrigin": ExtensionColumn(_("Origin of the code"), MatchedRow.origin),
    "recordedCode": _texts(_("Recorded domain code"), KG.recordedCode),
    "inferredCode": _texts(_("Inferred domain code"), KG.inferredCode),
    "confidence": _texts(_("Confidence of the inference"), KG.confidence),
    "why": ExtensionColumn(_("Reason for the inference"), MatchedRow.reasons),
    "domain": ExtensionColumn(pgettext("column", "Domain"), MatchedRow.domains, ConceptKind.DOMAIN),
    "prefLabel": ExtensionColumn(_("Preferred label"), lambda row: [row.entry.label]),
    "altLabel": ExtensionColumn(pgettext("column", "Variant"), MatchedRow.variants),
    "kind": ExtensionColumn(pgettext("column", "Kind"), lambda row: [row.entry.kind.value]),
    "notation": _texts(pgettext("column", "Notation"), SKOS.notation),
    "scopeNote": _texts(pgettext("column", "Scope note"), SKOS.scopeNote),
    "broader": _links(_("Broader term"), "broader"),
    "narrower": _links(_("Narrower term"), "narrower"),
    "related": _links(_("Related term"), "related"),
    "successor": ExtensionColumn(_("Successor"), MatchedRow.successors, ConceptKind.CONCEPT),
    "identifier": ExtensionColumn(_("Identifier (IRI)"), lambda row: [row.entry.id]),
    "ark": ExtensionColumn(pgettext("column", "ARK"), lambda row: row.numbers("ark")),
    "bnf": ExtensionColumn(pgettext("column", "BnF number"), lambda row: row.numbers("bnf")),
    "ppn": ExtensionColumn(pgettext("column", "IdRef PPN"), lambda row: row.numbers("ppn")),
    "alignment": ExtensionColumn(pgettext("column", "Alignment"), MatchedRow.alignments),
}
# A table that already has one of these columns may send it as a clue, to help with the matching.
CLUES = {
    **dict.fromkeys(("code", "recordedCode", "domain"), "code"),
    **dict.fromkeys(("identifier", "ark", "bnf", "ppn"), "identifier"),
    "broader": "broader",
}


def fetch(snapshot: Snapshot, iri: str, names: Sequence[str]) -> dict[str, Sequence[ColumnValue]]:
    """The cells of one row; all empty if the concept is unknown."""
    if not (described := view.describe(snapshot, iri, "fr")):
        return dict.fromkeys(names, ())
    row = MatchedRow(snapshot, *described)
    return {name: COLUMNS[name].read(row) for name in names}
