"""A theme field, from a subject, its kind and a medium."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from kg.core.errors import InputError
from kg.core.translation import Message, _
from kg.formats.marc.record import Subfield
from kg.subjects.rvm.check import FieldToCheck, check_fields, judge
from kg.subjects.rvm.facts import subject_facts, theme_facts
from kg.subjects.rvm.judgement import Judgement, breaches, from_breaches, require_language
from kg.subjects.rvm.lines import has_tag, parse_subfields, write_field
from kg.subjects.rvm.proposals import columns_for, compose
from kg.subjects.rvm.subjects import Subject
from kg.subjects.rvm.tables import ThemeColumn, bundled_tables, name_key
from kg.subjects.rvm.themes import Theme, spelling_key
from kg.subjects.rvm.typed import typed_subjects

MAX_SUBDIVISIONS = 10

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
    """The field, judged as `check` would. It is None where the tables give no single one.

    `medium` and `kind` are named in English or French. `term` completes an open subdivision;
    `as_form` asks for $v, for the works themselves.

    >>> build_field("Monroe, Marilyn, 1926-1962", kind="person", medium="art").field
    '600 16 $aMonroe, Marilyn,$d1926-1962$xPortraits'
    """
    require_language(lang)
    tables = bundled_tables()
    medium = _named(tables.medium_names, medium, _NO_SUCH_MEDIUM)
    stated = None if kind is None else tables.kinds[_named(tables.kind_names, kind, _NO_SUCH_KIND)]
    typed, *others = typed_subjects(subject, stated)
    tail = (*_subdivisions("z", places), *_subdivisions("v", forms))
    if others:
        return _of_unknown_kind([typed, *others], medium, tail, term, as_form, lang)
    themes = [
        replace(_theme(typed, column, term, as_form), tail=tail)
        for column in columns_for(typed.likely_kinds, medium)
    ]
    built = (
        _judged(themes[0], lang) if len(themes) == 1 else _undecided(typed, medium, themes, lang)
    )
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
    entry = FieldToCheck(theme.field, write_field(theme.field))
    judgement = judge(entry, theme, breaches([theme_facts(theme, ())], lang)[0], lang)
    # Without the stated kind, the same field may read otherwise: a war given as a common noun.
    unaided = next(check_fields([entry], lang=lang))
    if unaided.fix and "rvm-construction" in unaided.rules:
        return _noting(judgement, _OTHER_KIND.fill(field=unaided.fix).get(lang))
    return judgement


def _of_unknown_kind(
    readings: Sequence[Subject],
    medium: str,
    tail: tuple[Subfield, ...],
    term: str | None,
    as_form: bool,
    lang: str,
) -> Judgement:
    """The choices are the fields of the readings that suit the options."""
    lines = []
    for subject in readings:
        for column in columns_for(subject.likely_kinds, medium):
            with suppress(InputError):
                theme = replace(_theme(subject, column, term, as_form), tail=tail)
                lines.append(write_field(theme.field))
    return Judgement(
        None,
        "refer",
        choices=tuple(dict.fromkeys(lines)),
        messages=(_UNKNOWN_KIND.get(lang),),
        subject=readings[0].label,
        medium=medium,
        table=bundled_tables().columns_of(medium)[0].table,
    )


def _undecided(subject: Subject, medium: str, themes: list[Theme], lang: str) -> Judgement:
    if themes:
        choices = tuple(write_field(theme.field) for theme in themes)
        judgement = Judgement(None, "refer", choices=choices, messages=(_UNDATED.get(lang),))
    else:
        certain = replace(subject, stated_kind=subject.likely_kinds[0])
        judgement = from_breaches(None, breaches([subject_facts(certain, medium)], lang)[0])
    table = bundled_tables().columns_of(medium)[0].table
    return replace(judgement, subject=subject.label, medium=medium, table=table)
