"""The keys under which the usage index files a heading: "head:cuisine", "qualifier:avion"."""

import re
from functools import lru_cache

from kg.subjects.headings.analysis import HeadingAnalysis
from kg.subjects.headings.parse import Role
from kg.subjects.headings.parts import TypedPart
from kg.subjects.headings.senses import Sense, Slot
from kg.subjects.headings.spelling import key_of, stems_of, words_of

EVERY_HEADING = "all:"
SHORTEST_WORD = 4
# Patterns keep ancient periods apart, as they take a code of their own.
_END_OF_ANTIQUITY = 500

# Blanks are in French, as the headings that they stand in are.
_ADJECTIVES = {
    "Ancient": "adjectif antique",
    "Ethnic": "adjectif ethnique",
    "National": "adjectif de nationalité",
    "Language": "adjectif de langue",
}
_SETTINGS = (Role.PLACE, Role.TIME)
_IN_FULL = frozenset({"Discipline", "Notion", "Person"})
_FEMININE = re.compile(r"(?:(?<=n)n|(?<=l)l|(?<=c)qu)?e$")


def usage_keys(analysis: HeadingAnalysis) -> dict[str, str]:
    """Each key, with the text of the heading that it comes from."""
    keys: dict[str, str] = {}
    if pattern := _pattern(analysis):
        keys[f"pattern:{key_of(pattern)}"] = pattern
    if makeup := _makeup(analysis):
        keys[f"makeup:{makeup}"] = makeup
    if adjective := _origin_adjective(analysis):
        keys[f"adjective:{_genderless(adjective.text)}"] = adjective.text
    for position, typed in enumerate(analysis.parts):
        if typed.role in _SETTINGS:
            continue
        words = words_of(typed.part.name)
        if position:
            keys[f"subdivision:{stems_of(words)}"] = typed.part.name
        elif words and len(words[0].stem) > 2:
            keys[f"head:{words[0].stem}"] = words[0].text
        for word in words:
            if len(word.stem) >= SHORTEST_WORD:
                keys[f"word:{word.stem}"] = word.text
        for qualifier in _telling_qualifiers(typed) if typed.part.qualifiers else ():
            keys[f"qualifier:{stems_of(words_of(qualifier))}"] = qualifier
    return keys


def _telling_qualifiers(typed: TypedPart) -> list[str]:
    """Dates and places tell nothing of a domain."""
    settings = {term.text for slot, term in typed.uses if slot in (Slot.DATE, Slot.NAMED_PLACE)}
    return [q for q in typed.part.qualifiers if q not in settings and not q[0].isdigit()]


def _origin_adjective(analysis: HeadingAnalysis) -> Sense | None:
    """The one adjective of a people or a place. After persons any of them would give 390."""
    found = [
        term
        for slot, term in analysis.uses
        if slot is Slot.ADJECTIVE and not term.kinds.isdisjoint(_ADJECTIVES)
    ]
    if len(found) != 1 or "Colour" in found[0].kinds:
        return None
    heads = analysis.terms(Slot.HEAD)
    is_thing = heads and heads[0].codes and {"305", "390", "391", "401"}.isdisjoint(heads[0].codes)
    return found[0] if is_thing and heads[0].kinds.isdisjoint(("Person", "Tongue")) else None


@lru_cache(maxsize=10_000)
def _genderless(adjective: str) -> str:
    return _FEMININE.sub("", stems_of(words_of(adjective)))


def _makeup(analysis: HeadingAnalysis) -> str:
    """What the word lists make of a topic: "780 + adjectif ethnique", "200 + 780".

    Headings of one make-up show how the vocabulary codes a kind of heading, whatever its words.
    """
    if analysis.kind is not Role.TOPIC or not analysis.uses:
        return ""
    slot, head = analysis.uses[0]
    if slot is not Slot.HEAD or not head.codes or "Vague" in head.kinds:
        return ""
    elements = {element for use in analysis.uses for element in _elements(*use)}
    return " + ".join(sorted(elements)) if len(elements) > 1 else ""


@lru_cache(maxsize=20_000)
def _elements(slot: Slot, term: Sense) -> tuple[str, ...]:
    if slot in (Slot.PLACE, Slot.PERIOD, Slot.DATE):
        is_ancient = "Ancient" in term.kinds or _ends_in_antiquity(term)
        name = {Slot.PLACE: "lieu", Slot.PERIOD: "période", Slot.DATE: "date"}[slot]
        return (f"{name} antique" if is_ancient else name,)
    is_aside = slot is Slot.COMPLEMENT and term.kinds.isdisjoint(_IN_FULL)
    is_general = slot is Slot.SUBDIVISION and "General" in term.kinds
    if is_aside or is_general or slot in (Slot.AFFIX, Slot.NAMED_PLACE) or "Vague" in term.kinds:
        return ()
    blanks = [blank for kind, blank in _ADJECTIVES.items() if kind in term.kinds]
    persons = ["305"] if "Person" in term.kinds else []
    return (*term.codes, *persons, *blanks[:1])


def _ends_in_antiquity(term: Sense) -> bool:
    end = term.years.end if term.years else None
    return end is not None and end <= _END_OF_ANTIQUITY


def _pattern(analysis: HeadingAnalysis) -> str:
    """The heading with its places, periods and nationalities left open, if it has any.

    "Cuisine kanak" and "Cuisine hopi" share "Cuisine [adjectif ethnique]".
    """
    if analysis.kind is Role.PLACE:
        features = [term.text for term in analysis.terms(Slot.FEATURE)]
        is_plain = all(typed.role is Role.PLACE for typed in analysis.parts)
        return " -- ".join(["[lieu]", *features]) if features and is_plain else ""
    texts = [_part_pattern(typed) for typed in analysis.parts]
    is_open = any(text is not p.part.text for text, p in zip(texts, analysis.parts, strict=True))
    return " -- ".join(dict.fromkeys(texts)) if is_open else ""


def _part_pattern(typed: TypedPart) -> str:
    if typed.role is Role.PLACE:
        return "[lieu antique]" if "Ancient" in typed.uses[0][1].kinds else "[lieu]"
    if typed.role is Role.TIME:
        return "[période antique]" if _ends_in_antiquity(typed.uses[0][1]) else "[période]"
    text = typed.part.text
    for slot, term in typed.uses:
        if slot is Slot.ADJECTIVE and not term.codes:
            kind = next((kind for kind in _ADJECTIVES if kind in term.kinds), None)
            if kind:
                text = text.replace("-", " ").replace(f" {term.text}", f" [{_ADJECTIVES[kind]}]")
    return text
