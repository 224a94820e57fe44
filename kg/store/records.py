"""Writes what is loaded to `records.sqlite`, from which the rest of a snapshot can be rebuilt.

When several sources or loads describe one resource, it also decides which versions to keep.
"""

import hashlib
import re
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from kg.core.description import Description
from kg.core.identifiers import canonical_iri, ppn_reference
from kg.core.namespaces import BNF_ARK, DCTERMS, KG, OWL, SKOS
from kg.formats.rdf.lines import as_lines
from kg.formats.rdf.reader import Statements
from kg.store.references import RecordReader

# This is part of the store format: a change here needs a new format version and a migration.
# `identity` is a resource's canonical IRI, and `alias` holds the references that lead to it.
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
# Where each version of this load came from. `document` is NULL for a whole `Description`.
_ORIGINS = "CREATE TEMP TABLE origin (id INTEGER PRIMARY KEY, argument INTEGER, document INTEGER)"
_VERSIONS = """
SELECT argument, document, iri, statements, languages, modified
FROM version LEFT JOIN origin USING (id) WHERE identity = ? ORDER BY id
"""
_TOUCHED = """
SELECT identity, count(*) FROM version GROUP BY identity
HAVING max(id) >= (SELECT min(id) FROM origin)
"""
_DELETE_NEW = """
DELETE FROM version WHERE identity = ? AND EXISTS (SELECT 1 FROM origin WHERE id = version.id)
"""

# Codes are inferred again at each load, so those that an export carries are dropped.
_INFERRED = re.compile(
    rf"^\S+ <{re.escape(KG.iri)}(?:inferredCode|confidence|reason|rationale)> .*\n", re.M
)
_PPN = re.compile(rf'{re.escape(str(KG.ppn))} "(\w+)"')

_EVERY_LANGUAGE = "*"

_PREF_LABEL = re.compile(
    re.escape(f'{SKOS.prefLabel} "') + r'.*"(@[\w-]+)?(?: [<_]\S+)? \.$', re.MULTILINE
)
_MODIFIED = re.compile(re.escape(f'{DCTERMS.modified} "') + r"(\d{4}[\d:T-]*)")


class Outcome(Enum):
    ADDED = "added"
    REPLACED = "replaced"
    UNCHANGED = "unchanged"
    OLDER = "older"
    SUPERSEDED = "superseded"
    """Counted as well as another outcome, when a version in this load lost to a newer one."""


class Version(NamedTuple):
    """What one source says about a resource, as N-Quads.

    A version with preferred labels competes with others that have labels in the same `languages`.
    A version with none, such as one from a file of alignments, only adds its statements.
    """

    iri: str
    statements: str
    languages: str
    modified: str

    @classmethod
    def of_statements(cls, iri: str, statements: str) -> "Version":
        languages = {tag or "@" for tag in _PREF_LABEL.findall(statements)}
        modified = max(_MODIFIED.findall(statements), default="")
        return cls(iri, statements, " ".join(sorted(languages)), modified)

    @property
    def lines(self) -> dict[str, None]:
        # Not splitlines(): a literal may hold U+2028 or U+0085.
        return dict.fromkeys(self.statements.split("\n")[:-1])

    def joined(self, *others: "Version") -> "Version":
        parts = (self, *others)
        statements = "".join(f"{line}\n" for line in _lines_of(parts))
        languages = {language for part in parts for language in part.languages.split()}
        modified = max(part.modified for part in parts)
        return Version(self.iri, statements, " ".join(sorted(languages)), modified)

    def competes_with(self, other: "Version") -> bool:
        if not (self.languages and other.languages):
            return False
        mine, theirs = set(self.languages.split()), set(other.languages.split())
        return _EVERY_LANGUAGE in mine | theirs or bool(mine & theirs)

    def is_older_than(self, other: "Version") -> bool:
        """Dates are compared as far as both go, so an undated version is never older or newer."""
        precision = min(len(self.modified), len(other.modified))
        return self.modified[:precision] < other.modified[:precision]

    def only_cites(self, other: "Version") -> bool:
        """Whether this merely repeats the other's type and labels, as exports do for a link."""
        lines = self.lines
        is_bare = len(lines) <= 1 + len(self.languages.split())
        return is_bare and lines.keys() <= other.lines.keys()


class Document(NamedTuple):
    """The content of one file. `argument` is as in `InputFile`."""

    argument: int
    items: Iterable[Statements | Description]


def recorded_statements(folder: Path) -> Iterator[str]:
    with closing(RecordReader(folder)) as records:
        yield from records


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
            # The file is an export from rameau-kg.
            text = _INFERRED.sub("", text)
            for ppn in _PPN.findall(text):
                self._alias(ppn_reference(ppn).value, canonical_iri(iri))
        if text:
            self._insert(Version.of_statements(iri, text), origin)

    def _append_description(self, item: Description, argument: int) -> None:
        statements = "".join(as_lines(item.triples))
        # A deletion notice has no heading; the concept keeps the one that it had.
        is_notice = str(OWL.deprecated) in statements and str(SKOS.prefLabel) not in statements
        languages = "" if is_notice else _EVERY_LANGUAGE
        version = Version(item.iri.value, statements, languages, item.modified)
        self._insert(version, (argument, None))
        for alias in item.aliases:
            self._alias(alias.value, canonical_iri(item.iri.value))

    def _insert(self, version: Version, origin: tuple[int, int | None] | None = None) -> None:
        iri, statements, languages, modified = version
        row = (canonical_iri(iri), iri, languages, modified, statements)
        self._database.execute("INSERT INTO version VALUES (NULL, ?, ?, ?, ?, ?)", row)
        if origin:
            self._database.execute("INSERT INTO origin VALUES (last_insert_rowid(), ?, ?)", origin)

    def _alias(self, reference: str, key: str) -> None:
        query = "SELECT identity FROM alias WHERE reference = ?"
        [known] = self._database.execute(query, (reference,)).fetchone() or [key]
        is_ppn = reference.startswith(ppn_reference("").value)
        if is_ppn and known.startswith(BNF_ARK) != key.startswith(BNF_ARK):
            # An IdRef record gains its ARK later. What was stored under its PPN then moves there.
            known, key = (key, known) if known.startswith(BNF_ARK) else (known, key)
            self._database.execute(
                "UPDATE version SET identity = :new, iri = :new, statements ="
                " replace(statements, '<' || :old || '>', '<' || :new || '>')"
                " WHERE identity = :old",
                {"old": known, "new": key},
            )
            self._database.execute("UPDATE alias SET identity = ? WHERE identity = ?", (key, known))
        elif known != key and not (known.startswith(BNF_ARK) or key.startswith(BNF_ARK)):
            key = ""  # Two local records share this reference, and a wrong link is worse than none.
        self._database.execute("INSERT OR REPLACE INTO alias VALUES (?, ?)", (reference, key))

    def _settle(self) -> Counter[Outcome]:
        """Choose among the versions of each resource that this load described."""
        outcomes: Counter[Outcome] = Counter()
        contested = []
        for key, versions in self._database.execute(_TOUCHED):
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
        if self._came_before(key, {_fingerprint(part) for part in by_argument.values()}):
            kept, outcomes = stored, {Outcome.UNCHANGED}
        else:
            kept, outcomes = _admit(stored, _put_together(list(by_document.values()), whole))
        if kept == stored and len(kept) == 1:
            self._database.execute(_DELETE_NEW, (key,))
            return outcomes
        # They are written again in consecutive rows, which is how `RecordReader` groups them.
        [last] = self._database.execute("SELECT max(id) FROM version").fetchone()
        for version in kept:
            self._insert(version)
        self._database.execute("DELETE FROM version WHERE identity = ? AND id <= ?", (key, last))
        return outcomes

    def _came_before(self, key: str, parts: set[bytes]) -> bool:
        """Whether these files were loaded before, with others that a reload must not undo."""
        rows = self._database.execute("SELECT fingerprint FROM part WHERE identity = ?", (key,))
        if parts <= {known for (known,) in rows}:
            return True
        self._database.execute("DELETE FROM part WHERE identity = ?", (key,))
        if len(parts) > 1:
            self._database.executemany("INSERT INTO part VALUES (?, ?)", ((key, p) for p in parts))
        return False


def _lines_of(versions: Iterable[Version]) -> dict[str, None]:
    """The distinct statements of all the versions, in order."""
    return {line: None for version in versions for line in version.lines}


def _fingerprint(versions: Iterable[Version]) -> bytes:
    return hashlib.sha256("\n".join(sorted(_lines_of(versions))).encode()).digest()[:16]


def _put_together(pieces: list[Version], whole: list[Version]) -> list[Version]:
    """The versions that a load brings. The `pieces` of RDF files are joined unless dates differ."""
    records: dict[str, Version] = {}
    for piece in pieces:
        if piece.languages:
            known = records.get(piece.modified)
            records[piece.modified] = known.joined(piece) if known else piece
    additions = [piece for piece in pieces if not piece.languages]
    if not records:
        return [*whole, *additions]
    return [*(record.joined(*additions) for record in records.values()), *whole]


def _admit(stored: list[Version], coming: list[Version]) -> tuple[list[Version], set[Outcome]]:
    """The versions to keep once a load has brought `coming`, and what to report."""
    kept = stored
    for version in coming:
        kept = _with(kept, version)
    lines = _lines_of(kept).keys()
    any_lost = any(not version.lines.keys() <= lines for version in coming)
    if kept == stored or _fingerprint(kept) == _fingerprint(stored):
        return stored, {Outcome.OLDER if any_lost else Outcome.UNCHANGED}
    outcome = Outcome.ADDED if set(stored) <= set(kept) else Outcome.REPLACED
    return kept, {outcome, Outcome.SUPERSEDED} if any_lost else {outcome}


def _with(kept: list[Version], new: Version) -> list[Version]:
    if not new.languages:
        return kept if new.lines.keys() <= _lines_of(kept).keys() else [*kept, new]
    rivals = [version for version in kept if new.competes_with(version)]
    if any(new.only_cites(rival) or new.is_older_than(rival) for rival in rivals):
        return kept
    return [*(version for version in kept if version not in rivals), new]
