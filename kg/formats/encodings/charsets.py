"""The encodings of MARC files, and the tidying of what they decode."""

import re
import unicodedata
from typing import Literal, Protocol


class Encoding(Protocol):
    name: str

    def __hash__(self) -> int: ...

    def decode(self, data: bytes) -> str:
        """Never fails: a byte without meaning reads as U+FFFD."""

    def encode(self, text: str) -> bytes:
        """Raises `UnicodeEncodeError`."""


class Utf8:
    name = "UTF-8"

    def __init__(self, form: Literal["NFC", "NFD"]) -> None:
        self.form = form

    def decode(self, data: bytes) -> str:
        return data.decode("utf-8", "replace")

    def encode(self, text: str) -> bytes:
        return unicodedata.normalize(self.form, text).encode("utf-8")


_WINDOWS = {
    byte: character
    for byte in range(0x80, 0xA0)
    if (character := bytes([byte]).decode("cp1252", "ignore"))
}
_FROM_WINDOWS = {ord(character): byte for byte, character in _WINDOWS.items()}
_NON_SORT_PAIR = re.compile("[\x88\x98]([^\x1e\x1f\x88\x89\x98\x9c]{0,40})[\x89\x9c]")


class Latin1:
    """With Windows-1252's letters, except where their bytes pair up as non-sort marks."""

    name = "Latin-1"

    def decode(self, data: bytes) -> str:
        return _NON_SORT_PAIR.sub(r"\1", data.decode("latin-1")).translate(_WINDOWS)

    def encode(self, text: str) -> bytes:
        return unicodedata.normalize("NFC", text).translate(_FROM_WINDOWS).encode("latin-1")


UTF_8 = Utf8("NFC")
UTF_8_DECOMPOSED = Utf8("NFD")
LATIN_1 = Latin1()

_TRAIL = "[\x80-\xbf" + "".join(_WINDOWS.values()) + "]"
# UTF-8 that was read as Latin-1 and saved again. "IRMÃ»" is Portuguese in quotes and "Âšïq" a
# transliteration, and are not.
_ENCODED_TWICE = re.compile(
    f"(?!(?<=[A-Z]{{2}})Ã[»\xa0])Ã{_TRAIL}|Â[\xa0-\xbf\x88\x89\x98\x9cˆ‰˜œ]"
    f"|Å[\x92\x93’“]|Ì[\x80-\x8c€‚ƒˆ§]|â[\x80€]{_TRAIL}"
)
_NON_SORT = re.compile("[\x88\x89\x98\x9c]")
# The same marks around an article, once a conversion has taken them for Windows-1252.
_NON_SORT_MISREAD = re.compile("^[˜ˆ]([^˜ˆœ‰]{1,12})[œ‰]")
_UNTIDY = re.compile("[\x88\x89\x98\x9c˜ˆÂÃÅÌ\x80€]")


def tidy(text: str) -> str:
    """Composed accents, without non-sort marks or the traces of a second encoding.

    >>> tidy("\\x98Les \\x9cSocie\\u0301tÃ©s")
    'Les Sociétés'
    """
    if text.isascii():
        return text
    if _UNTIDY.search(text):
        text = _NON_SORT.sub("", _ENCODED_TWICE.sub(_decode_again, text))
        text = _NON_SORT_MISREAD.sub(r"\1", text)
    return unicodedata.normalize("NFC", text)


def _decode_again(match: re.Match[str]) -> str:
    return match[0].translate(_FROM_WINDOWS).encode("latin-1").decode("utf-8")


def utf8_like(sample: bytes) -> Utf8:
    """UTF-8 with accents composed or not, as they mostly are in the sample."""
    is_decomposed = b"\xcc" in sample and sample.count(b"\xcc") > sample.count(b"\xc3")
    return UTF_8_DECOMPOSED if is_decomposed else UTF_8
