"""The bundled shapes are not in a snapshot, yet reports cite them: they are looked up here."""

from functools import cache

from pyoxigraph import NamedNode, RdfFormat, Store

from kg.core import knowledge
from kg.core.graph import Graph, LocalGraph
from kg.core.namespaces import SHAPE
from kg.core.snapshot import Snapshot
from kg.services.concepts.identity import as_node, describes, resolve


@cache
def _shapes() -> Graph:
    store = Store()
    for path in sorted(knowledge.SHAPES.rglob("*.ttl")):
        store.load(path=path, format=RdfFormat.TURTLE)
    return LocalGraph(store)


def locate(snapshot: Snapshot, iri: str) -> tuple[Graph, NamedNode] | None:
    """The graph that describes `iri`, and the IRI as that graph spells it."""
    if found := resolve(snapshot, iri):
        return snapshot.graph, NamedNode(found)
    node = as_node(iri) if iri.startswith(SHAPE.iri) else None
    if node and describes(_shapes(), node):
        return _shapes(), node
    return None
