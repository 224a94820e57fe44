"""A shape's results: from pySHACL, or from its own SPARQL run once for all its targets."""

import re
from collections.abc import Iterator

import pyoxigraph as ox
import rdflib
from pyshacl.graph_abstraction import DataGraph
from pyshacl.pytypes import SHACLExecutor
from pyshacl.shape import Shape
from rdflib.namespace import SH as RDFLIB_SH
from rdflib.term import Node

from kg.core.graph import LocalGraph, RdfTerm
from kg.core.namespaces import SH
from kg.services.validation.labels import NodeLabels
from kg.services.validation.report import ShapeResult
from kg.services.validation.shapes import by_language
from kg.services.validation.terms import to_ox, to_rdf

_BATCH_SIZE = 2_000
_VARIABLE = re.compile(r"\{[?$](\w+)\}")
_ONLY_SPARQL = {"sparql", "severity", "message", "name", "description", "deactivated"}


def is_only_sparql(shape: Shape) -> bool:
    names = (str(name) for name in shape.sg.graph.predicates(shape.node))
    used = {name.removeprefix(SH.iri) for name in names if name.startswith(SH.iri)}
    return "sparql" in used and all(n in _ONLY_SPARQL or n.startswith("target") for n in used)


def query_results(
    graph: LocalGraph, shape: Shape, targets: set[RdfTerm], labels: NodeLabels
) -> Iterator[ShapeResult]:
    """Run each SPARQL constraint with $this free, and keep the rows about a target.

    This equals running it for each target only if a top-level triple pattern binds $this. The
    bundled shapes are written so, and are tested against pySHACL; a user's shapes never come here.
    """
    shapes = shape.sg.graph
    severity, source = ox.NamedNode(shape.severity), to_ox(shape.node)
    for constraint in shapes.objects(shape.node, RDFLIB_SH.sparql):
        templates = by_language(shape.message)
        templates |= by_language(shapes.objects(constraint, RDFLIB_SH.message))
        query = str(shapes.value(constraint, RDFLIB_SH.select))
        rows = graph.store.query(query, prefixes=_prefixes(shapes, constraint))
        assert isinstance(rows, ox.QuerySolutions)
        for row in {tuple(row): row for row in rows if row["this"] in targets}.values():
            yield ShapeResult(
                focus=row["this"],
                severity=severity,
                shape=source,
                component=SH.SPARQLConstraintComponent,
                messages={tag: _filled(text, row, labels) for tag, text in templates.items()},
                value=row["value"] or row["this"],
                path=row["path"],
            )


def _filled(template: str, row: ox.QuerySolution, labels: NodeLabels) -> str:
    return _VARIABLE.sub(lambda name: labels.of(row[name[1]]) if row[name[1]] else "", template)


def _prefixes(shapes: rdflib.Graph, constraint: Node) -> dict[str, str]:
    return {
        str(shapes.value(declared, RDFLIB_SH.prefix)): str(
            shapes.value(declared, RDFLIB_SH.namespace)
        )
        for declared in shapes.objects(constraint, RDFLIB_SH.prefixes / RDFLIB_SH.declare)
    }


def pyshacl_results(
    graph: LocalGraph, shape: Shape, focus: set[RdfTerm] | None
) -> Iterator[ShapeResult]:
    """Judge the `focus` nodes, or all the shape's targets for None."""
    data = DataGraph.from_oxigraph_store(graph.store)
    nodes = [to_rdf(node) for node in focus or ()]
    batches = (nodes[start : start + _BATCH_SIZE] for start in range(0, len(nodes), _BATCH_SIZE))
    for batch in [None] if focus is None else batches:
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
        pattern = ".*".join(map(re.escape, _VARIABLE.split(template)[::2]))
        filled = (str(text) for text in given if re.fullmatch(pattern, str(text), re.DOTALL))
        messages[language] = next(filled, template)
    return messages or by_language(given)


def _spelled_out(shapes: rdflib.Graph, path: rdflib.BNode) -> list[ox.Triple]:
    return [
        ox.Triple(ox.BlankNode(str(node)), ox.NamedNode(str(name)), to_ox(value))
        for node, name, value in sorted(shapes.cbd(path))
    ]
