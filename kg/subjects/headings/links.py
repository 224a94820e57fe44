"""Which term of a subject field each `$3` and `$9` belongs to.

A field of n terms has n + 1 gaps for links: one before each term, and one at its end.
"""

from collections.abc import Sequence
from enum import Enum

from kg.formats.marc.record import Subfield

Links = tuple[Subfield, ...]


class LinkLayout(Enum):
    """Where a field writes its links. Only a field that shows this is safe to take apart."""

    BEFORE = "before their terms, if it has any"
    AFTER = "one after each term"
    AT_END = "one for the whole field, at its end"
    UNCLEAR = "unclear"


def layout_of_gaps(gaps: Sequence[Links]) -> LinkLayout:
    if len(gaps) < 3 or not any(gaps[1:]):
        return LinkLayout.BEFORE
    first, *inner, last = gaps
    if first:
        return LinkLayout.UNCLEAR if _is_mixed(first, inner, last) else LinkLayout.BEFORE
    if not any(inner):
        return LinkLayout.AT_END if len(_codes(last)) == len(last) else LinkLayout.UNCLEAR
    return LinkLayout.AFTER if _is_regular(gaps[1:]) else LinkLayout.UNCLEAR


def owned_links(gaps: Sequence[Links]) -> list[Links]:
    """The links of each term. Where the layout is unclear, this is the likeliest reading."""
    *before, last = gaps
    if before[0] or not last:
        return before
    first = next(at for at, gap in enumerate(gaps) if gap)
    if first < len(before) and ("3" in _codes(last) or _is_regular(gaps[1:])):
        # The first link may close a pre-built heading.
        return [gaps[first], *[()] * (first - 1), *gaps[first + 1 :]]
    # Koha ends a field with the link of its head, which tells the gap that also holds it.
    own = next(at for at, gap in enumerate(gaps) if set(last) <= set(gap))
    return [gaps[own], *(() if at == own else gaps[at] for at in range(1, len(before)))]


def _codes(links: Links) -> set[str]:
    return {link.code for link in links}


def _is_regular(gaps: Sequence[Links]) -> bool:
    """Each gap has the same sorts of link, one of each, and no link is repeated."""
    codes = _codes(gaps[0])
    is_even = all(_codes(gap) == codes and len(gap) == len(codes) for gap in gaps)
    return is_even and len({link for gap in gaps for link in gap}) == len(codes) * len(gaps)


def _is_mixed(first: Links, inner: Sequence[Links], last: Links) -> bool:
    """Some links come before their terms and some after. Koha's closing `$9` is neither."""
    closing = _codes(tuple(link for link in last if link not in first))
    if "3" in closing:
        return True
    return "9" in closing - _codes(first) and any("9" in _codes(gap) for gap in inner)
