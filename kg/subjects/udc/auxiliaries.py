"""The auxiliaries of a notation being built: found, checked and put in order."""

import re

from kg.core.errors import InputError
from kg.core.text import fold
from kg.subjects.udc.notation import CONNECTORS, Notation, Scheme, UdcComponent, UdcKind
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.periods import four_digits
from kg.subjects.udc.schedule import UdcSchedule

LAST_YEAR = 2969  # from "3" on, a time is no date

# The order in which auxiliaries are cited.
_CITED = {
    Scheme.UDC: (
        *(
            UdcKind.APOSTROPHE,
            UdcKind.POINT,
            UdcKind.HYPHEN,
            UdcKind.CHARACTERISTIC,
            UdcKind.VIEWPOINT,
        ),
        *(UdcKind.PLACE, UdcKind.PEOPLE, UdcKind.TIME, UdcKind.FORM, UdcKind.LANGUAGE),
    ),
    Scheme.BHAP: (
        *(UdcKind.TIME, UdcKind.PEOPLE, UdcKind.PLACE, UdcKind.FORM, UdcKind.LANGUAGE),
        *(UdcKind.CHARACTERISTIC, UdcKind.HYPHEN, UdcKind.APOSTROPHE),
    ),
}
_SPAN = re.compile(r"\s*(-?[0-9]{1,4})\s*(?:/\s*(-?[0-9]{1,4})\s*)?")


def find_auxiliary(text: str, scheme: Scheme, schedule: UdcSchedule) -> UdcComponent:
    """`text` is a notation or a caption."""
    if text.strip()[:1].isalpha():
        text = _notation_captioned(text, scheme, schedule)
    parts = parsed(text, scheme, "auxiliary").parts
    if parts[0].kind not in _CITED[scheme] or any(part.kind in CONNECTORS for part in parts):
        raise InputError("auxiliary", f'{text!r} is not an auxiliary such as (03), (44) or "19"')
    if len(parts) > 1:
        raise InputError("auxiliary", f"{text!r} is several auxiliaries: give them one by one")
    return parts[0]


def cited(auxiliaries: list[UdcComponent], scheme: Scheme) -> str:
    ordered = sorted(auxiliaries, key=lambda part: _CITED[scheme].index(part.kind))
    return "".join(dict.fromkeys(part.value for part in ordered))


def time_auxiliary(century: str, year: str) -> str:
    """Empty if neither is given."""
    if century and year:
        raise InputError("year", "give a century or a year, not both")
    if fold(century) in ("antiquity", "antiquite"):
        return '"-"'
    if century:
        # The 19th century is "18", and the 4th before Christ is "-03".
        centuries = _span(century, "century", 30)
        return '"{}"'.format("/".join(f"{'-' * (n < 0)}{abs(n) - 1:02}" for n in centuries))
    if year:
        return '"{}"'.format("/".join(map(four_digits, _span(year, "year", LAST_YEAR))))
    return ""


def parsed(text: str, scheme: Scheme, source: str) -> Notation:
    notation = parse_notation(text, scheme)
    if notation.error:
        raise InputError(source, f"{text!r}, {notation.error}")
    return notation


def _notation_captioned(caption: str, scheme: Scheme, schedule: UdcSchedule) -> str:
    found = [
        entry
        for entry in schedule
        if not entry.notation[0].isdecimal() and fold(caption) in map(fold, entry.caption)
    ]
    # BHAP borrows UDC's places and forms where its plan has none.
    own = [entry for entry in found if entry.scheme is scheme]
    notations = sorted({e.notation for e in (own if own or scheme is Scheme.UDC else found)})
    if len(notations) != 1:
        cause = f"may be {' or '.join(notations)}" if notations else "is no known caption"
        raise InputError("auxiliary", f"{caption!r} {cause}: give the notation")
    return notations[0]


def _span(text: str, unit: str, limit: int) -> list[int]:
    match = _SPAN.fullmatch(text)
    numbers = [int(number) for number in match.groups() if number] if match else []
    if not numbers or any(number == 0 or abs(number) > limit for number in numbers):
        raise InputError(unit, f"{text!r} is no {unit} or range, such as 4, -4 (BC) or 7/16")
    if numbers != sorted(numbers):
        raise InputError(unit, f"{text!r} ends before it starts")
    return numbers
