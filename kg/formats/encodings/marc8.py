"""MARC-8. The tables are pymarc's; its decoder hides bad bytes, and it has no encoder."""

import re
from functools import cache

from kg.formats.encodings.diacritics import UNKNOWN, DiacriticsFirst, marks_after_letters

_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:\$?([(,)\-])!?|\$|(?=[gbps]))([\x30-\x7e])")
# How MARC 21 carries a character that MARC-8 lacks.
_REFERENCE = re.compile(r"&#x((?![dD][89a-fA-F])[0-9a-fA-F]{4}|[12][0-9a-fA-F]{4});")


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
    return marks_after_letters("".join(runs))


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
            # A set may be called into either half, whichever its table is written for.
            table = _sets().get(lower if byte < 0x80 else upper, {})
            characters.append(table.get(byte) or table.get(byte ^ 0x80, UNKNOWN))
        at += width
    return "".join(characters)


MARC_8 = Marc8()
