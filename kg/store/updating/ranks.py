"""Finds numbers for new rows of the search index, whose tables are kept in order by their keys."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from sqlite3 import Connection
from typing import Any

from kg.store.index.writing import SPACING

# When rows must be moved to make room, they are left at least this far apart.
_LEAST_SPACING = SPACING // 16

Row = Sequence[Any]


class OrderedTable:
    """A table whose first column is a number that follows the order of `sort_key`.

    `move` gives rows other numbers, in the same order, wherever those numbers are used.
    """

    def __init__(
        self,
        database: Connection,
        table: str,
        sort_key: Callable[[Row], Any],
        move: Callable[[dict[int, int]], None],
    ) -> None:
        self._database, self._table, self._sort_key, self._move = database, table, sort_key, move

    def insert(self, rows: Iterable[Row], write: Callable[[Row], None]) -> None:
        """Number each row, whatever its first value, and `write` it."""
        placed = [
            (self._last_before(self._sort_key(row)), row)
            for row in sorted(rows, key=self._sort_key)
        ]
        # Room is made by moving the rows that follow, so the last places are filled first.
        groups = [
            (low, [row for _, row in group]) for low, group in groupby(placed, lambda p: p[0])
        ]
        for low, group in reversed(groups):
            for number, row in zip(self._room_after(low, len(group)), group, strict=True):
                write((number, *row[1:]))

    def _last_before(self, key: Any) -> int:
        """The number of the last row that sorts before this key, or 0."""
        execute = self._database.execute
        query = f"SELECT * FROM {self._table} WHERE rowid BETWEEN ? AND ? ORDER BY rowid LIMIT 1"
        found, [high] = 0, execute(f"SELECT max(rowid) FROM {self._table}").fetchone()
        while high and found < high:
            middle = (found + high + 1) // 2
            row = execute(query, (middle, high)).fetchone()
            if row and self._sort_key(row) < key:
                found = row[0]
            else:
                high = middle - 1
        return found

    def _room_after(self, low: int, count: int) -> range:
        query = f"SELECT rowid FROM {self._table} WHERE rowid > ? ORDER BY rowid LIMIT ?"
        moved = 0
        while True:
            following = [number for (number,) in self._database.execute(query, (low, moved + 1))]
            is_last = len(following) <= moved
            step = SPACING if is_last else (following.pop() - low) // (count + moved + 1)
            if step >= (_LEAST_SPACING if moved else 1):
                break
            moved = 2 * moved + 1
        if following:
            self._move({old: low + step * at for at, old in enumerate(following, start=count + 1)})
        return range(low + step, low + step * (count + 1), step)
