"""The classes that have a caption, bundled or a user's own, and the tables of `ontologies/udc/`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Quad, Store

from kg.core import knowledge
from kg.core.graph import Graph, LocalGraph
from kg.core.namespaces import KG, RDFS
from kg.core.snapshot import Snapshot
from kg.core.text import fold
from kg.core.translation import Caption, in_language, primary_language
from kg.subjects.udc.notation import Scheme, UdcKind
from kg.subjects.udc.parser import parse_notation

_AUTHOR = re.compile(r'1"(?P<year>-?[0-9]{4})"(?P<letters>[^\W\d_]+)')
_WORK = re.compile(rf"(?P<author>{_AUTHOR.pattern})7(?P<work>[^\W\d_]+)")


class UdcClass(NamedTuple):
    scheme: Scheme
    notation: str
    caption: Caption
    iri: NamedNode


class Author(NamedTuple):
    year: int  # This is the year in the notation, thirty years after the birth.
    letters: str
    udc_class: UdcClass


class Section(NamedTuple):
    """A division of a BHAP author, such as 7 for separate works or 80 for studies."""

    notation: str
    keyword: str
    caption: Caption


class BookFormat(NamedTuple):
    """The letters of a management mark, and the greatest height they take, in centimetres."""

    letters: str
    keyword: str
    caption: Caption
    under: float
    up_to: float


class UdcTables(NamedTuple):
    sections: dict[str, Section]
    formats: dict[str, BookFormat]
    borrowings: list[tuple[re.Pattern[str], UdcKind]]  # numbers that hold an auxiliary, like 981
    not_nouns: dict[str, frozenset[str]]  # by language
    period_authors: dict[str, str]  # the author's notation, by the IRI of a class like 1"06/15"Pla


def lookup_key(notation: str) -> str:
    """Drop the points and closing signs, so that a broader class is a prefix of a narrower one."""
    return notation.replace(".", "").rstrip(')"')


class UdcSchedule:
    """Classes by notation. Of two classes with one notation, the one added later is kept."""

    def __init__(self, classes: Iterable[UdcClass] = ()) -> None:
        self._classes: dict[tuple[Scheme, str], UdcClass] = {}
        self.authors: dict[str, Author] = {}
        self.works: dict[str, dict[str, Caption]] = {}  # by author's notation, then by letters
        for each in classes:
            self.add(each)

    def __iter__(self) -> Iterator[UdcClass]:
        return iter(self._classes.values())

    def add(self, new: UdcClass) -> None:
        self._classes[new.scheme, lookup_key(new.notation)] = new
        if new.scheme is Scheme.BHAP and (match := _AUTHOR.fullmatch(new.notation)):
            self.authors[new.notation] = Author(int(match["year"]), match["letters"], new)
        elif new.scheme is Scheme.BHAP and (match := _WORK.fullmatch(new.notation)):
            self.works.setdefault(match["author"], {})[match["work"]] = new.caption

    def exact(self, scheme: Scheme, notation: str) -> UdcClass | None:
        return self._classes.get((scheme, lookup_key(notation)))

    def nearest(self, scheme: Scheme, notation: str) -> UdcClass | None:
        """The class of this notation, or else the narrowest class above it."""
        key = lookup_key(notation)
        while key[-1:].isdecimal():
            if known := self._classes.get((scheme, key)):
                return known
            key = key[:-1]
        return None


@cache
def bundled_schedule() -> UdcSchedule:
    return UdcSchedule(entries_in(_bundled_graph()))


def loaded_schedule(snapshot: Snapshot) -> UdcSchedule:
    """The bundled classes and the snapshot's. Use it as `snapshot.cached(loaded_schedule)`."""
    return with_own_entries(entries_in(snapshot.graph))


def with_own_entries(entries: Iterable[UdcClass], base: UdcSchedule | None = None) -> UdcSchedule:
    """`base`, or the bundled classes, with a user's captions in place of theirs."""
    bundled = set(bundled_schedule())
    own = [each for each in entries if each not in bundled]
    return UdcSchedule([*(base or bundled_schedule()), *own])


def entries_in(graph: Graph) -> Iterator[UdcClass]:
    labels: dict[tuple[str, str, str], list[Literal]] = defaultdict(list)
    schemes = set(Scheme)
    for row in graph.select(knowledge.query("udc/captions")):
        is_ours = row["scheme"].value in schemes
        if is_ours and isinstance(row["class"], NamedNode) and isinstance(row["label"], Literal):
            key = row["scheme"].value, row["notation"].value, row["class"].value
            labels[key].append(row["label"])
    for (scheme, text, iri), each in sorted(labels.items()):
        notation = parse_notation(text, scheme)
        if notation.ok:
            yield UdcClass(notation.scheme, notation.standard, _caption(each), NamedNode(iri))


def _caption(labels: Iterable[Literal]) -> Caption:
    """If there is no label in English or in French, another language's stands in for it."""
    ordered = sorted(labels, key=lambda label: (label.language or "", label.value), reverse=True)
    texts = {primary_language(label.language): label.value for label in ordered}
    other = in_language(texts, "", "en", "fr", *texts)
    return Caption(texts.get("en", other), texts.get("fr", other))


@cache
def _bundled_graph() -> LocalGraph:
    graph = LocalGraph(Store())
    for path in sorted((knowledge.ONTOLOGIES / "udc").glob("*.ttl")):
        graph.store.load(path=path)
    marks = graph.construct(knowledge.query("derive/10-udc-captions"))
    graph.store.extend([Quad(mark.subject, mark.predicate, mark.object) for mark in marks])
    return graph


@cache
def tables() -> UdcTables:
    graph = _bundled_graph()
    sections = sorted(
        Section(notation, _value(iri, KG.bhapKeyword), _caption(_literals(iri, RDFS.label)))
        for iri, notation, _ in graph.texts(KG.bhapSection)
    )
    formats = sorted(_format(iri, letters) for iri, letters, _ in graph.texts(KG.bhapFormat))
    not_nouns = graph.texts(KG.bhapNotNouns)
    authors = graph.select(knowledge.query("udc/period-authors"))
    return UdcTables(
        sections={section.notation: section for section in sections},
        formats={each.letters: each for each in formats},
        borrowings=[
            (re.compile(_value(iri, KG.udcPattern)), UdcKind(kind))
            for iri, kind, _ in graph.texts(KG.udcBorrows)
        ],
        not_nouns={language: frozenset(fold(words).split()) for _, words, language in not_nouns},
        period_authors={row["class"].value: row["author"].value for row in authors},
    )


def _format(iri: str, letters: str) -> BookFormat:
    under, up_to = (float(_value(iri, limit) or "inf") for limit in (KG.heightUnder, KG.heightUpTo))
    caption = _caption(_literals(iri, RDFS.label))
    return BookFormat(letters, _value(iri, KG.bhapKeyword), caption, under, up_to)


def _literals(iri: str, predicate: NamedNode) -> list[Literal]:
    quads = _bundled_graph().store.quads_for_pattern(NamedNode(iri), predicate, None)
    return [quad.object for quad in quads if isinstance(quad.object, Literal)]


def _value(iri: str, predicate: NamedNode) -> str:
    return next((literal.value for literal in _literals(iri, predicate)), "")
