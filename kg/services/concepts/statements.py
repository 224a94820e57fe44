"""Reads the statements about a resource from the graph, and the labels of what they link to."""

from collections.abc import Iterable, Mapping

from pyoxigraph import Literal, NamedNode

from kg.core import knowledge
from kg.core.graph import Graph, RdfTerm
from kg.core.namespaces import PREFIXES
from kg.core.snapshot import Snapshot
from kg.core.translation import primary_language
from kg.services.search.listing import entries
from kg.store.index.entries import ConceptKind, IndexEntry, label_in


class Facts(dict[NamedNode, list[RdfTerm]]):
    """The values of each property of one resource."""

    def texts(self, predicate: NamedNode) -> list[str]:
        return sorted({value.value for value in self.get(predicate, ())})

    def text(self, predicate: NamedNode, lang: str = "fr") -> str:
        """One value: in `lang` if there is one, or else in the next best language."""
        return label_in(self.by_language(predicate), lang)

    def by_language(self, predicate: NamedNode) -> dict[str, str]:
        ordered = sorted(self.get(predicate, ()), key=lambda value: value.value, reverse=True)
        return dict(sorted({language_of(value): value.value for value in ordered}.items()))

    def links(self, predicate: NamedNode) -> list[NamedNode]:
        nodes = (value for value in self.get(predicate, ()) if isinstance(value, NamedNode))
        return sorted(nodes, key=lambda node: node.value)


def language_of(value: RdfTerm) -> str:
    return primary_language(value.language) if isinstance(value, Literal) else ""


def facts_about(graph: Graph, resource: NamedNode) -> Facts:
    facts = Facts()
    for row in graph.select(knowledge.query("api/statements"), resource=resource):
        if isinstance(row[1], RdfTerm):  # not a quoted triple
            facts.setdefault(row[0], []).append(row[1])
    return facts


def facts_about_each(graph: Graph, nodes: list[NamedNode]) -> dict[NamedNode, Facts]:
    facts = {node: Facts() for node in nodes}
    for row in graph.select(knowledge.query("api/nodes"), nodes=nodes) if nodes else ():
        facts[row[0]].setdefault(row[1], []).append(row[2])
    return facts


def short_name(iri: str, prefixes: Mapping[str, str] = PREFIXES) -> str:
    """`skos:Concept` for its IRI; an IRI outside the known namespaces is left whole."""
    for prefix, namespace in prefixes.items():
        if iri.startswith(namespace):
            return f"{prefix}:{iri.removeprefix(namespace)}"
    return iri


def labels_of(graph: Graph, nodes: list[NamedNode], lang: str) -> dict[str, str]:
    """The label of each node that has one."""
    rows = graph.select(knowledge.query("api/labels"), resources=nodes) if nodes else ()
    texts: dict[str, dict[str, str]] = {}
    for node, label, _ in sorted(rows, key=lambda row: (row[2].value, row[1].value)):
        texts.setdefault(node.value, {}).setdefault(language_of(label), label.value)
    return {iri: label_in(labels, lang) for iri, labels in texts.items()}


def linked(snapshot: Snapshot, nodes: Iterable[NamedNode], lang: str) -> dict[str, IndexEntry]:
    """An entry for each target of a link: in French order, then those that the index lacks."""
    targets = {node.value: node for node in nodes}
    found = entries(snapshot, targets, lang=lang) if targets else {}
    others = [targets[iri] for iri in sorted(targets.keys() - found.keys())]
    labels = labels_of(snapshot.graph, others, lang)
    return found | {
        node.value: IndexEntry(node.value, labels.get(node.value, node.value), ConceptKind.ABSENT)
        for node in others
    }
