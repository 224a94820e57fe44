"""Lists in French order: the A–Z index, the headings of a domain, given concepts."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from kg.core.snapshot import Snapshot
from kg.services.search.database import ENTRY, Database, IndexRow, entry_of
from kg.store.index.entries import ConceptKind, IndexEntry, Page


@dataclass(frozen=True, slots=True)
class Totals:
    """Counts of the loaded headings that are still in use."""

    headings: int
    recorded: int
    inferred: int
    uncoded: int
    kinds: dict[ConceptKind, int]


def entries(snapshot: Snapshot, iris: Iterable[str], *, lang: str = "fr") -> dict[str, IndexEntry]:
    """Those of `iris` that the index knows, in French order."""
    rows = snapshot.cached(Database).rows(
        f"SELECT {ENTRY} FROM entry WHERE iri IN (SELECT value FROM json_each(?)) ORDER BY rank",
        json.dumps(list(iris), ensure_ascii=False),
    )
    return {row[0]: entry_of(row, lang) for row in rows}


def headings(
    snapshot: Snapshot,
    *,
    letter: str | None = None,
    domain: str | None = None,
    kind: ConceptKind | None = None,
    lang: str = "fr",
    limit: int = 100,
    offset: int = 0,
) -> Page:
    """A page of the headings in use. `letter` is one of those that `letters` gives."""
    selection, order, parameters = _selection(letter, domain, kind)
    database = snapshot.cached(Database)
    [(total,)] = database.rows(f"SELECT count(*) FROM {selection}", *parameters)
    sql = f"SELECT {ENTRY} FROM {selection} ORDER BY {order} LIMIT ? OFFSET ?"
    rows = database.rows(sql, *parameters, limit, min(offset, total))
    return Page([entry_of(row, lang) for row in rows], total, offset, limit)


def letters(
    snapshot: Snapshot, *, domain: str | None = None, kind: ConceptKind | None = None
) -> dict[str, int]:
    """How many headings each section has: `0-9`, `A` to `Z`, then `#` for other scripts."""
    return dict(snapshot.cached(_letter_counter)(domain, kind))


def totals(snapshot: Snapshot) -> Totals:
    return snapshot.cached(count_headings)


def vocabularies(snapshot: Snapshot) -> dict[str, str]:
    """The short name of each vocabulary, and the IRI of its scheme if it has one."""
    return dict(snapshot.cached(Database).rows("SELECT name, scheme FROM vocabulary ORDER BY name"))


def languages(snapshot: Snapshot) -> dict[str, list[str]]:
    """The languages of each vocabulary's labels. It reads every name: use `snapshot.cached`."""
    rows = snapshot.cached(Database).rows(
        "SELECT DISTINCT vocabulary, lang FROM name CROSS JOIN entry ON entry.rank = name.entry"
        " WHERE role = 'preferred' AND lang != ''"
    )
    found: dict[str, list[str]] = {}
    for vocabulary, lang in sorted(rows):
        found.setdefault(vocabulary, []).append(lang)
    return found


def count_headings(snapshot: Snapshot) -> Totals:
    rows = snapshot.cached(Database).rows(
        "SELECT kind, count(*), sum(codes != ''), sum(inferred) FROM entry NOT INDEXED"
        " WHERE initial != '' GROUP BY kind ORDER BY 2 DESC"
    )
    total, coded, inferred = (sum(row[column] for row in rows) for column in (1, 2, 3))
    kinds = {ConceptKind(row[0]): row[1] for row in rows}
    return Totals(total, coded - inferred, inferred, total - coded, kinds)


def _selection(
    letter: str | None, domain: str | None, kind: ConceptKind | None
) -> tuple[str, str, list[str]]:
    """The SQL that follows FROM, the column that gives the order, and the parameters."""
    wanted = {"initial": letter and letter.upper(), "coding.code": domain, "kind": kind}
    filters = {column: str(value) for column, value in wanted.items() if value}
    tables = "coding CROSS JOIN entry ON entry.rank = coding.entry" if domain else "entry"
    tests = "".join(f" AND {column} = ?" for column in filters)
    order = "coding.entry" if domain else "rank"
    return f"{tables} WHERE initial != ''{tests}", order, list(filters.values())


def _letter_counter(snapshot: Snapshot) -> Callable[..., list[IndexRow]]:
    @lru_cache(maxsize=512)
    def count(domain: str | None, kind: ConceptKind | None) -> list[IndexRow]:
        selection, _, parameters = _selection(None, domain, kind)
        sql = f"SELECT initial, count(*) FROM {selection} GROUP BY 1 ORDER BY initial = '#', 1"
        return snapshot.cached(Database).rows(sql, *parameters)

    return count
