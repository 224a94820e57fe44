"""The bundled shapes, and the one way in which their SPARQL constraints are run.

SHACL runs a constraint once for each node, which is far too slow for 200,000 concepts. Here it
runs once, with `$this` left free. The results are the same only if a top-level triple pattern
binds `$this`. The bundled shapes are written so, and tests compare them with pySHACL's results.
"""

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from functools import cache

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.graph import Graph, LocalGraph, RdfTerm

VARIABLE = re.compile(r"\{[?$](\w+)\}")
"""A gap in a `sh:message`."""


@dataclass(frozen=True)
class Constraint:
    """One `sh:sparql` of a shape. `messages` holds its templates, by language."""

    shape: ox.NamedNode
    severity: ox.NamedNode
    query: str
    messages: dict[str, str]

    def breaches(
        self, graph: Graph, targets: Container[object], name_of: Callable[[RdfTerm], str]
    ) -> Iterator[tuple[ox.QuerySolution, dict[str, str]]]:
        """Each distinct result about one of the targets, with its messages filled in."""
        rows = {tuple(row): row for row in graph.select(self.query) if row["this"] in targets}
        for row in rows.values():
            yield row, {tag: _filled(text, row, name_of) for tag, text in self.messages.items()}


def _filled(template: str, row: ox.QuerySolution, name_of: Callable[[RdfTerm], str]) -> str:
    return VARIABLE.sub(lambda gap: name_of(row[gap[1]]) if row[gap[1]] else "", template)


@cache
def shapes_graph() -> LocalGraph:
    store = ox.Store()
    for path in sorted(knowledge.SHAPES.rglob("*.ttl")):
        store.load(path=path)
    return LocalGraph(store)


@cache
def constraints() -> list[Constraint]:
    """The SPARQL constraints of all bundled shapes, those that give violations first."""
    found: dict[object, Constraint] = {}
    for row in shapes_graph().select(knowledge.query("validation/constraints")):
        blank = Constraint(row["shape"], row["severity"], row["query"].value, {})
        constraint = found.setdefault((row["shape"], row["constraint"]), blank)
        constraint.messages[row["message"].language or ""] = row["message"].value
    return list(found.values())
