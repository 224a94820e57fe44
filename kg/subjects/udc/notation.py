"""A notation and its parts."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

MAX_LENGTH = 500
MAX_DEPTH = 12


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


CONNECTORS = frozenset(
    {UdcKind.ADDITION, UdcKind.EXTENSION, UdcKind.RELATION, UdcKind.FIXED_RELATION}
)
SPECIAL = frozenset({UdcKind.HYPHEN, UdcKind.POINT, UdcKind.APOSTROPHE, UdcKind.VIEWPOINT})
ENCLOSED = frozenset({UdcKind.FORM, UdcKind.PLACE, UdcKind.PEOPLE, UdcKind.TIME})


class UdcComponent(NamedTuple):
    """`text` is as typed, spaces included; `value` is its standard spelling.

    `full` restores what a shortened range leaves out: for the `.93` of `616.91/.93`, `616.93`.
    `inner` holds the parts between parentheses.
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
        return f"character {self.offset + 1}: {self.cause}"


class SyntaxFault(Exception):
    """Stops a parser. Callers see it as `Notation.error`."""

    def __init__(self, offset: int, cause: str) -> None:
        super().__init__(offset, cause)
        self.fault = Fault(offset, cause)


@dataclass(frozen=True, slots=True)
class Notation:
    """The texts of the parts always join to what was typed, even after an error."""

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
        return "".join(part.value for part in self.parts).strip()

    def __str__(self) -> str:
        return "".join(part.text for part in self.parts)


class Item(NamedTuple):
    """A line of a list: `line` is to print back, and `notation` includes any management mark."""

    line: str
    notation: str
    place: str = ""
    was_number: bool = False
    header: str = ""


def digits(text: str) -> str:
    return "".join(filter(str.isdecimal, text))


def punctuated(number: str) -> str:
    """A point after every third digit.

    >>> punctuated("1334")
    '133.4'
    """
    return ".".join(number[start : start + 3] for start in range(0, len(number), 3))


# Standing alone, after a space or after a separator: Pla7TLA would be a title.
_MARK = re.compile(
    r"(?:^ *|[ ,;|]+)(?P<format>T[LZ][ABC])"
    r"(?:[ .-]*(?P<number>[0-9]+)(?P<volume>[ /:+*(,.-][ -~À-ɏ°]*)?)? *$"
)


class Mark(NamedTuple):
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
    """The mark in a part that has been parsed."""
    found = find_mark(value)
    assert found
    return found[1]
