"""The years that a chronological subdivision or qualifier covers."""

import re
from functools import lru_cache
from typing import NamedTuple

from kg.core.text import fold

LATEST_YEAR = 2200


class Years(NamedTuple):
    """A span of years. Those before Christ are negative, and None is an end left open."""

    start: int | None
    end: int | None


_MAY_BE_DATE = re.compile(r"[0-9]|cle|mill", re.IGNORECASE)
_ORDINAL = r"(?:[0-9]{1,2}|[ivx]{1,5})\^?(?:er|re|eme|e)"
# One end of a span. Its groups are the number, the unit (century or millennium) and the era.
_POINT = (
    rf"(?:(?:vers|ca\.?|env\.?) ?)?({_ORDINAL}|[0-9]{{1,6}})\??"
    r" ?(siecles?|s\.|millenaires?)?"
    r" ?(?:(av|ap)[a-z]*\.? ?(?:j\.?[- ]*c\.?|jesus[- ]christ|notre ere))?"
)
_SPAN = re.compile(rf"{_POINT}(?: ?([-–/]) ?(?:{_POINT}|[.…? ]*))?\.?")
_UNTIL = re.compile(r"(?:jusqu' ?(?:au|a|en)|avant(?: le)?|origines ?-|\.{2,} ?-) ?")
_SINCE = re.compile(r"(?:depuis|apres|a partir d[eu])(?: le)? ")
_ROMAN = {"i": 1, "v": 5, "x": 10}


def parse_years(text: str) -> Years | None:
    """The years that a text covers, or None unless the whole text is a date.

    >>> parse_years("5e siècle av. J.-C."), parse_years("1945-....")
    (Years(start=-500, end=-401), Years(start=1945, end=None))
    """
    return _years(fold(text)) if _MAY_BE_DATE.search(text) else None


@lru_cache(maxsize=20_000)
def _years(text: str) -> Years | None:
    until, since = _UNTIL.match(text), _SINCE.match(text)
    opening = until or since
    span = _SPAN.fullmatch(text, opening.end() if opening else 0)
    if not span:
        return None
    first, unit, era, dash, last, last_unit, last_era = span.groups()
    if first.isdigit() and len(first) < 3 and not (unit or era or dash or opening):
        return None
    # In "5e-4e siècles av. J.-C." the unit and the era are given once, for both ends.
    start = _bounds(first, unit or (None if first.isdigit() else last_unit), era or last_era)
    end = _bounds(last, last_unit, last_era) if last else start
    if not start or not end or max(*start, *end) > LATEST_YEAR:
        return None
    is_open = since or (dash and not last)
    return Years(None if until else start[0], None if is_open else end[1])


def _bounds(number: str, unit: str | None, era: str | None) -> tuple[int, int] | None:
    if unit is None:
        if not number.isdigit():
            return None
        first = last = int(number)
    else:
        length = 1000 if unit.startswith("m") else 100
        last = _ordinal_value(number) * length
        first = last - length + 1
    return (-last, -first) if era == "av" else (first, last)


def _ordinal_value(ordinal: str) -> int:
    number = ordinal.rstrip("^emr")
    if number.isdigit():
        return int(number)
    values = [_ROMAN[letter] for letter in number]
    following = [*values[1:], 0]
    return sum(-this if this < then else this for this, then in zip(values, following, strict=True))
