"""The rules in ontologies/udc/ that the parser's callers apply themselves."""

import re
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.graph import LocalGraph
from kg.core.namespaces import KG, RDFS
from kg.core.text import fold
from kg.core.translation import Caption
from kg.subjects.udc.notation import UdcKind


class Section(NamedTuple):
    """What follows an author's letters: 1, 3, 7, 80 to 89, 9."""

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


@dataclass(frozen=True, slots=True)
class UdcTables:
    sections: dict[str, Section]
    formats: dict[str, BookFormat]
    borrowings: list[tuple[re.Pattern[str], UdcKind]]
    not_nouns: dict[str, frozenset[str]]  # by language
    period_authors: dict[str, str]  # the IRI of a class such as 1"06/15"Pla: its author's notation


@cache
def bundled_graph() -> LocalGraph:
    store = ox.Store()
    for path in sorted((knowledge.ONTOLOGIES / "udc").glob("*.ttl")):
        store.load(path=path)
    graph = LocalGraph(store)
    marks = graph.construct(knowledge.query("derive/10-udc-captions"))
    store.extend([ox.Quad(mark.subject, mark.predicate, mark.object) for mark in marks])
    return graph


@cache
def tables() -> UdcTables:
    sections = [
        Section(notation, _value(node, KG.bhapKeyword), _caption(node))
        for node, notation in _statements(KG.bhapSection)
    ]
    formats = [_format(node, letters) for node, letters in _statements(KG.bhapFormat)]
    authors = bundled_graph().select(knowledge.query("udc/period-authors"))
    return UdcTables(
        sections={section.notation: section for section in sorted(sections)},
        formats={each.letters: each for each in sorted(formats)},
        borrowings=[
            (re.compile(_value(node, KG.udcPattern)), UdcKind(kind))
            for node, kind in _statements(KG.udcBorrows)
        ],
        not_nouns={
            quad.object.language or "": frozenset(fold(quad.object.value).split())
            for quad in bundled_graph().store.quads_for_pattern(None, KG.bhapNotNouns, None)
            if isinstance(quad.object, ox.Literal)
        },
        period_authors={row["class"].value: row["author"].value for row in authors},
    )


def _format(node: ox.NamedNode, letters: str) -> BookFormat:
    under = float(_value(node, KG.heightUnder) or "inf")
    up_to = float(_value(node, KG.heightUpTo) or "inf")
    return BookFormat(letters, _value(node, KG.bhapKeyword), _caption(node), under, up_to)


def _statements(predicate: ox.NamedNode) -> list[tuple[ox.NamedNode, str]]:
    return [
        (quad.subject, quad.object.value)
        for quad in bundled_graph().store.quads_for_pattern(None, predicate, None)
        if isinstance(quad.subject, ox.NamedNode) and isinstance(quad.object, ox.Literal)
    ]


def _value(node: ox.NamedNode, predicate: ox.NamedNode, lang: str | None = None) -> str:
    for quad in bundled_graph().store.quads_for_pattern(node, predicate, None):
        if isinstance(quad.object, ox.Literal) and quad.object.language == lang:
            return quad.object.value
    return ""


def _caption(node: ox.NamedNode) -> Caption:
    return Caption(_value(node, RDFS.label, "en"), _value(node, RDFS.label, "fr"))
