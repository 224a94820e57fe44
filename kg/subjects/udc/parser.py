"""Parse a notation of either scheme.

BHAP's grammar is UDC's, with authors and works, and with points and spaces that mean nothing.
"""

import re
import unicodedata

from kg.core.translation import _
from kg.subjects.udc.grammar import NotationReader
from kg.subjects.udc.notation import (
    MAX_LENGTH,
    Fault,
    Notation,
    Scheme,
    SyntaxFault,
    UdcComponent,
    UdcKind,
    find_mark,
    punctuated,
)

YEARS_AFTER_BIRTH = 30  # BHAP files an author under the year of birth plus this.

# The signs of UDC, with what keyboards and word processors produce in their place.
_LOOKALIKES = {
    '"': "“”„‟«»″ˮ˝¨〝〞",
    "'": "’‘‚‛´`′ʼʹ",
    "-": "‐‑‒–—―−\u00ad",
    "/": "⁄∕",
    ":": "∶꞉",
    "(": "<",
    ")": ">",
    " ": "\t\n\r\u0088\u0089\u0098\u009c\u00a0\u202f\u2060\u3000\ufeff"
    + "".join(map(chr, range(0x2000, 0x2010))),
}
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_PLAIN = _FULL_WIDTH | {ord(typed): sign for sign, each in _LOOKALIKES.items() for typed in each}

_UNUSUAL = re.compile(r"""[^ -;=?-_a-~]|''|,,|""|'[^']*'""")
_TWO_KEY_QUOTE = re.compile(r"<<|>>|[’‘´`']{2}|,,(?=[-+0-9])")
_DOUBLED_QUOTES = re.compile(r'[^"]*(?:""[^"]+""[^"]*)+')  # as CSV leaves them
_SINGLE_QUOTES = re.compile(r"'([-+]?[0-9][-+0-9./]*(?<![-+/]))'(?! *[0-9])")

_LETTERS = r"[^\W\d_](?:[^\W\d_]|[\u0300-\u036f]|['-](?=[^\W\d_]))*"
_AUTHOR = re.compile(rf"(?P<author>{_LETTERS})(?:(?P<section>[0-9]+)(?P<work>{_LETTERS})?)?")
_SECTIONS = re.compile("[1379]$|8[0-9]")
_YEAR = re.compile(r'"[-+]?[0-9]{4}"')
_IDLE = " .…"  # These mean nothing in a BHAP number.
_BHAP_AUTHOR = re.compile(r' *1"-?[0-9]{4}"([A-Z][a-z]{2,}[0-9])')


def parse_notation(text: str, scheme: Scheme | str = Scheme.UDC) -> Notation:
    """Take a notation apart. A bad one comes back with an `error`; nothing is raised.

    >>> [part.text for part in parse_notation('94(44)"19"').parts]
    ['94', '(44)', '"19"']
    >>> print(parse_notation("94(44").error)
    character 3: this parenthesis is never closed
    """
    scheme = Scheme(scheme)
    if len(text) > MAX_LENGTH:
        fault = Fault(MAX_LENGTH, _("a notation has at most {limit} characters", limit=MAX_LENGTH))
        return _notation(text, scheme, [], fault, [])
    if scheme is Scheme.BHAP:
        return _parse_bhap(text)
    reader = NotationReader(text, _plain(text))
    error = _first_error(reader)
    if author := _BHAP_AUTHOR.match(reader.signs):
        advice = _("this looks like a BHAP author's number: use the scheme bhap")
        reader.warn(author.start(1), advice)
    return _notation(text, scheme, reader.parts, error, reader.warnings)


def _plain(text: str) -> str:
    """The text with standard signs in place of their lookalikes. Every character keeps its offset.

    >>> _plain("94<44>„19”–05")
    '94(44)"19"-05'
    """
    if not _UNUSUAL.search(text):
        return text
    text = _TWO_KEY_QUOTE.sub('" ', text).translate(_PLAIN)
    if _DOUBLED_QUOTES.fullmatch(text):
        text = text.replace('""', '" ')
    return _SINGLE_QUOTES.sub(r'"\1"', text)


def _parse_bhap(text: str) -> Notation:
    signs = _plain(text)
    end, mark = find_mark(signs) or (len(text), None)
    reader = BhapReader(text[:end], signs[:end])
    error = None if mark and not end else _first_error(reader)
    parts = reader.respaced()
    if mark and not error:
        parts.append(UdcComponent(UdcKind.MARK, text[end:], f" {mark}", str(mark)))
    warnings = [reader.placed(warning) for warning in reader.warnings]
    return _notation(text, Scheme.BHAP, parts, error and reader.placed(error), warnings)


def _first_error(reader: NotationReader) -> Fault | None:
    try:
        reader.read()
    except SyntaxFault as stop:
        return stop.fault
    return None


def _notation(
    text: str, scheme: Scheme, parts: list[UdcComponent], error: Fault | None, warnings: list[Fault]
) -> Notation:
    if not error:
        return Notation(scheme, tuple(parts), None, tuple(warnings))
    if rest := text[sum(len(part.text) for part in parts) :]:
        parts.append(UdcComponent(UdcKind.UNREAD, rest, rest, rest))
    # What is missing at the very end is shown on the last character.
    offset = min(error.offset, max(len(text.rstrip()) - 1, 0))
    return Notation(scheme, tuple(parts), error._replace(offset=offset))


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
            raise SyntaxFault(self.at + 1, _("a digit is expected here"))
        if self.awaits_operand() and not self.relates_to_name():
            raise SyntaxFault(self.at, _("a number is expected here, not a word"))
        if match["section"] and not _SECTIONS.match(match["section"]):
            self.warn(match.start("section"), _("an author's sections are 1, 3, 7, 80 to 89 and 9"))
        elif match["work"] and match["section"] != "7" and match["section"][0] != "8":
            self.warn(match.start("work"), _("the letters of a title follow 7"))
        for kind in (UdcKind.AUTHOR, UdcKind.SECTION, UdcKind.WORK):
            if match[kind]:
                self.add(kind, match.end(kind), unicodedata.normalize("NFC", match[kind]))

    def number(self) -> None:
        if self.parts and self.parts[-1].kind is UdcKind.WORK:  # an edition or a volume
            value, end = self.digits_from(self.at)
            self.add(UdcKind.CONTINUATION, end, value)
            return
        if not self.parts and not self.depth and self.signs[self.at] != "1":
            self.warn(self.at, _("every number of the BHAP plan starts with 1"))
        super().number()

    def digits_from(self, start: int, *, whole: bool = False) -> tuple[str, int]:
        value, end = super().digits_from(start)
        return punctuated(value), end

    def respaced(self) -> list[UdcComponent]:
        """The components that were read, with their texts as they were typed."""
        parts, start, end = [], 0, 0
        for part in self.parts:
            end += len(part.text)
            parts.append(part._replace(text=self.spaced[start : self.offsets[end]]))
            start = self.offsets[end]
        return parts

    def placed(self, fault: Fault) -> Fault:
        """The fault, with its offset counted in the text as it was typed."""
        return fault._replace(offset=self.offsets[fault.offset])
