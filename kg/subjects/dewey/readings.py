"""Every way in which the tables can account for the digits of a number, likeliest first."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from kg.subjects.dewey.spelling import dotted
from kg.subjects.dewey.tables import (
    COMMON,
    HISTORY_PERIOD,
    AreaRule,
    Base,
    DeweyTables,
    TableEntry,
    TableLine,
)

_ZEROS = re.compile("(?<=[1-9])0+(?=[1-9])")
_PLACE = "09"

MAX_READINGS = 8


class Segment(NamedTuple):
    """Some digits as written, and the `notation` they stand for: 759.4 writes area 44 as 4.

    `rule` is the table entry or the listed base that accounts for them, if there is one.
    """

    text: str
    kind: str
    notation: str
    rule: TableEntry | Base | None = None


@dataclass(frozen=True, slots=True)
class Split:
    """One way to cut a number up. With captions, it becomes a `Reading`."""

    segments: tuple[Segment, ...] = ()
    unusual: bool = False

    def __add__(self, other: "Split") -> "Split":
        return Split(self.segments + other.segments, self.unusual or other.unusual)

    @property
    def area(self) -> str:
        return next((part.notation for part in self.segments if part.kind == "area"), "")

    @property
    def unexplained(self) -> int:
        return sum(len(part.text) for part in self.segments if part.kind == "unexplained")


class NumberReader:
    """Make one for each number. It caches the endings that it has read, or time would explode."""

    def __init__(self, tables: DeweyTables) -> None:
        self.tables = tables
        self._follow = cache(self._follow_anew)

    def splits(self, digits: str) -> list[Split]:
        """The splits of a class number, given without its final zeros. There is always one."""
        for stem in self.tables.number_stems:
            inner = digits.removeprefix(stem)
            if inner != digits and inner and not re.match("0+9", inner):
                return [_under(stem, split) for split in self._splits(inner)]
        return self._splits(digits)

    def table_splits(self, digits: str) -> list[Split]:
        """The splits of Table 1 notation that has no base before it."""
        return self._follow(digits, COMMON, "", "")

    def _splits(self, digits: str) -> list[Split]:
        starts = [*self._by_base(digits), *self._by_subdivision(digits)]
        whole = [Split((Segment(digits, "base", digits),))]
        # The sort is stable: among equals, a listed base and then the earliest zero come first.
        starts.sort(key=lambda splits: _doubt(splits[0]))
        starts.insert(sum(not _is_outdated(splits[0]) for splits in starts), whole)
        best, *others = starts
        rivals = [
            split
            for splits in others
            for split in splits
            if split.area and _rivals(split, best[0]) and not split.unexplained
        ]
        return [*best, *rivals][:MAX_READINGS]

    def _by_base(self, digits: str) -> Iterator[list[Split]]:
        """The splits that start from the longest listed base that fits the number."""
        stems = [(stem, base) for base in self.tables.bases if (stem := _stem(base, digits))]
        for stem, base in sorted(stems, key=lambda found: -len(found[0])):
            rest = digits[len(stem) :]
            head = Split((Segment(stem, "base", stem, base),), base.unusual)
            if not base.adds_area.ranges:
                tails = [tail for tail in self._follow(rest, base.then, "", "") if tail.area]
            elif area := self._area(rest, base.adds_area):
                head += Split((area,))
                tails = self._follow(rest[len(area.text) :], base.then, "", area.notation)
            else:
                continue
            if tails:
                yield [head + tail for tail in tails]
                return

    def _by_subdivision(self, digits: str) -> Iterator[list[Split]]:
        """The splits for each zero at which a standard subdivision (Table 1) could start."""
        for zeros in _ZEROS.finditer(digits):
            stem, rest = digits[: zeros.start()], digits[zeros.end() - 1 :]
            if self.tables.is_own_number(digits[: zeros.end() + 1]):
                continue
            head = Split((Segment(stem, "base", stem),))
            found = self._read(rest, COMMON, "", then=self.tables.after_place.get(stem, ""))
            # Cataloguers often write 09 for 009. That reading is kept only if an area follows.
            is_short = len(zeros[0]) < self.tables.standard_zeros(stem)
            if tails := list(filter(_opens_with_place if is_short else _convincing, found)):
                yield [head + _after_zeros(zeros[0][1:], tail) for tail in tails]

    def _follow_anew(self, digits: str, table: str, optionally: str, area: str) -> list[Split]:
        """The splits that explain the most digits, by `table` or by the one an option allows."""
        if not digits:
            return [Split()]
        found = self._read(digits, table, area)
        found += [replace(split, unusual=True) for split in self._read(digits, optionally, area)]
        return _fullest(found) or [Split((Segment(digits, "unexplained", digits),))]

    def _read(self, digits: str, table: str, area: str, *, then: str = "") -> list[Split]:
        """The splits by the table's best-fitting entry, and by a period of the area's history."""
        periods: list[Split] = []
        others: list[list[Split]] = []
        for line in self.tables.lines(table):
            if not (segments := self._fit(digits, line, area)):
                continue
            entry, head = line.entry, Split(segments)
            rest = digits[sum(len(segment.text) for segment in segments) :]
            tables = (then, "") if then and entry.optionally else (entry.then, entry.optionally)
            splits = [head + tail for tail in self._follow(rest, *tables, head.area or area)]
            if entry.kind == HISTORY_PERIOD:
                periods += splits
            else:
                others.append(splits)
        return _fullest(periods + min(others, key=_vagueness, default=[]))

    def _fit(self, digits: str, line: TableLine, area: str) -> tuple[Segment, ...]:
        """The segments that one entry takes from the start of `digits`; none if it does not fit."""
        entry = line.entry
        is_period = entry.kind == HISTORY_PERIOD
        lead = line.zeros + (self.tables.period_zeros(entry, area) if is_period else entry.notation)
        if not digits.startswith(lead):
            return ()
        rest = digits[len(lead) :]
        if entry.adds_area.ranges:
            added = self._area(rest, entry.adds_area)
            if added or entry.area_is_optional:
                opening = Segment(lead, entry.kind, entry.notation, entry)
                return (opening, added) if added else (opening,)
            return ()
        more = _run(rest)[: entry.adds_digits]
        if not (entry.notation + more).strip("0"):
            return ()
        notation = more if is_period else entry.notation + more
        return (Segment(lead + more, entry.kind, notation, entry),)

    def _area(self, digits: str, rule: AreaRule) -> Segment | None:
        notation = rule.omits + _run(digits)
        if notation == rule.omits or not rule.allows(rule.omits + digits):
            return None
        notation = self.tables.undivided(notation)
        return Segment(notation.removeprefix(rule.omits), "area", notation)


def _run(digits: str) -> str:
    """Areas, periods and peoples are written without a zero, so the next zero ends them."""
    return digits.partition("0")[0]


def _stem(base: Base, digits: str) -> str:
    if base.stem_pattern:
        match = base.stem_pattern.match(dotted(digits))
        return match[0].replace(".", "") if match else ""
    if not digits.startswith(base.stem):
        return ""
    return "" if base.exception and base.exception.fullmatch(dotted(digits)) else base.stem


def _fullest(splits: list[Split]) -> list[Split]:
    least = min((split.unexplained for split in splits), default=0)
    return [split for split in splits if split.unexplained == least][:MAX_READINGS]


def _vagueness(splits: list[Split]) -> tuple[int, int]:
    """A sort key: fewest unexplained digits first, and then the longest table entry."""
    entry = splits[0].segments[0].rule
    return splits[0].unexplained, -len(entry.notation) if isinstance(entry, TableEntry) else 0


def _area_lead(split: Split) -> Segment | None:
    """The segment that brings in the first area."""
    pairs = zip(split.segments, split.segments[1:], strict=False)
    return next((lead for lead, segment in pairs if segment.kind == "area"), None)


def _is_sure(split: Split) -> bool:
    """Whether a listed base or —09 brings in the area. Other zeros are often the schedule's own."""
    lead = _area_lead(split)
    is_listed = isinstance(split.segments[0].rule, Base)
    return lead is not None and (is_listed or lead.notation.startswith(_PLACE))


def _opens_with_place(tail: Split) -> bool:
    return tail.segments[0].notation.startswith(_PLACE) and bool(tail.area)


def _convincing(tail: Split) -> bool:
    """Without the schedules, only an area or a whole —09 shows that a zero opens a subdivision."""
    if not tail.segments[0].notation.startswith(_PLACE):
        # Only kinds of people and the like stand before another subdivision that holds the area.
        direct = _area_lead(tail) is tail.segments[0] or tail.segments[0].notation >= "08"
        return direct and not tail.unexplained and (len(tail.area) > 1 or _is_sure(tail))
    return bool(tail.area) or not tail.unexplained


def _is_outdated(split: Split) -> bool:
    rule = split.segments[0].rule
    return isinstance(rule, Base) and rule.unusual


def _doubt(split: Split) -> tuple[bool, bool, bool]:
    """A sort key that puts the likeliest split first."""
    return _is_outdated(split), not split.area, not _is_sure(split)


def _area_starts(split: Split) -> list[int]:
    starts, at = [], 0
    for segment in split.segments:
        if segment.kind == "area":
            starts.append(at)
        at += len(segment.text)
    return starts


def _rivals(split: Split, best: Split) -> bool:
    """Whether it finds an area that the best reading has not already accounted for otherwise."""
    start = _area_starts(split)[0]
    taken = _area_starts(best)
    return start not in taken and (not taken or start < taken[0] or best.unexplained > 0)


def _after_zeros(zeros: str, split: Split) -> Split:
    first, *rest = split.segments
    return replace(split, segments=(first._replace(text=zeros + first.text), *rest))


def _under(stem: str, split: Split) -> Split:
    """Join an outer base to that of the whole number which follows it, as in 016.944."""
    first, *rest = split.segments
    return replace(split, segments=(Segment(stem + first.text, "base", stem + first.text), *rest))
