"""Where a parser stands in a notation, and the parts that it has made so far."""

from kg.subjects.udc.notation import (
    CONNECTORS,
    MAX_DEPTH,
    Fault,
    SyntaxFault,
    UdcComponent,
    UdcKind,
)
from kg.subjects.udc.signs import shown


class Cursor:
    """`signs` is the plain spelling of `typed`, character for character."""

    def __init__(self, typed: str, signs: str) -> None:
        self.typed = typed
        self.signs = signs
        self.at = 0
        self.taken = 0  # the end of the last part made
        self.parts: list[UdcComponent] = []
        self.warnings: list[Fault] = []
        self.table = UdcKind.NUMBER  # what bare digits mean here: a subject, a place, a form
        self.depth = 0

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise SyntaxFault(self.at, f"brackets are nested more than {MAX_DEPTH} deep")

    def close(self, opening: int, sign: str, name: str) -> None:
        if self.at == len(self.signs):
            raise SyntaxFault(opening, f"this {name} is never closed")
        if self.signs[self.at] != sign:
            cause = f"{shown(sign)} is expected, to close the {name} at character {opening + 1}"
            raise SyntaxFault(self.at, cause)
        self.depth -= 1

    def awaits_term(self) -> bool:
        if not self.parts:
            return True
        last = self.parts[-1]
        return last.kind in CONNECTORS or last.value == "[" or last.kind is UdcKind.PREFIX

    def has_connector(self) -> bool:
        return any(part.kind in CONNECTORS for part in self.parts)

    def term_has_number(self) -> bool:
        for part in reversed(self.parts):
            if part.kind in CONNECTORS or part.value == "[":
                break
            if part.kind is self.table:
                return True
        return False

    def add(
        self,
        kind: UdcKind,
        end: int,
        value: str,
        full: str = "",
        *,
        inner: tuple[UdcComponent, ...] = (),
    ) -> None:
        self.skip_spaces(end)
        self.parts.append(
            UdcComponent(kind, self.typed[self.taken : self.at], value, full or value, inner)
        )
        self.taken = self.at

    def extend(self, end: int) -> None:
        """Give the last part some characters that mean nothing."""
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
