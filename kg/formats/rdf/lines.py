"""N-Quads as pyoxigraph writes them, handled as text because parsing millions is too slow."""

import io
from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

import pyoxigraph as ox

from kg.core.namespaces import SKOS

ByProperty: TypeAlias = dict[bytes, list[bytes]]


def as_lines(triples: Iterable[ox.Triple]) -> Iterable[str]:
    return (f"{triple} .\n" for triple in triples)


def written(term: ox.NamedNode) -> bytes:
    return str(term).encode()


def by_property(statements: bytes) -> ByProperty:
    """Lines of N-Quads, grouped by their predicate as it is `written`."""
    found: ByProperty = defaultdict(list)
    for line in io.BytesIO(statements):
        found[line.split(b" ", 2)[1]].append(line)
    return found


def unescaped(text: str) -> str:
    """What stands between the quotes of a literal, as text."""
    if "\\" not in text:
        return text
    value = next(ox.parse(f'_:s {SKOS.prefLabel} "{text}" .', ox.RdfFormat.N_TRIPLES)).object
    assert isinstance(value, ox.Literal)
    return value.value
