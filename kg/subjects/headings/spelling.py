"""French words, reduced so that case, accents, number and gender do not hide a match."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from kg.core.text import fold, latin_1_words

_WORD = re.compile(r"[^\W_]+")
_ELISION = re.compile(r"\b([dl]|jusqu) ", re.IGNORECASE)
# Each masculine ending, with the feminine endings that it may take. The first that fits is used.
_FEMININE_ENDINGS = (
    ("eux", ("euse",)),
    ("teur", ("trice", "teuse", "teure")),
    ("eur", ("eure", "euse")),
    ("f", ("ve",)),
    ("en", ("enne", "ene")),
    ("on", ("onne", "one")),
    ("an", ("ane", "anne")),
    ("el", ("elle",)),
    ("et", ("ette", "ete")),
    ("eg", ("egue",)),
    ("c", ("que", "cque", "che")),
    ("k", ("ke", "que")),
)


class Word(NamedTuple):
    text: str
    folded: str  # in lower case, without accents
    stem: str  # folded, and without the mark of the plural


@lru_cache(maxsize=20_000)
def _word(text: str) -> Word:
    folded = latin_1_words(text) or fold(text)
    return Word(text, folded, singular(folded))


@lru_cache(maxsize=20_000)
def words_of(text: str) -> tuple[Word, ...]:
    """The words of a text, without punctuation. Hyphens and apostrophes separate words too."""
    return tuple(map(_word, _WORD.findall(text)))


def key_of(text: str) -> str:
    """A look-up key for a text, which ignores case, accents and punctuation.

    >>> key_of("Côte-d'Or (France)") == key_of("cote d’or, france")
    True
    """
    return latin_1_words(text) or " ".join([word.folded for word in words_of(text)])


def stems_of(words: Sequence[Word]) -> str:
    """A look-up key that is the same for the singular and the plural of a phrase."""
    return " ".join([word.stem for word in words])


def text_of(words: Sequence[Word]) -> str:
    """Join words as they were typed, and put back the apostrophe of `d'`, `l'` and `jusqu'`."""
    if len(words) == 1:
        return words[0].text
    return _ELISION.sub(r"\1'", " ".join([word.text for word in words]))


def singular(folded: str) -> str:
    """Remove the mark of the plural. The result need not be a word: "francais" gives "francai"."""
    if len(folded) < 4 or not folded.endswith(("s", "ux")):
        return folded
    if folded.endswith("aux") and not folded.endswith("eaux") and len(folded) > 4:
        return folded[:-2] + "l"
    return folded[:-1]


def feminine_stems(word: Word) -> list[str]:
    """The stems of the likely feminines of a masculine word."""
    if word.text.endswith(("e", "es")):
        return [word.stem]
    masculine = word.folded if word.folded.endswith(("ais", "ois", "eux")) else word.stem
    for ending, replacements in _FEMININE_ENDINGS:
        if masculine.endswith(ending):
            return [masculine.removesuffix(ending) + new for new in replacements]
    return [masculine + "e"]
