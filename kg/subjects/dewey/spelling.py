"""From a Dewey number as catalogues spell it to its digits."""

import re
import unicodedata
from dataclasses import dataclass, replace

from kg.core.errors import InputError
from kg.core.translation import Message, _

MAX_CHARACTERS = 200
MAX_DIGITS = 50

TABLE_MARK = "—"
_TABLE_ONE = re.compile(r"(?:T?1\s*)?[-‐‑–—−]+\s*(?=0)", re.IGNORECASE)
# Letters for a collection or a country (j599, C813, DEW 330), or the bracket of an optional number.
_PREFIX = re.compile(r"\[?(?:(?:[A-Z]{1,3}|[jc]|Dewey)[\s:]*)?\[?(?=[0-9])")
# Slashes and primes show where a number may be shortened.
_BODY = re.compile(r"[0-9](?:[0-9\s/'’′`.,]*[0-9])?")
_SUFFIX = re.compile(r"[./'’′\]*]*(?:\s*$|\s*(?=[(\[])|\s+(?=[^\W\d_])|(?=[sB]$))")

TOO_MANY_DIGITS = _("a Dewey number has at most {limit} digits", limit=MAX_DIGITS)
_TOO_LONG = _("a Dewey number has at most {limit} characters", limit=MAX_CHARACTERS)
_CUT = _("a Dewey number starts with three digits; a spreadsheet may have cut {number} short")


@dataclass(frozen=True, slots=True)
class DeweyNumber:
    """`from_table` is true for Table 1 notation with no base, such as —0981."""

    digits: str
    from_table: bool = False
    notes: tuple[Message, ...] = ()

    def __str__(self) -> str:
        return TABLE_MARK + self.digits if self.from_table else dotted(self.digits)


def dotted(digits: str) -> str:
    """The class number that these digits spell.

    >>> dotted("7"), dotted("70981")
    ('700', '709.81')
    """
    return f"{digits[:3]}.{digits[3:]}" if len(digits) > 3 else digits.ljust(3, "0")


def significant(number: str) -> str:
    """The digits of a class number without the zeros that only fill it up: 330 gives 33."""
    return number.replace(".", "").rstrip("0")


def read_number(text: str) -> DeweyNumber:
    """Read a number as it was typed. Raises `InputError` for anything but one Dewey number.

    >>> str(read_number("325.21/094 38"))
    '325.2109438'
    """
    if len(text) > MAX_CHARACTERS:
        raise InputError("", _TOO_LONG)
    text = "".join(map(_plain, text))
    start = len(text) - len(text.lstrip())
    table = _TABLE_ONE.match(text, start)
    prefix = table or _PREFIX.match(text, start)
    body = prefix and _BODY.match(text, prefix.end())
    if not prefix or not body:
        raise _fault(_("a Dewey number starts with three digits"), start)
    suffix = _SUFFIX.match(text, body.end())
    if not suffix:
        at = min(len(text) - len(text[body.end() :].lstrip(". /")), len(text) - 1)
        raise _fault(_("{sign!r} cannot be in a Dewey number", sign=text[at]), at)

    digits = re.sub("[^0-9]", "", body[0])
    if len(digits) > MAX_DIGITS:
        raise InputError("", TOO_MANY_DIGITS)
    extras = ("" if table else prefix[0].strip("[: "), text[suffix.end() :].strip())
    notes = tuple(_("“{text}” is not part of the number.", text=extra) for extra in extras if extra)
    dots = [dot.start() for dot in re.finditer("[.,]", text[: body.end()])]
    if table:
        if dots:
            raise _fault(_("table notation has no dot"), dots[0])
        return DeweyNumber(digits, from_table=True, notes=notes)
    _check_dot(text, body.start(), dots, digits)
    if len(digits) == 3 or dots:
        return DeweyNumber(digits, notes=notes)
    # 0981 is far likelier to be —0981 than 098.1, a class of rare books.
    number = DeweyNumber(digits, from_table=digits.startswith("09"))
    return replace(number, notes=(*notes, _("There is no dot: read as {number}.", number=number)))


def _check_dot(text: str, start: int, dots: list[int], digits: str) -> None:
    whole = re.sub("[^0-9]", "", text[start : dots[0]]) if dots else digits[:3]
    if len(whole) < 3:
        likely = dotted(digits.rjust(len(digits) + 3 - len(whole), "0"))
        raise _fault(_CUT.fill(number=likely), start)
    if len(whole) > 3:
        raise _fault(_("the dot comes after the third digit"), dots[0])
    if len(dots) > 1:
        raise _fault(_("a Dewey number has one dot"), dots[1])


def _plain(character: str) -> str:
    """The plain form of a space or a digit. It is one character, so faults keep their offsets."""
    if character.isascii():
        return character
    if character.isspace() or unicodedata.category(character) in ("Cf", "Cc"):
        return " "
    return str(unicodedata.decimal(character, character))


def _fault(cause: str, index: int) -> InputError:
    return InputError("", cause, _("character {number}", number=index + 1))
