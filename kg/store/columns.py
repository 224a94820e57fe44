"""The properties that every step of a build reads, kept in a text file each while it lasts.

The store takes about ten times as long as a file to give a statement back.
"""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from kg.namespaces import DCTERMS, KG, SKOS
from kg.store.graph import Link, LocalGraph, Text

FOLDER = "columns"

_KEPT = (
    *(SKOS.prefLabel, SKOS.altLabel, SKOS.note, SKOS.scopeNote),
    *(SKOS.broader, SKOS.narrower, SKOS.related, DCTERMS.isPartOf),
    *(KG.label, KG.broader, KG.recordedCode, KG.code, KG.inferredCode),
)
_LINK = re.compile(r"^<([^>]*)> [^ ]+ <([^<>]*)> \.\n", re.MULTILINE)
_TEXT = re.compile(r'^<([^>]*)> [^ ]+ "(.*)"(?:@([a-z]+(?:-[a-z0-9]+)*))? \.\n', re.MULTILINE)


class ColumnGraph(LocalGraph):
    """A graph that is being built. It must be told to `keep` whatever is written to its store.

    A column with anything unusual in it (a blank node, a datatype) is read from the store.
    """

    def __init__(self, store: ox.Store, folder: Path) -> None:
        super().__init__(store)
        self._folder = folder / FOLDER
        self._folder.mkdir(exist_ok=True)
        self._files = {kept: self._folder / f"{number}.nq" for number, kept in enumerate(_KEPT)}

    def keep(self, lines: Iterable[bytes]) -> None:
        """`lines` are N-Quads as pyoxigraph writes them."""
        columns: dict[bytes, list[bytes]] = {str(kept).encode(): [] for kept in _KEPT}
        for line in lines:
            column = columns.get(line.split(b" ", 2)[1])
            if column is not None:
                column.append(line)
        for path, column in zip(self._files.values(), columns.values(), strict=True):
            if column:
                with path.open("ab") as file:
                    file.write(b"".join(column))

    def discard(self) -> None:
        self._files.clear()
        shutil.rmtree(self._folder)

    def links(self, predicate: ox.NamedNode) -> Iterable[Link]:
        rows = self._rows(predicate, _LINK)
        return super().links(predicate) if rows is None else dict.fromkeys(rows)

    def texts(self, predicate: ox.NamedNode) -> Iterable[Text]:
        rows = self._rows(predicate, _TEXT)
        if rows is None:
            return super().texts(predicate)
        return dict.fromkeys(
            [(row[0], unescaped(row[1]), row[2]) if "\\" in row[1] else row for row in rows]
        )

    def _rows(self, predicate: ox.NamedNode, pattern: re.Pattern[str]) -> list[Any] | None:
        path = self._files.get(predicate)
        if path is None:
            return None
        column = path.read_bytes().decode() if path.exists() else ""
        rows = pattern.findall(column)
        return rows if len(rows) == column.count("\n") else None


def unescaped(text: str) -> str:
    """What stands between the quotes of an N-Quads literal, as text."""
    if "\\" not in text:
        return text
    value = next(ox.parse(f'_:s {SKOS.prefLabel} "{text}" .', ox.RdfFormat.N_TRIPLES)).object
    assert isinstance(value, ox.Literal)
    return value.value
