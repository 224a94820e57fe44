"""A heading as facts: which part is a topic, a place or a period, and what its words are."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.namespaces import KG
from kg.subjects.headings.lexicon import Lexicon
from kg.subjects.headings.parse import Heading, Part, Role
from kg.subjects.headings.parts import PartReader, TypedPart
from kg.subjects.headings.phrases import overriding
from kg.subjects.headings.senses import Glossary, Sense, Slot, Use
from kg.subjects.headings.spelling import key_of

_WHERE_AND_WHEN = (Slot.PLACE, Slot.NAMED_PLACE, Slot.PERIOD, Slot.DATE)


class HeadingAnalysis(NamedTuple):
    """`parts` are in the order of the 2019 reform (topics, places, periods), however given.

    `kind` is what the whole heading names: a topic, a place, a period, a name or a title.
    """

    kind: Role
    parts: tuple[TypedPart, ...]
    uses: tuple[Use, ...]

    def terms(self, slot: Slot) -> list[Sense]:
        return [term for used, term in self.uses if used is slot]


def label_key(parts: Iterable[Part]) -> str:
    """The same for a heading before and after the reform turns it round."""
    return "|".join(sorted([key_of(part.text) for part in parts]))


class Analyser:
    def __init__(self, lexicon: Lexicon, glossary: Glossary) -> None:
        self._glossary = glossary
        self._reader = PartReader(lexicon, glossary)
        # Subdivisions and heads come back again and again.
        self._setting = lru_cache(maxsize=20_000)(self._reader.setting)
        self._topic = lru_cache(maxsize=20_000)(self._reader.topic)

    def analyse(self, heading: Heading) -> HeadingAnalysis:
        if not heading.parts:
            return HeadingAnalysis(Role.TOPIC, (), ())
        topics, settings = self._sorted(heading.parts)
        # A form does not take the lead from a place: "France -- Bibliographie" is about France.
        leads = bool(topics) and (
            topics[0] is heading.parts[0] or not self._reader.is_form(topics[0])
        )
        is_alone = len(heading.parts) == 1
        typed = [
            self._topic(part, Slot.HEAD if leads and not position else Slot.SUBDIVISION, is_alone)
            for position, part in enumerate(topics)
        ]
        parts = (*typed, *settings) if leads else (*settings, *typed)
        if is_alone:
            return HeadingAnalysis(parts[0].role, parts, parts[0].uses)
        uses = self._uses(parts) if leads else [use for part in parts for use in part.uses]
        return HeadingAnalysis(parts[0].role, parts, tuple(uses))

    def _sorted(self, parts: Sequence[Part]) -> tuple[list[Part], list[TypedPart]]:
        """The topics, and the places and periods."""
        topics: list[Part] = []
        places: list[TypedPart] = []
        periods: list[TypedPart] = []
        for position, part in enumerate(parts):
            if setting := self._setting(part, bool(places) and not topics, position == 0):
                (places if setting.role is Role.PLACE else periods).append(setting)
            else:
                topics.append(part)
        return topics, places + periods

    def _uses(self, parts: Sequence[TypedPart]) -> list[Use]:
        """The uses of every part, or a loaded heading in place of the parts that it covers."""
        uses = [use for part in parts for use in part.uses]
        for length in range(len(parts) - 1, 0, -1):
            covered = [typed.part for typed in parts[:length]]
            if length == 1 and not covered[0].qualifiers:
                break
            if loaded := self._glossary.heading(label_key(covered)):
                head = next((term for slot, term in uses if slot is Slot.HEAD), None)
                base = overriding(loaded, head, same_words=False)
                kept = [u for p in parts[:length] for u in p.uses if u[0] in _WHERE_AND_WHEN]
                rest = [use for part in parts[length:] for use in part.uses]
                uses = [(Slot.HEAD, base.spelt(Heading(tuple(covered)).label)), *kept, *rest]
                break
        # In "Guerre mondiale -- Littérature et guerre" the last word only recalls the head.
        echo = key_of(parts[0].part.name).partition(" ")[0]
        return [u for u in uses if u[0] is not Slot.COORDINATE or key_of(u[1].text) != echo]


_Fact = tuple[NamedNode, NamedNode | Literal]

_SUBDIVISIONS = {
    Role.PLACE: KG.placeSubdivision,
    Role.TIME: KG.timeSubdivision,
    Role.FORM: KG.formSubdivision,
}
_ADJECTIVES = {
    "Ethnic": KG.ethnicAdjective,
    "National": KG.nationalAdjective,
    "Language": KG.languageAdjective,
    "Religious": KG.religiousAdjective,
    "Ancient": KG.ancientAdjective,
    "Dated": KG.periodAdjective,
}


def heading_facts(iri: str, label: str, analysis: HeadingAnalysis) -> list[Triple]:
    """A heading that is one plain term gets no fact: its label says it all."""
    facts = dict.fromkeys(_facts(analysis, label))
    subject = NamedNode(iri)
    return [Triple(subject, predicate, value) for predicate, value in facts]


def _facts(analysis: HeadingAnalysis, label: str) -> Iterator[_Fact]:
    for position, (part, role, _) in enumerate(analysis.parts):
        if position:
            yield _SUBDIVISIONS.get(role, KG.topicSubdivision), Literal(part.text)
            continue
        if part.name != label:
            yield KG.head, Literal(part.name)
        for qualifier in part.qualifiers:
            yield KG.qualifier, Literal(qualifier)
    for slot, term in analysis.uses:
        yield from _term_facts(slot, term)


def _term_facts(slot: Slot, term: Sense) -> Iterator[_Fact]:
    if slot is Slot.COORDINATE:
        yield KG.coordinatedWith, Literal(term.text)
    elif slot in (Slot.ADJECTIVE, Slot.ORIGIN):
        for kind in term.kinds & _ADJECTIVES.keys():
            yield _ADJECTIVES[kind], Literal(term.text)
    elif slot is Slot.PLACE:
        for zone in term.zones:
            yield KG.zone, Literal(zone)
    elif slot in (Slot.PERIOD, Slot.DATE) and term.years:
        if term.years.start is not None:
            yield KG.startYear, Literal(term.years.start)
        if term.years.end is not None:
            yield KG.endYear, Literal(term.years.end)
