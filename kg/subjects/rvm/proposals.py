"""Themes as the tables would write them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from kg.core.namespaces import KG
from kg.formats.marc.record import Field, Subfield
from kg.subjects.rvm.lines import is_control, without_stop, write_field
from kg.subjects.rvm.subjects import Subject
from kg.subjects.rvm.tables import ThemeColumn, bundled_tables
from kg.subjects.rvm.themes import Theme, spelling_key

# They identify the heading that was there, which a proposed one is not.
_AUTHORITY_LINKS = ("0", "1")


def columns_for(kinds: Iterable[str], medium: str) -> list[ThemeColumn]:
    """For each kind, the first column of the medium that admits it."""
    columns = bundled_tables().columns_of(medium)
    found = (next((each for each in columns if each.cell_for([kind])), None) for kind in kinds)
    return list(dict.fromkeys(filter(None, found)))


def compose(subject: Subject, column: ThemeColumn, *, code: str = "x", term: str = "") -> Theme:
    """The subject in this column. An open subdivision without a `term` takes the subject's."""
    if not column.is_phrase:
        own = subject.terms_among(column.terms)
        return Theme(subject, column, code, term=(term or next(iter(own), "")) * bool(column.terms))
    comma = subject.comma_rule.flag(KG.takesComma)
    kind = bundled_tables().all_kinds[subject.likely_kinds[0]]
    if kind.phrase_start:
        subject = replace(subject, start=kind.phrase_start, stated_kind=kind.name)
    return Theme(subject, column, comma=comma)


def repairs(theme: Theme) -> list[Theme]:
    """The theme put right: in several ways if that hangs on the subject's kind, or in none."""
    subject, used = theme.subject, theme.column
    if theme.uses_column and used.cell_for(subject.possible_kinds):
        columns = [used]
    else:
        columns = columns_for(subject.likely_kinds, used.medium)
        columns = columns or columns_for(subject.possible_kinds, used.medium)[:1]
    repaired = (_moved(theme, column) for column in columns)
    return [each for each in repaired if each.term or not each.column.terms]


def proposed_line(repair: Theme, original: Field) -> str:
    """With the original's control subfields, and its final stop if it had one."""
    field, tag = repair.field, original.tag
    parts = list(field.subfields)
    heading = [part for part in original.subfields if not is_control(part, tag)]
    code, last = parts[-1]
    if heading[-1].value.endswith(".") and not last.endswith((".", ")", "-", "?", "!")):
        parts[-1] = Subfield(code, f"{last}.")
    first = original.subfields.index(heading[0])
    before, after = (
        [part for part in side if is_control(part, tag) and part.code not in _AUTHORITY_LINKS]
        for side in (original.subfields[:first], original.subfields[first:])
    )
    return write_field(replace(field, subfields=(*before, *parts, *after)))


def _moved(theme: Theme, column: ThemeColumn) -> Theme:
    code = theme.code if theme.code in column.subfields else "x"
    own = theme.subject.terms_among(column.terms)
    keeps_term = theme.term in own or column.established_terms.isdisjoint(own)
    moved = compose(theme.subject, column, code=code, term=theme.term if keeps_term else "")
    return replace(moved, tail=tuple(_tail(theme.tail, column)))


def _tail(tail: Iterable[Subfield], column: ThemeColumn) -> Iterator[Subfield]:
    forms = set(map(spelling_key, bundled_tables().form_terms))
    for code, value in tail:
        if code == "v" or (code == "x" and spelling_key(value) in forms):
            yield Subfield("v", without_stop(value))
        elif code == "z" and column.place_may_follow:
            yield Subfield(code, without_stop(value))
