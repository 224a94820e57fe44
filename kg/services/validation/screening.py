"""Set-based queries that clear most nodes of a shape, so that pySHACL judges only the rest.

A screen may suspect a valid node, and must never clear an invalid one. A shape with any
constraint that has no screen is not screened at all.
"""

import re
from collections.abc import Iterator

import rdflib
from pyoxigraph import Literal, NamedNode
from pyshacl.shape import Shape
from rdflib.namespace import RDF, SH, XSD
from rdflib.term import Node

from kg.core import knowledge
from kg.core.graph import Graph, Parameter, RdfTerm
from kg.services.validation.terms import to_ox


class Targets:
    """Remembers each target's nodes, since most shapes share a few classes."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._nodes: dict[tuple[str, NamedNode], set[RdfTerm]] = {}

    def of(self, shape: Shape) -> set[RdfTerm] | None:
        """None for a target that only pySHACL can work out."""
        if (shape.node, SH.target, None) in shape.sg.graph:
            return None
        nodes, classes, implicit, objects_of, subjects_of = shape.target()
        declared = [
            *(("instances", to_ox(name)) for name in (*classes, *implicit)),
            *(("objects", to_ox(name)) for name in objects_of),
            *(("subjects", to_ox(name)) for name in subjects_of),
        ]
        sets = []
        for kind, name in declared:
            if not isinstance(name, NamedNode):
                return None
            sets.append(self._select(kind, name))
        if list(nodes):
            return None
        return sets[0] if len(sets) == 1 else set().union(*sets)

    def _select(self, kind: str, name: NamedNode) -> set[RdfTerm]:
        if (kind, name) not in self._nodes:
            rows = self._graph.select(knowledge.query(f"validation/target-{kind}"), target=name)
            self._nodes[kind, name] = {row[0] for row in rows}
        return self._nodes[kind, name]


_SAYS_NOTHING = {
    SH.path, SH.name, SH.description, SH.message, SH.severity, SH.order, SH.group,
    SH.defaultValue, SH.deactivated,
    SH.targetClass, SH.targetSubjectsOf, SH.targetObjectsOf,
}  # fmt: skip
# These screens find the nodes that pass; the others find the nodes that may fail.
_CLEARING = {"minCount", "hasValue"}
_COUNTS = {"minCount", "maxCount", "minLength", "maxLength"}
_NAMES = {"class", "nodeKind", "disjoint"}
# Where Python's regular expressions and SPARQL's are known to mean the same.
_PLAIN_PATTERN = re.compile(r"(?:[\w ^$.*+?{},|()/:'@#=-]|\[\^?[\w .,/:'@#-]+\]|\\[./()\[\]])*")


class _NoScreenError(Exception):
    pass


def suspects(graph: Graph, shape: Shape, targets: set[RdfTerm]) -> set[RdfTerm]:
    """The targets that may not conform to `shape`."""
    try:
        screens = list(_screens(shape.sg.graph, shape.node))
    except _NoScreenError:
        return targets
    found: set[RdfTerm] = set()
    for name, parameters in screens:
        rows = graph.select(knowledge.query(f"validation/screen-{name}"), **parameters)
        nodes = {row[0] for row in rows}
        found |= targets - nodes if name in _CLEARING else targets & nodes
    return found


def _screens(shapes: rdflib.Graph, shape: Node) -> Iterator[tuple[str, dict[str, Parameter]]]:
    # A user's own constraint component can hang on any property.
    if (None, SH.parameter, None) in shapes:
        raise _NoScreenError
    path = shapes.value(shape, SH.path)
    for name, argument in _constraints(shapes, shape):
        if name == "property" and path is None and (argument, SH.path, None) in shapes:
            yield from _screens(shapes, argument)
        elif isinstance(path, rdflib.URIRef):
            yield name, {"path": NamedNode(path), "argument": _argument(shapes, name, argument)}
        else:
            raise _NoScreenError


def _constraints(shapes: rdflib.Graph, shape: Node) -> Iterator[tuple[str, Node]]:
    for predicate, argument in shapes.predicate_objects(shape):
        if str(predicate).startswith(str(SH)) and predicate not in _SAYS_NOTHING:
            yield str(predicate).removeprefix(str(SH)), argument


def _argument(shapes: rdflib.Graph, name: str, argument: Node) -> Parameter:
    value = argument.value if isinstance(argument, rdflib.Literal) else None
    if name in _COUNTS and type(value) is int and value >= 0:
        return value
    if name == "uniqueLang" and value is True:
        return ""
    if name == "pattern" and isinstance(value, str) and _PLAIN_PATTERN.fullmatch(value):
        return value
    # Other datatypes also need their lexical form checked.
    if name == "datatype" and argument in (XSD.string, RDF.langString):
        return _constant(argument)
    if name == "hasValue" or (name in _NAMES and isinstance(argument, rdflib.URIRef)):
        return _constant(argument)
    if name == "in":
        return [_constant(member) for member in shapes.items(argument)]
    raise _NoScreenError


def _constant(node: Node) -> NamedNode | Literal:
    """An IRI or a text. The store rewrites numbers and dates, so those are left to pySHACL."""
    if isinstance(node, rdflib.URIRef) or (isinstance(node, rdflib.Literal) and not node.datatype):
        term = to_ox(node)
        assert isinstance(term, NamedNode | Literal)
        return term
    raise _NoScreenError
