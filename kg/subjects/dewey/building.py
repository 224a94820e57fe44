"""Build a Dewey number from a base, an area and aspects."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kg.core.errors import InputError
from kg.core.text import fold
from kg.core.translation import Language, _, joined, pgettext
from kg.subjects.dewey import spelling
from kg.subjects.dewey.analysis import Analysis, analyse, captioned
from kg.subjects.dewey.aspects import PERIOD, Aspect, Dropped, explain_loss, prefer, read_aspect
from kg.subjects.dewey.readings import Segment, Split
from kg.subjects.dewey.schedule import DeweySchedule, bundled_schedule
from kg.subjects.dewey.spelling import DeweyNumber, dotted, read_number, significant
from kg.subjects.dewey.tables import COMMON, HISTORY_PERIOD, TableEntry, TableLine, bundled_tables

MAX_ASPECTS = 20

_AREA = re.compile(r"(?:T?2?\s*[-–—]+\s*|T2\s*)?([1-9][0-9 ]*)")
_CENTURY = re.compile(r"([0-9]{1,2}) ?(?:e|eme|er|st|nd|rd|th)(?:[ -](?:century|siecle|s\.?))?")
_YEARS = re.compile(r"(-?[0-9]{1,5})(?: ?(?:[-/–]|\.\.) ?(-?[0-9]{1,5}))?")
_HISTORY_NUMBER = re.compile(r"9[3-9][0-9]\.[0-9]+")

_NEEDS_OPTION = _("{text} is a period of history, which needs the history option")
_TOO_WIDE = _("no single period holds {text}: give the years that matter most")
_NO_PERIOD = _(
    "{text!r} is no period: give a year, 1914-1918, 20th century, or a notation like 0904"
)
_NO_HISTORY = _("{text!r} is no period of area {area}: give its number in history, under {history}")
_ZERO_IN_AREA = _("area {area} holds a 0; give what follows as an aspect")
_UNDIVIDED = _("there is no area {area}: {whole} is not subdivided")
_AMBIGUOUS_AREA = _("several areas are called {text!r}: choose among {choices}")
_UNKNOWN_AREA = _("no known area is called {text!r}: give its Table 2 notation")
_NO_AREA = _("{area} is no area: Table 2 has regions in 11-19, places in 3-9")
_HAS_AREA = _("{number} already holds area {area}; its base is {base}")
_OTHER_MEANING = _("{number} has another meaning, so takes no area")
_OUT_OF_RANGE = _("{aspect} takes an area in {ranges}, not {area}")
_NOT_OFFERED = _("This base has no notation for it after a place.")


def read_years(text: str) -> tuple[int, int] | None:
    """The first and last year, negative before Christ.

    >>> read_years("20e siècle"), read_years("1914-1918"), read_years("-500")
    ((1900, 1999), (1914, 1918), (-500, -500))
    """
    text = fold(text)
    if (century := _CENTURY.fullmatch(text)) and int(century[1]):
        return int(century[1]) * 100 - 100, int(century[1]) * 100 - 1
    # A bare 20 could be a century or a year.
    if (years := _YEARS.fullmatch(text)) and not re.fullmatch("[0-9]{1,2}|090[0-9]+", text):
        first, last = int(years[1]), int(years[2] or years[1])
        return (first, last) if first <= last else None
    return None


def general_period(text: str, periods: Iterable[TableEntry]) -> TableEntry:
    """The period of 0901–0905 with this notation, or the shortest one that holds these years."""
    if _HISTORY_NUMBER.fullmatch(text):
        raise InputError("", _NEEDS_OPTION.fill(text=text))
    years = read_years(text)
    fitting = [
        period
        for period in periods
        if period.notation == text
        or (years and period.first_year <= years[0] and years[1] <= period.last_year)
    ]
    if fitting:
        return min(fitting, key=lambda p: (p.last_year - p.first_year, -len(p.notation)))
    raise InputError("", (_TOO_WIDE if years else _NO_PERIOD).fill(text=text))


def history_period(text: str, area: str, schedule: DeweySchedule) -> str:
    """The digits of a period of this area, from its number in 930–990 or that number's caption."""
    named = (
        known.notation
        for known in schedule.classes.values()
        if _period_digits(known.notation, area) and fold(text) in map(fold, known.caption)
    )
    number = text if _HISTORY_NUMBER.fullmatch(text) else next(named, "")
    if digits := _period_digits(number, area):
        return digits
    raise InputError("", _NO_HISTORY.fill(text=text, area=area, history=dotted("9" + area)))


def _period_digits(number: str, area: str) -> str:
    found = re.fullmatch(f"{bundled_tables().history_stem(area)}([1-9]+)", significant(number))
    return found[1] if found else ""


@dataclass(frozen=True, slots=True)
class BuiltNumber:
    """The number, with the components that it was built from, and the aspects left out of it."""

    analysis: Analysis
    dropped: tuple[Dropped, ...]

    @property
    def number(self) -> str:
        return self.analysis.number

    def as_json(self, language: Language = "en") -> dict[str, object]:
        return {
            "number": self.number,
            "ok": True,
            **self.analysis.best.as_json(language),
            "dropped": [{"aspect": d.aspect, "why": d.why.get(language)} for d in self.dropped],
            "notes": [note.get(language) for note in self.analysis.notes],
        }


def build(
    base: str | None,
    area: str,
    aspects: Sequence[str] = (),
    *,
    history_option: bool = False,
    schedule: DeweySchedule | None = None,
) -> BuiltNumber:
    """Without a base, the result is Table 1 notation. Raises `InputError` for unusable input.

    >>> built = build("700", "Brazil", ["period=20th century", "museums"])
    >>> built.number, [dropped.aspect for dropped in built.dropped]
    ('709.81074', ['period=20th century'])
    """
    if len(aspects) > MAX_ASPECTS:
        raise InputError("", _("a number is built from at most {limit} aspects", limit=MAX_ASPECTS))
    builder = _Builder(schedule or bundled_schedule(), history_option)
    notation = builder.read_area(area)
    head, table = builder.start(base, notation)
    tail, dropped = builder.add([read_aspect(aspect) for aspect in aspects], table, notation)

    split = Split((*head, *tail))
    digits = "".join(segment.text for segment in split.segments)
    if len(digits) > spelling.MAX_DIGITS:
        raise InputError("", spelling.TOO_MANY_DIGITS)
    number = DeweyNumber(digits.ljust(3, "0"), from_table=not base)
    reading = captioned(split, number, builder.schedule)
    is_direct = [segment.kind for segment in head] == ["base", "area"]
    notes = (
        (_("{base} takes its area without 09.", base=dotted(head[0].text)),) if is_direct else ()
    )
    return BuiltNumber(Analysis(str(number), str(number), (reading,), notes), tuple(dropped))


class _Builder:
    def __init__(self, schedule: DeweySchedule, history_option: bool) -> None:
        self.tables = bundled_tables()
        self.schedule = schedule
        self.history_option = history_option

    def read_area(self, text: str) -> str:
        if found := _AREA.fullmatch(text.strip()):
            notation = found[1].replace(" ", "")
            if "0" in notation:
                raise InputError("", _ZERO_IN_AREA.fill(area=notation))
            if (whole := self.tables.undivided(notation)) != notation:
                raise InputError("", _UNDIVIDED.fill(area=notation, whole=whole))
            return notation
        named = sorted(area.notation for area in self.schedule.areas_named(text))
        if len(named) > 1:
            raise InputError("", _AMBIGUOUS_AREA.fill(text=text, choices=", ".join(named)))
        if not named:
            raise InputError("", _UNKNOWN_AREA.fill(text=text))
        return named[0]

    def start(self, base: str | None, area: str) -> tuple[list[Segment], str]:
        """The segments as far as the area, and the table that goes on from there."""
        if not base:
            return self._by_subdivision("", 1, area)
        number = read_number(base)
        stem = significant(number.digits)
        if number.from_table or not stem:
            raise InputError("", _("{number} cannot be a base number", number=number))
        if direct := self._directly(stem, area):
            return direct
        read = analyse(base)
        if read.area:
            raise InputError("", _HAS_AREA.fill(number=number, area=read.area, base=read.base))
        if [part.notation for part in read.parts[1:]] == ["09"]:
            # 709 and 330.9 are bases with the 09 already written.
            stem = significant(read.parts[0].text)
            return self._by_subdivision(stem, read.parts[1].text.count("0"), area)
        return self._by_subdivision(stem, self.tables.standard_zeros(stem), area)

    def _directly(self, stem: str, area: str) -> tuple[list[Segment], str] | None:
        """Like `start`, for a listed base that takes its area without 09. None for other bases."""
        outer = next(filter(stem.startswith, self.tables.number_stems), "")
        fitting = [
            base
            for base in self.tables.bases
            if stem.removeprefix(outer) in base.builds
            and base.adds_area.allows(area)
            and area != base.adds_area.omits
        ]
        if not fitting:
            return None
        # 759.4 rather than 759.944: the entry that leaves most of the area out is the one meant.
        base = max(fitting, key=lambda base: len(base.adds_area.omits))
        digits = outer + base.stem
        head = Segment(digits, "base", digits, None if outer else base)
        return [head, _area_segment(area, base.adds_area.omits)], base.then

    def _by_subdivision(self, stem: str, zeros: int, area: str) -> tuple[list[Segment], str]:
        entries = (line.entry for line in self.tables.lines(COMMON))
        places = (entry for entry in entries if entry.notation in ("09", "091"))
        entry = next((entry for entry in places if entry.adds_area.allows(area)), None)
        if entry is None:
            raise InputError("", _NO_AREA.fill(area=area))
        lead = "0" * (zeros - 1) + entry.notation
        if self.tables.is_own_number(stem + lead[: zeros + 1]):
            raise InputError("", _OTHER_MEANING.fill(number=dotted(stem + lead)))
        segments = [Segment(stem, "base", stem)] if stem else []
        segments += [Segment(lead, entry.kind, entry.notation, entry)]
        segments += [_area_segment(area, entry.adds_area.omits)]
        if not entry.then:
            return segments, ""
        table = entry.optionally if self.history_option else entry.then
        return segments, self.tables.after_place.get(stem) or table

    def add(
        self, aspects: Sequence[Aspect], table: str, area: str
    ) -> tuple[list[Segment], list[Dropped]]:
        """Write the preferred aspect, then the best of those that may follow it, and so on."""
        # Writing them all first shows a bad value even in an aspect that will be dropped.
        offered = [aspect for aspect in aspects if self._write(aspect, table, area) is not None]
        dropped = [Dropped(a.typed, _NOT_OFFERED) for a in aspects if a not in offered]
        segments: list[Segment] = []
        winners: list[Aspect] = []
        while offered:
            winner = prefer(offered)
            offered.remove(winner)
            winners.append(winner)
            segments += self._write(winner, table, area) or []
            table = winner.entry.then
            dropped += [explain_loss(a, winners) for a in offered if not self._lines(a, table)]
            offered = [aspect for aspect in offered if self._lines(aspect, table)]
        return segments, dropped

    def _lines(self, aspect: Aspect, table: str) -> list[TableLine]:
        return [line for line in self.tables.lines(table) if line.entry.aspect == aspect.name]

    def _write(self, aspect: Aspect, table: str, area: str) -> list[Segment] | None:
        """The segments for one aspect, or None if the table has no entry for it."""
        lines = self._lines(aspect, table)
        if not lines:
            return None
        zeros, entry = lines[0]
        if entry.kind == HISTORY_PERIOD:
            digits = history_period(aspect.value, area, self.schedule)
            text = self.tables.period_zeros(entry, area) + digits
            return [Segment(text, entry.kind, digits, entry)]
        if aspect.name == PERIOD:
            entry = general_period(aspect.value, (line.entry for line in lines))
        if not entry.notation:
            return []
        segments = [Segment(zeros + entry.notation, entry.kind, entry.notation, entry)]
        if aspect.value and entry.adds_area.ranges:
            second = self.read_area(aspect.value)
            if not entry.adds_area.allows(second):
                ranges = joined(entry.adds_area.ranges, pgettext("between notations", " or "))
                cause = _OUT_OF_RANGE.fill(aspect=aspect.name, ranges=ranges, area=second)
                raise InputError("", cause)
            segments.append(_area_segment(second, entry.adds_area.omits))
        return segments


def _area_segment(area: str, omitted: str) -> Segment:
    return Segment(area.removeprefix(omitted), "area", area)
