"""The words for the kinds of component, for dates, and for the fields of a request to build."""

from kg.core.errors import InputError
from kg.core.translation import Message, joined, pgettext
from kg.subjects.udc.notation import UdcKind
from kg.subjects.udc.periods import Moment, Period

KINDS = {
    UdcKind.NUMBER: pgettext("UDC", "Class"),
    UdcKind.CONTINUATION: pgettext("UDC", "Further division"),
    UdcKind.ADDITION: pgettext("UDC", "and"),
    UdcKind.EXTENSION: pgettext("UDC", "to"),
    UdcKind.RELATION: pgettext("UDC", "in relation to"),
    UdcKind.FIXED_RELATION: pgettext("UDC", "in a fixed relation to"),
    UdcKind.GROUP: pgettext("UDC", "Grouping"),
    UdcKind.LANGUAGE: pgettext("UDC", "Language"),
    UdcKind.FORM: pgettext("UDC", "Form"),
    UdcKind.PLACE: pgettext("UDC", "Place"),
    UdcKind.PEOPLE: pgettext("UDC", "People"),
    UdcKind.TIME: pgettext("UDC", "Time"),
    UdcKind.EXTERNAL: pgettext("UDC", "Code from outside UDC"),
    UdcKind.NAME: pgettext("UDC", "Name"),
    UdcKind.VIEWPOINT: pgettext("UDC", "Point of view"),
    UdcKind.CHARACTERISTIC: pgettext("UDC", "Characteristic"),
    UdcKind.HYPHEN: pgettext("UDC", "Special auxiliary"),
    UdcKind.POINT: pgettext("UDC", "Special auxiliary"),
    UdcKind.APOSTROPHE: pgettext("UDC", "Special auxiliary"),
    UdcKind.PREFIX: pgettext("UDC", "Name of the classification"),
    UdcKind.AUTHOR: pgettext("UDC", "Author"),
    UdcKind.SECTION: pgettext("UDC", "Section"),
    UdcKind.WORK: pgettext("UDC", "Title"),
    UdcKind.MARK: pgettext("UDC", "Management mark"),
    UdcKind.UNREAD: pgettext("UDC", "Not read"),
}
_FIELDS = (
    *(pgettext("UDC", "scheme"), pgettext("UDC", "notation"), pgettext("UDC", "class")),
    *(pgettext("UDC", "auxiliary"), pgettext("UDC", "time"), pgettext("UDC", "century")),
    *(pgettext("UDC", "year"), pgettext("UDC", "author"), pgettext("UDC", "born")),
    *(pgettext("UDC", "kind"), pgettext("UDC", "title"), pgettext("UDC", "height")),
)
_BC = pgettext("UDC", "{date} BC")
_ORDINALS = {
    1: pgettext("ordinal", "{number}st"),
    2: pgettext("ordinal", "{number}nd"),
    3: pgettext("ordinal", "{number}rd"),
}


def bad_request(field: str, cause: str) -> InputError:
    """An error about one field of a request. Its name is looked up so that it is translated too."""
    return InputError(_FIELDS[_FIELDS.index(field)], cause)


def year_caption(year: int) -> str:
    """There is no year 0: the year before 1 is 1 BC."""
    return str(year) if year > 0 else _BC.fill(date=-year or 1)


def period_caption(period: Period) -> str:
    """
    >>> period_caption(Period(Moment("07", bc=True), Moment("04", bc=True), is_range=True))
    '8th century BC to 5th century BC'
    """
    start, end = (_moment(moment) if moment else "…" for moment in (period.start, period.end))
    if not period.is_range:
        return start
    if not period.end:
        return pgettext("UDC", "{start} onwards", start=start)
    if not period.start:
        return pgettext("UDC", "up to {end}", end=end)
    return pgettext("UDC", "{start} to {end}", start=start, end=end)


def _moment(moment: Moment) -> str:
    if not moment.digits:
        return pgettext("UDC", "Antiquity") if moment.bc else pgettext("UDC", "AD")
    if not moment.is_calendar:
        return joined((KINDS[UdcKind.TIME], moment.digits + moment.rest), " ")
    number = int(moment.digits)
    date = f"{number}{moment.rest}"
    if len(moment.digits) == 1:
        date = pgettext("UDC", "{ordinal} millennium", ordinal=_ordinal(number + 1))
    elif len(moment.digits) == 2:
        date = pgettext("UDC", "{ordinal} century", ordinal=_ordinal(number + 1))
    elif len(moment.digits) == 3:
        date = pgettext("UDC", "the {year}s", year=number * 10)
    return _BC.fill(date=date) if moment.bc else date


def _ordinal(number: int) -> Message:
    if number == 1:  # French writes 1er but 21e, so the first has a message of its own.
        return pgettext("ordinal", "1st")
    if number % 10 in _ORDINALS and not 11 <= number <= 13:
        return _ORDINALS[number % 10].fill(number=number)
    return pgettext("ordinal", "{number}th", number=number)
