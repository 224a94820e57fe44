"""Put things in shelf order."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from kg.subjects.udc.notation import Notation, Scheme
from kg.subjects.udc.order import sort_key
from kg.subjects.udc.parser import parse_notation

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
