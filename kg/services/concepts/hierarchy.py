"""Broader and narrower terms, safe on cycles and on lattices with countless paths."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from kg.core.snapshot import Snapshot
from kg.services.search.database import ENTRY, Database, entry_of
from kg.store.index.entries import IndexEntry, Page

ALL = 2**31
"""The limit that gives every narrower term."""

MAX_PATHS = 20
_MAX_STEPS = 2_000

_RANK = "(SELECT rank FROM entry WHERE iri = ?)"
# UNION visits each ancestor once, which is what ends the walk on a cycle.
_ANCESTORS = f"""
WITH RECURSIVE above (rank) AS (
    SELECT {_RANK} UNION SELECT broader FROM link JOIN above ON narrower = above.rank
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
    rows = database.rows(
        f"SELECT {ENTRY} FROM entry WHERE rank IN"
        " (SELECT narrower FROM link WHERE broader = ? ORDER BY 1 LIMIT ? OFFSET ?) ORDER BY rank",
        rank,
        limit,
        offset,
    )
    return Page([entry_of(row, lang) for row in rows], total, offset, limit)


def broader(snapshot: Snapshot, iri: str, *, lang: str = "fr") -> list[IndexEntry]:
    rows = snapshot.cached(Database).rows(
        f"SELECT {ENTRY} FROM entry WHERE rank IN"
        f" (SELECT broader FROM link WHERE narrower = {_RANK}) ORDER BY rank",
        iri,
    )
    return [entry_of(row, lang) for row in rows]


def descendants(snapshot: Snapshot, iri: str) -> set[str]:
    """The IRIs of everything under a concept, at any depth."""
    rows = snapshot.cached(Database).rows(
        f"WITH RECURSIVE below (rank) AS (SELECT narrower FROM link WHERE broader = {_RANK}"
        " UNION SELECT narrower FROM link JOIN below ON broader = below.rank)"
        " SELECT iri FROM below CROSS JOIN entry USING (rank)",
        iri,
    )
    return {row[0] for row in rows}


def ancestry(snapshot: Snapshot, iri: str, *, lang: str = "fr") -> Ancestry:
    rows = snapshot.cached(Database).rows(_ANCESTORS, iri)
    if not rows:
        return Ancestry([], [], more_paths=False, in_cycle=False)
    terms = {row[-2]: entry_of(row, lang) for row in rows}
    parents = {row[-2]: sorted(map(int, row[-1].split(","))) if row[-1] else [] for row in rows}
    start = next(rank for rank, term in terms.items() if term.id == iri)
    paths, more = _paths(start, parents)
    return Ancestry(
        broader=[terms[rank] for rank in parents[start]],
        paths=[[terms[rank] for rank in path] for path in paths],
        more_paths=more,
        in_cycle=any(start in above for above in parents.values()),
    )


def _paths(start: int, parents: Mapping[int, list[int]]) -> tuple[list[list[int]], bool]:
    heights = _distances_to_top(parents)
    # Nearest to a top first, so that the first walk ends at one whatever the cycles.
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
        turned_back = parents[walk[-1]] and walk[-1] in heights
        if len(walk) > 1 and not turned_back:
            paths.append(walk[:0:-1])
    return sorted(paths), False


def _distances_to_top(parents: Mapping[int, list[int]]) -> dict[int, int]:
    children: dict[int, list[int]] = {}
    for rank, above in parents.items():
        for parent in above:
            children.setdefault(parent, []).append(rank)
    distances = {rank: 0 for rank, above in parents.items() if not above}
    queue = deque(distances)
    while queue:
        rank = queue.popleft()
        for child in children.get(rank, ()):
            if child not in distances:
                distances[child] = distances[rank] + 1
                queue.append(child)
    return distances


def _walks(start: int, parents: Mapping[int, list[int]]) -> Iterator[list[int]]:
    """Each upward walk that cannot go on without meeting itself."""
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
