"""French words, reduced so that case, accents, number and gender do not hide a match."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from kg.core.text import fold, latin_1_words

_WORD = re.compile(r"[^\W_]+")
_ELISION = re.compile(r"\b([dl]|jusqu) ", re.IGNORECASE)
# Tried in order, on a folded masculine singular.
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
    folded: str
    stem: str


@lru_cache(maxsize=20_000)
def _word(text: str) -> Word:
    folded = latin_1_words(text) or fold(text)
    return Word(text, folded, singular(folded))


@lru_cache(maxsize=20_000)
def words_of(text: str) -> tuple[Word, ...]:
    """Hyphens and apostrophes part words, and punctuation is left out."""
    return tuple(map(_word, _WORD.findall(text)))


def key_of(text: str) -> str:
    """What two spellings of one text share.

    >>> key_of("Côte-d'Or (France)") == key_of("cote d’or, france")
    True
    """
    return latin_1_words(text) or " ".join([word.folded for word in words_of(text)])


def stems_of(words: Sequence[Word]) -> str:
    """What the singular and the plural of a phrase share."""
    return " ".join([word.stem for word in words])


def text_of(words: Sequence[Word]) -> str:
    """The words as they were typed, with the apostrophes of their elisions."""
    if len(words) == 1:
        return words[0].text
    return _ELISION.sub(r"\1'", " ".join([word.text for word in words]))


def singular(folded: str) -> str:
    """Not always a word ("francais" gives "francai"), but the same for both numbers."""
    if len(folded) < 4 or not folded.endswith(("s", "ux")):
        return folded
    if folded.endswith("aux") and not folded.endswith("eaux") and len(folded) > 4:
        return folded[:-2] + "l"
    return folded[:-1]


def feminines(folded: str) -> tuple[str, ...]:
    """The likely feminines of a masculine singular."""
    for ending, replacements in _FEMININE_ENDINGS:
        if folded.endswith(ending):
            return tuple(folded.removesuffix(ending) + new for new in replacements)
    return (folded + "e",)
