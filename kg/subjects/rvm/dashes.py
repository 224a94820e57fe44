"""Subdivisions that were typed after dashes, given their subfields."""

import re
from collections.abc import Callable, Iterable, Iterator

from kg.core.text import fold
from kg.formats.marc.record import Subfield
from kg.subjects.rvm.subjects import is_place_name
from kg.subjects.rvm.tables import bundled_tables

# In "1961---Portraits" the first hyphen belongs to the dates.
_DASH = re.compile(r"( ?--(?!-) ?| - | ?[–—] ?)")
_PERIOD = re.compile(r"(ca |Jusqu'à |Avant )?[0-9]|.*, [0-9]{3,4}(-[0-9]*)?$")

# Given the text before a single dash, the dash and the text after it.
Separates = Callable[[str, str, str], bool]


def split_at_dashes(subfields: Iterable[Subfield], separates: Separates) -> Iterator[Subfield]:
    """Two hyphens always separate. A single dash may be part of a name."""
    for code, value in subfields:
        first, *others = _pieces(value, separates)
        if first:
            yield Subfield(code, first)
        yield from (Subfield(_code(other), other) for other in others if other)


def _pieces(value: str, separates: Separates) -> list[str]:
    first, *rest = _DASH.split(value)
    pieces = [first]
    for dash, text in zip(rest[::2], rest[1::2], strict=True):
        if "--" in dash or separates(pieces[-1], dash, text):
            pieces.append(text)
        else:
            pieces[-1] += dash + text
    return [piece.strip() for piece in pieces]


def _code(text: str) -> str:
    if _PERIOD.match(text):
        return "y"
    if fold(text) in map(fold, bundled_tables().form_terms):
        return "v"
    return "z" if is_place_name(text) else "x"
