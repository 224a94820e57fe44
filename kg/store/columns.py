"""The properties that every step of a build reads, kept in a text file each while it lasts.

The store takes about ten times as long as a file to give a statement back.
"""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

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
        column = self._column(predicate)
        if column is None or len(rows := _LINK.findall(column)) < column.count("\n"):
            return super().links(predicate)
        return dict.fromkeys(rows)

    def texts(self, predicate: ox.NamedNode) -> Iterable[Text]:
        column = self._column(predicate)
        if column is None or len(rows := _TEXT.findall(column)) < column.count("\n"):
            return super().texts(predicate)
        if "\\" in column:
            rows = [(iri, unescaped(text), language) for iri, text, language in rows]
        return dict.fromkeys(rows)

    def _column(self, predicate: ox.NamedNode) -> str | None:
        if path := self._files.get(predicate):
            return path.read_bytes().decode() if path.exists() else ""
        return None


def unescaped(text: str) -> str:
    """What stands between the quotes of an N-Quads literal, as text."""
    if "\\" not in text:
        return text
    value = next(ox.parse(f'_:s {SKOS.prefLabel} "{text}" .', ox.RdfFormat.N_TRIPLES)).object
    assert isinstance(value, ox.Literal)
    return value.value
