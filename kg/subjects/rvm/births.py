"""When a person may have been born, from the dates in the name."""

import re
from typing import NamedTuple

from kg.core.text import fold

_LIFETIME = 100
_ROUGHLY = 10

_BEFORE_CHRIST = re.compile(r"\bav(ant|\.)? ?j|\bb\. ?c\b")
_CENTURY = re.compile(r"\b([0-9]{1,2})(?:e|er|eme)\b.*\bs(iecles?|\.)")
_YEAR = re.compile(r"(?<![0-9])([0-9]{2}\.\.|[0-9]{3}\.(?=-)|[0-9]{1,4})")
_NOT_A_BIRTH = re.compile(r"(-|\b(m|d|mort|morte|decede|decedee|fl|epoque|acti\w+)\b)[^0-9]*$")
_DOUBT = re.compile(r"\b(ca|env|environ|vers|approximativement|ou)\b|\?")


class BirthYears(NamedTuple):
    earliest: int
    latest: int


def birth_years(dates: str) -> BirthYears | None:
    """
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
