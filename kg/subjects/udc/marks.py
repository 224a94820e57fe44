"""BHAP management marks: a format (TLA to TZC), a running number, perhaps a volume."""

import re
from typing import NamedTuple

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
