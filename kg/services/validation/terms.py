"""Terms carried between the store (pyoxigraph) and pySHACL (rdflib)."""

import pyoxigraph as ox
import rdflib
from pyshacl import graph_abstraction
from rdflib.term import IdentifiedNode, Node

from kg.core.errors import KgError
from kg.core.graph import RdfTerm


def to_ox(node: Node) -> RdfTerm:
    assert isinstance(node, IdentifiedNode | rdflib.Literal)
    term = graph_abstraction.to_ox(node)
    assert term is not None
    return term


def to_rdf(term: RdfTerm | ox.Triple) -> IdentifiedNode | rdflib.Literal:
    if isinstance(term, ox.Triple):
        raise KgError(f"SHACL cannot judge the triple term {term}")
    node = graph_abstraction.to_rdf(term)
    assert node is not None
    return node
