"""Finds the theme in a field, and composes or repairs a theme as the tables would write it."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from kg.core.namespaces import KG
from kg.core.text import fold
from kg.formats.marc.record import Field, Subfield
from kg.subjects.rvm.lines import (
    SUBDIVISIONS,
    heading_of,
    is_control,
    label_of,
    without_stop,
    write_field,
)
from kg.subjects.rvm.subjects import Subject, is_place_name
from kg.subjects.rvm.tables import Labels, ThemeColumn, bundled_tables

# In "1961---Portraits" the first hyphen belongs to the dates.
_DASH = re.compile(r"( ?--(?!-) ?| - | ?[–—] ?)")
_PERIOD = re.compile(r"(ca |Jusqu'à |Avant )?[0-9]|.*, [0-9]{3,4}(-[0-9]*)?$")
_SPELLING = re.compile(r"[ '\-–]")
_WORD_START = re.compile(r"(?<=[ ,])(?=[^ ,])")
_LONGEST_PHRASE = 60
# These subfields identify the old heading, so they are left out of a proposed one.
_AUTHORITY_LINKS = ("0", "1")

# Says whether a single dash ends a subfield, given the text before it, the dash and the text after.
Separates = Callable[[str, str, str], bool]


def split_at_dashes(subfields: Iterable[Subfield], separates: Separates) -> Iterator[Subfield]:
    """Split subfields at dashes. `--` always splits, but one dash only if `separates` says so."""
    for code, value in subfields:
        first, *others = _pieces(value, separates)
        if first:
            yield Subfield(code, first)
        yield from (Subfield(_code(other), other) for other in others if other)


def _pieces(value: str, separates: Separates) -> list[str]:
    first, *rest = _DASH.split(value)
    pieces = [first]
    for dash, text in zip(rest[::2], rest[1::2], strict=True):
        if "--" in dash or separates(pieces[-1], dash, text):
            pieces.append(text)
        else:
            pieces[-1] += dash + text
    return [piece.strip() for piece in pieces]


def _code(text: str) -> str:
    """Guess the subfield code of a subdivision that was typed after a dash."""
    if _PERIOD.match(text):
        return "y"
    if fold(text) in map(fold, bundled_tables().form_terms):
        return "v"
    return "z" if is_place_name(text) else "x"


@dataclass(frozen=True)
class Theme:
    """A subject, the column whose words name the medium, and the `tail` of subfields after them.

    `code` is the subfield code of those words, or empty for a phrase, which may follow a `comma`.
    `has_dashes` says that the field it was read from has dashes in place of some subfield codes.
    """

    subject: Subject
    column: ThemeColumn
    code: str = ""
    comma: bool = False
    term: str = ""
    tail: tuple[Subfield, ...] = ()
    has_dashes: bool = False

    @property
    def uses_column(self) -> bool:
        """False when words that exist only as a phrase were made into a subdivision."""
        return self.column.is_phrase != bool(self.code)

    @property
    def field(self) -> Field:
        subfields = list(self.subject.subfields)
        words = self.column.wording.format(self.term)
        if self.code:
            subfields.append(Subfield(self.code, words))
        else:
            code, last = subfields.pop()
            subfields.append(Subfield(code, f"{last}{',' * self.comma} {words}"))
        return replace(self.subject.field, subfields=(*subfields, *self.tail))

    @property
    def rameau_form(self) -> str:
        """The heading as RAMEAU writes it: the medium as a subdivision, and dates in brackets."""
        subfields: list[Subfield] = []
        for code, value in self.subject.subfields:
            if code == "d" and subfields and self.subject.start.startswith("600"):
                subfields[-1] = Subfield(subfields[-1].code, subfields[-1].value.rstrip(","))
                subfields.append(Subfield(code, f"({without_stop(value)})"))
            else:
                subfields.append(Subfield(code, value))
        medium = Subfield("x", self.column.rameau_wording.format(self.term))
        return label_of((*subfields, medium, *self.tail))


def find_theme(field: Field) -> Theme | None:
    return next((theme for theme in _candidates(field) if not _look_alike(theme)), None)


def why_only_alike(field: Field, lang: str) -> str:
    """Why a field that has the words of a theme is not one. It is empty for other fields."""
    return next((labels[lang] for labels in map(_look_alike, _candidates(field)) if labels), "")


def spelling_key(text: str) -> str:
    """The form in which wordings are compared: no case, accents, hyphens or final stop."""
    return _SPELLING.sub("", fold(text)).rstrip(".,;")


def _candidates(field: Field) -> Iterator[Theme]:
    indicator = field.indicators[:1]
    start = f"{field.tag} {indicator if indicator.isdigit() else '#'}"
    typed = heading_of(field)
    subfields = tuple(split_at_dashes(typed, _borders_theme))
    for index, (code, value) in enumerate(subfields):
        before, tail = subfields[:index], subfields[index + 1 :]
        theme = None
        if before and code in SUBDIVISIONS and (named := _subdivisions().get(spelling_key(value))):
            column, term = named
            theme = Theme(Subject(start, _trimmed(before)), column, code, term=term, tail=tail)
        elif phrase := _phrase(value):
            column, noun = phrase
            subject = Subject(start, _trimmed((*before, Subfield(code, noun))))
            theme = Theme(subject, column, comma=noun.endswith(","), tail=tail)
        # The words are no theme if more of a name follows them: "$aFemmes dans l'art$bComité".
        is_whole = not tail or tail[0].code in SUBDIVISIONS
        if theme and is_whole and theme.subject.subfields and theme.subject.likely_kinds:
            yield theme if subfields == typed else replace(theme, has_dashes=True)


def _borders_theme(before: str, dash: str, after: str) -> bool:
    named = _subdivisions()
    return spelling_key(after) in named or spelling_key(before) in named or bool(_phrase(before))


def _phrase(value: str) -> tuple[ThemeColumn, str] | None:
    """The column whose phrase ends this subfield, and the words before the phrase."""
    for word in _WORD_START.finditer(value, max(0, len(value) - _LONGEST_PHRASE)):
        if column := _phrases().get(spelling_key(value[word.start() :])):
            return column, value[: word.start()].rstrip()
    return None


def _trimmed(subfields: tuple[Subfield, ...]) -> tuple[Subfield, ...]:
    code, last = subfields[-1]
    last = last.rstrip(", ")
    return (*subfields[:-1], Subfield(code, last)) if last else subfields[:-1]


def _look_alike(theme: Theme) -> Labels | None:
    line = fold(write_field(replace(theme, tail=()).field))
    return next((cue.labels for cue in bundled_tables().look_alikes if cue.matches(line)), None)


@cache
def _phrases() -> dict[str, ThemeColumn]:
    return {key: column for key, column, _ in _wordings() if column.is_phrase}


@cache
def _subdivisions() -> dict[str, tuple[ThemeColumn, str]]:
    """Index columns by wording. In a tie, a subdivision beats a phrase, then the first one wins."""
    found: dict[str, tuple[ThemeColumn, str]] = {}
    for key, column, term in sorted(_wordings(), key=lambda each: each[1].is_phrase):
        found.setdefault(key, (column, term))
    return found


def _wordings() -> Iterator[tuple[str, ThemeColumn, str]]:
    for column in bundled_tables().columns:
        for wording in (column.wording, *column.other_wordings):
            for term in column.terms or ("",):
                yield spelling_key(wording.format(term)), column, term


def columns_for(kinds: Iterable[str], medium: str) -> list[ThemeColumn]:
    """For each kind, the first column of the medium that admits it."""
    columns = bundled_tables().columns_of(medium)
    found = (next((each for each in columns if each.cell_for([kind])), None) for kind in kinds)
    return list(dict.fromkeys(filter(None, found)))


def compose(subject: Subject, column: ThemeColumn, *, code: str = "x", term: str = "") -> Theme:
    """Write the subject as the column says. Without a `term`, a gap takes a word of the subject."""
    if not column.is_phrase:
        own = subject.terms_among(column.terms)
        return Theme(subject, column, code, term=(term or next(iter(own), "")) * bool(column.terms))
    comma = subject.comma_rule.flag(KG.takesComma)
    kind = bundled_tables().all_kinds[subject.likely_kinds[0]]
    if kind.phrase_start:
        subject = replace(subject, start=kind.phrase_start, stated_kind=kind.name)
    return Theme(subject, column, comma=comma)


def repairs(theme: Theme) -> list[Theme]:
    """The corrected theme. There are several if the subject's kind decides, and may be none."""
    subject, used = theme.subject, theme.column
    if theme.uses_column and used.cell_for(subject.possible_kinds):
        columns = [used]
    else:
        columns = columns_for(subject.likely_kinds, used.medium)
        columns = columns or columns_for(subject.possible_kinds, used.medium)[:1]
    repaired = (_moved(theme, column) for column in columns)
    return [each for each in repaired if each.term or not each.column.terms]


def proposed_line(repair: Theme, original: Field) -> str:
    """The repair as a line, with the control subfields and any final stop of the original."""
    field, tag = repair.field, original.tag
    subfields = list(field.subfields)
    heading = [each for each in original.subfields if not is_control(each, tag)]
    code, last = subfields[-1]
    if heading[-1].value.endswith(".") and not last.endswith((".", ")", "-", "?", "!")):
        subfields[-1] = Subfield(code, f"{last}.")
    first = original.subfields.index(heading[0])
    before, after = (
        [each for each in side if is_control(each, tag) and each.code not in _AUTHORITY_LINKS]
        for side in (original.subfields[:first], original.subfields[first:])
    )
    return write_field(replace(field, subfields=(*before, *subfields, *after)))


def _moved(theme: Theme, column: ThemeColumn) -> Theme:
    code = theme.code if theme.code in column.subfields else "x"
    own = theme.subject.terms_among(column.terms)
    keeps_term = theme.term in own or column.established_terms.isdisjoint(own)
    moved = compose(theme.subject, column, code=code, term=theme.term if keeps_term else "")
    return replace(moved, tail=tuple(_tail(theme.tail, column)))


def _tail(tail: Iterable[Subfield], column: ThemeColumn) -> Iterator[Subfield]:
    """The subfields that may stay after the theme: forms, and places if the column allows them."""
    forms = set(map(spelling_key, bundled_tables().form_terms))
    for code, value in tail:
        if code == "v" or (code == "x" and spelling_key(value) in forms):
            yield Subfield("v", without_stop(value))
        elif code == "z" and column.place_may_follow:
            yield Subfield(code, without_stop(value))
