"""The queries of shapes/rvm.ttl, run on fields that are in no snapshot."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.graph import LocalGraph
from kg.core.namespaces import mint
from kg.subjects.rvm.facts import Fact
from kg.subjects.rvm.tables import bundled_tables

_VARIABLE = re.compile(r"\{\?(\w+)\}")
_BEFORE_PROPOSAL = " → "


@dataclass(frozen=True)
class Breach:
    rule: str
    is_violation: bool
    message: str


@dataclass(frozen=True)
class _Rule:
    name: str
    is_violation: bool
    query: str
    message: str

    def breach(self, row: ox.QuerySolution) -> Breach:
        text = _VARIABLE.sub(lambda found: row[found[1]].value, self.message)
        return Breach(self.name, self.is_violation, text[0].upper() + text[1:])


def breaches(fields: Sequence[Iterable[Fact]], lang: str) -> list[list[Breach]]:
    """For the facts of each field, the shapes that it breaks, violations first."""
    found: list[list[Breach]] = [[] for _ in fields]
    if not fields:
        return found
    nodes = {mint("rvm", "typed", str(index)): index for index in range(len(fields))}
    store = ox.Store()
    store.extend(_table_quads())
    store.extend(ox.Quad(node, *fact) for node, index in nodes.items() for fact in fields[index])
    for rule in _rules(lang):
        for row in LocalGraph(store).select(rule.query):
            found[nodes[row["this"]]].append(rule.breach(row))
    return found


@cache
def _table_quads() -> list[ox.Quad]:
    return [ox.Quad(t.subject, t.predicate, t.object) for t in bundled_tables().triples]


@cache
def _rules(lang: str) -> list[_Rule]:
    store = ox.Store()
    for name in ("prefixes.ttl", "rvm.ttl"):
        store.load(path=knowledge.SHAPES / name)
    return [
        _Rule(
            name=row["shape"].value.rpartition("/")[2],
            is_violation=row["isViolation"].value == "true",
            query=row["query"].value,
            # The proposed field has a place of its own in a judgement.
            message=row["message"].value.partition(_BEFORE_PROPOSAL)[0],
        )
        for row in LocalGraph(store).select(knowledge.query("rvm/shapes"), language=lang)
    ]
