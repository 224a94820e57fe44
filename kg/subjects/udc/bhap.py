"""BHAP's grammar: UDC's, with authors and works, and with points and spaces that mean nothing."""

import re
import unicodedata

from kg.subjects.udc.grammar import NotationReader
from kg.subjects.udc.notation import Fault, SyntaxFault, UdcComponent, UdcKind, punctuated

YEARS_AFTER_BIRTH = 30

_LETTERS = r"[^\W\d_](?:[^\W\d_]|[\u0300-\u036f]|['-](?=[^\W\d_]))*"
_AUTHOR = re.compile(rf"(?P<author>{_LETTERS})(?:(?P<section>[0-9]+)(?P<work>{_LETTERS})?)?")
_SECTIONS = re.compile("[1379]$|8[0-9]")
_YEAR = re.compile(r'"[-+]?[0-9]{4}"')
_IDLE = " .…"


def is_author_year(part: UdcComponent) -> bool:
    return _YEAR.fullmatch(part.value) is not None


class BhapReader(NotationReader):
    """Reads the text without its points and spaces, which `respaced` then gives back."""

    def __init__(self, typed: str, signs: str) -> None:
        self.offsets = [offset for offset, sign in enumerate(signs) if sign not in _IDLE]
        self.spaced = typed
        super().__init__(
            "".join(typed[offset] for offset in self.offsets),
            "".join(signs[offset] for offset in self.offsets),
        )
        self.offsets.append(len(typed))

    def name(self) -> None:
        match = _AUTHOR.match(self.signs, self.at)
        if not match:
            raise SyntaxFault(self.at + 1, "a digit is expected here")
        if self.awaits_term() and not self.relates_to_name():
            raise SyntaxFault(self.at, "a number is expected here, not a word")
        if match["section"] and not _SECTIONS.match(match["section"]):
            self.warn(match.start("section"), "an author's sections are 1, 3, 7, 80 to 89 and 9")
        elif match["work"] and match["section"] != "7" and match["section"][0] != "8":
            self.warn(match.start("work"), "the letters of a title follow 7")
        for kind in (UdcKind.AUTHOR, UdcKind.SECTION, UdcKind.WORK):
            if match[kind]:
                self.add(kind, match.end(kind), unicodedata.normalize("NFC", match[kind]))

    def number(self) -> None:
        if self.parts and self.parts[-1].kind is UdcKind.WORK:  # an edition or a volume
            value, end = self.digits_from(self.at)
            self.add(UdcKind.CONTINUATION, end, value)
            return
        if not self.parts and not self.depth and self.signs[self.at] != "1":
            self.warn(self.at, "every number of the BHAP plan starts with 1")
        super().number()

    def digits_from(self, start: int, *, whole: bool = False) -> tuple[str, int]:
        value, end = super().digits_from(start)
        return punctuated(value), end

    def respaced(self) -> list[UdcComponent]:
        """The parts read, with their texts as typed."""
        parts, start, end = [], 0, 0
        for part in self.parts:
            end += len(part.text)
            parts.append(part._replace(text=self.spaced[start : self.offsets[end]]))
            start = self.offsets[end]
        return parts

    def placed(self, fault: Fault) -> Fault:
        return fault._replace(offset=self.offsets[fault.offset])
