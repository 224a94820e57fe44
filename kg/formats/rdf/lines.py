"""N-Quads as pyoxigraph writes them, handled as text: a build has millions to pass on."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeAlias

import pyoxigraph as ox

from kg.core.namespaces import SKOS

ByProperty: TypeAlias = dict[bytes, list[bytes]]


def as_lines(triples: Iterable[ox.Triple]) -> Iterable[str]:
    return (f"{triple} .\n" for triple in triples)


def write_lines(path: Path, triples: Iterable[ox.Triple]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(as_lines(triples))
    return path


def pieces_of(path: Path, size: int) -> Iterator[bytes]:
    """A file in pieces that end with a line."""
    with path.open("rb") as lines:
        while piece := lines.read(size):
            yield piece + lines.readline()


def written(term: ox.NamedNode) -> bytes:
    return str(term).encode()


def by_property(statements: bytes) -> ByProperty:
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
