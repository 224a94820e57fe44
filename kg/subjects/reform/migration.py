"""Migrates a stream of MARC records one by one, and counts what was done."""

import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO

from kg.core.errors import InputError, OnProblem
from kg.core.snapshot import Snapshot
from kg.core.translation import _, translate
from kg.formats.marc.blocks import tolerating_cut
from kg.formats.marc.record import Field, Record, RecordKind
from kg.formats.marc.rewrite import EditRefused, rewrite
from kg.subjects.headings.terms import SUBJECT_TAGS, Term, label_of, linked_run, terms_of
from kg.subjects.reform.authorities import Authorities, Authority, own_authorities
from kg.subjects.reform.authority_records import migrate_authority
from kg.subjects.reform.bibliographic import migrate_bibliographic
from kg.subjects.reform.editing import Context, Draft, MigrationOptions
from kg.subjects.reform.lexicon import (
    REVIEW,
    TURN,
    ReformLexicon,
    bundled_reform_lexicon,
    key,
    read_reform_lexicon,
)
from kg.subjects.reform.loaded import learn, loaded_authorities
from kg.subjects.reform.outline import outline
from kg.subjects.reform.report import FieldChange, ReformRule, Status
from kg.subjects.reform.turning import judge, turned_terms

OnChange = Callable[[FieldChange], None]

_MIGRATIONS = {
    RecordKind.UNIMARC_AUTHORITY: migrate_authority,
    RecordKind.UNIMARC_BIBLIOGRAPHIC: migrate_bibliographic,
}


@dataclass
class MigrationSummary:
    """The counts of a migration. `place_strings` counts places with a `$x`, by action taken."""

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
    stream: IO[bytes],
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
    """Write the migrated `stream` to `target`, or only report if that is None.

    The stream is read twice, because its own authority records are consulted too, unless
    `authorities` has the same ones. A record that has to be copied unchanged gets a line in the
    report, and is passed to `on_problem`.
    """
    known = Authorities([*own_authorities(stream, name, max_bytes), *authorities])
    if find_unused and not known:
        raise InputError(name, _("there is no authority to look for: give some, or load them"))
    learnt = learn(lexicon or bundled_reform_lexicon(), known)
    context = Context(options or MigrationOptions(), learnt.lexicon, known)
    run = _Run(context, on_change, on_problem, find_unused)
    # A dry run writes no file that could pass for a whole one, so it reports all that it can.
    with tolerating_cut(context.options.allow_truncated or target is None, on_problem):
        rewrite(stream, name, target, run.edit, run.problem, max_bytes=max_bytes)
    return run.finish()


def migrate_bytes(
    data: bytes,
    name: str,
    *,
    snapshot: Snapshot | None = None,
    options: MigrationOptions | None = None,
    max_bytes: int | None = None,
) -> Migrated:
    """Migrate in memory, with the rules of `snapshot` and, unless a sample, its authorities."""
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


class _AuthorityUsage:
    """Finds the authorities that no record uses. Its memory does not grow with the records."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._used: set[Authority] = set()
        self._unturned = dict(self._by_turned_label())

    def _by_turned_label(self) -> Iterator[tuple[str, Authority]]:
        """Index unturned authorities by the heading they will have, unless another has it now."""
        authorities, lexicon = self._context.authorities, self._context.lexicon
        for authority in authorities:
            if "607" in authority.field_tags and len(authority.terms) > 1:
                kinds = outline(authority.terms, "607", lexicon)
                ruling = judge(authority.terms, kinds, lexicon)
                if ruling.action == TURN and ruling.plan:
                    label = label_of(turned_terms(authority.terms, ruling.plan))
                    if not authorities.labelled(label):
                        yield key(label), authority

    def count(self, draft: Draft) -> None:
        for terms in map(terms_of, draft.get(*SUBJECT_TAGS)):
            for at in range(len(terms)):
                run = linked_run(terms, at)
                if cited := self._context.authorities.cited(run, draft.record):
                    self._used.add(cited)
                else:
                    self._count_labels(run)

    def _count_labels(self, terms: Sequence[Term]) -> None:
        for end in range(1, len(terms) + 1):
            label = label_of(terms[:end])
            self._used.update(self._context.authorities.labelled(label))
            if unturned := self._unturned.get(key(label)):
                self._used.add(unturned)

    def unused(self) -> list[Authority]:
        """Only places, topics and forms are listed, since a name may be in use as an author."""
        return [
            authority
            for authority in self._context.authorities
            if authority not in self._used
            and authority.terms
            and (not authority.tag or not {"606", "607"}.isdisjoint(authority.field_tags))
        ]


class _Run:
    """One migration. A record's report lines are held back, as the writer may refuse its edit."""

    def __init__(
        self, context: Context, on_change: OnChange, on_problem: OnProblem, find_unused: bool
    ) -> None:
        self._context = context
        self._on_change = on_change
        self._on_problem = on_problem
        self._usage = _AuthorityUsage(context) if find_unused else None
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
