"""From a period as people give it to its notation."""

import re
from collections.abc import Iterable

from kg.core.errors import InputError
from kg.core.text import fold
from kg.subjects.dewey.schedule import DeweySchedule
from kg.subjects.dewey.spelling import dotted, significant
from kg.subjects.dewey.tables import TableEntry, bundled_tables

_CENTURY = re.compile(r"([0-9]{1,2}) ?(?:e|eme|er|st|nd|rd|th)(?:[ -](?:century|siecle|s\.?))?")
_YEARS = re.compile(r"(-?[0-9]{1,5})(?: ?(?:[-/–]|\.\.) ?(-?[0-9]{1,5}))?")
_HISTORY_NUMBER = re.compile(r"9[3-9][0-9]\.[0-9]+")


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
        raise InputError("", f"{text} is a period of history, which needs the history option")
    years = read_years(text)
    fitting = [
        period
        for period in periods
        if period.notation == text
        or (years and period.first_year <= years[0] and years[1] <= period.last_year)
    ]
    if fitting:
        return min(fitting, key=lambda p: (p.last_year - p.first_year, -len(p.notation)))
    if years:
        raise InputError("", f"no single period holds {text}: give the years that matter most")
    raise InputError(
        "", f"{text!r} is no period: give a year, 1914-1918, 20th century, or a notation like 0904"
    )


def history_period(text: str, area: str, schedule: DeweySchedule) -> str:
    """The digits of a period of this area, from its number in 930–990 or that number's caption."""
    named = (
        known.notation
        for known in schedule.classes.values()
        if _period_digits(known.notation, area) and fold(text) in map(fold, known.words)
    )
    number = text if _HISTORY_NUMBER.fullmatch(text) else next(named, "")
    if digits := _period_digits(number, area):
        return digits
    history = dotted("9" + area)
    raise InputError(
        "", f"{text!r} is no period of area {area}: give its number in history, under {history}"
    )


def _period_digits(number: str, area: str) -> str:
    found = re.fullmatch(f"{bundled_tables().history_stem(area)}([1-9]+)", significant(number))
    return found[1] if found else ""
