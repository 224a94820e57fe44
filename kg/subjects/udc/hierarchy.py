"""Which notations are broader than which."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from os.path import commonprefix

from kg.subjects.udc.notation import CONNECTORS, UdcComponent, UdcKind
from kg.subjects.udc.schedule import lookup_key

_RELATIONS = (UdcKind.RELATION, UdcKind.FIXED_RELATION)
_DIVISIBLE = re.compile(r"""(?:\(=?|"-?|[-=']|)[0-9]+""")
_SILENT = (UdcKind.GROUP, UdcKind.PREFIX)


def broader_keys(parts: Sequence[UdcComponent], is_known: Callable[[str], bool]) -> list[str]:
    """The lookup keys of the nearest known notations: one for each side of a relation."""
    parts = [part for part in parts if part.kind not in _SILENT]
    own = _key(parts)
    found: list[str] = []
    for ladder in (_ladder(parts), *map(_ladder, _related_terms(parts))):
        key = next((key for key in ladder if len(key) < len(own) and is_known(key)), None)
        if key and not any(other.startswith(key) or f":{key}" in other for other in found):
            found = [other for other in found if not key.startswith(other)] + [key]
    return found


def _related_terms(parts: Sequence[UdcComponent]) -> Iterator[Sequence[UdcComponent]]:
    """What follows each colon. A notation with + is narrower than none of its terms."""
    if all(part.kind is not UdcKind.ADDITION for part in parts):
        colons = [index for index, part in enumerate(parts) if part.kind in _RELATIONS]
        for colon, end in pairwise([*colons, len(parts)]):
            yield parts[colon + 1 : end]


def _ladder(parts: Sequence[UdcComponent]) -> Iterator[str]:
    """The notation's key, then ever shorter ones."""
    kinds = [part.kind for part in parts]
    if UdcKind.ADDITION in kinds:
        starts = [0, *(index + 1 for index, kind in enumerate(kinds) if kind is UdcKind.ADDITION)]
        yield from _shortened("", _shared([parts[start] for start in starts]))
        return
    end = len(parts)
    while end:
        yield _key(parts[:end])
        width = 3 if end > 2 and kinds[end - 2] is UdcKind.EXTENSION else 1
        last = _shared([parts[end - width], parts[end - 1]])
        end -= width
        yield from _shortened("".join(part.value for part in parts[:end]).replace(".", ""), last)


def _shared(parts: Sequence[UdcComponent]) -> str:
    return commonprefix([lookup_key(part.full) for part in parts])  # noqa: RUF071


def _shortened(stem: str, last: str) -> Iterator[str]:
    if _DIVISIBLE.fullmatch(last):
        while last[-1:].isdecimal() or last == '"-':
            yield stem + last
            last = last[:-1]


def _key(parts: Sequence[UdcComponent]) -> str:
    return lookup_key("".join(part.value for part in parts))


def auxiliaries_by_number(parts: Sequence[UdcComponent]) -> dict[int, list[int]]:
    """By index in `parts`. An auxiliary after a range or a group bears on all of its numbers.

    >>> from kg.subjects.udc.parser import parse_notation
    >>> auxiliaries_by_number(parse_notation("[32:94](44)+91").parts)
    {1: [5], 3: [5], 7: []}
    """
    numbers: dict[int, list[int]] = {}
    current: list[int] = []
    leading: list[int] = []  # as in (44)94
    openings: list[int] = []
    for index, part in enumerate(parts):
        if part.kind is UdcKind.NUMBER:
            numbers[index] = leading.copy()
            current.append(index)
        elif part.value == "[":
            openings.append(index)
            current = []
        elif part.value == "]":
            start = openings.pop() if openings else 0
            current = [number for number in numbers if number >= start]
        elif part.kind in CONNECTORS:
            following = parts[index + 1].kind
            if part.kind is not UdcKind.EXTENSION and following in (UdcKind.NUMBER, UdcKind.GROUP):
                current, leading = [], []
        elif current:
            for number in current:
                numbers[number].append(index)
        else:
            leading.append(index)
    return numbers
