"""The terms of a notation: its main numbers, each with the auxiliaries that bear on it."""

from collections.abc import Sequence

from kg.subjects.udc.notation import CONNECTORS, UdcComponent, UdcKind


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
