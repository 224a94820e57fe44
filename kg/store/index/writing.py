"""Write a snapshot's search index."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from enum import IntEnum
from functools import lru_cache
from importlib.resources import files
from itertools import starmap
from operator import itemgetter

from kg.core.errors import StoreError
from kg.core.snapshot import Snapshot
from kg.store.index.entries import ConceptKind, NameRole
from kg.store.index.gathering import Gathering, IndexedConcept
from kg.store.index.keys import (
    SUBDIVISION,
    french_order,
    identifier_key,
    initial,
    search_key,
    unordered,
)

INDEX_FILE = "search.sqlite"

# Made last: sorting once is quicker than keeping a tree in order.
_LOOKUPS = """
CREATE UNIQUE INDEX entry_iri ON entry (iri);
CREATE INDEX entry_initial ON entry (initial) WHERE initial != '';
CREATE INDEX name_key ON name (shelf, key);
CREATE INDEX identifier_key ON identifier (key);
CREATE INDEX link_narrower ON link (narrower);
"""

# Plain tuples, for speed: (key, entry, text, lang, role).
_Name = tuple[str, int, str, str, str]


class Shelf(IntEnum):
    """Among equal matches, the names of a lower shelf come first."""

    HEADINGS = 0
    VARIANTS = 1
    DOMAINS = 2
    NOTATIONS = 3
    WITHDRAWN = 4


def facet(name: str, value: str) -> str:
    """One full-text word for a value, whatever characters it holds."""
    return f"_{name}{value.encode(errors='replace').hex()}"


def build_index(snapshot: Snapshot, gathered: Gathering | None = None) -> None:
    gathered = gathered or Gathering(snapshot.graph)
    gathered.read_codes()
    target = snapshot.folder / INDEX_FILE
    partial = target.with_suffix(".partial")
    partial.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(partial)) as database:
            database.executescript(
                (files("kg.store.index") / "schema.sql").read_text(encoding="utf-8")
            )
            ranked = _write_entries(database, gathered)
            _write_words(database, _write_names(database, gathered), ranked)
            _write_codings(database, ranked)
            _write_relations(database, gathered)
            database.executescript(_LOOKUPS)
    except sqlite3.OperationalError as error:
        raise StoreError(f"{target}: cannot write the search index: {error}") from error
    partial.replace(target)


def _write_entries(database: sqlite3.Connection, gathered: Gathering) -> list[IndexedConcept]:
    """The concepts come back ranked in French order."""
    concepts = [*gathered.concepts.values(), *gathered.absent.values()]
    filed = [(f"{_filing_key(concept)}\x00{concept.iri}", concept) for concept in concepts]
    filed.sort(key=itemgetter(0))
    for rank, (_, concept) in enumerate(filed):
        concept.rank = rank
    database.executemany(
        "INSERT INTO entry VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", starmap(_entry_row, filed)
    )
    return [concept for _, concept in filed]


def _filing_key(concept: IndexedConcept) -> str:
    if concept.is_heading or not (concept.sort_key or concept.notation):
        # What has no name is filed after all that has one.
        return french_order(concept.label) if concept.labels else "\U0010ffff"
    return concept.sort_key or concept.notation


def _entry_row(key: str, concept: IndexedConcept) -> tuple[str | int, ...]:
    return (
        concept.rank,
        concept.iri,
        concept.label,
        json.dumps(concept.labels, sort_keys=True) if len(concept.labels) > 1 else "",
        str(concept.kind),
        concept.vocabulary,
        concept.notation,
        _stored_codes(concept.codes),
        int(concept.inferred),
        int(concept.deprecated),
        concept.narrower_count,
        initial(key) if concept.is_heading and not concept.deprecated else "",
    )


@lru_cache(maxsize=20_000)
def _stored_codes(codes: tuple[str, ...]) -> str:
    return json.dumps(sorted(codes)) if codes else ""


def _shelf(concept: IndexedConcept, text: str, role: NameRole) -> Shelf:
    if concept.deprecated:
        return Shelf.WITHDRAWN
    if concept.is_heading:
        # A label in another language is not what lists show, so it ranks as a variant.
        shown = role is NameRole.PREFERRED and text == concept.label
        return Shelf.HEADINGS if shown else Shelf.VARIANTS
    return Shelf.DOMAINS if concept.kind is ConceptKind.DOMAIN else Shelf.NOTATIONS


@lru_cache(maxsize=20_000)
def _facets(kind: ConceptKind, vocabulary: str, codes: tuple[str, ...]) -> str:
    return " ".join([facet("k", kind), facet("v", vocabulary), *(facet("d", c) for c in codes)])


def _write_names(database: sqlite3.Connection, gathered: Gathering) -> list[_Name]:
    """The names come back in the order of their ids."""
    shelves: list[list[_Name]] = [[] for _ in Shelf]
    for concept, text, lang, role in gathered.names:
        if key := search_key(text):  # else it holds nothing but invisible marks
            shelves[_shelf(concept, text, role)].append((key, concept.rank, text, lang, str(role)))
    written: list[_Name] = []
    for shelf, names in enumerate(shelves):
        names.sort()
        database.executemany(
            "INSERT INTO name VALUES (?, ?, ?, ?, ?, ?, ?)",
            ((number, shelf, *name) for number, name in enumerate(names, len(written))),
        )
        written += names
    database.executemany(
        "INSERT INTO unordered VALUES (?, ?)",
        ((unordered(name[0]), n) for n, name in enumerate(written) if SUBDIVISION in name[2]),
    )
    words = json.dumps(" ".join([name[0] for name in written]).split())
    database.execute(
        "INSERT OR IGNORE INTO term SELECT value FROM json_each(?) ORDER BY 1", [words]
    )
    return written


def _write_words(
    database: sqlite3.Connection, names: Sequence[_Name], ranked: Sequence[IndexedConcept]
) -> None:
    facets = [_facets(concept.kind, concept.vocabulary, concept.codes) for concept in ranked]
    database.executemany(
        "INSERT INTO word (rowid, words) VALUES (?, ?)",
        enumerate(f"{name[0]} {facets[name[1]]}" for name in names),
    )


def _write_codings(database: sqlite3.Connection, ranked: Sequence[IndexedConcept]) -> None:
    codings = [
        (code, concept.rank, int(concept.inferred))
        for concept in ranked
        if concept.is_heading and not concept.deprecated
        for code in set(concept.codes)
    ]
    database.executemany("INSERT INTO coding VALUES (?, ?, ?)", sorted(codings, key=itemgetter(0)))


def _write_relations(database: sqlite3.Connection, gathered: Gathering) -> None:
    database.executemany("INSERT INTO identifier VALUES (?, ?, ?, ?)", _identifiers(gathered))
    database.executemany(
        "INSERT INTO link VALUES (?, ?)",
        sorted((broader.rank, narrower.rank) for broader, narrower in gathered.links),
    )
    database.executemany(
        "INSERT INTO succession VALUES (?, ?)",
        ((former.rank, successor.rank) for former, successor in gathered.successions),
    )
    database.executemany("INSERT INTO vocabulary VALUES (?, ?)", gathered.vocabularies.items())


def _identifiers(gathered: Gathering) -> Iterator[tuple[str, int, str, str]]:
    for concept, text, kind in gathered.identifiers:
        if key := identifier_key(text):
            yield key, concept.rank, text, kind
    for concept, text, _, role in gathered.names:
        if role is NameRole.NOTATION:
            yield identifier_key(text), concept.rank, text, "notation"
