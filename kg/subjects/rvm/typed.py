"""A subject as a cataloguer types it, given its tag, indicator and subfields."""

import re
from dataclasses import replace
from itertools import takewhile

from kg.core.errors import InputError
from kg.core.namespaces import KG
from kg.core.translation import _
from kg.formats.marc.record import Field, Subfield
from kg.subjects.rvm.lines import SUBDIVISIONS, has_tag, heading_of, parse_field, parse_subfields
from kg.subjects.rvm.subjects import Subject
from kg.subjects.rvm.tables import SubjectKind, bundled_tables
from kg.subjects.rvm.themes import find_theme, split_at_dashes

_DATES = r"(?:(?:ca|env\.|vers|née?|morte?|m\.|époque) )?-?[0-9][^,()]*"
_NAME_AND_DATES = re.compile(rf"(.+?)(?:, ({_DATES})| \(({_DATES})\))")
_NAME_AND_EPITHET = re.compile(r"(.+?) (\([^()0-9]+\),?)")


def typed_subjects(text: str, kind: SubjectKind | None) -> list[Subject]:
    """From a label with ` -- `, subfields, or a whole field.

    There are several readings if no `kind` is given and the text does not show one.
    """
    if has_tag(text):
        field = parse_field(text)
        start = f"{field.tag} {field.indicators[0].replace(' ', '#')}"
        return [_of_kind(text, Subject(start, _heading(text, field)), kind)]
    parts = _heading(text, Field("650", subfields=parse_subfields(text)))
    kinds = [kind] if kind else _evident_kinds(parts)
    return [_of_kind(text, _started(parts, each), each) for each in kinds]


def _of_kind(text: str, subject: Subject, kind: SubjectKind | None) -> Subject:
    if not subject.likely_kinds:
        cause = _("the tables have no row for a subject in {tag}", tag=subject.field.tag)
        raise InputError(repr(text), cause)
    if theme := find_theme(subject.field):
        cause = _("this is a theme already; give only “{subject}”", subject=theme.subject.label)
        raise InputError(repr(text), cause)
    if not kind:
        return subject
    return replace(subject, stated_kind=_stated(kind, subject))


def _stated(kind: SubjectKind, subject: Subject) -> str:
    if subject.is_subdivided:
        return kind.when_subdivided
    # "Person" leaves room for what the name itself shows, such as a figure of legend.
    is_shown = set(subject.likely_kinds) <= set(kind.divides_into)
    return "" if is_shown else kind.name


def _heading(text: str, field: Field) -> tuple[Subfield, ...]:
    subfields = tuple(split_at_dashes(field.subfields, _is_spaced_dash))
    parts = heading_of(replace(field, subfields=subfields))
    if not parts or parts[0].code != "a":
        raise InputError(repr(text), _("a subject starts with a name or a noun ($a)"))
    return parts


def _is_spaced_dash(before: str, dash: str, after: str) -> bool:
    return dash in (" – ", " — ")


def _evident_kinds(parts: tuple[Subfield, ...]) -> list[SubjectKind]:
    """A conflict or a deity shows as it would in 650. For the rest, the head decides."""
    kinds = bundled_tables().all_kinds
    shown = Subject("650 #", parts).likely_kinds[0]
    if shown in ("conflict", "mythical"):
        return [kinds[shown]]
    head = tuple(takewhile(lambda part: part.code not in SUBDIVISIONS, parts))
    return [kinds[name] for name in Subject("6XX #", head).cued_kinds]


def _started(parts: tuple[Subfield, ...], kind: SubjectKind) -> Subject:
    if kind.divides_into or kind.born_before or kind.born_after:
        parts = (*_personal_name(parts[0].value), *parts[1:])
    subject = Subject(kind.field_start, parts)
    for rule in bundled_tables().start_rules:
        if kind.name in rule.values(KG.forKind) and subject.fits(rule):
            return replace(subject, start=rule.value(KG.fieldStart))
    return subject


def _personal_name(name: str) -> list[Subfield]:
    """Dates go to $d, and an epithet in brackets to $c."""
    rest = []
    if dated := _NAME_AND_DATES.fullmatch(name):
        name, rest = f"{dated[1]},", [Subfield("d", dated[2] or dated[3])]
    if (qualified := _NAME_AND_EPITHET.fullmatch(name)) and "," not in qualified[1]:
        name, rest = qualified[1], [Subfield("c", qualified[2]), *rest]
    return [Subfield("a", name), *rest]
