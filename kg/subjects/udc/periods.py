"""The auxiliary of time, which is the date or period between quotation marks."""

import re
from typing import NamedTuple

from kg.core.translation import _
from kg.subjects.udc.notation import NEVER_CLOSED, SyntaxFault, shown

# A moment is digits, then a month and day or a subdivision, then any marks for unknown digits.
_MOMENT = re.compile(
    r" *(?:(?P<era>[-+]?) *(?P<digits>[0-9]+)(?P<rest>(?:\.[0-9]+)*)"
    r"""(?:[.…xX?*]+|-+(?= *[/"]))?|(?P<whole_era>[-+])|\.+|…)? *"""
)
_FAR = 10**6  # This year stands for the open end of a period.


class Moment(NamedTuple):
    """One digit is a millennium, two a century, three a decade, four a year, none a whole era."""

    digits: str
    bc: bool = False
    rest: str = ""

    @property
    def is_calendar(self) -> bool:
        """Whether it is a date. From "3" on, UDC lists seasons, durations and geological ages."""
        return self.bc or self.digits < "3"

    @property
    def years(self) -> tuple[int, int]:
        if self.digits:
            low, high = int(self.digits.ljust(4, "0")), int(self.digits.ljust(4, "9"))
        else:
            low, high = 0, _FAR
        return (-high, -low) if self.bc else (low, high)


class Period(NamedTuple):
    """A single moment, or a range, of which one end may be open (`None`)."""

    start: Moment | None
    end: Moment | None
    is_range: bool = False

    @property
    def is_calendar(self) -> bool:
        return all(moment.is_calendar for moment in (self.start, self.end) if moment)

    @property
    def first_year(self) -> int:
        return self.start.years[0] if self.start else -_FAR

    @property
    def last_year(self) -> int:
        return self.end.years[1] if self.end else _FAR


def read_periods(text: str, offset: int = 0) -> tuple[list[Period], int]:
    """The periods within the quotation marks that open at `offset`, and the offset after them."""
    periods = []
    at = offset
    while True:
        period, at = _period(text, at + 1)
        sign = text[at : at + 1]
        if not sign or '"' not in text[at:]:
            raise SyntaxFault(offset, NEVER_CLOSED['"'])
        if sign not in '"+:,':
            raise SyntaxFault(at, _("{sign} cannot be part of a date", sign=shown(sign)))
        if not (period.start or period.end or period.is_range or text[at - 1] in ".…"):
            raise SyntaxFault(at, _('a date is missing, such as "19" or "1914/1918"'))
        periods.append(period)
        if sign == '"':
            return periods, at + 1


def periods_of(value: str) -> list[Period]:
    """The periods in the value of a time component, which the parser has already checked.

    >>> [(period.first_year, period.last_year) for period in periods_of('"1936/39"')]
    [(1936, 1939)]
    """
    return read_periods(value)[0]


def four_digits(year: int) -> str:
    return f"{year:05}" if year < 0 else f"{year:04}"


def _period(text: str, at: int) -> tuple[Period, int]:
    start, after = _moment(text, at)
    sign = text[after : after + 1]
    # Catalogues often write "1939-1945".
    if sign != "/" and not (sign == "-" and start and start.digits):
        return Period(start, start), after
    end, finish = _moment(text, after + 1)
    if not (start or end):
        raise SyntaxFault(after, _("a range of time needs a date on one side at least"))
    if start and end and start.digits and end.digits:
        start, end = _completed(start, end)
    period = Period(start, end, is_range=True)
    if period.is_calendar and period.last_year < period.first_year:
        raise SyntaxFault(after + 1, _("this period ends before it starts"))
    return period, finish


def _moment(text: str, at: int) -> tuple[Moment | None, int]:
    match = _MOMENT.match(text, at)
    assert match  # every piece of the pattern is optional
    if match["whole_era"]:
        return Moment("", bc=match["whole_era"] == "-"), match.end()
    if not match["digits"]:
        return None, match.end()
    moment = Moment(match["digits"][:4], match["era"] == "-", match["digits"][4:] + match["rest"])
    is_date = len(match["digits"]) in (6, 8)  # "19450508"
    if len(match["digits"]) > 4 and moment.digits < "3" and not (moment.bc or is_date):
        raise SyntaxFault(match.start("digits") + 4, _("a year has four digits"))
    return moment, match.end()


def _completed(start: Moment, end: Moment) -> tuple[Moment, Moment]:
    """Restore the digits left out of "1936/39" and of "711/1492"."""
    if (len(start.digits), len(end.digits)) == (3, 4) and end.is_calendar and not start.bc:
        is_year = start.digits > end.digits  # else a decade
        return (start._replace(digits="0" + start.digits) if is_year else start), end
    missing = len(start.digits) - len(end.digits)
    if len(start.digits) < 4 or missing <= 0 or start.bc or end.bc or not start.is_calendar:
        return start, end
    year = int(start.digits[:missing] + end.digits)
    if year < int(start.digits):
        if end.is_calendar and missing < 3 and 0 <= end.years[1] - int(start.digits) < 1000:
            return start, end  # "1789/18" runs to the 19th century
        year += 10 ** len(end.digits)  # "1998/02"
    return start, end._replace(digits=f"{year:04}")
