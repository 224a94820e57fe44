"""Shelf order, as a key that any comparison of plain strings follows, SPARQL's included.

Signs become capitals in their filing order and digits become the letters a to j, so that every
sign files before the next digit. A space, which files first of all, ends a word.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from kg.core.text import fold
from kg.subjects.udc.names import bare
from kg.subjects.udc.notation import Notation, Scheme, UdcComponent, UdcKind, digits, mark_of
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.periods import Period, periods_of

_END = "end"
_FILING_ORDERS: dict[Scheme, Sequence[str]] = {
    Scheme.UDC: (
        *(UdcKind.ADDITION, UdcKind.EXTENSION, _END, UdcKind.RELATION, UdcKind.FIXED_RELATION),
        *(
            UdcKind.LANGUAGE,
            UdcKind.FORM,
            UdcKind.PLACE,
            UdcKind.PEOPLE,
            UdcKind.TIME,
            UdcKind.EXTERNAL,
            UdcKind.NAME,
        ),
        *(
            UdcKind.VIEWPOINT,
            UdcKind.CHARACTERISTIC,
            UdcKind.HYPHEN,
            UdcKind.POINT,
            UdcKind.APOSTROPHE,
        ),
    ),
    Scheme.BHAP: (
        *(
            UdcKind.ADDITION,
            UdcKind.EXTENSION,
            _END,
            UdcKind.FORM,
            UdcKind.PLACE,
            UdcKind.PEOPLE,
            UdcKind.LANGUAGE,
        ),
        *(
            UdcKind.CHARACTERISTIC,
            UdcKind.HYPHEN,
            UdcKind.APOSTROPHE,
            UdcKind.RELATION,
            UdcKind.FIXED_RELATION,
        ),
        *(UdcKind.TIME, UdcKind.EXTERNAL, UdcKind.AUTHOR, UdcKind.WORK),
    ),
}
_RANKS = {
    scheme: {sign: chr(ord("A") + rank) for rank, sign in enumerate(order)}
    for scheme, order in _FILING_ORDERS.items()
}
_RISING = str.maketrans("0123456789", "abcdefghij")
_FALLING = str.maketrans("0123456789", "jihgfedcba")
_SILENT = (UdcKind.GROUP, UdcKind.PREFIX, UdcKind.MARK)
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
        if part.kind in _SILENT:
            continue
        if part.inner:
            yield ranks[part.kind] + _sequence(part.inner, scheme)
        elif part.kind is UdcKind.TIME:
            yield ranks[part.kind] + _time(part, scheme)
        elif part.kind in _WORDS:
            yield ranks[part.kind] + _words(bare(part.value)) + " "
        elif ends_range:
            # In general UDC the wider of two ranges comes first.
            yield digits(part.full).translate(_FALLING if scheme is Scheme.UDC else _RISING)
        else:
            is_bare = part.full[0].isdecimal() or part.kind is UdcKind.CONTINUATION
            yield ("" if is_bare else ranks[part.kind]) + digits(part.full).translate(_RISING)
        ends_range = part.kind is UdcKind.EXTENSION


def _time(part: UdcComponent, scheme: Scheme) -> str:
    ranks = _RANKS[scheme]
    periods = [_period(period, scheme) for period in periods_of(part.value)]
    return ranks[UdcKind.ADDITION].join(periods) + ranks[_END]


def _period(period: Period, scheme: Scheme) -> str:
    """By first year; then a century before its years, and a range before a single date."""
    start, end = period.start, period.end
    ranks = _RANKS[scheme]
    direction = _FALLING if scheme is Scheme.UDC else _RISING
    if period.is_calendar:
        first = _year(period.first_year) + str(len(start.digits) if start else 0)
        last = _year(period.last_year)
    else:
        first = "9" + (start.digits if start else "")
        last = end.digits if end else ""
    key = (first + digits(start.rest if start else "")).translate(_RISING)
    if period.is_range:
        key += ranks[UdcKind.EXTENSION] + (last + digits(end.rest if end else "")).translate(
            direction
        )
    return key


def _year(year: int) -> str:
    return str(_BEFORE_ALL_YEARS + year)


def _words(text: str) -> str:
    """Word by word, without case or accents; 9 before 10."""
    tokens = _TOKEN.findall(fold(text))
    return "".join(f"{_counted(token) if token.isdecimal() else token} " for token in tokens)


def _counted(number: str) -> str:
    number = number.lstrip("0")
    return f"{len(number):03}{number}"


T = TypeVar("T")


def shelve(
    items: Iterable[T], scheme: Scheme | str = Scheme.UDC, *, text: Callable[[T], str] = str
) -> list[tuple[T, Notation]]:
    """Each item with its notation. Bad notations come last, in the order given.

    >>> [text for text, _ in shelve(["2", "199", "1", "10"], "bhap")]
    ['1', '10', '199', '2']
    """
    parsed = [(item, parse_notation(text(item), scheme)) for item in items]
    return sorted(parsed, key=lambda pair: total_key(pair[1]) if pair[1].ok else sort_key(pair[1]))


def total_key(notation: Notation) -> str:
    """The sort key, then the spelling, so that different notations never tie."""
    return f"{sort_key(notation)}  {notation.standard}"
