"""A concept's domain codes with their reasons, and the domains with their counts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from pyoxigraph import NamedNode

from kg.core.namespaces import KG
from kg.core.snapshot import Snapshot
from kg.services.concepts.statements import Facts, facts_about_each, labels_of, linked
from kg.services.search.database import ENTRY, Database, IndexRow, entry_of
from kg.store.index.entries import IndexEntry


@dataclass(frozen=True, slots=True)
class ReasonView:
    """The rule that gave a code, and the concepts that support it."""

    why: str
    rule: str
    rule_label: str
    support: list[IndexEntry]


@dataclass(frozen=True, slots=True)
class CodeView:
    """`domain` is None, and `label` empty, for a recorded code that is not in the frame."""

    code: str
    label: str
    domain: str | None
    reasons: list[ReasonView] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class CodesView:
    recorded: list[CodeView]
    inferred: list[CodeView]
    confidence: str | None
    """How sure the inferred codes are."""


@dataclass(frozen=True, slots=True)
class Domain:
    """A code of the frame, and how many headings in use carry it."""

    code: str
    id: str
    label: str
    broader: str | None
    count: int
    recorded: int
    inferred: int


def domains(snapshot: Snapshot, *, lang: str = "fr") -> list[Domain]:
    """Every domain of the frame, which is the BnF's list of domain codes, in numeric order."""
    listed = []
    for code, row in snapshot.cached(frame).items():
        entry, (broader, count, inferred) = entry_of(row, lang), row[-3:]
        recorded = count - inferred
        listed.append(Domain(code, entry.id, entry.label, broader, count, recorded, inferred))
    return listed


def frame(snapshot: Snapshot) -> dict[str, IndexRow]:
    """For each code: its entry, its broader code, and its counts of all and of inferred uses."""
    rows = snapshot.cached(Database).rows(
        f"""SELECT entry.notation, {ENTRY},
            (SELECT min(above.notation) FROM link JOIN entry AS above ON above.rank = link.broader
                WHERE narrower = entry.rank AND above.kind = 'domain'),
            (SELECT count(*) FROM coding WHERE code = entry.notation),
            (SELECT count(*) FROM coding WHERE code = entry.notation AND coding.inferred)
        FROM entry WHERE kind = 'domain' ORDER BY notation"""
    )
    return {row[0]: row[1:] for row in rows}


def codes_in(snapshot: Snapshot, facts: Facts, lang: str) -> CodesView:
    reasons = _reasons(snapshot, facts, lang)

    def described(code: str, why: list[ReasonView]) -> CodeView:
        if row := snapshot.cached(frame).get(code):
            domain = entry_of(row, lang)
            return CodeView(code, domain.label, domain.id, why)
        return CodeView(code, "", None, why)

    return CodesView(
        recorded=[described(code, []) for code in facts.texts(KG.recordedCode)],
        inferred=[described(code, reasons.get(code, [])) for code in facts.texts(KG.inferredCode)],
        confidence=facts.text(KG.confidence) or None,
    )


def _rule_labels(snapshot: Snapshot) -> Callable[[NamedNode, str], str]:
    @lru_cache(maxsize=1_000)
    def label_of(rule: NamedNode, lang: str) -> str:
        return labels_of(snapshot.graph, [rule], lang).get(rule.value, "")

    return label_of


def _reasons(snapshot: Snapshot, facts: Facts, lang: str) -> dict[str, list[ReasonView]]:
    nodes = facts_about_each(snapshot.graph, facts.links(KG.reason)).values()
    label_of = snapshot.cached(_rule_labels)
    rules = {rule.value: label_of(rule, lang) for node in nodes for rule in node.links(KG.rule)}
    supports = linked(snapshot, (s for node in nodes for s in node.links(KG.support)), lang)
    reasons: dict[str, list[ReasonView]] = {}
    for node in nodes:
        rule, supporting = node.text(KG.rule), set(node.texts(KG.support))
        support = [entry for iri, entry in supports.items() if iri in supporting]
        reason = ReasonView(node.text(KG.why, lang), rule, rules.get(rule, ""), support)
        for code in node.texts(KG.forCode):
            reasons.setdefault(code, []).append(reason)
    return reasons
