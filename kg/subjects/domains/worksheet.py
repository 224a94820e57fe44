"""The small in-memory graph in which the rules run: the facts of a few headings, and no more."""

import re
from collections.abc import Hashable, Iterable
from functools import lru_cache
from typing import NamedTuple

import pyoxigraph as ox

from kg.core.namespaces import BASE, RDF, Namespace
from kg.subjects.headings.lexicon import WORD

HAS = Namespace(BASE + "has/")
NODE = re.compile(r"n:[0-9]+")

_TYPE = str(RDF.type)
_CLASS_OR_PROPERTY = re.compile(rf"^[^ ]+ (?:{re.escape(_TYPE)} )?<([^<>]+)>.*", re.MULTILINE)


class Mention(NamedTuple):
    """What a reason calls a node, and the loaded concepts behind it."""

    text: str
    concepts: tuple[str, ...] = ()


class Worksheet:
    """Facts, and a note of which properties and classes occur, so that idle rules are skipped.

    A node is the text of its IRI, and a property a short name such as "has:head". Facts wait as
    N-Triples, which the store takes quicker than objects.
    """

    def __init__(self, background: Iterable[ox.Quad]) -> None:
        self.store = ox.Store()
        self.store.extend(background)
        self.cues: dict[str, Mention] = {}
        self.present: set[str] = set()
        self.nodes: dict[Hashable, str] = {}
        self._pending: list[str] = []

    def add(self, node: str, name: str, value: str | int | float) -> None:
        self.present.add(name)
        self._pending.append(f"<{node}> {_term(name)} {_literal(value)} .\n")

    def link(self, node: str, name: str, target: str) -> None:
        self.present.add(name)
        self._pending.append(f"<{node}> {_term(name)} <{target}> .\n")

    def unlink(self, node: str, name: str, target: str) -> None:
        self.store.remove(ox.Quad(*map(ox.NamedNode, (node, _term(name)[1:-1], target))))

    def add_class(self, node: str, name: str) -> None:
        self.present.add(name)
        self._pending.append(f"<{node}> {_TYPE} {_term(name)} .\n")

    def add_triples(self, triples: ox.QueryTriples) -> None:
        # Unlike `load`, `parse` leaves blank nodes their names.
        text = (triples.serialize(format=ox.RdfFormat.N_TRIPLES) or b"").decode()
        self.store.extend(ox.parse(text, ox.RdfFormat.N_TRIPLES, lenient=True))
        self.present.update(map(_short_name, set(_CLASS_OR_PROPERTY.findall(text))))

    def new_node(self, key: Hashable, cue: Mention | None = None) -> str:
        """A node that `nodes[key]` finds again, so that headings share what they have in common."""
        node = self.nodes[key] = f"n:{len(self.nodes)}"
        if cue:
            self.cues[node] = cue
        return node

    def flush(self) -> None:
        if self._pending:
            self.store.load("".join(self._pending), ox.RdfFormat.N_TRIPLES, lenient=True)
            self._pending.clear()


@lru_cache(maxsize=4096, typed=True)
def _literal(value: str | int | float) -> str:
    return str(ox.Literal(value))


@lru_cache(maxsize=1024)
def _term(name: str) -> str:
    prefix, _, local = name.partition(":")
    return str({"has": HAS, "word": WORD}[prefix][local])


def _short_name(iri: str) -> str:
    return iri.replace(HAS.iri, "has:").replace(WORD.iri, "word:")
