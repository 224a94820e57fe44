"""Captions for classes and areas: the few that are bundled, and those of a user's own schedule."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

from kg.core import knowledge
from kg.core.graph import Graph
from kg.core.namespaces import SKOS, mint
from kg.core.snapshot import Snapshot
from kg.core.text import fold
from kg.core.translation import Caption, primary_language
from kg.subjects.dewey.spelling import significant
from kg.subjects.dewey.tables import SCHEME, bundled_statements

_AREA_SCHEME = mint("dewey", "area", "scheme")
_CLASS = re.compile(r"[0-9]{3}(\.[0-9]+)?")
_AREA = re.compile(r"(?:T2[-–—:]*|2?[-–—]+)([1-9][0-9]*)")


@dataclass(frozen=True, slots=True)
class ScheduleEntry:
    iri: str
    notation: str
    caption: Caption


@dataclass(frozen=True)
class DeweySchedule:
    """Classes and Table 2 areas, each under its digits without the dot or the final zeros."""

    classes: Mapping[str, ScheduleEntry]
    areas: Mapping[str, ScheduleEntry]

    def nearest_class(self, digits: str) -> ScheduleEntry:
        """There is always one, since the ten main classes are bundled."""
        return next(_ancestors(self.classes, digits))

    def nearest_area(self, notation: str) -> ScheduleEntry | None:
        return next(_ancestors(self.areas, notation), None)

    def areas_named(self, name: str) -> list[ScheduleEntry]:
        return self._areas_by_name.get(fold(name), [])

    @cached_property
    def _areas_by_name(self) -> dict[str, list[ScheduleEntry]]:
        found = defaultdict(list)
        for area in self.areas.values():
            for name in set(map(fold, area.caption)):
                found[name].append(area)
        return dict(found)


def _ancestors(entries: Mapping[str, ScheduleEntry], digits: str) -> Iterator[ScheduleEntry]:
    prefixes = (digits[:length] for length in range(len(digits), -1, -1))
    return (entries[prefix] for prefix in prefixes if prefix in entries)


@cache
def bundled_schedule() -> DeweySchedule:
    data = bundled_statements()
    found: dict[str, dict[str, ScheduleEntry]] = {SCHEME.value: {}, _AREA_SCHEME.value: {}}
    for iri, scheme in data.having(SKOS.inScheme).items():
        if scheme in found:
            notation, caption = data.value(iri, SKOS.notation), data.caption(iri, SKOS.prefLabel)
            found[scheme][significant(notation)] = ScheduleEntry(iri, notation, caption)
    return DeweySchedule(found[SCHEME.value], found[_AREA_SCHEME.value])


def read_schedule(graph: Graph, *, trusted: bool = False) -> DeweySchedule:
    """The bundled captions, overlaid with the graph's.

    `trusted` takes every notation that looks like Dewey's, with no other sign that it is.
    """
    labels: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for row in graph.select(knowledge.query("dewey/schedule"), trusted=int(trusted)):
        notation, label = "".join(row["notation"].value.split()), row["label"]
        labels[row["concept"].value, notation][primary_language(label.language)] = label.value

    bundled = bundled_schedule()
    classes, areas = dict(bundled.classes), dict(bundled.areas)
    for (iri, notation), texts in labels.items():
        fallback = texts.get("") or texts.get("en") or texts.get("fr") or texts[min(texts)]
        caption = Caption(texts.get("en", fallback), texts.get("fr", fallback))
        if area := _AREA.fullmatch(notation):
            areas[area[1]] = ScheduleEntry(iri, area[1], caption)
        elif _CLASS.fullmatch(notation):
            classes[significant(notation)] = ScheduleEntry(iri, notation, caption)
    return DeweySchedule(classes, areas)


def loaded_schedule(snapshot: Snapshot) -> DeweySchedule:
    """The bundled captions and the snapshot's. Use it as `snapshot.cached(loaded_schedule)`."""
    return read_schedule(snapshot.graph)
