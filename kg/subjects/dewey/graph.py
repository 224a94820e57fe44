"""Dewey numbers as SKOS concepts, with their components, sort keys and broader links."""

from collections.abc import Container, Iterable, Iterator

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.description import Description
from kg.core.errors import InputError
from kg.core.namespaces import KG, RDF, RDFS, SKOS, mint
from kg.core.text import valid_unicode
from kg.subjects.dewey.analysis import Analysis, DeweyComponent, analyse
from kg.subjects.dewey.schedule import DeweySchedule, bundled_schedule
from kg.subjects.dewey.spelling import TABLE_MARK, dotted, read_number, significant
from kg.subjects.dewey.tables import SCHEME
from kg.subjects.dewey.words import Words

_Statement = tuple[NamedNode, NamedNode | Literal]


def standard_spelling(text: str) -> str:
    """The one spelling under which a number is a concept. Bad text is kept as it is."""
    text = " ".join(valid_unicode(text).split())
    try:
        return str(read_number(text))
    except InputError:
        return text


def number_iri(text: str) -> NamedNode:
    return mint("dewey", "number", standard_spelling(text))


def describe_numbers(
    texts: Iterable[str], *, schedule: DeweySchedule | None = None
) -> Iterator[Description]:
    """Each distinct number, under the nearest of the others or of the schedule's classes."""
    schedule = schedule or bundled_schedule()
    spellings = set(map(standard_spelling, texts))
    for spelling in sorted(spellings):
        analysis = analyse(spelling, schedule=schedule)
        iri = mint("dewey", "number", spelling)
        triples = [Triple(iri, *each) for each in _concept(iri, analysis, schedule, spellings)]
        for position, part in enumerate(analysis.parts, start=1):
            node = NamedNode(f"{iri.value}#{position}")
            triples += [Triple(iri, KG.component, node)]
            triples += [Triple(node, *each) for each in _component(position, part)]
        yield Description(iri, triples)


def _concept(
    iri: NamedNode, analysis: Analysis, schedule: DeweySchedule, loaded: Container[str]
) -> Iterator[_Statement]:
    number = analysis.number
    yield RDF.type, SKOS.Concept
    yield RDF.type, KG.Notation
    yield SKOS.inScheme, SCHEME
    yield SKOS.notation, Literal(number, datatype=KG.deweyNotation)
    # Three digits, a dot and decimals: the text sorts as the shelf does.
    yield KG.sortKey, Literal(number)
    if analysis.error:
        yield KG.syntaxError, Literal(analysis.error)
        return
    for warning in analysis.warnings:
        yield KG.syntaxWarning, Literal(warning.en)
    if analysis.unexplained:
        yield KG.unexplained, Literal(analysis.unexplained)

    caption = _explanation(analysis)
    if not number.startswith(TABLE_MARK):
        yield KG.deweyDigits, Literal(number.replace(".", ""))
        if broader := _broader(number, schedule, loaded):
            yield SKOS.broader, broader
        if same := schedule.classes.get(significant(number)):
            if same.iri == iri.value:
                return  # It came from a list with its own caption.
            yield SKOS.exactMatch, NamedNode(same.iri)
    yield from _labels(KG.explanation, caption)
    yield from _labels(SKOS.prefLabel, Words(*(f"{number} {text}" for text in caption)))


def _explanation(analysis: Analysis) -> Words:
    """The captions, less those that only say "in a place" before the place itself."""
    parts = analysis.parts
    told = [
        part.caption
        for part, following in zip(parts, [*parts[1:], None], strict=True)
        if part.kind not in ("padding", "unexplained")
        and not (following and following.kind == "area" and part.notation in ("0", "09", "091"))
    ] or [parts[0].caption]
    return Words(*(" ; ".join(texts) for texts in zip(*told, strict=True)))


def _broader(number: str, schedule: DeweySchedule, loaded: Container[str]) -> NamedNode | None:
    digits = significant(number)
    # Only class 000 has no significant digit.
    shortest = 0 if digits.startswith("0") else 1
    for length in reversed(range(shortest, len(digits))):
        shorter = digits[:length].rstrip("0")
        if dotted(shorter) in loaded:
            return mint("dewey", "number", dotted(shorter))
        if known := schedule.classes.get(shorter):
            return NamedNode(known.iri)
    return None


def _component(position: int, part: DeweyComponent) -> Iterator[_Statement]:
    yield KG.position, Literal(position)
    yield KG.kind, Literal(part.kind)
    yield KG.text, Literal(part.text)
    yield from _labels(RDFS.label, part.caption)
    if part.concept:
        yield KG.denotes, NamedNode(part.concept)
    if part.kind == "area":
        yield KG.deweyArea, Literal(part.notation)
        # A user's finer area still answers for its country.
        bundled = bundled_schedule().nearest_area(part.notation)
        if bundled and bundled.iri != part.concept:
            yield KG.denotes, NamedNode(bundled.iri)


def _labels(predicate: NamedNode, words: Words) -> Iterator[_Statement]:
    yield predicate, Literal(words.fr, language="fr")
    yield predicate, Literal(words.en, language="en")
