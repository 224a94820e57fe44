"""The shapes to check: the bundled ones of a profile, and the user's."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph as ox
import rdflib
from pyshacl.shape import Shape
from pyshacl.shapes_graph import ShapesGraph
from rdflib.namespace import RDFS, SH

from kg.core.errors import InputError, refuse
from kg.core.namespaces import KG
from kg.core.shapes import shapes_graph
from kg.formats.inputs import open_inputs
from kg.formats.rdf.reader import read_rdf
from kg.formats.rdf.syntax import rdf_format
from kg.services.validation.terms import to_rdf

PROFILES = ("before-2019", "2019-01", "2019-05", "genre-form")
DEFAULT_PROFILE = "2019-05"

_PROFILE = rdflib.URIRef(KG.profile.value)
_ADVISORY_IN = rdflib.URIRef(KG.advisoryIn.value)


@dataclass(frozen=True)
class ShapeRule:
    """A shape that has targets. `source` is the user's files, or empty for a bundled shape."""

    name: str
    titles: dict[str, str]
    shape: Shape
    source: str


def bundled_shapes(profile: str) -> rdflib.Graph:
    """Standard SHACL, with the shapes of other profiles deactivated."""
    if profile not in PROFILES:
        raise InputError("", f"unknown profile {profile!r}: choose from {', '.join(PROFILES)}")
    graph = _graph(shapes_graph().store)
    _apply_profile(graph, rdflib.Literal(profile))
    return graph


def _apply_profile(graph: rdflib.Graph, profile: rdflib.Literal) -> None:
    for shape in set(graph.subjects(_PROFILE)):
        if (shape, _PROFILE, profile) not in graph:
            graph.set((shape, SH.deactivated, rdflib.Literal(True)))
    for shape in list(graph.subjects(_ADVISORY_IN, profile)):
        for part in (shape, *graph.objects(shape, SH.property)):
            graph.set((part, SH.severity, SH.Info))


def user_shapes(paths: Iterable[Path]) -> rdflib.Graph:
    """Read by the project's readers, which never fetch a context or an import."""
    quads: list[ox.Quad] = []
    for source in open_inputs(paths):
        syntax = rdf_format(source.head)
        if syntax:
            text = "".join(statements.text for statements in read_rdf(source, syntax, refuse))
            quads += ox.parse(text, ox.RdfFormat.N_QUADS)
        elif source.is_named:
            raise InputError(source.name, "shapes must be RDF, and this is not")
    return _graph(quads)


def _graph(quads: Iterable[ox.Quad]) -> rdflib.Graph:
    graph = rdflib.Graph()
    for quad in quads:
        graph.add((to_rdf(quad.subject), to_rdf(quad.predicate), to_rdf(quad.object)))
    return graph


def rules_of(graph: rdflib.Graph, source: str = "") -> Iterator[ShapeRule]:
    for shape in ShapesGraph(graph).shapes:
        has_target = any(any(True for _ in kind) for kind in shape.target())
        if (shape.node, SH.target, None) in graph:
            shape.set_advanced(True)
        elif not has_target:
            continue
        if not shape.deactivated:
            titles = [*graph.objects(shape.node, SH.name), *graph.objects(shape.node, RDFS.label)]
            yield ShapeRule(rule_name(shape.node), by_language(titles), shape, source)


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
