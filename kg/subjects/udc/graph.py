"""Notations as SKOS concepts, with their components, sort keys and broader links."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.description import Description
from kg.core.namespaces import KG, RDF, RDFS, SKOS, mint
from kg.core.translation import Caption
from kg.subjects.udc.explain import Explanation, Meaning, borrowed, explain
from kg.subjects.udc.hierarchy import auxiliaries_by_number, broader_keys
from kg.subjects.udc.notation import (
    CONNECTORS,
    SPECIAL,
    Notation,
    Scheme,
    UdcComponent,
    UdcKind,
    digits,
)
from kg.subjects.udc.order import total_key
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.periods import periods_of
from kg.subjects.udc.schedule import UdcSchedule, bundled_schedule, lookup_key

_Statement = tuple[NamedNode, NamedNode | Literal]

_COMMON = (
    UdcKind.LANGUAGE,
    UdcKind.FORM,
    UdcKind.PLACE,
    UdcKind.PEOPLE,
    UdcKind.TIME,
    UdcKind.CHARACTERISTIC,
)
# Every point but that of a final .0, which tells 82.0 (literary theory) from 820.
_IDLE_POINT = re.compile(r"\.(?!0$)")


def standard_spelling(text: str, scheme: Scheme | str) -> str:
    """The one spelling under which a notation is a concept."""
    return _spelling(parse_notation(text, scheme))


def notation_iri(text: str, scheme: Scheme | str) -> NamedNode:
    """Spellings that differ by spaces or quotation marks have one IRI."""
    notation = parse_notation(text, scheme)
    return _iri(notation, _spelling(notation))


def describe_notations(
    texts: Iterable[str], scheme: Scheme | str, *, schedule: UdcSchedule | None = None
) -> Iterator[Description]:
    """Each distinct notation, under the nearest of the others or of the schedule's classes."""
    schedule = schedule or bundled_schedule()
    known = {lookup_key(each.notation): each.iri for each in schedule if each.scheme == scheme}
    notations: dict[NamedNode, Notation] = {}
    for spelling in sorted({standard_spelling(text, scheme) for text in texts}):
        notation = parse_notation(spelling, scheme)
        notations[iri := _iri(notation, spelling)] = notation
        if notation.ok:
            known[lookup_key(spelling)] = iri
    for iri, notation in notations.items():
        explanation = explain(notation, schedule)
        triples = [Triple(iri, *each) for each in _concept(iri, explanation, known)]
        if notation.ok:
            triples += _components(iri, explanation)
        yield Description(iri, triples)


def _spelling(notation: Notation) -> str:
    typed = str(notation)
    if notation.ok:
        standard = notation.standard
        if standard == typed:
            return typed
        # Spaces stay where they alone part a name from what follows: 929EU -3.
        again = parse_notation(standard, notation.scheme)
        if again.ok and _values(again.parts) == _values(notation.parts):
            return standard
    return " ".join(typed.encode(errors="backslashreplace").decode().split())


def _values(parts: Sequence[UdcComponent]) -> list[str]:
    spoken = [part for part in parts if part.kind is not UdcKind.PREFIX]
    return [value for part in spoken for value in (part.value, *_values(part.inner))]


def _iri(notation: Notation, spelling: str) -> NamedNode:
    bundled = bundled_schedule().exact(notation.scheme, spelling)
    if bundled and bundled.notation == spelling:
        return bundled.iri
    return mint(notation.scheme, "notation", spelling)


def _concept(
    iri: NamedNode, explanation: Explanation, known: dict[str, NamedNode]
) -> Iterator[_Statement]:
    notation, entry = explanation.notation, explanation.entry
    yield RDF.type, SKOS.Concept
    yield RDF.type, KG.Notation
    yield SKOS.inScheme, mint(notation.scheme, "scheme")
    yield SKOS.notation, Literal(str(notation), datatype=KG[f"{notation.scheme}Notation"])
    yield KG.sortKey, Literal(total_key(notation))
    if notation.error:
        yield KG.syntaxError, Literal(str(notation.error))
        return
    for warning in notation.warnings:
        yield KG.syntaxWarning, Literal(str(warning))
    bundled = bundled_schedule().exact(notation.scheme, str(notation))
    if entry and entry.iri != iri:
        yield SKOS.exactMatch, entry.iri
    if bundled and bundled.iri == iri:
        return
    if entry is None or entry.iri != iri:
        caption = explanation.caption
        yield from _labels(KG.explanation, caption)
        yield from _labels(SKOS.prefLabel, Caption(*(f"{notation} {text}" for text in caption)))
    for key in broader_keys(notation.parts, known.__contains__):
        yield SKOS.broader, known[key]


def _components(iri: NamedNode, explanation: Explanation) -> Iterator[Triple]:
    notation = explanation.notation
    parts = notation.parts
    nodes = [NamedNode(f"{iri.value}#{index + 1}") for index in range(len(parts))]
    for index, (node, part) in enumerate(zip(nodes, parts, strict=True)):
        yield Triple(iri, KG.component, node)
        yield Triple(node, KG.position, Literal(index + 1))
        for statement in _component(part, explanation.meanings[index]):
            yield Triple(node, *statement)
    for number, auxiliaries in auxiliaries_by_number(parts).items():
        node = nodes[number]
        yield Triple(node, KG.udcKey, Literal(_number_key(parts, number)))
        for index in auxiliaries:
            if parts[index].kind in _COMMON:
                yield Triple(node, KG.qualifiedBy, nodes[index])
        for kind, place in borrowed(parts[number]) if notation.scheme is Scheme.UDC else ():
            if kind is UdcKind.PLACE:
                yield Triple(node, KG.udcPlace, Literal(place))


def _component(part: UdcComponent, meaning: Meaning) -> Iterator[_Statement]:
    yield KG.kind, Literal(part.kind.value)
    yield KG.text, Literal(part.value)
    if part.kind in CONNECTORS or part.kind is UdcKind.GROUP:
        return
    yield from _labels(RDFS.label, meaning.caption)
    for entry in meaning.entries:
        yield KG.denotes, entry.iri
    for name in meaning.names:
        yield KG.name, Literal(name)
    if part.kind in _COMMON:
        yield KG.udcKey, Literal(lookup_key(part.full))
    if part.kind is UdcKind.PLACE:
        for inner in part.inner:
            if inner.kind is UdcKind.PLACE and not inner.inner:
                yield KG.udcPlace, Literal(digits(inner.full))
    if part.kind is UdcKind.TIME:
        yield from _years(part)


def _years(part: UdcComponent) -> Iterator[_Statement]:
    """An open end, or a whole era's, has no year."""
    periods = periods_of(part.value)
    if all(period.is_calendar for period in periods):
        first = min(period.first_year for period in periods)
        last = max(period.last_year for period in periods)
        for predicate, year in ((KG.firstYear, first), (KG.lastYear, last)):
            if abs(year) < 10_000:
                yield predicate, Literal(year)


def _number_key(parts: Sequence[UdcComponent], index: int) -> str:
    key = _IDLE_POINT.sub("", parts[index].full)
    following = parts[index + 1 : index + 2]
    return key + "".join(part.value for part in following if part.kind in SPECIAL)


def _labels(predicate: NamedNode, caption: Caption) -> Iterator[_Statement]:
    yield predicate, Literal(caption.fr, language="fr")
    yield predicate, Literal(caption.en, language="en")
