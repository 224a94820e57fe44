"""The build step that turns the loaded notations into concepts with components."""

from collections import defaultdict
from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, Triple

from kg.core import knowledge
from kg.core.description import Description
from kg.core.snapshot import Snapshot
from kg.subjects.dewey import graph as dewey
from kg.subjects.dewey import schedule as dewey_schedule
from kg.subjects.notations.schemes import SchemeName, datatype
from kg.subjects.udc import graph as udc
from kg.subjects.udc import schedule as udc_schedule

_SCHEMES: tuple[SchemeName, ...] = ("dewey", "udc", "bhap")


def notation_facts(snapshot: Snapshot) -> Iterator[Triple]:
    texts: dict[NamedNode, list[str]] = defaultdict(list)
    for (notation,) in snapshot.graph.select(knowledge.query("notations/loaded")):
        if isinstance(notation, Literal):
            texts[notation.datatype].append(notation.value)
    for scheme in _SCHEMES:
        if loaded := texts[datatype(scheme)]:
            for description in _describe(loaded, scheme, snapshot):
                yield from description.triples


def _describe(texts: list[str], scheme: SchemeName, snapshot: Snapshot) -> Iterator[Description]:
    if scheme == "dewey":
        return dewey.describe_numbers(texts, schedule=dewey_schedule.loaded_schedule(snapshot))
    return udc.describe_notations(texts, scheme, schedule=udc_schedule.loaded_schedule(snapshot))
