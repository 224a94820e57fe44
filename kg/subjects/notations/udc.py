"""UDC and BHAP notations as SKOS concepts, with their components, sort keys and broader links."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import pairwise
from os.path import commonprefix

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.namespaces import KG, RDFS, SKOS, mint
from kg.subjects.notations.concepts import declaration, faults, labels
from kg.subjects.udc.explain import Explanation, Meaning, borrowed, explain
from kg.subjects.udc.notation import (
    COMMON,
    CONNECTORS,
    SILENT,
    SPECIAL,
    Notation,
    Scheme,
    UdcComponent,
    UdcKind,
    digits,
    spelt,
)
from kg.subjects.udc.order import total_key
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.periods import periods_of
from kg.subjects.udc.schedule import UdcSchedule, bundled_schedule, lookup_key

# Every point but that of a final .0, which tells 82.0 (literary theory) from 820.
_IDLE_POINT = re.compile(r"\.(?!0$)")
# The keys that stand for a broader class when their last digit is dropped.
_DIVISIBLE = re.compile(r"""(?:\(=?|"-?|[-=']|)[0-9]+""")
_RELATIONS = (UdcKind.RELATION, UdcKind.FIXED_RELATION)


def standard_spelling(text: str, scheme: Scheme | str) -> str:
    """The one spelling under which a notation is a concept, however it was spaced or quoted."""
    notation = parse_notation(text, scheme)
    if notation.ok:
        standard = notation.standard
        if standard == text:
            return text
        # Spaces stay where they alone part a name from what follows: 929EU -3.
        again = parse_notation(standard, scheme)
        if again.ok and _values(again.parts) == _values(notation.parts):
            return standard
    return " ".join(text.encode(errors="backslashreplace").decode().split())


def notation_iri(spelling: str, scheme: Scheme | str) -> NamedNode:
    """The concept of a notation in its standard spelling. A bundled class keeps its own IRI."""
    bundled = bundled_schedule().exact(Scheme(scheme), spelling)
    if bundled and bundled.notation == spelling:
        return bundled.iri
    return mint(scheme, "notation", spelling)


def describe_notations(
    texts: Iterable[str], scheme: Scheme | str, schedule: UdcSchedule
) -> Iterator[Triple]:
    """Describe each notation once, under the nearest of the others or of the schedule's classes."""
    known = {lookup_key(each.notation): each.iri for each in schedule if each.scheme == scheme}
    notations: dict[NamedNode, Notation] = {}
    for spelling in sorted({standard_spelling(text, scheme) for text in texts}):
        notation = parse_notation(spelling, scheme)
        notations[iri := notation_iri(spelling, scheme)] = notation
        if notation.ok:
            known[lookup_key(spelling)] = iri
    for iri, notation in notations.items():
        yield from declaration(iri, scheme, str(notation))
        yield Triple(iri, KG.sortKey, Literal(total_key(notation)))
        if notation.error:
            yield from faults(iri, KG.syntaxError, notation.error)
        else:
            explanation = explain(notation, schedule)
            yield from faults(iri, KG.syntaxWarning, *notation.warnings)
            yield from _labels_and_links(iri, explanation, known)
            yield from _components(iri, notation, explanation.meanings)


def _values(parts: Sequence[UdcComponent]) -> list[str]:
    spoken = [part for part in parts if part.kind is not UdcKind.PREFIX]
    return [value for part in spoken for value in (part.value, *_values(part.inner))]


def _labels_and_links(
    iri: NamedNode, explanation: Explanation, known: dict[str, NamedNode]
) -> Iterator[Triple]:
    notation, exact = explanation.notation, explanation.exact
    if exact and exact.iri != iri:
        yield Triple(iri, SKOS.exactMatch, exact.iri)
    bundled = bundled_schedule().exact(notation.scheme, str(notation))
    if bundled and bundled.iri == iri:
        return  # The ontology already gives it labels and a broader class.
    if exact is None or exact.iri != iri:
        yield from labels(iri, KG.explanation, explanation.caption)
        yield from labels(iri, SKOS.prefLabel, explanation.caption, f"{notation} ")
    for key in _broader_keys(notation.parts, known):
        yield Triple(iri, SKOS.broader, known[key])


def _components(iri: NamedNode, notation: Notation, meanings: list[Meaning]) -> Iterator[Triple]:
    parts = notation.parts
    nodes = [NamedNode(f"{iri.value}#{index + 1}") for index in range(len(parts))]
    for index, (node, part) in enumerate(zip(nodes, parts, strict=True)):
        yield Triple(iri, KG.component, node)
        yield Triple(node, KG.position, Literal(index + 1))
        yield from _component(node, part, meanings[index])
    for number, auxiliaries in _auxiliaries_by_number(parts).items():
        node = nodes[number]
        yield Triple(node, KG.udcKey, Literal(_number_key(parts, number)))
        for index in auxiliaries:
            if parts[index].kind in COMMON:
                yield Triple(node, KG.qualifiedBy, nodes[index])
        for kind, place in borrowed(parts[number], notation.scheme):
            if kind is UdcKind.PLACE:
                yield Triple(node, KG.udcPlace, Literal(place))


def _component(node: NamedNode, part: UdcComponent, meaning: Meaning) -> Iterator[Triple]:
    yield Triple(node, KG.kind, Literal(part.kind.value))
    yield Triple(node, KG.text, Literal(part.value))
    if part.kind in CONNECTORS or part.kind is UdcKind.GROUP:
        return
    yield from labels(node, RDFS.label, meaning.caption)
    yield from (Triple(node, KG.denotes, known.iri) for known in meaning.classes)
    yield from (Triple(node, KG.name, Literal(name)) for name in meaning.names)
    if part.kind in COMMON:
        yield Triple(node, KG.udcKey, Literal(lookup_key(part.full)))
    if part.kind is UdcKind.PLACE:
        for inner in part.inner:
            if inner.kind is UdcKind.PLACE and not inner.inner:
                yield Triple(node, KG.udcPlace, Literal(digits(inner.full)))
    periods = periods_of(part.value) if part.kind is UdcKind.TIME else []
    if periods and all(period.is_calendar for period in periods):
        first = min(period.first_year for period in periods)
        last = max(period.last_year for period in periods)
        for predicate, year in ((KG.firstYear, first), (KG.lastYear, last)):
            if abs(year) < 10_000:  # An open end, or the far end of a whole era, has no year.
                yield Triple(node, predicate, Literal(year))


def _number_key(parts: Sequence[UdcComponent], index: int) -> str:
    key = _IDLE_POINT.sub("", parts[index].full)
    following = parts[index + 1 : index + 2]
    return key + spelt(part for part in following if part.kind in SPECIAL)


def _broader_keys(parts: Sequence[UdcComponent], known: Container[str]) -> list[str]:
    """The lookup keys of the nearest known notations: one for each side of a relation."""
    parts = [part for part in parts if part.kind not in SILENT]
    own = lookup_key(spelt(parts))
    found: list[str] = []
    for ladder in map(_ladder, (parts, *_after_colons(parts))):
        key = next((key for key in ladder if len(key) < len(own) and key in known), None)
        if key and not any(other.startswith(key) or f":{key}" in other for other in found):
            found = [other for other in found if not key.startswith(other)] + [key]
    return found


def _after_colons(parts: Sequence[UdcComponent]) -> Iterator[Sequence[UdcComponent]]:
    """What follows each colon. A notation with + gives nothing: it is wider than its operands."""
    if all(part.kind is not UdcKind.ADDITION for part in parts):
        colons = [index for index, part in enumerate(parts) if part.kind in _RELATIONS]
        for colon, end in pairwise([*colons, len(parts)]):
            yield parts[colon + 1 : end]


def _ladder(parts: Sequence[UdcComponent]) -> Iterator[str]:
    """The notation's key, then ever shorter ones."""
    kinds = [part.kind for part in parts]
    if UdcKind.ADDITION in kinds:
        starts = [0, *(index + 1 for index, kind in enumerate(kinds) if kind is UdcKind.ADDITION)]
        yield from _shortened("", _shared([parts[start] for start in starts]))
        return
    end = len(parts)
    while end:
        yield lookup_key(spelt(parts[:end]))
        width = 3 if end > 2 and kinds[end - 2] is UdcKind.EXTENSION else 1
        last = _shared([parts[end - width], parts[end - 1]])
        end -= width
        yield from _shortened(spelt(parts[:end]).replace(".", ""), last)


def _shared(parts: Sequence[UdcComponent]) -> str:
    return commonprefix([lookup_key(part.full) for part in parts])  # noqa: RUF071


def _shortened(stem: str, last: str) -> Iterator[str]:
    if _DIVISIBLE.fullmatch(last):
        while last[-1:].isdecimal() or last == '"-':
            yield stem + last
            last = last[:-1]


def _auxiliaries_by_number(parts: Sequence[UdcComponent]) -> dict[int, list[int]]:
    """Each number's auxiliaries, by index. One after a range or a group bears on all its numbers.

    >>> _auxiliaries_by_number(parse_notation("[32:94](44)+91").parts)
    {1: [5], 3: [5], 7: []}
    """
    numbers: dict[int, list[int]] = {}
    current: list[int] = []
    leading: list[int] = []  # as in (44)94
    openings: list[int] = []
    for index, part in enumerate(parts):
        if part.kind is UdcKind.NUMBER:
            numbers[index] = leading.copy()
            current.append(index)
        elif part.value == "[":
            openings.append(index)
            current = []
        elif part.value == "]":
            start = openings.pop() if openings else 0
            current = [number for number in numbers if number >= start]
        elif part.kind in CONNECTORS:
            following = parts[index + 1].kind
            if part.kind is not UdcKind.EXTENSION and following in (UdcKind.NUMBER, UdcKind.GROUP):
                current, leading = [], []
        elif current:
            for number in current:
                numbers[number].append(index)
        else:
            leading.append(index)
    return numbers
