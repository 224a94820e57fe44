"""The analysis of a loaded heading, as facts in the graph."""

from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.namespaces import KG
from kg.subjects.headings.analysis import HeadingAnalysis
from kg.subjects.headings.parse import Role
from kg.subjects.headings.senses import Sense, Slot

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
