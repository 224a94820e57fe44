"""ISO 5426 and MARC-8, which write a diacritic as a byte of its own, before its letter.

ISO 5426 is the extended Latin set of UNIMARC files from before Unicode. The tables of MARC-8 are
pymarc's, but not its decoder, which hides bad bytes; nor does pymarc have an encoder.
"""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache

UNKNOWN = "\ufffd"
_MARK = "[\u0300-\u036f\ufe20-\ufe2f]"
_MARKS_FIRST = re.compile(f"({_MARK}+)(.?)", re.DOTALL)
_MARKS_LAST = re.compile(f"(.)({_MARK}+)", re.DOTALL)
_LEADING_MARK = re.compile(_MARK)

# MARC-8 switches between character sets with escape sequences, which name each set by a byte.
_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:\$?([(,)\-])!?|\$|(?=[gbps]))([\x30-\x7e])")
# MARC 21 writes a character that MARC-8 lacks as an XML character reference.
_REFERENCE = re.compile(r"&#x((?![dD][89a-fA-F])[0-9a-fA-F]{4}|[12][0-9a-fA-F]{4});")


def _swapped(match: re.Match[str]) -> str:
    return match[2] + match[1]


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
        return _MARKS_FIRST.sub(_swapped, data.decode("latin-1").translate(self._characters))

    def encode(self, text: str) -> bytes:
        text = unicodedata.normalize("NFD", text)
        if _LEADING_MARK.match(text):
            raise UnicodeEncodeError(self.name, text, 0, 1, "a diacritic without a letter")
        for decomposed, letter in self._whole_letters.items():
            text = text.replace(decomposed, letter)
        text = _MARKS_LAST.sub(_swapped, text)
        try:
            return bytes(self._bytes[character] for character in text)
        except KeyError as error:
            at = text.index(error.args[0])
            raise UnicodeEncodeError(self.name, text, at, at + 1, "no such character") from None


_SIGNS = {
    0x88: "\x98", 0x89: "\x9c", 0x98: "\x98", 0x9C: "\x9c",  # non-sort marks, from ISO 6630
    0xA1: "¡", 0xA2: "„", 0xA3: "£", 0xA4: "$", 0xA5: "¥", 0xA6: "†", 0xA7: "§", 0xA8: "′",
    0xA9: "‘", 0xAA: "“", 0xAB: "«", 0xAC: "♭", 0xAD: "©", 0xAE: "℗", 0xAF: "®",
    0xB0: "ʻ", 0xB1: "ʼ", 0xB2: "‚", 0xB6: "‡", 0xB7: "·", 0xB8: "″",
    0xB9: "’", 0xBA: "”", 0xBB: "»", 0xBC: "♯", 0xBD: "ʹ", 0xBE: "ʺ", 0xBF: "¿",
}  # fmt: skip
_DIACRITICS = {
    0xC0: "\u0309",  # hook above
    0xC1: "\u0300",  # grave
    0xC2: "\u0301",  # acute
    0xC3: "\u0302",  # circumflex
    0xC4: "\u0303",  # tilde
    0xC5: "\u0304",  # macron
    0xC6: "\u0306",  # breve
    0xC7: "\u0307",  # dot above
    0xC8: "\u0308",  # diaeresis
    0xC9: "\u0308",  # umlaut, which Unicode does not tell from it
    0xCA: "\u030a",  # ring above
    0xCB: "\u0315",  # comma above right
    0xCC: "\u0313",  # comma above
    0xCD: "\u030b",  # double acute
    0xCE: "\u031b",  # horn
    0xCF: "\u030c",  # caron
    0xD0: "\u0327",  # cedilla
    0xD1: "\u031c",  # left half ring below
    0xD2: "\u0326",  # comma below
    0xD3: "\u0328",  # ogonek
    0xD4: "\u0325",  # ring below
    0xD5: "\u032e",  # breve below
    0xD6: "\u0323",  # dot below
    0xD7: "\u0324",  # diaeresis below
    0xD8: "\u0332",  # low line
    0xD9: "\u0333",  # double low line
    0xDA: "\u0329",  # vertical line below
    0xDB: "\u032d",  # circumflex below
    0xDD: "\u0360",  # left half of a mark over two letters, which Unicode writes whole
    0xDE: "",  # its right halves
    0xDF: "",
}
_LETTERS = {
    0xE1: "Æ", 0xE2: "Đ", 0xE6: "Ĳ", 0xE8: "Ł", 0xE9: "Ø", 0xEA: "Œ", 0xEC: "Þ",
    0xF1: "æ", 0xF2: "đ", 0xF3: "ð", 0xF5: "ı", 0xF6: "ĳ", 0xF8: "ł", 0xF9: "ø", 0xFA: "œ",
    0xFB: "ß", 0xFC: "þ",
}  # fmt: skip

ISO_5426 = DiacriticsFirst("ISO 5426", _SIGNS | _DIACRITICS | _LETTERS)


@cache
def _sets() -> dict[int, dict[int, str]]:
    from pymarc.marc8_mapping import CODESETS  # slow to import, and most files never need it

    return {
        name: {code: chr(entry[0]) for code, entry in table.items()}
        for name, table in CODESETS.items()
    }


@cache
def _latin() -> DiacriticsFirst:
    upper_half = {byte: text for byte, text in _sets()[_ANSEL].items() if byte >= 0x80}
    return DiacriticsFirst("MARC-8", upper_half | {0x88: "\x98", 0x89: "\x9c"})


class Marc8:
    """Reads every MARC-8 script, and writes the Latin one."""

    name = "MARC-8"

    def decode(self, data: bytes) -> str:
        text = _decode_scripts(data) if b"\x1b" in data else _latin().decode(data)
        if "&#x" in text:
            return _REFERENCE.sub(lambda match: chr(int(match[1], 16)), text)
        return text

    def encode(self, text: str) -> bytes:
        return _latin().encode(text)


def _decode_scripts(data: bytes) -> str:
    lower, upper = _ASCII, _ANSEL
    runs, start = [], 0
    for escape in _ESCAPE.finditer(data):
        runs.append(_decode_run(data[start : escape.start()], lower, upper))
        start = escape.end()
        name = _ASCII if escape[2] == b"s" else escape[2][0]
        if escape[1] in (b")", b"-"):
            upper = name
        else:
            lower = name
    runs.append(_decode_run(data[start:], lower, upper))
    return _MARKS_FIRST.sub(_swapped, "".join(runs))


def _decode_run(data: bytes, lower: int, upper: int) -> str:
    characters, at = [], 0
    while at < len(data):
        byte, width = data[at], 1
        if byte <= 0x20:
            characters.append(UNKNOWN if byte == 0x1B else chr(byte))
        elif lower == _EAST_ASIAN and byte < 0x80:
            width = 3
            characters.append(_sets()[lower].get(int.from_bytes(data[at : at + 3]), UNKNOWN))
        else:
            # A set may serve for bytes below or above 0x80, while its table lists only one range.
            table = _sets().get(lower if byte < 0x80 else upper, {})
            characters.append(table.get(byte) or table.get(byte ^ 0x80, UNKNOWN))
        at += width
    return "".join(characters)


MARC_8 = Marc8()
