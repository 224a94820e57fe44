"""Codes for loaded concepts, from their headings, their links and their Dewey numbers."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from hashlib import blake2b
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.batches import batched
from kg.core.graph import Graph
from kg.core.lookup import ByIri
from kg.core.namespaces import BASE, KG, RDF, RDFS, SKOS
from kg.core.tracing import Trace, packed
from kg.core.translation import DATA_LANGUAGES
from kg.formats.rdf.lines import as_lines
from kg.subjects.domains.coding import Coding, Reason
from kg.subjects.domains.concepts import Codes, Concept, french_texts, grouped
from kg.subjects.domains.engine import BATCH_SIZE, Engine
from kg.subjects.domains.evidence import Case, HeadingReader, Neighbour
from kg.subjects.domains.habits import HandingDown
from kg.subjects.domains.links import Hierarchy, Neighbourhood
from kg.subjects.domains.rules import CodingRule
from kg.subjects.domains.usage import Usage
from kg.subjects.domains.vocabulary import Vocabulary
from kg.subjects.headings.lexicon import Lexicon
from kg.subjects.headings.parse import parse_heading
from kg.subjects.headings.senses import Sense

CODING_FACTS = frozenset({KG.confidence, KG.rationale, KG.inferredCode, KG.reason})
"""The properties that `Inference.described` gives a concept."""


class Precedents(NamedTuple):
    """The loaded concepts, as evidence for the codes of one another.

    `usage_without` is needed only to audit coded concepts.
    """

    concepts: ByIri[Concept]
    hierarchy: Hierarchy
    usage: Usage
    handing_down: HandingDown
    usage_without: Callable[[Concept], Usage] | None = None

    @classmethod
    def of(cls, vocabulary: Vocabulary, hierarchy: Hierarchy) -> "Precedents":
        concepts, usage = vocabulary.concepts, vocabulary.usage.get
        counts = hierarchy.handing_down(concepts)
        return cls(concepts, hierarchy, usage, counts, vocabulary.usage_without)


class CodedBatch(NamedTuple):
    """Codes and reasons as N-Triples, and the packed keys that each concept's coding looked up."""

    statements: str
    traces: list[tuple[str, bytes]]


class Inference:
    """Codes loaded concepts. It never uses a concept's own codes, so it can audit coded ones.

    `graph` need hold only the ontologies and the concepts to code.
    """

    def __init__(
        self, graph: Graph, precedents: Precedents, lexicon: Lexicon, rules: Sequence[CodingRule]
    ) -> None:
        self._precedents = precedents
        self._lexicon = lexicon
        self._neighbourhood = Neighbourhood(precedents.hierarchy, precedents.concepts)
        self._engine = Engine(rules, lexicon, precedents.usage, precedents.handing_down, Trace())
        self._rameau_forms = french_texts(graph, KG.rameauForm)
        # Editorial notes are left out, because they only list the works that were consulted.
        self._notes = french_texts(graph, SKOS.note, SKOS.scopeNote, SKOS.definition)
        self._numbers = grouped(graph, "dewey-numbers")
        self._prefixes = grouped(graph, "dewey-prefixes") if self._numbers else {}
        self._label_cases: dict[tuple[Neighbour, HeadingReader], tuple[Codes, list[str]]] = {}

    def code(self, concepts: Iterable[Concept]) -> Iterator[tuple[Concept, Coding]]:
        for batch in self.batches(concepts):
            yield from zip(batch, self._code([self._case(each) for each in batch]), strict=True)

    def described(self, batch: Sequence[Concept]) -> CodedBatch:
        cases = [self._case(concept) for concept in batch]
        triples = _coding_triples(zip(batch, self._code(cases), strict=True))
        return CodedBatch("".join(as_lines(triples)), [(c.iri, packed(c.consulted)) for c in cases])

    def _code(self, cases: Sequence[Case]) -> list[Coding]:
        self._read_labels(cases)
        uncoded = (parent for case in cases for parent in case.links.get("uncodedBroader", ()))
        return self._engine.code(cases, self._neighbourhood.ancestry(uncoded))

    def batches(self, concepts: Iterable[Concept]) -> list[list[Concept]]:
        """Split concepts into batches. Siblings stay together, as they share most facts."""
        parents = self._precedents.hierarchy.parents
        ordered = sorted(concepts, key=lambda c: (min(parents.get(c.iri) or [""]), c.label, c.iri))
        return list(batched(ordered, BATCH_SIZE))

    def _case(self, concept: Concept) -> Case:
        read = concept
        if forms := self._rameau_forms.get(concept.iri):
            read = replace(concept, label=min(forms), roles=(), is_french=True)
        reader = self._engine.french if read.is_french else self._engine.foreign
        if concept.codes:
            assert self._precedents.usage_without
            usage = self._precedents.usage_without(concept)
            reader = HeadingReader(self._lexicon, usage, is_french=read.is_french)
        numbers = sorted(self._numbers.get(concept.iri, ()))
        return Case(
            read.heading,
            reader,
            iri=concept.iri,
            variants=concept.variants,
            notes=sorted(self._notes.get(concept.iri, ())),
            dewey=[_dewey_sense(number, self._prefixes) for number in numbers],
            links=self._neighbourhood.links(concept),
        )

    def _read_labels(self, cases: Sequence[Case]) -> None:
        """Code the labels of uncoded neighbours by the same rules, and drop those that get none.

        An audited concept must not get its own codes back through a neighbour's label. So those
        labels are read with that concept's reader, and the result is not kept for other concepts.
        """
        french, foreign = self._engine.french, self._engine.foreign
        labelled = [
            (case, link, french if case.reader is foreign else case.reader)
            for case in cases
            for link in case.links
            if link.endswith("Label")
        ]
        wanted = dict.fromkeys((n, reader) for c, link, reader in labelled for n in c.links[link])
        known = self._label_cases
        new = {key: self._label_case(*key) for key in wanted if key not in known}
        codings = self._engine.code(list(new.values()), explained=False)
        for (key, read), coding in zip(new.items(), codings, strict=True):
            known[key] = coding.codes, read.consulted
        for case, link, reader in labelled:
            neighbours, case.links[link] = case.links[link], []
            for neighbour in neighbours:
                codes, consulted = known[neighbour, reader]
                case.consulted += consulted
                if codes:
                    case.links[link].append(Neighbour(neighbour.iri, neighbour.label, codes))
        for key in new:
            if key[1] is not french:
                del known[key]

    def _label_case(self, neighbour: Neighbour, reader: HeadingReader) -> Case:
        concept = self._precedents.concepts.get(neighbour.iri)
        return Case(concept.heading if concept else parse_heading(neighbour.label), reader)


def _dewey_sense(number: str, prefixes: Mapping[str, list[str]]) -> Sense:
    """A Dewey number with its domain codes: those of its longest prefix that the frame lists."""
    digits = re.sub(r"\D", "", number)[:20] + "000"
    beginnings = (digits[:length] for length in range(len(digits), 0, -1))
    codes: list[str] = next(filter(None, map(prefixes.get, beginnings)), [])
    return Sense(number, codes=tuple(sorted(codes)))


def rule_triples(rules: Iterable[CodingRule]) -> Iterator[Triple]:
    for rule in rules:
        yield Triple(rule.iri, RDF.type, KG.CodingRule)
        yield Triple(rule.iri, KG.stage, Literal(rule.stage))
        yield Triple(rule.iri, KG.ruleQuery, Literal(rule.query))
        if rule.section:
            yield Triple(rule.iri, KG.section, Literal(rule.section))
        for language, title in rule.titles.items():
            yield Triple(rule.iri, RDFS.label, Literal(title, language=language))


def _coding_triples(codings: Iterable[tuple[Concept, Coding]]) -> Iterator[Triple]:
    """A reason's IRI comes from its content, so equal ones are shared."""
    described: dict[Reason, NamedNode] = {}
    for concept, coding in codings:
        subject = NamedNode(concept.iri)
        yield Triple(subject, KG.confidence, Literal(coding.confidence))
        for language in DATA_LANGUAGES:
            explanation = Literal(coding.explanation(language), language=language)
            yield Triple(subject, KG.rationale, explanation)
        for code in coding.codes:
            yield Triple(subject, KG.inferredCode, Literal(code))
        for reason in coding.reasons:
            if reason not in described:
                content = repr((reason.code, reason.rule.name, reason.values, reason.support))
                digest = blake2b(content.encode(), digest_size=10).hexdigest()
                described[reason] = NamedNode(f"{BASE}reason/{digest}")
                yield from _reason_triples(described[reason], reason)
            yield Triple(subject, KG.reason, described[reason])


def _reason_triples(node: NamedNode, reason: Reason) -> Iterator[Triple]:
    yield Triple(node, KG.forCode, Literal(reason.code))
    yield Triple(node, KG.rule, reason.rule.iri)
    for iri in reason.support:
        yield Triple(node, KG.support, NamedNode(iri))
    for language in DATA_LANGUAGES:
        yield Triple(node, KG.why, Literal(reason.wording(language), language=language))
