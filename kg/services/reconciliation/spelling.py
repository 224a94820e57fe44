"""When a typed heading is surely the same as a label."""

import unicodedata
from collections.abc import Callable
from difflib import SequenceMatcher

from kg.core.text import fold
from kg.store.index.keys import search_key, unordered
from kg.subjects.headings.parse import parse_heading


def parts_of(text: str) -> list[str]:
    """The head and subdivisions, without the full stop that MARC 21 puts at the end."""
    return [part.text.rstrip(". ") for part in parse_heading(text).parts]


def same_part(typed: str, label: str) -> bool:
    """Case aside, `typed` may lack accents, but may not add or change one: péché is not pêche."""
    return _compact(typed) == _compact(label) and set(_accents(typed)) <= set(_accents(label))


def same_heading(typed: list[str], label: list[str]) -> bool:
    return len(typed) == len(label) and all(map(same_part, typed, label))


def same_accents(typed: list[str], label: list[str]) -> bool:
    """Text in unaccented capitals tells nothing of its accents."""
    text = " ".join(typed)
    shouted = text.isupper() and text.isascii()
    return not shouted and list(map(_accents, typed)) == list(map(_accents, label))


def is_reversal(one: list[str], other: list[str], is_place: Callable[[str], bool]) -> bool:
    """Whether the 2019 reform leads from one heading to the other: a place has left the head.

    Other changes of order change the meaning: "Histoire -- Philosophie" is not
    "Philosophie -- Histoire", and two places may not trade sides.
    """
    if len(one) != len(other) or len(one) < 2 or is_place(one[0]) == is_place(other[0]):
        return False
    return same_heading(sorted(one, key=is_place), sorted(other, key=is_place))


def similarity(typed: str, label: str) -> float:
    """From 0 to 1, whatever the order of the words."""
    one, other = search_key(typed), search_key(label)
    pairs = ((one, other), (unordered(one), unordered(other)))
    return max(SequenceMatcher(None, *pair).ratio() for pair in pairs)


def _compact(text: str) -> str:
    return fold(text).replace("-", "").replace(" ", "")


def _accents(text: str) -> list[str]:
    """Each accent, with the position of its letter."""
    marked, position = [], 0
    for character in unicodedata.normalize("NFD", text):
        if unicodedata.combining(character):
            marked.append(f"{position}{character}")
        else:
            position += len(_compact(character))
    return marked
