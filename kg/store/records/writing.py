"""Changes a draft snapshot's records: loads into a source, withdraws one, or undoes a change."""

import json
from collections.abc import Iterable
from datetime import UTC, datetime
from itertools import combinations
from pathlib import Path
from typing import Any

from kg.core.errors import StoreError
from kg.core.identifiers import ppn_reference
from kg.core.namespaces import BASE, BNF_ARK
from kg.core.translation import _, joined
from kg.store.options import LoadOptions, LoadReport
from kg.store.records import numbers
from kg.store.records.checks import LoadChecks
from kg.store.records.database import INDEXES, RecordDatabase, StoredVersion
from kg.store.records.delivering import Document, Intake
from kg.store.records.sources import Delivery

_ALTERED = "SELECT identity FROM version WHERE ? IN (added, removed)"
_REORDERED = """
SELECT identity FROM live
WHERE source IN (SELECT value FROM json_each(?))
GROUP BY +identity HAVING count(DISTINCT source) > 1
"""
# Records that share a PPN, or a named library's number, with one that has a better identity.
_MOVED = """
SELECT plain.identity, max(known.identity) FROM alias AS own CROSS JOIN alias AS other
    USING (reference) CROSS JOIN live AS plain ON plain.id = own.version
    CROSS JOIN live AS known ON known.id = other.version
WHERE own.reference BETWEEN :ppn AND :ppn || '~' AND own.version != other.version
    AND plain.identity NOT GLOB :ark || '*' AND known.identity GLOB :ark || '*'
GROUP BY 1
UNION ALL
SELECT plain.identity, max(known.identity) FROM live AS plain
    CROSS JOIN alias AS own ON own.version = plain.id CROSS JOIN alias AS other USING (reference)
    CROSS JOIN live AS known ON known.id = other.version
WHERE plain.identity BETWEEN :local AND :local || '~' AND own.reference GLOB '*/ref/local/*'
    AND known.identity NOT GLOB :ours || '*'
GROUP BY 1
"""
_LAST = "(SELECT coalesce(max(position), 0) + 1 FROM source)"
_PUT_LAST = f"UPDATE source SET position = {_LAST} WHERE id = ?"
_NOTE_SOURCE = f"""
INSERT INTO source VALUES (NULL, ?, {_LAST}, ?, ?, ?, 0, '') ON CONFLICT (name)
DO UPDATE SET (origin, digest, library) = (excluded.origin, excluded.digest, excluded.library)
"""
_COUNT = """
UPDATE source SET date = ?1, records = (
    SELECT count(DISTINCT +identity) FROM live WHERE source = ?2 AND size > 0) WHERE id = ?2
"""


def now() -> str:
    return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"


class RecordWriter:
    """Makes one change, which has a `number`. Nothing reads the records until `finish`."""

    def __init__(self, folder: Path) -> None:
        self.database = database = RecordDatabase(folder, is_draft=True)
        self.number: int = (database.value("SELECT max(number) FROM change") or 0) + 1
        self.former_sources = self._sources()
        self._to_count: set[int] = set()
        self.names: list[str] = []
        """The sources that the change concerns."""
        self.described: set[str] = set()
        """The resources that the files speak of."""
        self.altered: set[str] = set()
        """The resources whose versions, or the order of whose versions, are now different."""
        self.refused: set[str] = set()
        """The resources of which a file brought a version that its source did not keep."""
        self.successors: dict[str, str] = {}
        """The new identity of each local record whose identity changed."""

    def close(self) -> None:
        self.database.close()

    def deliver(
        self,
        delivery: Delivery,
        documents: Iterable[Document],
        options: LoadOptions,
        report: LoadReport,
    ) -> None:
        """Add documents to a source. Their reader notes its faults in `report`."""
        intake = Intake(self.database, self.source_for(delivery), self.number)
        checks = LoadChecks(delivery.source, intake, options, report)
        intake.read(documents, delivery.library, as_one_file=options.as_one_file)
        query = "SELECT identity FROM version WHERE id > ?"
        self.described.update(self.database.column(query, intake.last))
        has_local_records = numbers.numbered(intake) > 0
        pairs = numbers.renumbered(intake) if has_local_records else []
        if has_local_records:
            checks.check_strangers(pairs)
        for stale in (pair for pair in pairs if pair.is_stale and not options.replace):
            self.database.delete("identity = ? AND id > ?", stale.new, intake.last)
            self.described.discard(stale.new)
            self.refused.add(stale.old)
        former = [(p, self._take_out(p)) for p in pairs if options.replace or not p.is_stale]
        if options.replace:
            checks.check_dropped(intake.drop_the_rest())
        if has_local_records:
            checks.check_doubles()
        # Moving a source after a partial load would also bring up records that the load lacks.
        if intake.is_whole:
            self.database.execute(_PUT_LAST, [intake.source])
        self.refused |= intake.settle(replace=options.replace, is_same_file=delivery.is_same_file)
        for pair, rows in former:
            self.successors[pair.old] = pair.new
            intake.inherit(pair.new, rows)

    def unload(self, name: str) -> None:
        source = self.database.value("SELECT id FROM source WHERE name = ?", name)
        if source is None:
            known = joined(self.database.column("SELECT name FROM source ORDER BY position"))
            cause = _("there is no source {name}; the store has: {known}", name=name, known=known)
            raise StoreError(cause)
        self.names.append(name)
        self.database.remove(self.number, "source = ?", source)
        self.database.execute("DELETE FROM source WHERE id = ?", [source])

    def take_back(self, number: int) -> None:
        """Put the versions and the sources back as they were before a change."""
        database = self.database
        query = "SELECT names, former_sources FROM change WHERE number = ?"
        self.names, sources = map(json.loads, database.execute(query, [number]).fetchone())
        self.altered.update(database.column(_ALTERED, number))
        database.delete("added = ?", number)
        database.execute("UPDATE version SET removed = NULL WHERE removed = ?", [number])
        database.execute("DELETE FROM source")
        database.connection.executemany("INSERT INTO source VALUES (?,?,?,?,?,?,?,?)", sources)
        database.execute("UPDATE change SET undone_by = ? WHERE number = ?", (self.number, number))

    def source_for(self, delivery: Delivery) -> int:
        """Note where a source now comes from. A new one goes after the others."""
        self.names = list(dict.fromkeys([*self.names, delivery.source]))
        details = delivery.source, delivery.origin, delivery.digest, delivery.library
        self.database.execute(_NOTE_SOURCE, details)
        source: int = self.database.value("SELECT id FROM source WHERE name = ?", delivery.source)
        self._to_count.add(source)
        return source

    def finish(self) -> bool:
        """Work out what follows from the change, and commit. Returns whether anything changed."""
        database = self.database
        database.connection.executescript(INDEXES)
        self.altered.update(database.column(_ALTERED, self.number))
        self._note_reordered()
        self._note_moved()
        for source in self._to_count:
            database.execute(_COUNT, (now(), source))
        database.connection.commit()
        # Its name, origin, digest and library.
        was, are = (
            [(s[1], *s[3:6]) for s in rows] for rows in (self.former_sources, self._sources())
        )
        return bool(self.altered) or was != are

    def _take_out(self, pair: numbers.Pair) -> list[StoredVersion]:
        own = "identity = ? AND source = ?"
        rows = self.database.versions(own, pair.old, pair.source)
        self.database.remove(self.number, own, pair.old, pair.source)
        self._to_count.add(pair.source)
        return rows

    def _sources(self) -> list[tuple[Any, ...]]:
        return self.database.execute("SELECT * FROM source ORDER BY position").fetchall()

    def _note_reordered(self) -> None:
        place = {row[0]: position for position, row in enumerate(self._sources())}
        former = [row[0] for row in self.former_sources if row[0] in place]
        pairs = combinations(former, 2)
        if swapped := {one for pair in pairs if place[pair[0]] > place[pair[1]] for one in pair}:
            self.altered.update(self.database.column(_REORDERED, json.dumps(sorted(swapped))))

    def _note_moved(self) -> None:
        database = self.database
        before = set(database.execute("SELECT identity, target FROM moved"))
        starts = {"ppn": ppn_reference("").value, "ark": BNF_ARK, "ours": BASE}
        moves = dict(database.execute(_MOVED, starts | {"local": f"{BASE}authority/local/"}))
        # A local record may lead to IdRef's, and that one to the BnF's.
        after = {(identity, moves.get(better, better)) for identity, better in moves.items()}
        many = database.connection.executemany
        many("DELETE FROM moved WHERE identity = ? AND target = ?", before - after)
        many("INSERT INTO moved VALUES (?, ?)", after - before)
        self.altered.update(*before ^ after)
