"""The options of a migration, and the draft in which it edits one record."""

from collections.abc import Sequence
from dataclasses import dataclass

from kg.formats.marc.record import Field, Record
from kg.subjects.headings.terms import write_field
from kg.subjects.reform.authorities import Authorities
from kg.subjects.reform.lexicon import ReformLexicon
from kg.subjects.reform.report import FieldChange, ReformRule, Status


@dataclass(frozen=True, slots=True, kw_only=True)
class MigrationOptions:
    """The options of `kg reform`: see docs/reform.md. The report's notes are in `language`."""

    mirror: bool = False
    genre_form: bool = False
    marked_only: bool = False
    language: str = "en"
    allow_truncated: bool = False


@dataclass(frozen=True, slots=True)
class Context:
    """The options, lists and authorities that all the records of a migration share."""

    options: MigrationOptions
    lexicon: ReformLexicon
    authorities: Authorities


class Draft:
    """A record being edited. Every edit goes through here, so none is missing from the report.

    `edited` is None until the first edit, and then lists all the fields. An untouched field is
    listed by its index in the record, which saves decoding it.
    """

    def __init__(self, record: Record, language: str) -> None:
        self.record = record
        self.changes: list[FieldChange] = []
        self.edited: list[Field | int] | None = None
        self._tags = record.tags
        self._language = language
        self._under_review: list[Field] = []

    def get(self, *tags: str) -> list[Field]:
        return [self._field(at) for at, tag in enumerate(self._tags) if tag in tags]

    def replace(self, old: Field, new: Field | None, rule: ReformRule) -> None:
        """Replace a field, or remove it if `new` is None."""
        at, fields = self._index(old), [new] if new else []
        self._splice(slice(at, at + 1), fields)
        self._log(old, fields, rule, Status.CHANGED)

    def add(self, new: Field, rule: ReformRule, *, after: Field | None = None) -> None:
        """Insert behind `after`, or else behind the nearest tag, since tags may be unsorted."""
        if after:
            at = self._index(after)
        else:
            lower = [(tag, at) for at, tag in enumerate(self._tags) if tag <= new.tag]
            _, at = max(lower, default=("", -1))
        self._splice(slice(at + 1, at + 1), [new])
        self._log(None, [new], rule, Status.CHANGED)

    def review(self, field: Field, rule: ReformRule, *proposal: Field | None) -> None:
        """Report a field for a cataloguer to look at, without changing it."""
        self._under_review.append(field)
        self._log(field, [new for new in proposal if new], rule, Status.REVIEW)

    def is_under_review(self, field: Field) -> bool:
        return any(other is field for other in self._under_review)

    def _field(self, at: int) -> Field:
        entry = at if self.edited is None else self.edited[at]
        return self.record.field(entry) if isinstance(entry, int) else entry

    def _index(self, field: Field) -> int:
        at = self._tags.index(field.tag)
        while self._field(at) is not field:
            at = self._tags.index(field.tag, at + 1)
        return at

    def _splice(self, span: slice, fields: Sequence[Field]) -> None:
        if self.edited is None:
            self.edited = list(range(len(self._tags)))
        self.edited[span] = fields
        new_tags = [field.tag for field in fields]
        self._tags = [*self._tags[: span.start], *new_tags, *self._tags[span.stop :]]

    def _log(
        self, old: Field | None, new: Sequence[Field], rule: ReformRule, status: Status
    ) -> None:
        self.changes.append(
            FieldChange(
                self.record.control("001").strip() or self.record.place,
                write_field(old) if old else "",
                " ; ".join(map(write_field, new)),
                rule.identifier,
                status,
                rule.note(self._language),
            )
        )
