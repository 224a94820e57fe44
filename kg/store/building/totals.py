"""What a build learns from the records as a whole, kept so that an update can amend it.

That is which schemes are RAMEAU's, and what the authorities add to the lists of the reform. The
counts behind the domain codes are kept by `kg.subjects.domains.stored`.
"""

import re
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from pyoxigraph import NamedNode

from kg.core import knowledge
from kg.core.graph import Graph, Parameter
from kg.core.namespaces import KG
from kg.core.tracing import packed, sharing
from kg.subjects.reform.loaded import Lesson

TOTALS_FILE = "totals.sqlite"

_TABLES = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS company (scheme PRIMARY KEY, members, marked) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS lesson (iri PRIMARY KEY, place, term, kind, if_place) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS sought (iri PRIMARY KEY, places) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS wear (statements);
CREATE TABLE IF NOT EXISTS extension (iri);
"""
_ADD = """
INSERT INTO company VALUES (?, ?, ?) ON CONFLICT DO UPDATE
SET members = members + excluded.members, marked = marked + excluded.marked
"""
_OUR_TERM = re.compile(f"<{re.escape(KG.iri)}(?!(?:ppn|recordedCode|citedLabel|\\w*Notation)>)")


def extends_ontologies(record: str) -> bool:
    """Whether an RDF record uses the project's own terms, which may bear on any other record."""
    return KG.iri in record and str(KG.marcFormat) not in record and bool(_OUR_TERM.search(record))


class BuildTotals:
    """The totals of a draft snapshot."""

    def __init__(self, folder: Path) -> None:
        self._database = sqlite3.connect(folder / TOTALS_FILE)
        self._database.executescript(_TABLES)

    def close(self) -> None:
        self._database.commit()
        self._database.close()

    def watching(self, records: Iterable[str]) -> Iterator[str]:
        """Pass the records on, and note those that extend the ontologies."""
        for record in records:
            if extends_ontologies(record):
                self._database.execute("INSERT INTO extension VALUES (?)", record.split(" ", 1)[:1])
            yield record

    @property
    def has_extensions(self) -> bool:
        return bool(self._database.execute("SELECT 1 FROM extension").fetchone())

    @property
    def wear(self) -> int:
        """How many statements updates have changed since the last build."""
        return int(self._database.execute("SELECT total(statements) FROM wear").fetchone()[0])

    def add_wear(self, statements: int) -> None:
        self._database.execute("INSERT INTO wear VALUES (?)", [statements])

    def count_company(self, graph: Graph, sign: int = 1) -> None:
        """Add a graph's members of schemes, or take them away if `sign` is -1."""
        for scheme, *counts in graph.rows(knowledge.query("derive/company/count")):
            self._database.execute(_ADD, (scheme, *(sign * int(count) for count in counts)))

    def company(self, graph: Graph) -> dict[str, Parameter]:
        """The parameters of `derive/21-rameau-company.rq`. Any graph will do to run the test."""
        test = knowledge.query("derive/company/is-rameau")
        rows = self._database.execute("SELECT * FROM company WHERE marked > 0").fetchall()
        schemes = [
            NamedNode(scheme)
            for scheme, members, marked in rows
            if scheme and graph.ask(test, members=members, marked=marked)
        ]
        return {"schemes": schemes, "marked": int(any(not row[0] for row in rows))}

    def lessons(self) -> dict[str, Lesson]:
        return {iri: Lesson(*rest) for iri, *rest in self._database.execute("SELECT * FROM lesson")}

    def put_lessons(self, lessons: Mapping[str, Lesson], forget: Iterable[str] = ()) -> None:
        self._put(
            "lesson", [(iri, *lesson) for iri, lesson in lessons.items() if any(lesson)], forget
        )

    def seeking(self, places: Iterable[str]) -> set[str]:
        """The headings whose outline may depend on whether these are the keys of places."""
        return set(sharing(self._database.execute("SELECT * FROM sought"), places))

    def put_sought(self, sought: Mapping[str, list[str]], forget: Iterable[str] = ()) -> None:
        self._put("sought", [(iri, packed(keys)) for iri, keys in sought.items()], forget)

    def _put(self, table: str, rows: list[tuple[object, ...]], forget: Iterable[str]) -> None:
        many = self._database.executemany
        many(f"DELETE FROM {table} WHERE iri = ?", ([iri] for iri in forget))
        if rows:
            many(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", sorted(rows))
