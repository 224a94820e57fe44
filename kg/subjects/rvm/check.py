"""Checks MARC 21 fields against the RVM's theme tables."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from kg.core.batches import batched
from kg.core.translation import _
from kg.formats.marc.record import Field
from kg.subjects.rvm.facts import theme_facts
from kg.subjects.rvm.judgement import (
    Breach,
    Judgement,
    breaches,
    described,
    from_breaches,
    require_language,
)
from kg.subjects.rvm.lines import is_rvm, parse_field
from kg.subjects.rvm.themes import Theme, find_theme, proposed_line, repairs, why_only_alike

_BATCH_SIZE = 2_000
_NOT_RVM = _("Not an RVM field, which is a 6XX with second indicator 6.")


@dataclass(frozen=True)
class FieldToCheck:
    """A field to check, the `text` to show for it, and the `record` that holds it, if any."""

    field: Field
    text: str
    record: str | None = None


def typed_field(text: str) -> FieldToCheck:
    return FieldToCheck(parse_field(text), text.strip())


def check_field(text: str, *, lang: str = "en") -> Judgement:
    """Judge one typed field. Raises `InputError` if the text is not a field.

    >>> judged = check_field("650 #6 $aAmour$xDans la littérature")
    >>> judged.verdict, judged.fix
    ('invalid', '650 #6 $aAmour dans la littérature')
    """
    return next(check_fields([typed_field(text)], lang=lang))


def check_fields(fields: Iterable[FieldToCheck], *, lang: str = "en") -> Iterator[Judgement]:
    """Judge each field, in order. This is much quicker than `check_field` on each."""
    require_language(lang)
    for batch in batched(fields, _BATCH_SIZE):
        themes = [find_theme(given.field) if is_rvm(given.field) else None for given in batch]
        found = iter(breaches([theme_facts(theme, ()) for theme in themes if theme], lang))
        for given, theme in zip(batch, themes, strict=True):
            yield judge(given, theme, next(found), lang) if theme else _not_theme(given, lang)


def judge(given: FieldToCheck, theme: Theme, found: Sequence[Breach], lang: str) -> Judgement:
    """The judgement on a theme that breaks the shapes in `found`, with the ways to repair it."""
    judgement = replace(from_breaches(given.text, found), record=given.record)
    repaired = repairs(theme) if judgement.verdict == "invalid" else []
    lines = tuple(proposed_line(repair, given.field) for repair in repaired)
    if len(repaired) == 1:
        return described(replace(judgement, fix=lines[0]), repaired[0], lang)
    return described(replace(judgement, choices=lines), theme, lang)


def _not_theme(given: FieldToCheck, lang: str) -> Judgement:
    why = why_only_alike(given.field, lang) if is_rvm(given.field) else _NOT_RVM.get(lang)
    messages = (why,) if why else ()
    return Judgement(given.text, "not-theme", messages=messages, record=given.record)
