"""Builds a theme field from a medium and a subject, as a cataloguer types them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import takewhile

from kg.core.errors import InputError
from kg.core.namespaces import KG
from kg.core.translation import Message, _
from kg.formats.marc.record import Field, Subfield
from kg.subjects.rvm.check import FieldToCheck, check_fields, judge
from kg.subjects.rvm.facts import subject_facts, theme_facts
from kg.subjects.rvm.judgement import Judgement, breaches, from_breaches, require_language
from kg.subjects.rvm.lines import (
    SUBDIVISIONS,
    has_tag,
    heading_of,
    parse_field,
    parse_subfields,
    write_field,
)
from kg.subjects.rvm.subjects import Subject
from kg.subjects.rvm.tables import SubjectKind, ThemeColumn, bundled_tables, name_key
from kg.subjects.rvm.themes import (
    Theme,
    columns_for,
    compose,
    find_theme,
    spelling_key,
    split_at_dashes,
)

MAX_SUBDIVISIONS = 10

_DATES = r"(?:(?:ca|env\.|vers|née?|morte?|m\.|époque) )?-?[0-9][^,()]*"
_NAME_AND_DATES = re.compile(rf"(.+?)(?:, ({_DATES})| \(({_DATES})\))")
_NAME_AND_EPITHET = re.compile(r"(.+?) (\([^()0-9]+\),?)")

_UNDATED = _(
    "The name does not say whether the person was born before or after 1400. "
    "Give the dates, or the kind early-person or later-person."
)
_UNKNOWN_KIND = _("The text does not show what kind of subject this is. Give its kind.")
_ASSUMED_KIND = _("No kind was given, so the subject is read as: {kind}.")
_OTHER_KIND = _("The subject looks like another kind than the one given. If it is, write: {field}")
_NO_SUCH_MEDIUM = _("the medium {text!r} is not one of {known}")
_NO_SUCH_KIND = _("the kind {text!r} is not one of {known}")


def build_field(
    subject: str,
    *,
    medium: str,
    kind: str | None = None,
    places: Iterable[str] = (),
    forms: Iterable[str] = (),
    term: str | None = None,
    as_form: bool = False,
    lang: str = "en",
) -> Judgement:
    """Build a field and judge it. Its `field` is None where the tables give no single one.

    `medium` and `kind` are named in English or French. `term` completes a subdivision that has a
    gap, such as "Cinéma et …". `as_form` asks for `$v`: the item holds the works themselves.

    >>> build_field("Monroe, Marilyn, 1926-1962", kind="person", medium="art").field
    '600 16 $aMonroe, Marilyn,$d1926-1962$xPortraits'
    """
    require_language(lang)
    tables = bundled_tables()
    medium = _named(tables.medium_names, medium, _NO_SUCH_MEDIUM)
    stated = None if kind is None else tables.kinds[_named(tables.kind_names, kind, _NO_SUCH_KIND)]
    typed, *others = readings = _readings(subject, stated)
    tail = (*_subdivisions("z", places), *_subdivisions("v", forms))
    themes = []
    for reading in readings:
        for column in columns_for(reading.likely_kinds, medium):
            try:
                themes.append(replace(_theme(reading, column, term, as_form), tail=tail))
            except InputError:
                # Among several readings, one that does not suit the options is just left out.
                if not others:
                    raise
    if others:
        return _undecided(typed, medium, themes, _UNKNOWN_KIND, lang)
    if len(themes) == 1:
        built = _judged(themes[0], lang)
    else:
        built = _undecided(typed, medium, themes, _UNDATED if themes else None, lang)
    if kind or has_tag(subject):
        return built
    assumed = tables.kinds[typed.likely_kinds[0]].labels[lang]
    return _noting(built, _ASSUMED_KIND.fill(kind=assumed).get(lang))


def _noting(judgement: Judgement, message: str) -> Judgement:
    return replace(judgement, messages=(*judgement.messages, message))


def _named(names: Mapping[str, str], text: str, refusal: Message) -> str:
    if name := names.get(name_key(text)):
        return name
    known = ", ".join(dict.fromkeys(names.values()))
    raise InputError("", refusal.fill(text=text[:60], known=known))


def _subdivisions(code: str, texts: Iterable[str]) -> list[Subfield]:
    pieces = (piece for text in texts for piece in text.split("--"))
    found = [Subfield(code, _plain(piece)) for piece in pieces if piece.strip()]
    if len(found) > MAX_SUBDIVISIONS:
        cause = _("a field takes at most {most} subdivisions in ${code}")
        raise InputError("", cause.fill(most=MAX_SUBDIVISIONS, code=code))
    return found


def _plain(text: str) -> str:
    first, *others = parse_subfields(text)
    if others:
        raise InputError(repr(text), _("give one subdivision at a time, without subfield codes"))
    return first.value


def _theme(subject: Subject, column: ThemeColumn, term: str | None, as_form: bool) -> Theme:
    shown = column.wording.format("…")
    words = _plain(term) if term else ""
    if words and not column.terms:
        raise InputError(repr(term), _("“{words}” takes no completing term", words=shown))
    if as_form and column.is_phrase:
        cause = _("“{words}” is a phrase, which cannot be a form subdivision ($v)", words=shown)
        raise InputError("", cause)
    listed = {spelling_key(each): each for each in column.terms}
    words = listed.get(spelling_key(words), words)
    theme = compose(subject, column, code="v" if as_form else "x", term=words)
    if column.terms and not theme.term:
        cause = _("give the term that completes “{words}”, such as “{example}”")
        raise InputError(repr(subject.label), cause.fill(words=shown, example=column.terms[0]))
    return theme


def _judged(theme: Theme, lang: str) -> Judgement:
    given = FieldToCheck(theme.field, write_field(theme.field))
    judgement = judge(given, theme, breaches([theme_facts(theme, ())], lang)[0], lang)
    # Warn if the stated kind looks wrong, as when a war is given as a common noun.
    unaided = next(check_fields([given], lang=lang))
    if unaided.fix and "rvm-construction" in unaided.rules:
        return _noting(judgement, _OTHER_KIND.fill(field=unaided.fix).get(lang))
    return judgement


def _undecided(
    subject: Subject, medium: str, themes: list[Theme], why: Message | None, lang: str
) -> Judgement:
    """The answer when there is no single field. Without a `why`, the shapes give the reason."""
    if why:
        choices = tuple(dict.fromkeys(write_field(theme.field) for theme in themes))
        judgement = Judgement(None, "refer", choices=choices, messages=(why.get(lang),))
    else:
        certain = replace(subject, stated_kind=subject.likely_kinds[0])
        judgement = from_breaches(None, breaches([subject_facts(certain, medium)], lang)[0])
    table = bundled_tables().columns_of(medium)[0].table
    return replace(judgement, subject=subject.label, medium=medium, table=table)


def _readings(text: str, kind: SubjectKind | None) -> list[Subject]:
    """Read a subject given as a label with ` -- `, as subfields, or as a whole field.

    There are several readings if no `kind` is given and the text does not show one.
    """
    if has_tag(text):
        field = parse_field(text)
        start = f"{field.tag} {field.indicators[0].replace(' ', '#')}"
        return [_of_kind(text, Subject(start, _heading(text, field)), kind)]
    subfields = _heading(text, Field("650", subfields=parse_subfields(text)))
    kinds = [kind] if kind else _evident_kinds(subfields)
    return [_of_kind(text, _started(subfields, each), each) for each in kinds]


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
    # The kind "person" gives way to a narrower one that the name shows, such as a figure of legend.
    is_shown = set(subject.likely_kinds) <= set(kind.divides_into)
    return "" if is_shown else kind.name


def _heading(text: str, field: Field) -> tuple[Subfield, ...]:
    split = tuple(split_at_dashes(field.subfields, _is_spaced_dash))
    subfields = heading_of(replace(field, subfields=split))
    if not subfields or subfields[0].code != "a":
        raise InputError(repr(text), _("a subject starts with a name or a noun ($a)"))
    return subfields


def _is_spaced_dash(before: str, dash: str, after: str) -> bool:
    return dash in (" – ", " — ")


def _evident_kinds(subfields: tuple[Subfield, ...]) -> list[SubjectKind]:
    """The kinds that the text allows. Its head decides, unless it names a conflict or a deity."""
    kinds = bundled_tables().all_kinds
    shown = Subject("650 #", subfields).likely_kinds[0]
    if shown in ("conflict", "mythical"):
        return [kinds[shown]]
    head = tuple(takewhile(lambda each: each.code not in SUBDIVISIONS, subfields))
    return [kinds[name] for name in Subject("6XX #", head).cued_kinds]


def _started(subfields: tuple[Subfield, ...], kind: SubjectKind) -> Subject:
    """The subject with the tag and first indicator that its kind calls for."""
    if kind.divides_into or kind.born_before or kind.born_after:
        subfields = (*_personal_name(subfields[0].value), *subfields[1:])
    subject = Subject(kind.field_start, subfields)
    for rule in bundled_tables().start_rules:
        if kind.name in rule.values(KG.forKind) and subject.fits(rule):
            return replace(subject, start=rule.value(KG.fieldStart))
    return subject


def _personal_name(name: str) -> list[Subfield]:
    """Split a name into subfields: dates go to `$d`, and an epithet in brackets to `$c`."""
    rest = []
    if dated := _NAME_AND_DATES.fullmatch(name):
        name, rest = f"{dated[1]},", [Subfield("d", dated[2] or dated[3])]
    if (qualified := _NAME_AND_EPITHET.fullmatch(name)) and "," not in qualified[1]:
        name, rest = qualified[1], [Subfield("c", qualified[2]), *rest]
    return [Subfield("a", name), *rest]
