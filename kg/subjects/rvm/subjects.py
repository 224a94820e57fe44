"""The subject of a theme, and what its tag, words and dates show of its kind."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from kg.core.namespaces import KG
from kg.core.text import fold
from kg.formats.marc.record import Field, Subfield
from kg.subjects.headings.parse import parse_part
from kg.subjects.headings.places import bundled_names
from kg.subjects.reform import outline
from kg.subjects.reform.lexicon import bundled_reform_lexicon
from kg.subjects.rvm.lines import SUBDIVISIONS, label_of, write_field
from kg.subjects.rvm.tables import Resource, SubjectKind, bundled_tables

_LIFETIME = 100  # the most years between a birth and any other date of a person
_ROUGHLY = 10  # the years of margin around a date that is marked as doubtful

_BEFORE_CHRIST = re.compile(r"\bav(ant|\.)? ?j|\bb\. ?c\b")
_CENTURY = re.compile(r"\b([0-9]{1,2})(?:e|er|eme)\b.*\bs(iecles?|\.)")
_YEAR = re.compile(r"(?<![0-9])([0-9]{2}\.\.|[0-9]{3}\.(?=-)|[0-9]{1,4})")
_NOT_A_BIRTH = re.compile(r"(-|\b(m|d|mort|morte|decede|decedee|fl|epoque|acti\w+)\b)[^0-9]*$")
_DOUBT = re.compile(r"\b(ca|env|environ|vers|approximativement|ou)\b|\?")
_DATES_IN_NAME = re.compile(r"[,(] ?([^,(]*[0-9]{3}[^,]*)$")


class BirthYears(NamedTuple):
    earliest: int
    latest: int


@dataclass(frozen=True)
class Subject:
    """`start` is a tag and first indicator, such as "650 #".

    Its kind is guessed from the cues of ontologies/rvm/cues.ttl, unless there is a `stated_kind`.
    """

    start: str
    subfields: tuple[Subfield, ...]
    stated_kind: str = ""

    @property
    def label(self) -> str:
        return label_of(self.subfields)

    @property
    def is_subdivided(self) -> bool:
        return any(code in SUBDIVISIONS for code, _ in self.subfields)

    @property
    def field(self) -> Field:
        return Field(self.start[:3], self.start[4].replace("#", " ") + "6", self.subfields)

    @cached_property
    def line(self) -> str:
        """The subject as a folded line, in which the patterns of the cues are searched."""
        return fold(write_field(self.field))

    @cached_property
    def likely_kinds(self) -> tuple[str, ...]:
        """Its likely kind. There are two for a person who may be born on either side of 1400."""
        if self.stated_kind:
            return self._divided([self.stated_kind])
        return self._divided(self._cue.values(KG.shows)) if self._cue else ()

    @cached_property
    def possible_kinds(self) -> tuple[str, ...]:
        """Every kind that the field allows, the likely ones first."""
        if self.stated_kind or not self._cue:
            return self.likely_kinds
        hints = (cue for cue in bundled_tables().kind_cues if not cue.value(KG.shows))
        cues = (self._cue, *filter(self.fits, hints))
        suggested = self._divided(kind for cue in cues for kind in cue.values(KG.suggests))
        return tuple(dict.fromkeys(self.likely_kinds + suggested))

    @property
    def cued_kinds(self) -> tuple[str, ...]:
        """The kinds that the first fitting cue shows or suggests, whatever the dates."""
        return (*self._cue.values(KG.shows), *self._cue.values(KG.suggests)) if self._cue else ()

    @property
    def comma_rule(self) -> Resource:
        return next(rule for rule in bundled_tables().comma_rules if rule.matches(self.line))

    def terms_among(self, terms: Iterable[str]) -> list[str]:
        """The `terms` that occur in the subject, in the singular or plural, in the order given."""
        return [term for term in terms if re.search(rf"\b{re.escape(fold(term))}s?\b", self._words)]

    @cached_property
    def _words(self) -> str:
        return fold(self.label)

    @cached_property
    def _cue(self) -> Resource | None:
        showing = (cue for cue in bundled_tables().kind_cues if cue.value(KG.shows))
        return next(filter(self.fits, showing), None)

    def fits(self, cue: Resource) -> bool:
        return (
            cue.matches(self.line)
            and (not cue.flag(KG.needsPlaceName) or is_place_name(self.subfields[0].value))
            and (not cue.flag(KG.needsCommonNoun) or _is_common_noun(self.subfields[0].value))
            and all(self.terms_among(t.values(KG.listedTerm)) for t in cue.links(KG.needsTermOf))
        )

    def _divided(self, names: Iterable[str]) -> tuple[str, ...]:
        """The kinds, with "person" narrowed to early or later as far as the dates allow."""
        kinds = bundled_tables().all_kinds
        found: list[str] = []
        for name in names:
            divisions = kinds[name].divides_into
            found += [each for each in divisions if _allows(kinds[each], self._birth())] or [name]
        return tuple(found)

    def _birth(self) -> BirthYears | None:
        dates = next((value for code, value in self.subfields if code == "d"), None)
        if dates is None and (found := _DATES_IN_NAME.search(self.label)):
            dates = found[1]
        return birth_years(dates) if dates else None


def _allows(kind: SubjectKind, birth: BirthYears | None) -> bool:
    """The tables put the year 1400 itself on neither side, so it is allowed on both."""
    if birth is None:
        return True
    if kind.born_before is not None and birth.earliest > kind.born_before:
        return False
    return kind.born_after is None or birth.latest >= kind.born_after


def is_place_name(text: str) -> bool:
    """Whether the text names a place. A building does not: the tables treat it as a body."""
    is_place = outline.is_place_name(text, bundled_reform_lexicon())
    return is_place and not bundled_names().is_building(text)


def _is_common_noun(text: str) -> bool:
    """A capital after the first word shows a name ("Chanson de Roland"), except after a plural."""
    first, _, rest = parse_part(text).name.partition(" ")
    is_name = rest != rest.lower() and not text.isupper() and not first.endswith(("s", "x"))
    return not is_name and bundled_names().opens_with_noun(text)


def birth_years(dates: str) -> BirthYears | None:
    """The years between which a person with these dates was born, or None if they give no year.

    >>> birth_years("1926-1962"), birth_years("m. 1431")
    (BirthYears(earliest=1926, latest=1926), BirthYears(earliest=1331, latest=1431))
    """
    text = fold(dates)
    if _BEFORE_CHRIST.search(text):
        return BirthYears(-9999, 0)
    if century := _CENTURY.search(text):
        end = 100 * int(century[1])
        return BirthYears(end - 100 - _LIFETIME + 1, end)
    found = _YEAR.search(text)
    if not found:
        return None
    earliest, latest = (int(found[1].replace(".", digit)) for digit in "09")
    if _NOT_A_BIRTH.search(text[: found.start()]):
        return BirthYears(earliest - _LIFETIME, latest)
    margin = _ROUGHLY if _DOUBT.search(text.partition("-")[0]) else 0
    return BirthYears(earliest - margin, latest + margin)
