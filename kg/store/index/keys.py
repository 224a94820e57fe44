"""The forms under which labels and identifiers are compared and filed."""

import re
import unicodedata

from kg.core.identifiers import typed_bnf_number, typed_ppn
from kg.core.text import fold, latin_1_words

_WORD = re.compile(r"[^\W_]+")
_NUMBER = re.compile(r"\d+")

SUBDIVISION = "--"


def search_key(text: str) -> str:
    """The words of a text, without accents, case or punctuation.

    >>> search_key("Mœurs -- Côte d'Ivoire")
    'moeurs cote d ivoire'
    """
    return _words(text) or fold(text)


def _words(text: str) -> str:
    return latin_1_words(text) or " ".join(_WORD.findall(fold(text)))


def words_of(key: str) -> list[str]:
    """The runs of letters and digits, none of which can be read as SQLite's full-text syntax."""
    return _WORD.findall(key)


def unordered(key: str) -> str:
    """A key with its words sorted, which finds a heading whatever the order of its parts."""
    return " ".join(sorted(key.split()))


def french_order(label: str) -> str:
    """A sort key: word by word, subdivisions first, numbers by value, accents only to break ties.

    >>> sorted(["Zoo", "Art naïf", "Été", "Art -- Histoire", "10e", "2e"], key=french_order)
    ['2e', '10e', 'Art -- Histoire', 'Art naïf', 'Été', 'Zoo']
    """
    filed = "\x01".join(map(_words, label.split(SUBDIVISION)))
    filed = _NUMBER.sub(lambda number: number[0].zfill(12), filed)
    return f"{filed}\x00{unicodedata.normalize('NFD', label).swapcase()}"


def initial(order: str) -> str:
    """The section of the A–Z index for a `french_order` key: a letter, `0-9` or `#`."""
    first = order[0]
    return first.upper() if "a" <= first <= "z" else "0-9" if "0" <= first <= "9" else "#"


def identifier_key(text: str) -> str:
    """The key of an identifier or a notation, which is the same however it was written."""
    if text.isdecimal() and text.isascii():
        return text
    return typed_bnf_number(text) or typed_ppn(text) or fold(text).replace(" ", "")
