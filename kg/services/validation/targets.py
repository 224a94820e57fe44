"""The focus nodes of a shape, as sets."""

from pyoxigraph import NamedNode
from pyshacl.shape import Shape
from rdflib.namespace import SH

from kg.core import knowledge
from kg.core.graph import Graph, RdfTerm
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
