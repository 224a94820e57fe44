"""A shape's results: from pySHACL, or from its own SPARQL run once for all its targets."""

import re
from collections.abc import Iterator

import pyoxigraph as ox
import rdflib
from pyoxigraph import DefaultGraph, Literal, Store
from pyshacl.graph_abstraction import DataGraph
from pyshacl.pytypes import SHACLExecutor
from pyshacl.shape import Shape
from rdflib.namespace import SH as RDFLIB_SH
from rdflib.term import Node

from kg.core.batches import batched
from kg.core.graph import LocalGraph, RdfTerm
from kg.core.namespaces import DCTERMS, KG, RDFS, SH, SKOS
from kg.core.shapes import VARIABLE, constraints
from kg.services.validation.report import ShapeResult
from kg.services.validation.shapes import by_language
from kg.services.validation.terms import to_ox, to_rdf

_NAMES = (KG.label, SKOS.notation, SKOS.prefLabel, RDFS.label, DCTERMS.title, KG.citedLabel)


class NodeLabels:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._known: dict[RdfTerm, str] = {}

    def of(self, node: RdfTerm) -> str:
        if isinstance(node, Literal):
            return node.value
        if node not in self._known:
            self._known[node] = node.value
            for name in _NAMES:
                quads = self._store.quads_for_pattern(node, name, None, DefaultGraph())
                texts = [quad.object for quad in quads if isinstance(quad.object, Literal)]
                if texts:
                    self._known[node] = min((t.language != "fr", t.value) for t in texts)[1]
                    break
        return self._known[node]


_BATCH_SIZE = 2_000
_ONLY_SPARQL = {"sparql", "severity", "message", "name", "description", "deactivated"}


def is_only_sparql(shape: Shape) -> bool:
    names = (str(name) for name in shape.sg.graph.predicates(shape.node))
    used = {name.removeprefix(SH.iri) for name in names if name.startswith(SH.iri)}
    return "sparql" in used and all(n in _ONLY_SPARQL or n.startswith("target") for n in used)


def query_results(
    graph: LocalGraph, shape: Shape, targets: set[RdfTerm], labels: NodeLabels
) -> Iterator[ShapeResult]:
    """The results of a bundled shape that has only SPARQL constraints, without pySHACL."""
    source = to_ox(shape.node)
    for constraint in (each for each in constraints() if each.shape == source):
        for row, messages in constraint.breaches(graph, targets, labels.of):
            yield ShapeResult(
                focus=row["this"],
                severity=ox.NamedNode(shape.severity),  # The profile may have lowered it.
                shape=source,
                component=SH.SPARQLConstraintComponent,
                messages=messages,
                value=row["value"] or row["this"],
                path=row["path"],
            )


def pyshacl_results(
    graph: LocalGraph, shape: Shape, focus: set[RdfTerm] | None
) -> Iterator[ShapeResult]:
    """Judge the `focus` nodes, or all the shape's targets for None."""
    data = DataGraph.from_oxigraph_store(graph.store)
    for batch in [None] if focus is None else batched(map(to_rdf, focus), _BATCH_SIZE):
        _, reports = shape.validate(SHACLExecutor(), data, focus=batch)
        for _, node, triples in reports:
            parts: dict[str, list[Node]] = {}
            for subject, predicate, part in triples:
                # pySHACL pairs a term with the graph that it comes from.
                if subject == node:
                    term = part[1] if isinstance(part, tuple) else part
                    parts.setdefault(predicate.removeprefix(SH.iri), []).append(term)
            yield _result(shape, parts)


def _result(rule: Shape, parts: dict[str, list[Node]]) -> ShapeResult:
    shapes = rule.sg.graph
    [source] = parts["sourceShape"]
    path = parts.get("resultPath", [None])[0]
    written = [
        message
        for author in (source, *parts.get("sourceConstraint", ()))
        for message in shapes.objects(author, RDFLIB_SH.message)
    ]
    return ShapeResult(
        focus=to_ox(parts["focusNode"][0]),
        severity=ox.NamedNode(str(parts["resultSeverity"][0])),
        shape=to_ox(source),
        component=ox.NamedNode(str(parts["sourceConstraintComponent"][0])),
        messages=_messages(written or list(rule.message), parts.get("resultMessage", [])),
        value=to_ox(parts["value"][0]) if "value" in parts else None,
        path=None if path is None else to_ox(path),
        path_triples=_spelled_out(shapes, path) if isinstance(path, rdflib.BNode) else (),
    )


def _messages(written: list[Node], given: list[Node]) -> dict[str, str]:
    """pySHACL drops the language of a message that it fills in: find it again."""
    messages = {}
    for language, template in by_language(written).items():
        pattern = ".*".join(map(re.escape, VARIABLE.split(template)[::2]))
        filled = (str(text) for text in given if re.fullmatch(pattern, str(text), re.DOTALL))
        messages[language] = next(filled, template)
    return messages or by_language(given)


def _spelled_out(shapes: rdflib.Graph, path: rdflib.BNode) -> list[ox.Triple]:
    return [
        ox.Triple(ox.BlankNode(str(node)), ox.NamedNode(str(name)), to_ox(value))
        for node, name, value in sorted(shapes.cbd(path))
    ]
