"""Text made comparable, and safe to print, however it was typed."""

import re
import unicodedata

_MARKS = re.compile("[\u0300-\u036f\ufe20-\ufe2f\u0088\u0089\u0098\u009c\u00ad\u200b-\u200f\ufeff]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_PLAIN = str.maketrans(
    {"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "‐": "-"}
    | dict.fromkeys("’‘ʼ", "'")
)


def fold(text: str) -> str:
    """Lower case, without accents, ligatures, curly apostrophes or runs of spaces.

    >>> fold("  Mœurs d’Été ")
    "moeurs d'ete"
    """
    if not text.isascii():
        text = _MARKS.sub("", unicodedata.normalize("NFKD", text)).casefold()
        if not text.isascii():
            text = text.translate(_PLAIN)
    return " ".join(text.lower().split())


def _folded_byte(character: str) -> int:
    """The folded letter or digit, a space for a separator, or `?` if only `fold` can tell."""
    folded = fold(f"a{character}a")[1:-1]
    if len(folded) != 1 or character == "?":
        return ord("?")
    return ord(" " if not folded.isalnum() else folded if folded.isascii() else "?")


_LATIN_1 = bytes(_folded_byte(chr(byte)) for byte in range(256))


def latin_1_words(text: str) -> str:
    """The folded words of a plain Latin-1 text, or else nothing. It is far quicker than `fold`.

    >>> latin_1_words("Côte-d'Or (France)"), latin_1_words("Mœurs")
    ('cote d or france', '')
    """
    quick = text.encode("latin-1", "replace").translate(_LATIN_1)
    return "" if b"?" in quick else b" ".join(quick.split()).decode()


def printable(text: str) -> str:
    """The text with U+FFFD for each control character, which breaks XML or drives a terminal."""
    return _NOT_XML.sub("\ufffd", text)


def valid_unicode(text: str) -> str:
    """The text with "?" for each lone surrogate, which a terminal or a JSON body can send."""
    return text.encode(errors="replace").decode()
