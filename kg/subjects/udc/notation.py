"""A UDC notation, its components and its faults. The public API calls the components `parts`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from kg.core.translation import _, pgettext

MAX_LENGTH = 500
MAX_DEPTH = 12

NEVER_CLOSED = {
    "(": _("this parenthesis is never closed"),
    "[": _("this bracket is never closed"),
    '"': _("this quotation mark is never closed"),
}
# A mark stands alone or follows a space or a separator, for in Pla7TLA the letters are a title's.
_MARK = re.compile(
    r"(?:^ *|[ ,;|]+)(?P<format>T[LZ][ABC])"
    r"(?:[ .-]*(?P<number>[0-9]+)(?P<volume>[ /:+*(,.-][ -~À-ɏ°]*)?)? *$"
)


class Scheme(StrEnum):
    """General UDC, or its variant at the BHAP philosophy library, whose numbers differ."""

    UDC = "udc"
    BHAP = "bhap"


class UdcKind(StrEnum):
    NUMBER = "number"  # 621.39
    CONTINUATION = "continuation"  # the 51 of 354(44)51
    ADDITION = "addition"  # +
    EXTENSION = "extension"  # /
    RELATION = "relation"  # :
    FIXED_RELATION = "fixed-relation"  # ::
    GROUP = "group"  # [ or ]
    LANGUAGE = "language"  # =111
    FORM = "form"  # (03)
    PLACE = "place"  # (44)
    PEOPLE = "people"  # (=111)
    TIME = "time"  # "19"
    EXTERNAL = "external"  # *433
    NAME = "name"  # A/Z
    VIEWPOINT = "viewpoint"  # .001
    CHARACTERISTIC = "characteristic"  # -02 to -05
    HYPHEN = "hyphen"  # -1/-9
    POINT = "point"  # .01/.09
    APOSTROPHE = "apostrophe"  # '1/'9
    PREFIX = "prefix"  # UDC, CDU, УДК
    AUTHOR = "author"  # the Pla of 1"-0397"Pla7Res
    SECTION = "section"  # its 7
    WORK = "work"  # its Res
    MARK = "mark"  # TLB 1234
    UNREAD = "unread"  # what follows a fault


CONNECTORS = {UdcKind.ADDITION, UdcKind.EXTENSION, UdcKind.RELATION, UdcKind.FIXED_RELATION}
SILENT = {UdcKind.GROUP, UdcKind.PREFIX}  # These add nothing to a caption or to the shelf order.
# Auxiliaries qualify a number. The meaning of a special one, unlike a common one, depends on it.
SPECIAL = {UdcKind.HYPHEN, UdcKind.POINT, UdcKind.APOSTROPHE, UdcKind.VIEWPOINT}
PARENTHESISED = {UdcKind.FORM, UdcKind.PLACE, UdcKind.PEOPLE}
COMMON = PARENTHESISED | {UdcKind.TIME, UdcKind.LANGUAGE, UdcKind.CHARACTERISTIC}


class UdcComponent(NamedTuple):
    """`text` is as typed, spaces included; `value` is its standard spelling.

    `full` restores what a shortened range leaves out: for the `.93` of `616.91/.93`, `616.93`.
    `inner` holds the components between parentheses.
    """

    kind: UdcKind
    text: str
    value: str
    full: str
    inner: tuple["UdcComponent", ...] = ()


class Fault(NamedTuple):
    """What is wrong or doubtful at one character (`offset` counts from 0)."""

    offset: int
    cause: str

    def __str__(self) -> str:
        return _("character {number}: {cause}", number=self.offset + 1, cause=self.cause)


class SyntaxFault(Exception):
    """Stops a parser. Callers see it as `Notation.error`."""

    def __init__(self, offset: int, cause: str) -> None:
        super().__init__(offset, cause)
        self.fault = Fault(offset, cause)


@dataclass(frozen=True, slots=True)
class Notation:
    """The texts of the components always join to what was typed, even after an error."""

    scheme: Scheme
    parts: tuple[UdcComponent, ...]
    error: Fault | None = None
    warnings: tuple[Fault, ...] = ()

    @property
    def ok(self) -> bool:
        return self.error is None

    @property
    def standard(self) -> str:
        """The notation with straight quotes and without stray spaces."""
        return spelt(self.parts).strip()

    def __str__(self) -> str:
        return "".join(part.text for part in self.parts)


class Item(NamedTuple):
    """A line of a list. `line` is kept to be printed back; `notation` includes any `Mark`.

    `was_number` means that a spreadsheet held it as a number, and so may have dropped zeros.
    """

    line: str
    notation: str
    place: str = ""
    was_number: bool = False
    header: str = ""


def spelt(parts: Iterable[UdcComponent]) -> str:
    return "".join(part.value for part in parts)


def shown(sign: str) -> str:
    """A sign as a message names it: in quotation marks, or by its code if it cannot be printed."""
    return pgettext("UDC", "‘{sign}’", sign=sign) if sign.isprintable() else f"U+{ord(sign):04X}"


def digits(text: str) -> str:
    return "".join(filter(str.isdecimal, text))


def punctuated(number: str) -> str:
    """The digits with a point after every third one, as UDC writes them.

    >>> punctuated("1334")
    '133.4'
    """
    return ".".join(number[start : start + 3] for start in range(0, len(number), 3))


class Mark(NamedTuple):
    """BHAP's management mark, which follows the notation: a book's format and running number."""

    format: str
    number: str = ""
    volume: str = ""

    def __str__(self) -> str:
        return f"{self.format} {self.number}{self.volume}".strip()


def find_mark(text: str) -> tuple[int, Mark] | None:
    """The mark that ends `text`, and where it starts.

    >>> find_mark("1(09) TLB 204/2")
    (5, Mark(format='TLB', number='204', volume='/2'))
    """
    match = _MARK.search(text)
    if not match:
        return None
    volume = re.sub(" +", " ", match["volume"] or "").rstrip()
    return match.start(), Mark(match["format"], match["number"] or "", volume)


def mark_of(value: str) -> Mark:
    """The mark in the value of a component that the parser has found to be one."""
    found = find_mark(value)
    assert found
    return found[1]
