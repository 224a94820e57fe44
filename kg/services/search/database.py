"""Reads a snapshot's search index, from any thread."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeAlias

from kg.core.errors import StoreError
from kg.core.snapshot import Snapshot, sqlite_address
from kg.core.text import valid_unicode
from kg.core.translation import _
from kg.store.index.entries import ConceptKind, IndexEntry, label_in
from kg.store.index.writing import INDEX_FILE

IndexRow: TypeAlias = tuple[Any, ...]
EntryFields: TypeAlias = tuple[str, str, ConceptKind, str, str, tuple[str, ...], bool, bool, int]

ENTRY = (
    "entry.iri, entry.label, entry.translations, entry.kind, entry.vocabulary, entry.notation,"
    " entry.codes, entry.inferred, entry.deprecated, entry.narrower_count"
)
"""The columns that `entry_of` reads. They come first in a row."""
RANK = "(SELECT rank FROM entry WHERE iri = ?)"
"""SQL for the rank of an IRI's entry: its key, which is also its place in alphabetical order."""


class Database:
    """Lends read-only connections, one to a thread. Get it with `snapshot.cached(Database)`."""

    def __init__(self, snapshot: Snapshot) -> None:
        path = snapshot.folder.resolve() / INDEX_FILE
        if not path.is_file():
            cause = _("{path}: the search index is missing; load the data again", path=path)
            raise StoreError(cause)
        self._uri = sqlite_address(path)
        self._idle: list[sqlite3.Connection] = []
        snapshot.on_close.callback(self._close)

    @contextmanager
    def cursor(self, sql: str, *parameters: str | int) -> Iterator[sqlite3.Cursor]:
        try:
            connection = self._idle.pop()
        except IndexError:
            connection = sqlite3.connect(self._uri, uri=True, check_same_thread=False)
            connection.execute("PRAGMA mmap_size = 1073741824")
        cursor = connection.cursor()
        # JSON can spell half of a surrogate pair, which UTF-8 cannot.
        values = [valid_unicode(each) if isinstance(each, str) else each for each in parameters]
        try:
            yield cursor.execute(sql, values)
        finally:
            cursor.close()
            self._idle.append(connection)

    def rows(self, sql: str, *parameters: str | int) -> list[IndexRow]:
        with self.cursor(sql, *parameters) as cursor:
            return cursor.fetchall()

    def entries(self, ranks: str, *parameters: str | int, lang: str) -> list[IndexEntry]:
        """The entries whose ranks the SQL query `ranks` selects, in French alphabetical order."""
        sql = f"SELECT {ENTRY} FROM entry WHERE rank IN ({ranks}) ORDER BY rank"
        return [entry_of(row, lang) for row in self.rows(sql, *parameters)]

    def _close(self) -> None:
        while self._idle:
            self._idle.pop().close()


@lru_cache(maxsize=4096)
def _codes(text: str) -> tuple[str, ...]:
    return tuple(json.loads(text)) if text else ()


def entry_fields(row: IndexRow, lang: str) -> EntryFields:
    iri, label, translations, kind, vocabulary, notation, codes = row[:7]
    if translations and lang != "fr":
        label = label_in(json.loads(translations), lang)
    kind, codes = ConceptKind(kind), _codes(codes)
    inferred, deprecated, narrower_count = bool(row[7]), bool(row[8]), row[9]
    return iri, label, kind, vocabulary, notation, codes, inferred, deprecated, narrower_count


def entry_of(row: IndexRow, lang: str) -> IndexEntry:
    return IndexEntry(*entry_fields(row, lang))
