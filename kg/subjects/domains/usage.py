"""An index of how the loaded vocabulary codes labels, head words, qualifiers and words."""

import json
import sqlite3
import threading
from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, Protocol

from kg.subjects.domains.concepts import Codes

# Two, so that one is left when a concept is audited without its own codes.
EXAMPLES_KEPT = 2

_TABLES = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA temp_store = MEMORY;
CREATE TABLE usage (key PRIMARY KEY, counts, iris) WITHOUT ROWID;
CREATE TEMP TABLE unsorted (key, counts, iris);
"""


class Tally(NamedTuple):
    """How many concepts under one key have each set of codes, and the IRIs of the first few."""

    counts: dict[Codes, int]
    examples: list[str]

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    def by_code(self) -> Counter[str]:
        counted: Counter[str] = Counter()
        for codes, count in self.counts.items():
            for code in codes:
                counted[code] += count
        return counted

    def without(self, iri: str, codes: Codes) -> "Tally | None":
        counts = {held: count - (held == codes) for held, count in self.counts.items()}
        counts = {held: count for held, count in counts.items() if count}
        return Tally(counts, [other for other in self.examples if other != iri]) if counts else None


class Usage(Protocol):
    def get(self, key: str, /) -> Tally | None: ...


class UsageTable(dict[str, Tally]):
    """The index in memory."""

    def add(self, iri: str, keys: Iterable[str], codes: Codes) -> None:
        # Most keys have one concept, and share its tally until they get another.
        alone = Tally({codes: 1}, [iri])
        for key in keys:
            tally = self.setdefault(key, alone)
            if tally is alone:
                continue
            counts, examples = tally
            if len(examples) < EXAMPLES_KEPT:
                counts = counts.copy()
                self[key] = Tally(counts, [*examples, iri])
            counts[codes] = counts.get(codes, 0) + 1

    def save(self, path: Path) -> None:
        path.unlink(missing_ok=True)
        rows = (
            (key, _written(tuple(counts.items())), " ".join(examples))
            for key, (counts, examples) in self.items()
        )
        try:
            with closing(sqlite3.connect(path)) as database, database:
                database.executescript(_TABLES)
                database.executemany("INSERT INTO unsorted VALUES (?, ?, ?)", rows)
                database.execute("INSERT INTO usage SELECT * FROM unsorted ORDER BY key")
        except sqlite3.OperationalError as error:
            raise OSError(str(error)) from error


@lru_cache(maxsize=10_000)
def _written(counts: tuple[tuple[Codes, int], ...]) -> str:
    return json.dumps(counts, separators=(",", ":"))


class UsageFile:
    """The index as a snapshot keeps it, read on demand so that nothing need warm up."""

    def __init__(self, path: Path) -> None:
        address = f"{path.resolve().as_uri()}?mode=ro&immutable=1"
        self._database = sqlite3.connect(address, uri=True, check_same_thread=False)
        self._lock = threading.Lock()
        self.get = lru_cache(maxsize=10_000)(self._read)

    def _read(self, key: str, /) -> Tally | None:
        with self._lock:
            query = "SELECT counts, iris FROM usage WHERE key = ?"
            row = self._database.execute(query, (key,)).fetchone()
        if row is None:
            return None
        return Tally({tuple(codes): count for codes, count in json.loads(row[0])}, row[1].split())

    def close(self) -> None:
        self._database.close()


class UsageWithout:
    """The index as it would be had one concept not been loaded."""

    def __init__(self, usage: Usage, iri: str, entries: dict[str, Codes]) -> None:
        self._usage = usage
        self._iri = iri
        self._entries = entries

    def get(self, key: str, /) -> Tally | None:
        tally = self._usage.get(key)
        if tally and key in self._entries:
            return tally.without(self._iri, self._entries[key])
        return tally
