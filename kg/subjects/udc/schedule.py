"""The classes that have a caption: the bundled ones, and a user's classes, authors and works."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from kg.core import knowledge
from kg.core.graph import Graph
from kg.core.snapshot import Snapshot
from kg.core.translation import Caption
from kg.subjects.udc.notation import Scheme
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.tables import bundled_graph

_AUTHOR = re.compile(r'1"(?P<year>-?[0-9]{4})"(?P<letters>[^\W\d_]+)')
_WORK = re.compile(rf"(?P<author>{_AUTHOR.pattern})7(?P<work>[^\W\d_]+)")


class UdcClass(NamedTuple):
    scheme: Scheme
    notation: str
    caption: Caption
    iri: NamedNode


class Author(NamedTuple):
    year: int  # of the notation: thirty years after the birth
    letters: str
    entry: UdcClass


def lookup_key(notation: str) -> str:
    """Without points or closing signs, so that a broader class is a prefix of a narrower one."""
    return notation.replace(".", "").rstrip(')"')


class UdcSchedule:
    """Of two entries for one notation, the later one counts."""

    def __init__(self, entries: Iterable[UdcClass] = ()) -> None:
        self._entries: dict[tuple[Scheme, str], UdcClass] = {}
        self.authors: dict[str, Author] = {}
        self.works: dict[str, dict[str, Caption]] = {}  # by author's notation, then by letters
        for entry in entries:
            self.add(entry)

    def __iter__(self) -> Iterator[UdcClass]:
        return iter(self._entries.values())

    def add(self, entry: UdcClass) -> None:
        self._entries[entry.scheme, lookup_key(entry.notation)] = entry
        if entry.scheme is Scheme.BHAP and (match := _AUTHOR.fullmatch(entry.notation)):
            self.authors[entry.notation] = Author(int(match["year"]), match["letters"], entry)
        elif entry.scheme is Scheme.BHAP and (match := _WORK.fullmatch(entry.notation)):
            self.works.setdefault(match["author"], {})[match["work"]] = entry.caption

    def exact(self, scheme: Scheme, notation: str) -> UdcClass | None:
        return self._entries.get((scheme, lookup_key(notation)))

    def nearest(self, scheme: Scheme, notation: str) -> UdcClass | None:
        """The class with the most of the notation's digits."""
        key = lookup_key(notation)
        while key[-1:].isdecimal():
            if entry := self._entries.get((scheme, key)):
                return entry
            key = key[:-1]
        return None


@cache
def bundled_schedule() -> UdcSchedule:
    return UdcSchedule(entries_in(bundled_graph()))


def loaded_schedule(snapshot: Snapshot) -> UdcSchedule:
    """With the classes of the snapshot. Use it as `snapshot.cached(loaded_schedule)`."""
    return with_own_entries(entries_in(snapshot.graph))


def with_own_entries(entries: Iterable[UdcClass], base: UdcSchedule | None = None) -> UdcSchedule:
    """`base`, or the bundled classes, with a user's captions in place of theirs."""
    bundled = set(bundled_schedule())
    own = [entry for entry in entries if entry not in bundled]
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
    """A missing language borrows another's label."""
    ordered = sorted(labels, key=lambda label: (label.language or "", label.value), reverse=True)
    texts = {(label.language or "").partition("-")[0]: label.value for label in ordered}
    other = next(texts[lang] for lang in ("", "en", "fr", *texts) if lang in texts)
    return Caption(texts.get("en", other), texts.get("fr", other))
