"""Codes for loaded concepts, from their headings, their links and their Dewey numbers."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from hashlib import blake2b

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.batches import batched
from kg.core.graph import Graph
from kg.core.namespaces import BASE, KG, RDF, RDFS, SKOS
from kg.core.snapshot import Snapshot
from kg.core.translation import DATA_LANGUAGES
from kg.subjects.domains.coding import Coding, Reason
from kg.subjects.domains.concepts import Codes, Concept, french_texts, grouped
from kg.subjects.domains.engine import BATCH_SIZE, Engine
from kg.subjects.domains.evidence import Case, HeadingReader, Neighbour
from kg.subjects.domains.links import Hierarchy, Neighbourhood
from kg.subjects.domains.rules import CodingRule, load_rules
from kg.subjects.domains.usage import USAGE_FILE
from kg.subjects.domains.vocabulary import Vocabulary, loaded_vocabulary
from kg.subjects.domains.worksheet import HAS
from kg.subjects.headings.parse import parse_heading
from kg.subjects.headings.senses import Sense

Step = Callable[[], Iterator[Triple]]


def inference_steps(snapshot: Snapshot) -> list[Step]:
    """Tasks for a build, to run in any order. They describe the rules and code uncoded concepts."""
    rules = load_rules(snapshot.rules_folder)
    vocabulary = snapshot.cached(loaded_vocabulary)

    def describe_rules() -> Iterator[Triple]:
        vocabulary.usage.save(snapshot.folder / USAGE_FILE)
        return _rule_triples(rules)

    uncoded = [c for c in vocabulary.concepts.values() if not c.recorded and not c.is_deprecated]
    if not uncoded:
        return [describe_rules]
    inference = Inference(snapshot.graph, vocabulary, rules)
    batches = inference.batches(uncoded)
    return [describe_rules, *(partial(_coding_triples, inference, batch) for batch in batches)]


class Inference:
    """Codes loaded concepts. It never uses a concept's own codes, so it can audit coded ones."""

    def __init__(
        self,
        graph: Graph,
        vocabulary: Vocabulary,
        rules: Sequence[CodingRule],
        hierarchy: Hierarchy | None = None,
    ) -> None:
        self._graph = graph
        self._vocabulary = vocabulary
        self._hierarchy = hierarchy or Hierarchy(graph)
        self._neighbourhood = Neighbourhood(self._hierarchy, vocabulary.concepts)
        self._engine = Engine(rules, vocabulary.lexicon, vocabulary.usage.get)
        above, handed_down = self._neighbourhood.handing_down()
        self._engine.state_counts(HAS.timesAbove, above)
        self._engine.state_counts(HAS.timesHandedDown, handed_down)
        self._rameau_forms = french_texts(graph, KG.rameauForm)
        # Editorial notes are left out, because they only list the works that were consulted.
        self._notes = french_texts(graph, SKOS.note, SKOS.scopeNote, SKOS.definition)
        self._numbers = grouped(graph, "dewey-numbers")
        self._prefixes = grouped(graph, "dewey-prefixes") if self._numbers else {}
        self._label_codes: dict[tuple[Neighbour, HeadingReader], Codes] = {}

    def code(self, concepts: Iterable[Concept]) -> Iterator[tuple[Concept, Coding]]:
        for batch in self.batches(concepts):
            cases = [self._case(concept) for concept in batch]
            self._read_labels(cases)
            uncoded = (parent for case in cases for parent in case.links.get("uncodedBroader", ()))
            codings = self._engine.code(cases, self._neighbourhood.ancestry(uncoded))
            yield from zip(batch, codings, strict=True)

    def batches(self, concepts: Iterable[Concept]) -> list[list[Concept]]:
        """Split concepts into batches. Siblings stay together, as they share most facts."""
        parents = self._hierarchy.parents
        ordered = sorted(concepts, key=lambda c: (min(parents.get(c.iri, [""])), c.label, c.iri))
        return list(batched(ordered, BATCH_SIZE))

    def _case(self, concept: Concept) -> Case:
        read = concept
        if forms := self._rameau_forms.get(concept.iri):
            read = replace(concept, label=min(forms), roles=(), is_french=True)
        reader = self._engine.french if read.is_french else self._engine.foreign
        if concept.codes:
            usage = self._vocabulary.usage_without(concept)
            reader = HeadingReader(self._vocabulary.lexicon, usage, is_french=read.is_french)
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
        new = [key for key in wanted if key not in self._label_codes]
        codings = self._engine.code([self._label_case(*key) for key in new], explained=False)
        self._label_codes.update((key, c.codes) for key, c in zip(new, codings, strict=True))
        for case, link, reader in labelled:
            read = (
                Neighbour(n.iri, n.label, self._label_codes[n, reader]) for n in case.links[link]
            )
            case.links[link] = [neighbour for neighbour in read if neighbour.codes]
        for key in new:
            if key[1] is not french:
                del self._label_codes[key]

    def _label_case(self, neighbour: Neighbour, reader: HeadingReader) -> Case:
        concept = self._vocabulary.concepts.get(neighbour.iri)
        return Case(concept.heading if concept else parse_heading(neighbour.label), reader)


def _dewey_sense(number: str, prefixes: Mapping[str, list[str]]) -> Sense:
    """A Dewey number with its domain codes: those of its longest prefix that the frame lists."""
    digits = re.sub(r"\D", "", number)[:20] + "000"
    beginnings = (digits[:length] for length in range(len(digits), 0, -1))
    codes: list[str] = next(filter(None, map(prefixes.get, beginnings)), [])
    return Sense(number, codes=tuple(sorted(codes)))


def _rule_triples(rules: Iterable[CodingRule]) -> Iterator[Triple]:
    for rule in rules:
        yield Triple(rule.iri, RDF.type, KG.CodingRule)
        yield Triple(rule.iri, KG.stage, Literal(rule.stage))
        yield Triple(rule.iri, KG.ruleQuery, Literal(rule.query))
        if rule.section:
            yield Triple(rule.iri, KG.section, Literal(rule.section))
        for language, title in rule.titles.items():
            yield Triple(rule.iri, RDFS.label, Literal(title, language=language))


def _coding_triples(inference: Inference, batch: Sequence[Concept]) -> Iterator[Triple]:
    """Code a batch, as triples. A reason's IRI comes from its content, so equal ones are shared."""
    described: dict[Reason, NamedNode] = {}
    for concept, coding in inference.code(batch):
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
