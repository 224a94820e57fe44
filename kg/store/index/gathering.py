"""Reads from the graph what the index holds, in one pass for each property."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, count

from pyoxigraph import NamedNode

from kg.core import knowledge
from kg.core.graph import Graph
from kg.core.identifiers import SECURE_BNF_ARK
from kg.core.namespaces import BASE, BNF_ARK, BNF_ONTO, DCTERMS, KG, OWL, SKOS
from kg.core.translation import primary_language
from kg.store.index.entries import RAMEAU, ConceptKind, NameRole, label_in
from kg.store.index.keys import search_key

_KIND_RANK = {kind: rank for rank, kind in enumerate(ConceptKind)}


@dataclass(slots=True, eq=False)
class IndexedConcept:
    iri: str
    kind: ConceptKind = ConceptKind.CONCEPT
    vocabulary: str = RAMEAU
    is_heading: bool = True
    labels: dict[str, str] = field(default_factory=dict)
    notation: str = ""
    sort_key: str = ""
    codes: tuple[str, ...] = ()
    inferred: bool = False
    deprecated: bool = False
    narrower_count: int = 0
    rank: int = 0
    """Its place in French order, once all are sorted."""

    @property
    def label(self) -> str:
        return label_in(self.labels, "fr") or self.notation or self.iri


class Gathering:
    """The concepts of a graph, with their names, numbers and links.

    If the graph is part of a larger one, `schemes` has those of the whole, so that names agree.
    """

    def __init__(self, graph: Graph, schemes: Iterable[str] = ()) -> None:
        self._graph = graph
        # A heading's source may have given it another type, or none.
        iris = dict.fromkeys(chain(graph.instances(SKOS.Concept), graph.instances(KG.Heading)))
        self.concepts = {iri: IndexedConcept(iri) for iri in iris}
        self.absent: dict[str, IndexedConcept] = {}
        self.names: list[tuple[IndexedConcept, str, str, NameRole]] = []
        self.vocabularies: dict[str, str] = {}
        """Each vocabulary's short name, and its concept scheme if it has one."""
        self._read_vocabularies(set(schemes))
        self._read_kinds()
        self._read_names()
        self.links = self._read_links()
        self.successions = self._read_successions()
        self._read_cited_labels()
        self.identifiers = list(self._read_identifiers())

    def _read_identifiers(self) -> Iterator[tuple[IndexedConcept, str, str]]:
        for iri, value, kind in self._rows("identifiers"):
            # If a record that was merged into this one is loaded too, its number must find it.
            if iri in self.concepts and not (kind == "former" and value in self.concepts):
                yield self.concepts[iri], value, kind
        # The search finds a BnF number inside an ARK, so only headings without one need an entry.
        arks = (BNF_ARK, SECURE_BNF_ARK)
        arkless = {c for c in self.concepts.values() if c.is_heading and not c.iri.startswith(arks)}
        for concept, number, _ in self._texts(BNF_ONTO.FRBNF) if arkless else ():
            if concept in arkless:
                yield concept, number, "bnf"

    def _rows(self, query: str) -> Iterator[list[str]]:
        return self._graph.rows(knowledge.query(f"search/{query}"))

    def _texts(self, predicate: NamedNode) -> list[tuple[IndexedConcept, str, str]]:
        find = self.concepts.get
        return [
            (concept, text, language)
            for iri, text, language in self._graph.texts(predicate)
            if (concept := find(iri))
        ]

    def _read_vocabularies(self, others: set[str]) -> None:
        types: dict[str, set[str]] = {}
        schemes: dict[str, str] = {}
        for iri, type_, scheme in self._rows("vocabularies"):
            types.setdefault(iri, set()).add(type_)
            if scheme:
                schemes[iri] = min(scheme, schemes.get(iri, scheme))
        short_names = _short_names(others.union(schemes.values()))
        if self.concepts.keys() - types.keys():
            self.vocabularies[RAMEAU] = ""
        for iri in types.keys() & self.concepts.keys():
            concept, scheme = self.concepts[iri], schemes.get(iri, "")
            concept.is_heading = KG.Heading.value in types[iri]
            fallback = "rvm" if KG.RvmHeading.value in types[iri] else "local"
            concept.vocabulary = short_names.get(scheme, fallback)
            self.vocabularies.setdefault(concept.vocabulary, "")
            if KG.Domain.value in types[iri]:
                concept.kind = ConceptKind.DOMAIN
            elif not concept.is_heading:
                concept.kind = ConceptKind.NOTATION
        # Of the schemes that share a name, the one with the shortest IRI stands for them all.
        for scheme in sorted(short_names, key=lambda iri: (len(iri), iri), reverse=True):
            self.vocabularies[short_names[scheme]] = scheme

    def _read_kinds(self) -> None:
        for iri, name in self._rows("kinds"):
            concept, kind = self.concepts.get(iri), ConceptKind(name)
            if concept and _KIND_RANK[kind] < _KIND_RANK[concept.kind]:
                concept.kind = kind

    def _read_names(self) -> None:
        for predicate, role in (
            (SKOS.prefLabel, NameRole.PREFERRED),
            (SKOS.altLabel, NameRole.VARIANT),
            (SKOS.hiddenLabel, NameRole.HIDDEN),
            (SKOS.notation, NameRole.NOTATION),
        ):
            self.names += [
                (concept, text, primary_language(language), role)
                for concept, text, language in self._texts(predicate)
                if text.strip()
            ]
        self.names += [
            (self.concepts[iri], text, primary_language(language), NameRole(written))
            for iri, text, language, written in self._rows("xl-labels")
            if iri in self.concepts and text.strip()
        ]
        # Of several labels in a language, keep the one that sorts first, so that builds agree.
        for concept, text, lang, role in self.names:
            if role is NameRole.PREFERRED:
                concept.labels[lang] = min(text, concept.labels.get(lang, text))
            elif role is NameRole.NOTATION:
                concept.notation = min(text, concept.notation or text)
        for concept, key, _ in self._texts(KG.sortKey):
            concept.sort_key = key

    def read_codes(self) -> None:
        """This is a separate step, so that all the rest can be read while codes are inferred."""
        for concept, code, _ in self._texts(KG.code):
            concept.codes += (code,)
        for concept, _, _ in self._texts(KG.inferredCode):
            concept.inferred = True

    def _read_links(self) -> list[tuple[IndexedConcept, IndexedConcept]]:
        """(broader, narrower) pairs, of which at least one end is loaded."""
        links = []
        find = self.concepts.get
        stated = {(upper, lower) for lower, upper in self._graph.links(SKOS.broader)}
        for upper, lower in stated.union(self._graph.links(SKOS.narrower)):
            broader, narrower = find(upper), find(lower)
            if broader or narrower:
                links.append((broader or self._target(upper), narrower or self._target(lower)))
        for broader, _ in links:
            broader.narrower_count += 1
        return links

    def _read_cited_labels(self) -> None:
        for iri, label, _ in self._graph.texts(KG.citedLabel) if self.absent else ():
            if cited := self.absent.get(iri):
                cited.labels["fr"] = min(label, cited.labels.get("fr", label))

    def _target(self, iri: str) -> IndexedConcept:
        return self.concepts.get(iri) or self.absent.setdefault(
            iri, IndexedConcept(iri, ConceptKind.ABSENT, vocabulary="", is_heading=False)
        )

    def _read_successions(self) -> set[tuple[IndexedConcept, IndexedConcept]]:
        for concept, flag, _ in self._texts(OWL.deprecated):
            concept.deprecated |= flag in ("true", "1")
        successions = set()
        for iri, successor in self._graph.links(DCTERMS.isReplacedBy):
            if (former := self.concepts.get(iri)) and successor != iri:
                former.deprecated = True
                successions.add((former, self._target(successor)))
        return successions


def _short_names(schemes: set[str]) -> dict[str, str]:
    """A name fit for a URL path: `dewey` for all its bundled tables, else made from the IRI."""
    names: dict[str, str] = {}
    for scheme in sorted(schemes):
        if scheme.startswith(BASE):
            names[scheme] = scheme.removeprefix(BASE).partition("/")[0]
            continue
        stem = search_key(re.sub(r"^\w+://(www\.)?", "", scheme)).replace(" ", "-")
        taken = {RAMEAU, "local", *names.values()}
        numbered = (f"{stem}-{number}" for number in count(2))
        names[scheme] = next(name for name in chain([stem], numbered) if name not in taken)
    return names
