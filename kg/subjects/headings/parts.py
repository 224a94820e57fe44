"""Read one part of a heading: as a place or a period if it is one, else as a topic."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from kg.subjects.headings.dates import parse_years
from kg.subjects.headings.lexicon import Lexicon
from kg.subjects.headings.parse import Part, Role
from kg.subjects.headings.phrases import PhraseReader
from kg.subjects.headings.places import PlaceReader
from kg.subjects.headings.senses import Glossary, Sense, Slot, Use
from kg.subjects.headings.spelling import key_of, words_of

_PERIOD = frozenset({"Period"})
_LIFE = r"\([\d.?]{3,5}-[^()]*\)"
# "Brettauer, Josef (1835-1905)", "Homère (08..-08..). Iliade", but not "Crimée, Guerre de (…)".
_PERSON = re.compile(
    rf"(?P<name>[^,()]+, [^()]*[^()'] (?<! d[eu] )(?<! des )(?<! la ){_LIFE}|[^()]+{_LIFE}(?=\. ))"
    r"(?:\. (?P<title>.+))?",
    re.IGNORECASE,
)


class TypedPart(NamedTuple):
    part: Part
    role: Role
    uses: tuple[Use, ...]


class PartReader:
    def __init__(self, lexicon: Lexicon, glossary: Glossary) -> None:
        self._lexicon = lexicon
        self._glossary = glossary
        self._phrases = PhraseReader(lexicon, glossary)
        self._places = PlaceReader(lexicon, glossary)

    def setting(self, part: Part, follows_place: bool, is_first: bool) -> TypedPart | None:
        """The part as a period, a place, or a building in the place that it follows."""
        if part.role in (Role.NAME, Role.TITLE):
            return None
        if period := self._period(part):
            return TypedPart(part, Role.TIME, ((Slot.PERIOD, period),))
        if follows_place and (feature := self._places.feature(part.name, anywhere=True)):
            return TypedPart(part, Role.PLACE, ((Slot.FEATURE, feature),))
        if part.role in (Role.TOPIC, Role.FORM) or (is_first and self._is_people(part)):
            return None
        if place := self._places.place(part, is_certain=part.role is Role.PLACE):
            features = self._features(part) if is_first else []
            return TypedPart(part, Role.PLACE, ((Slot.PLACE, place), *features))
        return None

    def topic(self, part: Part, lead: Slot, is_alone: bool) -> TypedPart:
        """The part as the head (`lead`), or as a subdivision."""
        if lead is Slot.HEAD and part.qualifiers and (person := _PERSON.fullmatch(part.text)):
            return self._personal(part, person["name"], person["title"])
        qualifiers = self._qualifiers(part) if part.qualifiers else []
        whole = not is_alone or bool(part.qualifiers)
        uses = self._phrases.read(words_of(self._upright(part.name)), lead, whole=whole)
        role: Role = part.role if part.role in (Role.NAME, Role.TITLE) else Role.TOPIC
        kinds = {kind for _, term in qualifiers for kind in term.kinds}
        if lead is Slot.SUBDIVISION:
            role = Role.FORM if self.is_form(part) else Role.TOPIC
        elif "Serial" in kinds:
            role = Role.TITLE
        elif "Work" in kinds or role is Role.TITLE:
            role, uses = Role.TITLE, _as_title(uses)
        return TypedPart(part, role, (*uses, *qualifiers))

    def is_form(self, part: Part) -> bool:
        return part.role is Role.FORM or bool(self._lexicon.find(words_of(part.name), "Form"))

    def _is_people(self, part: Part) -> bool:
        """An ancient people may be recorded as a place: "Scythes"."""
        if part.role is not Role.PLACE or part.qualifiers or not part.name.endswith("s"):
            return False
        sense = self._lexicon.find(words_of(part.name), "Place", "Adjective")
        return bool(sense and sense.kinds >= {"Adjective", "Ancient"})

    def _period(self, part: Part) -> Sense | None:
        listed = self._lexicon.find(words_of(part.name), "Period")
        years = parse_years(part.name)
        if listed and (years or key_of(listed.text) == key_of(part.name)):
            return listed._replace(text=part.text, years=years or listed.years)
        if years or part.role is Role.TIME:
            return Sense(part.text, _PERIOD, years=years)
        return None

    def _features(self, part: Part) -> list[Use]:
        """What a place is, from its name ("Gard, Pont du") and its qualifiers ("volcan")."""
        named = self._places.feature(part.name) if " " in part.name else None
        found = [named] if named else []
        for qualifier in part.qualifiers:
            listed = self._lexicon.find(words_of(qualifier), "PlaceType", "Building", "Landform")
            found += [listed.spelt(qualifier)] if listed else []
        return [(Slot.FEATURE, term) for term in found]

    def _personal(self, part: Part, name: str, title: str | None) -> TypedPart:
        """A person's name is not read as words. A title that follows it is one of their works."""
        uses = [use for use in self._qualifiers(part) if use[0] is Slot.QUALIFIER]
        if not title:
            return TypedPart(part, Role.NAME, tuple(uses))
        if author := self._glossary.heading(key_of(name)):
            uses.append((Slot.AUTHOR, author.spelt(name)))
        uses += _as_title(self._phrases.read(words_of(title), Slot.HEAD))
        return TypedPart(part, Role.TITLE, tuple(uses))

    def _upright(self, name: str) -> str:
        """Turns "Orient, Question d'" into "Question d' Orient"."""
        before, comma, after = name.partition(", ")
        if not comma or not (words := words_of(name)):
            return name
        # A list ("Thèmes, motifs") opens with a known term, and ends with no preposition.
        is_list = self._lexicon.matches(words, 0) and not self._lexicon.find(words[-1:], "Link")
        return name if is_list else f"{after} {before}"

    def _qualifiers(self, part: Part) -> list[Use]:
        uses: list[Use] = []
        for qualifier in part.qualifiers:
            words = words_of(qualifier)
            if years := parse_years(qualifier):
                uses.append((Slot.DATE, Sense(qualifier, _PERIOD, years=years)))
            elif not self._lexicon.find(words, "Qualifier") and (
                area := self._places.area(qualifier)
            ):
                uses.append((Slot.NAMED_PLACE, area))
            else:
                uses += _as_qualifier(self._phrases.read(words, Slot.QUALIFIER))
        return uses


def _as_qualifier(uses: Sequence[Use]) -> list[Use]:
    """The leading noun of a qualifier speaks for it, unless it is vague or unknown."""
    leading = [use for use in uses if use[0] is Slot.QUALIFIER and "Vague" not in use[1].kinds]
    if leading:
        further = (Slot.COORDINATE, Slot.COMPLEMENT, Slot.NAMED_PLACE)
        return leading + [use for use in uses if use[0] in further]
    telling = [term for slot, term in uses if term.codes and slot is not Slot.AFFIX]
    precise = [term for term in telling if "Vague" not in term.kinds]
    if telling:
        return [(Slot.QUALIFIER, term) for term in precise or telling]
    return [use for use in uses if use[0] in (Slot.UNREAD, Slot.AFFIX, Slot.NAMED_PLACE)]


def _as_title(uses: Sequence[Use]) -> list[Use]:
    """The words of a title seldom tell its subject, unless the title is a known one."""
    if uses and "Proper" in uses[0][1].kinds:
        return list(uses[:1])
    return [(Slot.TITLE_WORD, term) for _, term in uses if term.codes]
