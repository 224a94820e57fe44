"""Whether a name is that of a place, when no tag says so or the tag may be wrong."""

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from kg.subjects.headings.parse import parse_part
from kg.subjects.reform.lexicon import ReformLexicon, key

if TYPE_CHECKING:
    from kg.subjects.headings.names import NameReader


@lru_cache(maxsize=20_000)
def is_place_name(text: str, lexicon: ReformLexicon) -> bool:
    """Whether the name alone shows a place, as "Le Havre (Seine-Maritime)" does."""
    if _is_listed(text, lexicon):
        return True
    if lexicon.names_no_place(text):
        return False
    # "Baccalauréat (France)" is located too.
    is_one_word = " " not in parse_part(text).name
    if is_one_word and _is_located(text, lexicon) and not _names().opens_with_noun(text):
        return True
    return _names().is_place(text)


@lru_cache(maxsize=20_000)
def is_no_place(text: str, lexicon: ReformLexicon) -> bool:
    """Whether the name shows an event, a body, a people or a topic. An unknown name does not."""
    if lexicon.listed(text) is lexicon.place:
        return False
    if lexicon.names_no_place(text):
        return not _is_listed(text, lexicon)
    if _is_located(text, lexicon) or _is_listed(text, lexicon):
        return False
    if lexicon.place_pattern.fullmatch(key(text)):
        return False
    kind = lexicon.kind_of(text)
    if kind is lexicon.period or (lexicon.listed(text) and not kind.locates):
        return True
    return not _names().is_place(text) and _names().opens_with_noun(text)


def _is_listed(text: str, lexicon: ReformLexicon) -> bool:
    return lexicon.place in (lexicon.listed(text), lexicon.listed(parse_part(text).name))


def _is_located(text: str, lexicon: ReformLexicon) -> bool:
    qualifiers = re.split("[();,:]", text.partition("(")[2])
    return any(key(word) in lexicon.locators for word in qualifiers)


@cache
def _names() -> "NameReader":
    """The dictionary is slow to read, and most catalogues are migrated without it."""
    from kg.subjects.headings.names import bundled_names

    return bundled_names()
