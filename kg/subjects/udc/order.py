"""Shelf order, as a key that any comparison of plain strings follows, SPARQL's included.

Signs become capitals in their filing order and digits become the letters a to j, so that every
sign files before the next digit. A space, which files first of all, ends a word.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from kg.core.text import fold
from kg.subjects.udc.names import bare
from kg.subjects.udc.notation import (
    SILENT,
    Notation,
    Scheme,
    UdcComponent,
    UdcKind,
    digits,
    mark_of,
)
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.periods import Period, periods_of

T = TypeVar("T")

_END = "end"  # The notation stops here.
_FILING_ORDERS: dict[Scheme, Sequence[str]] = {
    Scheme.UDC: (
        *(UdcKind.ADDITION, UdcKind.EXTENSION, _END, UdcKind.RELATION, UdcKind.FIXED_RELATION),
        *(UdcKind.LANGUAGE, UdcKind.FORM, UdcKind.PLACE, UdcKind.PEOPLE, UdcKind.TIME),
        *(UdcKind.EXTERNAL, UdcKind.NAME, UdcKind.VIEWPOINT, UdcKind.CHARACTERISTIC),
        *(UdcKind.HYPHEN, UdcKind.POINT, UdcKind.APOSTROPHE),
    ),
    Scheme.BHAP: (
        *(UdcKind.ADDITION, UdcKind.EXTENSION, _END, UdcKind.FORM, UdcKind.PLACE, UdcKind.PEOPLE),
        *(UdcKind.LANGUAGE, UdcKind.CHARACTERISTIC, UdcKind.HYPHEN, UdcKind.APOSTROPHE),
        *(UdcKind.RELATION, UdcKind.FIXED_RELATION),
        *(UdcKind.TIME, UdcKind.EXTERNAL, UdcKind.AUTHOR, UdcKind.WORK),
    ),
}
_RANKS = {
    scheme: {sign: chr(ord("A") + rank) for rank, sign in enumerate(order)}
    for scheme, order in _FILING_ORDERS.items()
}
_RISING = str.maketrans("0123456789", "abcdefghij")
_FALLING = str.maketrans("0123456789", "jihgfedcba")
# Of two ranges that start alike, general UDC files the wider first, and BHAP the narrower.
_RANGE_END = {Scheme.UDC: _FALLING, Scheme.BHAP: _RISING}
_WORDS = (UdcKind.NAME, UdcKind.EXTERNAL, UdcKind.AUTHOR, UdcKind.WORK)
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_BEFORE_ALL_YEARS = 2 * 10**6


def sort_key(notation: Notation) -> str:
    """Notations that file alike have the same key. Bad notations file last."""
    if not notation.ok:
        return "z"
    key = _sequence(notation.parts, notation.scheme)
    if notation.parts[-1].kind is UdcKind.MARK:
        key += _words(str(mark_of(notation.parts[-1].value)))
    return key


def _sequence(parts: Sequence[UdcComponent], scheme: Scheme) -> str:
    return "".join(_pieces(parts, scheme)) + _RANKS[scheme][_END]


def _pieces(parts: Sequence[UdcComponent], scheme: Scheme) -> Iterator[str]:
    ranks = _RANKS[scheme]
    ends_range = False
    for part in parts:
        if part.kind in SILENT or part.kind is UdcKind.MARK:
            continue
        if part.inner:
            yield ranks[part.kind] + _sequence(part.inner, scheme)
        elif part.kind is UdcKind.TIME:
            periods = [_period(period, scheme) for period in periods_of(part.value)]
            yield ranks[part.kind] + ranks[UdcKind.ADDITION].join(periods) + ranks[_END]
        elif part.kind in _WORDS:
            yield ranks[part.kind] + _words(bare(part.value)) + " "
        elif ends_range:
            yield digits(part.full).translate(_RANGE_END[scheme])
        else:
            is_bare = part.full[0].isdecimal() or part.kind is UdcKind.CONTINUATION
            yield ("" if is_bare else ranks[part.kind]) + digits(part.full).translate(_RISING)
        ends_range = part.kind is UdcKind.EXTENSION


def _period(period: Period, scheme: Scheme) -> str:
    """Periods file by first year. Then a century precedes its years, and a range a single date."""
    start, end = period.start, period.end
    if period.is_calendar:
        first = f"{_BEFORE_ALL_YEARS + period.first_year}{len(start.digits) if start else 0}"
        last = str(_BEFORE_ALL_YEARS + period.last_year)
    else:
        first = "9" + (start.digits if start else "")
        last = end.digits if end else ""
    key = (first + digits(start.rest if start else "")).translate(_RISING)
    if period.is_range:
        last += digits(end.rest if end else "")
        key += _RANKS[scheme][UdcKind.EXTENSION] + last.translate(_RANGE_END[scheme])
    return key


def _words(text: str) -> str:
    """Names file word by word, without regard to case or accents."""
    tokens = _TOKEN.findall(fold(text))
    return "".join(f"{_counted(token) if token.isdecimal() else token} " for token in tokens)


def _counted(number: str) -> str:
    """A number after the count of its digits, so that 9 files before 10."""
    number = number.lstrip("0")
    return f"{len(number):03}{number}"


def shelve(
    items: Iterable[T], scheme: Scheme | str = Scheme.UDC, *, text: Callable[[T], str] = str
) -> list[tuple[T, Notation]]:
    """The items in shelf order, each with its notation. Bad ones come last, in the order given.

    >>> [text for text, _ in shelve(["2", "199", "1", "10"], "bhap")]
    ['1', '10', '199', '2']
    """
    parsed = [(item, parse_notation(text(item), scheme)) for item in items]
    return sorted(parsed, key=lambda pair: total_key(pair[1]) if pair[1].ok else sort_key(pair[1]))


def total_key(notation: Notation) -> str:
    """The sort key, then the spelling, so that different notations never tie."""
    return f"{sort_key(notation)}  {notation.standard}"
