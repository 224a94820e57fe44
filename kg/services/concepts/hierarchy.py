"""Broader and narrower concepts. The hierarchy may have cycles, and too many paths to list."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from kg.core.snapshot import Snapshot
from kg.services.search.database import ENTRY, RANK, Database, entry_of
from kg.store.index.entries import IndexEntry, Page

ALL = 2**31
"""The limit that gives every narrower term."""

MAX_PATHS = 20
_MAX_STEPS = 2_000

# UNION visits each ancestor once, which is what ends the walk on a cycle.
_ANCESTORS = f"""
WITH RECURSIVE above (rank) AS (
    SELECT {RANK} UNION SELECT broader FROM link JOIN above ON narrower = above.rank
)
SELECT {ENTRY}, entry.rank, (SELECT group_concat(broader) FROM link WHERE narrower = entry.rank)
FROM above CROSS JOIN entry USING (rank)
"""


@dataclass(frozen=True, slots=True)
class Ancestry:
    """Each path runs from a top term down to a broader term of the concept.

    Where no top can be reached, a path starts at the last term before it would loop.
    """

    broader: list[IndexEntry]
    paths: list[list[IndexEntry]]
    more_paths: bool
    in_cycle: bool


def narrower(
    snapshot: Snapshot, iri: str, *, lang: str = "fr", limit: int = 100, offset: int = 0
) -> Page:
    database = snapshot.cached(Database)
    counted = database.rows("SELECT rank, narrower_count FROM entry WHERE iri = ?", iri)
    rank, total = counted[0] if counted else (0, 0)
    if offset >= total:
        return Page([], total, offset, limit)
    ranks = "SELECT narrower FROM link WHERE broader = ? ORDER BY 1 LIMIT ? OFFSET ?"
    return Page(database.entries(ranks, rank, limit, offset, lang=lang), total, offset, limit)


def broader(snapshot: Snapshot, iri: str, *, lang: str = "fr") -> list[IndexEntry]:
    ranks = f"SELECT broader FROM link WHERE narrower = {RANK}"
    return snapshot.cached(Database).entries(ranks, iri, lang=lang)


def descendants(snapshot: Snapshot, iri: str) -> set[str]:
    """The IRIs of everything under a concept, at any depth."""
    rows = snapshot.cached(Database).rows(
        f"WITH RECURSIVE below (rank) AS (SELECT narrower FROM link WHERE broader = {RANK}"
        " UNION SELECT narrower FROM link JOIN below ON broader = below.rank)"
        " SELECT iri FROM below CROSS JOIN entry USING (rank)",
        iri,
    )
    return {row[0] for row in rows}


def ancestry(snapshot: Snapshot, iri: str, *, lang: str = "fr") -> Ancestry:
    rows = snapshot.cached(Database).rows(_ANCESTORS, iri)
    if not rows:
        return Ancestry([], [], more_paths=False, in_cycle=False)
    entries = {row[-2]: entry_of(row, lang) for row in rows}
    parents = {row[-2]: sorted(map(int, row[-1].split(","))) if row[-1] else [] for row in rows}
    start = next(rank for rank, entry in entries.items() if entry.id == iri)
    paths, more = _paths(start, parents)
    return Ancestry(
        broader=[entries[rank] for rank in parents[start]],
        paths=[[entries[rank] for rank in path] for path in paths],
        more_paths=more,
        in_cycle=any(start in above for above in parents.values()),
    )


def _paths(start: int, parents: Mapping[int, list[int]]) -> tuple[list[list[int]], bool]:
    """The paths from the top concepts down to `start`, and whether some were left out."""
    heights = _distances_to_top(parents)
    # Trying first the parent nearest to a top makes the first walk reach one, despite any cycle.
    nearest = {
        rank: sorted(above, key=lambda parent: heights.get(parent, len(parents)))
        for rank, above in parents.items()
    }
    paths: list[list[int]] = []
    steps = 0
    for walk in _walks(start, nearest):
        if len(paths) == MAX_PATHS or steps > _MAX_STEPS:
            return sorted(paths), True
        steps += len(walk)
        is_cut_by_cycle = parents[walk[-1]] and walk[-1] in heights  # A top was within reach.
        if len(walk) > 1 and not is_cut_by_cycle:
            paths.append(walk[:0:-1])
    return sorted(paths), False


def _distances_to_top(parents: Mapping[int, list[int]]) -> dict[int, int]:
    children: dict[int, list[int]] = {}
    for rank, above in parents.items():
        for parent in above:
            children.setdefault(parent, []).append(rank)
    distances = {rank: 0 for rank, above in parents.items() if not above}
    queue = list(distances)
    for rank in queue:  # The queue grows as it is read, which makes the search breadth-first.
        for child in children.get(rank, ()):
            if child not in distances:
                distances[child] = distances[rank] + 1
                queue.append(child)
    return distances


def _walks(start: int, parents: Mapping[int, list[int]]) -> Iterator[list[int]]:
    """Each walk upward from `start`, continued until it reaches a top or would repeat a concept."""
    walk: dict[int, None] = {}
    pending = [(start, 0)]
    while pending:
        rank, depth = pending.pop()
        while len(walk) > depth:
            walk.popitem()
        walk[rank] = None
        onward = [parent for parent in parents[rank] if parent not in walk]
        pending += [(parent, depth + 1) for parent in reversed(onward)]
        if not onward:
            yield list(walk)
