"""Ranges of numbers, whose end may leave out the digits it shares with the start."""

import re

_DIGIT = re.compile("[0-9]")


def restored(first: str, last: str) -> str:
    """The end of a range in full.

    >>> restored("616.91", ".93"), restored("616.91", "93"), restored("616.9", "618")
    ('616.93', '616.93', '618')
    """
    if last[0] == ".":
        # It replaces as many groups of digits as it has, but never the first.
        return first.rsplit(".", last.count("."))[0] + last
    stem, point, group = first.rpartition(".")
    # The point is often left out. But 159.96/17 and 616.123/618 end on whole numbers.
    is_near = len(last) > 1 and last[0] == first[0] and last > first[: len(last)]
    if point and last.isdecimal() and len(last) <= len(group) and last >= group and not is_near:
        return f"{stem}.{last}"
    return last


def with_sign(first: str, last: str) -> str | None:
    """The end of a range of auxiliaries that does not repeat their sign, as in 82-1/9.

    >>> with_sign("-1", "9"), with_sign(".01", "09"), with_sign("-1", "89"), with_sign("1", "9")
    ('-9', '.09', None, None)
    """
    sign, number = first[0], first[1:]
    if sign not in "-.'=" or not number[:1].isdecimal():
        return None
    if "." in number and len(last) < 3 and last[0] != "0":
        return restored(first, "." + last)
    return sign + last if last[0] == "0" or len(last) <= min(len(number), 2) else None


def runs_backwards(first: str, last: str) -> bool:
    """Judged only where both ends have the same pattern, as in 616.93/616.91."""
    return last < first and _DIGIT.sub("0", first) == _DIGIT.sub("0", last)
