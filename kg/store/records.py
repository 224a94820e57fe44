"""What was loaded, record by record: the part of a snapshot from which the rest is rebuilt."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from kg.core.description import Description
from kg.core.identifiers import canonical_iri, ppn_reference
from kg.core.namespaces import BNF_ARK, KG, OWL, SKOS
from kg.core.snapshot import RECORDS_FILE
from kg.formats.rdf.lines import as_lines
from kg.formats.rdf.reader import Statements
from kg.store.references import Resolver
from kg.store.versions import EVERY_LANGUAGE, Outcome, Version, admit, fingerprint, put_together

# Part of the store format: a change here needs a new format version and a migration.
_SCHEMA = """
CREATE TABLE IF NOT EXISTS version (
    id INTEGER PRIMARY KEY,
    identity TEXT NOT NULL,
    iri TEXT NOT NULL,
    languages TEXT NOT NULL,
    modified TEXT NOT NULL,
    statements TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS version_identity ON version (identity);
CREATE TABLE IF NOT EXISTS alias (reference TEXT PRIMARY KEY, identity TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS part (
    identity TEXT, fingerprint BLOB, PRIMARY KEY (identity, fingerprint)
) WITHOUT ROWID;
"""
# Where each version of this load came from; `document` is NULL for one that is whole by itself.
_ORIGINS = "CREATE TEMP TABLE origin (id INTEGER PRIMARY KEY, argument INTEGER, document INTEGER)"
_VERSIONS = """
SELECT argument, document, iri, statements, languages, modified
FROM version LEFT JOIN origin USING (id) WHERE identity = ? ORDER BY id
"""
_DELETE_NEW = """
DELETE FROM version WHERE identity = ? AND EXISTS (SELECT 1 FROM origin WHERE id = version.id)
"""

# Inferences are made again on each load, and stale ones must not stand beside them.
_INFERRED = re.compile(
    rf"^\S+ <{re.escape(KG.iri)}(?:inferredCode|confidence|reason|rationale)> .*\n", re.M
)
_PPN = re.compile(rf'{re.escape(str(KG.ppn))} "(\w+)"')


class Document(NamedTuple):
    """The content of one file, or of one member of an archive."""

    argument: int
    """Which of the user's paths it came from."""
    items: Iterable[Statements | Description]


class RecordWriter:
    """Adds one load to a new snapshot's records. Nothing reads the file until it is closed."""

    def __init__(self, path: Path) -> None:
        self._database = sqlite3.connect(path)
        # An unfinished snapshot is thrown away whole, so it needs no journal.
        self._database.executescript(
            "PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
            f"PRAGMA cache_size = -100000; {_SCHEMA} {_ORIGINS}"
        )

    def write(self, documents: Iterable[Document]) -> Counter[Outcome]:
        """Store the documents, and count what became of each resource that they describe."""
        with closing(self._database), self._database:
            for number, document in enumerate(documents):
                for item in document.items:
                    if isinstance(item, Statements):
                        self._append_statements(item.iri, item.text, (document.argument, number))
                    else:
                        self._append_description(item, document.argument)
            return self._settle()

    def _append_statements(self, iri: str, text: str, origin: tuple[int, int]) -> None:
        if KG.iri in text:
            # The file is this product's own export.
            text = _INFERRED.sub("", text)
            for ppn in _PPN.findall(text):
                self._alias(ppn_reference(ppn).value, canonical_iri(iri))
        if text:
            self._insert(Version.of_statements(iri, text), origin)

    def _append_description(self, item: Description, argument: int) -> None:
        statements = "".join(as_lines(item.triples))
        # A deletion notice has no heading; the concept keeps the one that it had.
        is_notice = str(OWL.deprecated) in statements and str(SKOS.prefLabel) not in statements
        languages = "" if is_notice else EVERY_LANGUAGE
        self._insert(
            Version(item.iri.value, statements, languages, item.modified), (argument, None)
        )
        for alias in item.aliases:
            self._alias(alias.value, canonical_iri(item.iri.value))

    def _insert(self, version: Version, origin: tuple[int, int | None] | None = None) -> None:
        cursor = self._database.execute(
            "INSERT INTO version VALUES (NULL, ?, ?, ?, ?, ?)",
            (
                canonical_iri(version.iri),
                version.iri,
                version.languages,
                version.modified,
                version.statements,
            ),
        )
        if origin:
            self._database.execute(
                "INSERT INTO origin VALUES (?, ?, ?)", (cursor.lastrowid, *origin)
            )

    def _alias(self, reference: str, key: str) -> None:
        query = "SELECT identity FROM alias WHERE reference = ?"
        [known] = self._database.execute(query, (reference,)).fetchone() or [key]
        is_ppn = reference.startswith(ppn_reference("").value)
        if is_ppn and known.startswith(BNF_ARK) != key.startswith(BNF_ARK):
            # IdRef records gain their ARK some time after they are made.
            known, key = (key, known) if known.startswith(BNF_ARK) else (known, key)
            self._database.execute(
                "UPDATE version SET identity = :new, iri = :new, statements ="
                " replace(statements, '<' || :old || '>', '<' || :new || '>')"
                " WHERE identity = :old",
                {"old": known, "new": key},
            )
            self._database.execute("UPDATE alias SET identity = ? WHERE identity = ?", (key, known))
        elif known != key and not (known.startswith(BNF_ARK) or key.startswith(BNF_ARK)):
            key = ""  # two local records answer to it: no link is better than a wrong one
        self._database.execute("INSERT OR REPLACE INTO alias VALUES (?, ?)", (reference, key))

    def _settle(self) -> Counter[Outcome]:
        [first_new] = self._database.execute("SELECT min(id) FROM origin").fetchone()
        touched = self._database.execute(
            "SELECT identity, count(*) FROM version GROUP BY identity HAVING max(id) >= ?",
            (first_new,),
        )
        outcomes: Counter[Outcome] = Counter()
        contested = []
        for key, versions in touched:
            if versions == 1:
                outcomes[Outcome.ADDED] += 1
            else:
                contested.append(key)
        outcomes.update(outcome for key in contested for outcome in self._choose(key))
        return outcomes

    def _choose(self, key: str) -> set[Outcome]:
        stored: list[Version] = []
        whole: list[Version] = []
        by_document: dict[int, Version] = {}
        by_argument: dict[int, list[Version]] = {}
        for argument, document, *fields in self._database.execute(_VERSIONS, (key,)).fetchall():
            version = Version(*fields)
            if argument is None:
                stored.append(version)
                continue
            by_argument.setdefault(argument, []).append(version)
            if document is None:
                whole.append(version)
            else:
                known = by_document.get(document)
                by_document[document] = known.joined(version) if known else version
        if self._came_before(key, {fingerprint(part) for part in by_argument.values()}):
            kept, outcomes = stored, {Outcome.UNCHANGED}
        else:
            kept, outcomes = admit(stored, put_together(list(by_document.values()), whole))
        if kept == stored and len(kept) == 1:
            self._database.execute(_DELETE_NEW, (key,))
            return outcomes
        # Written again side by side, which is how `RecordReader` finds them.
        [last] = self._database.execute("SELECT max(id) FROM version").fetchone()
        for version in kept:
            self._insert(version)
        self._database.execute("DELETE FROM version WHERE identity = ? AND id <= ?", (key, last))
        return outcomes

    def _came_before(self, key: str, parts: set[bytes]) -> bool:
        """Of several files that made a record, one loaded again must not undo the others."""
        rows = self._database.execute("SELECT fingerprint FROM part WHERE identity = ?", (key,))
        if parts <= {known for (known,) in rows}:
            return True
        self._database.execute("DELETE FROM part WHERE identity = ?", (key,))
        if len(parts) > 1:
            self._database.executemany("INSERT INTO part VALUES (?, ?)", ((key, p) for p in parts))
        return False


class RecordReader:
    """A snapshot's records as N-Quads, with their links resolved."""

    def __init__(self, folder: Path) -> None:
        uri = (folder / RECORDS_FILE).resolve().as_uri() + "?immutable=1"
        self._database = sqlite3.connect(uri, uri=True, check_same_thread=False)
        self._resolver = Resolver(self._database)

    def __iter__(self) -> Iterator[str]:
        """All that is said of each resource, in the order of loading."""
        rows = self._database.execute("SELECT identity, statements FROM version ORDER BY id")
        for _, versions in groupby(rows, itemgetter(0)):
            yield self._resolver.resolve("".join([statements for _, statements in versions]))

    def describe(self, iri: str) -> str:
        query = "SELECT statements FROM version WHERE identity = ?"
        rows = self._database.execute(query, (canonical_iri(iri),))
        return self._resolver.resolve("".join(statements for (statements,) in rows))

    def close(self) -> None:
        self._database.close()


def recorded_statements(folder: Path) -> Iterator[str]:
    with closing(RecordReader(folder)) as records:
        yield from records
