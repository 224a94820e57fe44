"""The properties that every step of a build reads, kept in a text file each while it lasts.

The store takes about ten times as long as a file to give a statement back.
"""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

import pyoxigraph as ox

from kg.core.graph import Link, LocalGraph, Text
from kg.core.namespaces import BNF_ONTO, DCTERMS, KG, SKOS
from kg.formats.rdf.lines import ByProperty, unescaped, written

FOLDER = "columns"

_KEPT = (
    *(SKOS.prefLabel, SKOS.altLabel, SKOS.note, SKOS.scopeNote),
    *(SKOS.broader, SKOS.narrower, SKOS.related, DCTERMS.isPartOf, BNF_ONTO.FRBNF),
    *(KG.label, KG.broader, KG.recordedCode, KG.code, KG.inferredCode),
)
_LINK = re.compile(r"^<([^>]*)> [^ ]+ <([^<>]*)> \.\n", re.MULTILINE)
_TEXT = re.compile(
    r'^<([^>]*)> [^ ]+ "(.*)"(?:@([a-z]+(?:-[a-z0-9]+)*)|\^\^<[^>"]*>)? \.\n', re.MULTILINE
)


class ColumnGraph(LocalGraph):
    """A graph that is being built. It must be told to `keep` whatever is written to its store."""

    def __init__(self, store: ox.Store, folder: Path) -> None:
        super().__init__(store)
        self._folder = folder / FOLDER
        self._folder.mkdir(exist_ok=True)
        self._files = {kept: self._folder / f"{number}.nq" for number, kept in enumerate(_KEPT)}

    def keep(self, statements: ByProperty) -> None:
        for predicate, path in self._files.items():
            if lines := statements.get(written(predicate)):
                with path.open("ab") as column:
                    column.write(b"".join(lines))

    def column_file(self, predicate: ox.NamedNode) -> Path:
        path = self._files[predicate]
        path.touch()
        return path

    def discard(self) -> None:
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

    def _values(self, predicate: ox.NamedNode) -> Iterable[tuple[object, object]]:
        """For a column with anything unusual in it, such as a blank node or a named graph."""
        column = self._column(predicate)
        if column is None:
            return super()._values(predicate)
        quads = ox.parse(column, ox.RdfFormat.N_QUADS, lenient=True)
        return dict.fromkeys((quad.subject, quad.object) for quad in quads)

    def _column(self, predicate: ox.NamedNode) -> str | None:
        if path := self._files.get(predicate):
            return path.read_bytes().decode() if path.exists() else ""
        return None
