"""Migrating a MARC file, record by record."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import IO

from kg.core.batches import batched
from kg.core.errors import InputError, OnProblem
from kg.core.snapshot import Snapshot
from kg.core.translation import _, joined, translate
from kg.formats.marc.blocks import read_blocks
from kg.formats.marc.reader import open_marc
from kg.formats.marc.record import Field, Record, RecordKind, StoredRecord
from kg.formats.marc.rewrite import EditRefused, rewrite
from kg.subjects.reform.authorities import Authorities, Authority, marc_authority
from kg.subjects.reform.authority_records import migrate_authority
from kg.subjects.reform.bibliographic import migrate_bibliographic
from kg.subjects.reform.editing import Context, Draft, MigrationOptions
from kg.subjects.reform.lexicon import (
    REVIEW,
    TURN,
    ReformLexicon,
    bundled_reform_lexicon,
    read_reform_lexicon,
)
from kg.subjects.reform.loaded import learn, loaded_authorities
from kg.subjects.reform.report import FieldChange, ReformRule, Status
from kg.subjects.reform.usage import AuthorityUsage

_SAMPLE_SIZE = 50
# In ISO 2709: the end of a record, then a leader whose type of record is not bibliographic.
_OTHER_LEADER = re.compile(rb"\x1d[\r\n]*+.{6}[^a-gi-mr]", re.DOTALL)
_OVERLAP = 32


def own_authorities(source: IO[bytes], name: str, max_bytes: int | None) -> list[Authority]:
    """Refuses a file that has records and no UNIMARC. Leaves `source` where it was."""
    start = source.tell()
    is_catalogue = _has_only_bibliographic_leaders(source)
    source.seek(start)
    pieces = open_marc(source, name, max_bytes=max_bytes).pieces
    records = (piece for piece in pieces if isinstance(piece, StoredRecord) and not piece.fault)
    authorities: list[Authority] = []
    kinds: set[RecordKind] = set()
    for batch in batched(records, _SAMPLE_SIZE):
        kinds |= {record.kind for record in batch}
        authorities += filter(None, map(marc_authority, batch))
        # Some systems give authorities a bibliographic leader, so the first records are read.
        if is_catalogue and kinds == {RecordKind.UNIMARC_BIBLIOGRAPHIC}:
            break
    source.seek(start)
    if kinds and kinds.isdisjoint({RecordKind.UNIMARC_AUTHORITY, RecordKind.UNIMARC_BIBLIOGRAPHIC}):
        found = joined(sorted(kind.value for kind in kinds))
        cause = _("the reform applies to UNIMARC, and these records are: {kinds}", kinds=found)
        raise InputError(name, cause)
    return authorities


def _has_only_bibliographic_leaders(source: IO[bytes]) -> bool:
    """Spares a plain catalogue a whole reading. False for XML and compressed files."""
    if not source.read(5).isdigit():
        return False
    tail = b""
    for block in read_blocks(source):
        if _OTHER_LEADER.search(tail + block):
            return False
        tail = block[-_OVERLAP:]
    return True


OnChange = Callable[[FieldChange], None]

_MIGRATIONS = {
    RecordKind.UNIMARC_AUTHORITY: migrate_authority,
    RecordKind.UNIMARC_BIBLIOGRAPHIC: migrate_bibliographic,
}


@dataclass
class MigrationSummary:
    """`place_strings` counts the 607s and 215s with a `$x`: "turn", "keep" and "review"."""

    records: int = 0
    changed_records: int = 0
    damaged_records: int = 0
    other_records: int = 0
    changes: int = 0
    to_review: int = 0
    place_strings: Counter[str] = field(default_factory=Counter)
    unused: list[Authority] = field(default_factory=list)


@dataclass(frozen=True)
class Migrated:
    """The new file, in the format and encoding of the old one, and the report's lines."""

    data: bytes
    changes: list[FieldChange]
    summary: MigrationSummary


def migrate(
    source: IO[bytes],
    name: str,
    target: IO[bytes] | None,
    *,
    on_change: OnChange = lambda change: None,
    on_problem: OnProblem = lambda problem: None,
    options: MigrationOptions | None = None,
    authorities: Iterable[Authority] = (),
    lexicon: ReformLexicon | None = None,
    find_unused: bool = False,
    max_bytes: int | None = None,
) -> MigrationSummary:
    """Write the migrated `source` to `target`, or only report if there is none.

    `source` is read twice: its own authority records count, unless `authorities` has the same.
    A record that must be copied unchanged has a line in the report, and `on_problem` hears of it.
    """
    known = Authorities([*own_authorities(source, name, max_bytes), *authorities])
    if find_unused and not known:
        raise InputError(name, _("there is no authority to look for: give some, or load them"))
    learnt = learn(lexicon or bundled_reform_lexicon(), known)
    context = Context(options or MigrationOptions(), learnt.lexicon, known)
    run = _Run(context, on_change, on_problem, AuthorityUsage(context) if find_unused else None)
    rewrite(source, name, target, run.edit, run.problem, max_bytes=max_bytes)
    return run.finish()


def migrate_bytes(
    data: bytes,
    name: str,
    *,
    snapshot: Snapshot | None = None,
    options: MigrationOptions | None = None,
    max_bytes: int | None = None,
) -> Migrated:
    """The same in memory, with the lists of `snapshot` and, unless it is the sample, its data."""
    target, changes = io.BytesIO(), list[FieldChange]()
    own = None if snapshot is None or snapshot.is_sample else snapshot
    summary = migrate(
        io.BytesIO(data),
        name,
        target,
        on_change=changes.append,
        options=options,
        authorities=own.cached(loaded_authorities) if own else (),
        lexicon=read_reform_lexicon(snapshot.rules_folder) if snapshot else None,
        max_bytes=max_bytes,
    )
    return Migrated(target.getvalue(), changes, summary)


class _Run:
    """Holds back each record's lines until the writer has taken the record."""

    def __init__(
        self,
        context: Context,
        on_change: OnChange,
        on_problem: OnProblem,
        usage: AuthorityUsage | None,
    ) -> None:
        self._context = context
        self._on_change = on_change
        self._on_problem = on_problem
        self._usage = usage
        self._summary = MigrationSummary()
        self._pending: list[FieldChange] = []
        self._outcomes: list[str] = []

    def edit(self, record: Record) -> Sequence[Field | int] | None:
        self._flush()
        self._summary.records += 1
        migration = _MIGRATIONS.get(record.kind)
        if migration is None:
            self._summary.other_records += 1
            return None
        draft = Draft(record, self._context.options.language)
        self._outcomes = migration(draft, self._context)
        self._pending = draft.changes
        if self._usage and record.kind is RecordKind.UNIMARC_BIBLIOGRAPHIC:
            self._usage.count(draft)
        return draft.edited

    def problem(self, problem: InputError) -> None:
        self._on_problem(problem)
        note = translate(problem.cause, self._context.options.language)
        if isinstance(problem, EditRefused):
            self._pending = [
                line._replace(status=Status.REVIEW, note=note) for line in self._pending
            ]
            self._outcomes = [REVIEW if action == TURN else action for action in self._outcomes]
            return
        self._flush()
        self._summary.records += 1
        self._summary.damaged_records += 1
        rule = ReformRule.DAMAGED.identifier
        self._pending = [FieldChange(problem.place, "", "", rule, Status.REVIEW, note)]

    def finish(self) -> MigrationSummary:
        self._flush()
        self._summary.unused = self._usage.unused() if self._usage else []
        return self._summary

    def _flush(self) -> None:
        for action in self._outcomes:
            self._summary.place_strings[action] += 1
        if self._pending:
            made = sum(change.status is Status.CHANGED for change in self._pending)
            self._summary.changes += made
            self._summary.changed_records += bool(made)
            self._summary.to_review += len(self._pending) - made
            for change in self._pending:
                self._on_change(change)
        self._pending, self._outcomes = [], []
