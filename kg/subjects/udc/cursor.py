"""Where a parser stands in a notation, and the components that it has made so far."""

from kg.core.translation import _
from kg.subjects.udc.notation import (
    CONNECTORS,
    MAX_DEPTH,
    NEVER_CLOSED,
    Fault,
    SyntaxFault,
    UdcComponent,
    UdcKind,
)

_EXPECTED = {
    ")": _("‘)’ is expected, to close the parenthesis at character {number}"),
    "]": _("‘]’ is expected, to close the bracket at character {number}"),
}


class Cursor:
    """`signs` is `typed` with standard signs in place of their lookalikes, at the same offsets."""

    def __init__(self, typed: str, signs: str) -> None:
        self.typed = typed
        self.signs = signs
        self.at = 0
        self.taken = 0  # where the last component ends
        self.parts: list[UdcComponent] = []
        self.warnings: list[Fault] = []
        self.table = UdcKind.NUMBER  # what bare digits mean here: a subject, a place, a form
        self.depth = 0

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            cause = _("brackets are nested more than {limit} deep", limit=MAX_DEPTH)
            raise SyntaxFault(self.at, cause)

    def close(self, opening: int, sign: str) -> None:
        if self.at == len(self.signs):
            raise SyntaxFault(opening, NEVER_CLOSED[self.signs[opening]])
        if self.signs[self.at] != sign:
            raise SyntaxFault(self.at, _EXPECTED[sign].fill(number=opening + 1))
        self.depth -= 1

    def awaits_operand(self) -> bool:
        if not self.parts:
            return True
        last = self.parts[-1]
        return last.kind in CONNECTORS or last.value == "[" or last.kind is UdcKind.PREFIX

    def operand_has_number(self) -> bool:
        for part in reversed(self.parts):
            if part.kind in CONNECTORS or part.value == "[":
                break
            if part.kind is self.table:
                return True
        return False

    def add(
        self, kind: UdcKind, end: int, value: str, full: str = "", *inner: UdcComponent
    ) -> None:
        """Make a component of the text up to `end`, with any spaces that follow it."""
        self.skip_spaces(end)
        text = self.typed[self.taken : self.at]
        self.parts.append(UdcComponent(kind, text, value, full or value, inner))
        self.taken = self.at

    def extend(self, end: int) -> None:
        """Attach characters that mean nothing to the last component, so that no text is lost."""
        self.skip_spaces(end)
        last = self.parts[-1]
        self.parts[-1] = last._replace(text=last.text + self.typed[self.taken : self.at])
        self.taken = self.at

    def skip_spaces(self, start: int) -> None:
        while self.signs.startswith(" ", start):
            start += 1
        self.at = start

    def warn(self, offset: int, cause: str) -> None:
        self.warnings.append(Fault(offset, cause))
