"""The kind of each term of a subject string: what the shapes judge and the migration acts on."""

import re
from collections.abc import Collection, Sequence
from enum import Enum
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from kg.formats.marc.record import Field
from kg.subjects.headings.parse import parse_part
from kg.subjects.headings.terms import Term
from kg.subjects.reform.lexicon import ReformLexicon, TermKind, key

if TYPE_CHECKING:
    from kg.subjects.headings.places import NameReader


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
    from kg.subjects.headings.places import bundled_names

    return bundled_names()


class FieldVocabulary(Enum):
    """What a field's `$2` says of its vocabulary."""

    RAMEAU = "RAMEAU"
    OTHER = "other"
    SEVERAL = "several"


def vocabulary_of(
    field: Field, lexicon: ReformLexicon, *, marked_only: bool = False
) -> FieldVocabulary:
    names = set()
    for code, value in field.subfields:
        if code == "2" and (name := key(value)):
            names.add(name)
    if not names:
        return (
            FieldVocabulary.OTHER if marked_only or lexicon.marked_only else FieldVocabulary.RAMEAU
        )
    if names <= lexicon.sources:
        return FieldVocabulary.RAMEAU
    mentioned = names & lexicon.sources or any("rameau" in name for name in names)
    return FieldVocabulary.SEVERAL if mentioned else FieldVocabulary.OTHER


def outline(
    terms: Sequence[Term], tag: str, lexicon: ReformLexicon, places: Collection[str] = ()
) -> list[TermKind]:
    """`tag` is the bibliographic field that the string would fill, or empty if that is unknown.

    `places` are the keys of further place names, for labels, which have no subfield codes.
    """
    if not terms:
        return []
    kinds = [_head_kind(terms, tag, lexicon, places)]
    for term in terms[1:]:
        kind = _subdivision_kind(term, lexicon, places)
        if kind.is_place and kinds[-1].is_place and _is_second_place(term, terms, kinds, lexicon):
            kind = lexicon.kinds["second-place"]
        kinds.append(kind)
    return kinds


def _head_kind(
    terms: Sequence[Term], tag: str, lexicon: ReformLexicon, places: Collection[str]
) -> TermKind:
    head = terms[0].text
    if tag not in ("", "606", "607"):
        return lexicon.topic
    if tag == "607":
        # A string that was turned, and left under its old tag.
        is_turned = len(terms) > 1 and terms[1].code == "y" and lexicon.kind_of(head).turns
        return lexicon.kind_of(head) if is_turned else lexicon.place
    if not tag and (key(head) in places or is_place_name(head, lexicon)):
        return lexicon.place
    kind = lexicon.kind_of(head)
    return kind if len(terms) == 1 or kind.turns or kind.is_place else lexicon.topic


def _subdivision_kind(term: Term, lexicon: ReformLexicon, places: Collection[str]) -> TermKind:
    text, listed = term.text, lexicon.listed(term.text)
    is_unknown = not term.code and not listed
    if is_unknown and (key(text) in places or ("(" in text and is_place_name(text, lexicon))):
        return lexicon.place
    if term.code in ("x", ""):
        return lexicon.kind_of(text)
    # "$y Périodiques" and "$z Civilisation" are slips, and common ones.
    if listed and (listed.is_form or listed.turns):
        return listed
    by_code = {"y": lexicon.place, "z": lexicon.period, "j": lexicon.form}
    return by_code.get(term.code, lexicon.topic)


def lies_in(inner: str, outer: str) -> bool:
    """Whether the qualifier of one place names the other."""
    return key(parse_part(outer).name) in map(key, parse_part(inner).qualifiers)


def _is_second_place(
    term: Term, terms: Sequence[Term], before: Sequence[TermKind], lexicon: ReformLexicon
) -> bool:
    """Whether a place stands beside the place before it, rather than inside it."""
    previous = terms[len(before) - 1].text
    outer = [other.text for other, kind in zip(terms, before, strict=False) if kind.is_place]
    if any(lies_in(term.text, text) for text in outer):
        return False
    in_country = any(key(word) in lexicon.countries for word in parse_part(term.text).qualifiers)
    is_large = not in_country and _is_large(term.text, lexicon)
    if key(previous) in lexicon.areas:
        return is_large and any(kind.relates_places for kind in before)
    # "$y France $y Bavière (Allemagne)" names a place of another country.
    return is_large or (in_country and key(previous) in lexicon.countries)


def _is_large(text: str, lexicon: ReformLexicon) -> bool:
    return key(text) in lexicon.areas or key(parse_part(text).name) in lexicon.countries
