"""Inferred codes in the graph, each with its rules and the concepts that support it."""

from collections.abc import Iterable, Iterator
from hashlib import blake2b

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.namespaces import BASE, KG, RDF, RDFS
from kg.subjects.domains.coding import Coding, Reason
from kg.subjects.domains.concepts import Concept
from kg.subjects.domains.rules import LANGUAGES, CodingRule


def rule_triples(rules: Iterable[CodingRule]) -> Iterator[Triple]:
    for rule in rules:
        yield Triple(rule.iri, RDF.type, KG.CodingRule)
        yield Triple(rule.iri, KG.stage, Literal(rule.stage))
        yield Triple(rule.iri, KG.ruleQuery, Literal(rule.query))
        if rule.section:
            yield Triple(rule.iri, KG.section, Literal(rule.section))
        for language, title in rule.titles.items():
            yield Triple(rule.iri, RDFS.label, Literal(title, language=language))


def coding_triples(codings: Iterable[tuple[Concept, Coding]]) -> Iterator[Triple]:
    """A reason is named after its content, so concepts that have the same one share it."""
    described: dict[Reason, NamedNode] = {}
    for concept, coding in codings:
        subject = NamedNode(concept.iri)
        yield Triple(subject, KG.confidence, Literal(coding.confidence))
        for language in LANGUAGES:
            explanation = Literal(coding.explanation(language), language=language)
            yield Triple(subject, KG.rationale, explanation)
        for code in coding.codes:
            yield Triple(subject, KG.inferredCode, Literal(code))
        for reason in coding.reasons:
            if reason not in described:
                described[reason] = _named(reason)
                yield from _reason_triples(described[reason], reason)
            yield Triple(subject, KG.reason, described[reason])


def _named(reason: Reason) -> NamedNode:
    content = repr((reason.code, reason.rule.name, reason.values, reason.support))
    return NamedNode(f"{BASE}reason/{blake2b(content.encode(), digest_size=10).hexdigest()}")


def _reason_triples(node: NamedNode, reason: Reason) -> Iterator[Triple]:
    yield Triple(node, KG.forCode, Literal(reason.code))
    yield Triple(node, KG.rule, reason.rule.iri)
    for iri in reason.support:
        yield Triple(node, KG.support, NamedNode(iri))
    for language in LANGUAGES:
        yield Triple(node, KG.why, Literal(reason.wording(language), language=language))
