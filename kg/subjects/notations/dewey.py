"""Dewey numbers as SKOS concepts, with their components, sort keys and broader links."""

from collections.abc import Container, Iterable, Iterator

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.errors import InputError
from kg.core.namespaces import KG, RDFS, SKOS, mint
from kg.core.text import valid_unicode
from kg.core.translation import Message, joined
from kg.subjects.dewey.analysis import Analysis, DeweyComponent, analyse
from kg.subjects.dewey.schedule import DeweySchedule, bundled_schedule
from kg.subjects.dewey.spelling import TABLE_MARK, dotted, read_number, significant
from kg.subjects.notations.concepts import declaration, faults, labels


def standard_spelling(text: str) -> str:
    """The one spelling under which a number is a concept. Bad text is kept as it is."""
    text = " ".join(valid_unicode(text).split())
    try:
        return str(read_number(text))
    except InputError:
        return text


def number_iri(spelling: str) -> NamedNode:
    return mint("dewey", "number", spelling)


def describe_numbers(texts: Iterable[str], schedule: DeweySchedule) -> Iterator[Triple]:
    """Describe each number once, under the nearest of the others or of the schedule's classes."""
    spellings = set(map(standard_spelling, texts))
    for spelling in sorted(spellings):
        iri, analysis = number_iri(spelling), analyse(spelling, schedule=schedule)
        yield from _concept(iri, analysis, schedule, spellings)
        for position, part in enumerate(analysis.parts, start=1):
            yield from _component(iri, position, part)


def _concept(
    iri: NamedNode, analysis: Analysis, schedule: DeweySchedule, loaded: Container[str]
) -> Iterator[Triple]:
    number = analysis.number
    yield from declaration(iri, "dewey", number)
    # With three digits before the dot, numbers sort as text in the order of the shelf.
    yield Triple(iri, KG.sortKey, Literal(number))
    if analysis.error:
        yield from faults(iri, KG.syntaxError, analysis.error)
        return
    yield from faults(iri, KG.syntaxWarning, *analysis.warnings)
    if analysis.unexplained:
        yield Triple(iri, KG.unexplained, Literal(analysis.unexplained))

    if not number.startswith(TABLE_MARK):
        yield Triple(iri, KG.deweyDigits, Literal(number.replace(".", "")))
        if broader := _broader(number, schedule, loaded):
            yield Triple(iri, SKOS.broader, broader)
        if same := schedule.classes.get(significant(number)):
            if same.iri == iri.value:
                return  # It came from a list with its own caption.
            yield Triple(iri, SKOS.exactMatch, NamedNode(same.iri))
    caption = _explanation(analysis.parts)
    yield from labels(iri, KG.explanation, caption)
    yield from labels(iri, SKOS.prefLabel, caption, f"{number} ")


def _explanation(parts: tuple[DeweyComponent, ...]) -> Message:
    """The captions, less those that only say "in a place" before the place itself."""
    told = [
        part.caption
        for part, following in zip(parts, [*parts[1:], None], strict=True)
        if part.kind not in ("padding", "unexplained")
        and not (following and following.kind == "area" and part.notation in ("0", "09", "091"))
    ]
    return joined(told or [parts[0].caption], " ; ")


def _broader(number: str, schedule: DeweySchedule, loaded: Container[str]) -> NamedNode | None:
    digits = significant(number)
    # Only class 000 has no significant digit.
    shortest = 0 if digits.startswith("0") else 1
    for length in reversed(range(shortest, len(digits))):
        shorter = digits[:length].rstrip("0")
        if dotted(shorter) in loaded:
            return number_iri(dotted(shorter))
        if known := schedule.classes.get(shorter):
            return NamedNode(known.iri)
    return None


def _component(iri: NamedNode, position: int, part: DeweyComponent) -> Iterator[Triple]:
    node = NamedNode(f"{iri.value}#{position}")
    yield Triple(iri, KG.component, node)
    yield Triple(node, KG.position, Literal(position))
    yield Triple(node, KG.kind, Literal(part.kind))
    yield Triple(node, KG.text, Literal(part.text))
    yield from labels(node, RDFS.label, part.caption)
    if part.concept:
        yield Triple(node, KG.denotes, NamedNode(part.concept))
    if part.kind == "area":
        yield Triple(node, KG.deweyArea, Literal(part.notation))
        # A user's finer area also denotes the bundled one, so a query for its country finds it.
        bundled = bundled_schedule().nearest_area(part.notation)
        if bundled and bundled.iri != part.concept:
            yield Triple(node, KG.denotes, NamedNode(bundled.iri))
