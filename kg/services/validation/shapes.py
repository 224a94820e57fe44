"""The shapes to check, bundled or the user's, in the rdflib terms that pySHACL works with."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph as ox
import rdflib
from pyshacl import graph_abstraction
from pyshacl.shape import Shape
from pyshacl.shapes_graph import ShapesGraph
from rdflib.namespace import RDFS, SH
from rdflib.term import IdentifiedNode, Node

from kg.core.errors import InputError, KgError, refuse
from kg.core.graph import RdfTerm
from kg.core.namespaces import KG
from kg.core.shapes import shapes_graph
from kg.core.translation import _
from kg.formats.inputs import open_inputs
from kg.formats.rdf.reader import read_rdf
from kg.formats.rdf.syntax import rdf_format

PROFILES = ("before-2019", "2019-01", "2019-05", "genre-form")
DEFAULT_PROFILE = "2019-05"

_PROFILE = rdflib.URIRef(KG.profile.value)
_ADVISORY_IN = rdflib.URIRef(KG.advisoryIn.value)


@dataclass(frozen=True)
class ShapeRule:
    """A shape that has targets. `files` names the user's files, and is empty for a bundled one."""

    name: str
    titles: dict[str, str]
    shape: Shape
    files: str


def bundled_shapes(profile: str) -> rdflib.Graph:
    """Standard SHACL, with the shapes of other profiles deactivated."""
    if profile not in PROFILES:
        cause = _("unknown profile {name!r}: choose from {known}")
        raise InputError("", cause.fill(name=profile, known=", ".join(PROFILES)))
    graph, chosen = _graph(shapes_graph().store), rdflib.Literal(profile)
    for shape in set(graph.subjects(_PROFILE)):
        if (shape, _PROFILE, chosen) not in graph:
            graph.set((shape, SH.deactivated, rdflib.Literal(True)))
    for shape in list(graph.subjects(_ADVISORY_IN, chosen)):
        for part in (shape, *graph.objects(shape, SH.property)):
            graph.set((part, SH.severity, SH.Info))
    return graph


def user_shapes(paths: Iterable[Path]) -> rdflib.Graph:
    """Reads shapes with the project's own readers, which never fetch a context or an import."""
    quads: list[ox.Quad] = []
    for file in open_inputs(paths):
        if syntax := rdf_format(file.head):
            text = "".join(statements.text for statements in read_rdf(file, syntax, refuse))
            quads += ox.parse(text, ox.RdfFormat.N_QUADS)
        elif file.is_named:
            raise InputError(file.name, _("shapes must be RDF, and this is not"))
    return _graph(quads)


def _graph(quads: Iterable[ox.Quad]) -> rdflib.Graph:
    graph = rdflib.Graph()
    for quad in quads:
        graph.add((to_rdf(quad.subject), to_rdf(quad.predicate), to_rdf(quad.object)))
    return graph


def rules_of(graph: rdflib.Graph, files: str = "") -> Iterator[ShapeRule]:
    for shape in ShapesGraph(graph).shapes:
        has_target = any(any(True for _ in kind) for kind in shape.target())
        if (shape.node, SH.target, None) in graph:
            shape.set_advanced(True)
        elif not has_target:
            continue
        if not shape.deactivated:
            titles = [*graph.objects(shape.node, SH.name), *graph.objects(shape.node, RDFS.label)]
            yield ShapeRule(rule_name(shape.node), by_language(titles), shape, files)


def rule_name(shape: object) -> str:
    if not isinstance(shape, rdflib.URIRef):
        return "unnamed-shape"
    return re.split("[/#:]", shape.rstrip("/#"))[-1]


def by_language(texts: Iterable[object]) -> dict[str, str]:
    return {
        (text.language or "")[:2]: str(text)
        for text in sorted(texts, key=str)
        if isinstance(text, rdflib.Literal)
    }


def to_ox(node: Node) -> RdfTerm:
    assert isinstance(node, IdentifiedNode | rdflib.Literal)
    term = graph_abstraction.to_ox(node)
    assert term is not None
    return term


def to_rdf(term: RdfTerm | ox.Triple) -> IdentifiedNode | rdflib.Literal:
    if isinstance(term, ox.Triple):
        raise KgError(_("SHACL cannot judge the triple term {term}", term=str(term)))
    node = graph_abstraction.to_rdf(term)
    assert node is not None
    return node
