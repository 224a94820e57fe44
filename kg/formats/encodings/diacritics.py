"""Character sets that write a diacritic as a byte of its own, before its letter."""

import re
import unicodedata
from collections.abc import Mapping

UNKNOWN = "\ufffd"
_MARK = "[\u0300-\u036f\ufe20-\ufe2f]"
_MARKS_FIRST = re.compile(f"({_MARK}+)(.?)", re.DOTALL)
_MARKS_LAST = re.compile(f"(.)({_MARK}+)", re.DOTALL)
_LEADING_MARK = re.compile(_MARK)


def marks_after_letters(text: str) -> str:
    return _MARKS_FIRST.sub(lambda match: match[2] + match[1], text)


class DiacriticsFirst:
    """ASCII, plus a table for the upper half. A byte that the table lacks reads as U+FFFD."""

    def __init__(self, name: str, upper_half: Mapping[int, str]) -> None:
        self.name = name
        table = {byte: chr(byte) for byte in range(0x80) if byte != 0x1B} | dict(upper_half)
        self._characters = {byte: table.get(byte, UNKNOWN) for byte in range(0x100)}
        # Where two bytes read the same, the lower is written.
        self._bytes = {text: byte for byte, text in sorted(table.items(), reverse=True) if text}
        self._whole_letters = {
            unicodedata.normalize("NFD", text): text
            for text in self._bytes
            if not unicodedata.is_normalized("NFD", text)
        }

    def decode(self, data: bytes) -> str:
        return marks_after_letters(data.decode("latin-1").translate(self._characters))

    def encode(self, text: str) -> bytes:
        text = unicodedata.normalize("NFD", text)
        if _LEADING_MARK.match(text):
            raise UnicodeEncodeError(self.name, text, 0, 1, "a diacritic without a letter")
        for decomposed, letter in self._whole_letters.items():
            text = text.replace(decomposed, letter)
        text = _MARKS_LAST.sub(lambda match: match[2] + match[1], text)
        try:
            return bytes(self._bytes[character] for character in text)
        except KeyError as error:
            at = text.index(error.args[0])
            raise UnicodeEncodeError(self.name, text, at, at + 1, "no such character") from None
