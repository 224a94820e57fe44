"""Read a snapshot's index, from any thread."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeAlias

from kg.core.errors import StoreError
from kg.core.snapshot import Snapshot
from kg.core.text import valid_unicode
from kg.store.index.entries import ConceptKind, IndexEntry, label_in
from kg.store.index.writing import INDEX_FILE

IndexRow: TypeAlias = Sequence[Any]
EntryFields: TypeAlias = tuple[str, str, ConceptKind, str, str, tuple[str, ...], bool, bool, int]

ENTRY = (
    "entry.iri, entry.label, entry.translations, entry.kind, entry.vocabulary, entry.notation,"
    " entry.codes, entry.inferred, entry.deprecated, entry.narrower_count"
)
"""The columns that `entry_of` reads. They come first in a row."""


class Database:
    """Lends read-only connections, one to a thread. Get it with `snapshot.cached(Database)`."""

    def __init__(self, snapshot: Snapshot) -> None:
        path = snapshot.folder.resolve() / INDEX_FILE
        if not path.is_file():
            raise StoreError(f"{path}: the search index is missing; load the data again")
        self._uri = f"{path.as_uri()}?mode=ro&immutable=1"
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
        try:
            yield cursor.execute(sql, [_storable(value) for value in parameters])
        finally:
            cursor.close()
            self._idle.append(connection)

    def rows(self, sql: str, *parameters: str | int) -> list[IndexRow]:
        with self.cursor(sql, *parameters) as cursor:
            return cursor.fetchall()

    def _close(self) -> None:
        while self._idle:
            self._idle.pop().close()


def _storable(value: str | int) -> str | int:
    # JSON can spell half of a surrogate pair, which UTF-8 cannot.
    return valid_unicode(value) if isinstance(value, str) else value


@lru_cache(maxsize=4096)
def _codes(text: str) -> tuple[str, ...]:
    return tuple(json.loads(text)) if text else ()


def entry_fields(row: IndexRow, lang: str) -> EntryFields:
    iri, label, translations, kind, vocabulary, notation, codes = row[:7]
    if translations and lang != "fr":
        label = label_in(json.loads(translations), lang)
    inferred, deprecated, below = bool(row[7]), bool(row[8]), row[9]
    return (
        iri,
        label,
        ConceptKind(kind),
        vocabulary,
        notation,
        _codes(codes),
        inferred,
        deprecated,
        below,
    )


def entry_of(row: IndexRow, lang: str) -> IndexEntry:
    return IndexEntry(*entry_fields(row, lang))
