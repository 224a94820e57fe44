"""One heading, as a cataloguer types it, checked against the shapes of the reform."""

from collections.abc import Iterator
from functools import cache

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.graph import LocalGraph
from kg.core.namespaces import KG, RDFS, mint
from kg.core.snapshot import Snapshot
from kg.formats.marc.record import Field, Record, Subfield
from kg.services.validation.engine import validate
from kg.services.validation.report import Finding
from kg.services.validation.shapes import DEFAULT_PROFILE
from kg.subjects.catalogue.subject_fields import subject_fields
from kg.subjects.reform.facts import field_facts
from kg.subjects.reform.loaded import loaded_lists
from kg.subjects.reform.typed import FIELD_OF_HEADING, read_typed

_RECORD = mint("typed")


def check_heading(
    text: str, snapshot: Snapshot, *, profile: str = DEFAULT_PROFILE
) -> list[Finding]:
    """What the reform's shapes find in it, as a field. Authorities are found by their labels."""
    learnt = snapshot.cached(loaded_lists)
    field, _ = read_typed(text, learnt, snapshot)
    # What is typed here is RAMEAU unless it says otherwise, whatever the user's rules.
    source = () if field.values("2") else (Subfield("2", "rameau"),)
    field = Field(FIELD_OF_HEADING.get(field.tag, field.tag), "  ", field.subfields + source)
    store = ox.Store()
    store.extend(_ontology())
    record = subject_fields(Record("", [field]), _RECORD, None)
    _add(store, (triple for triple in record if triple.predicate != KG.authority))
    graph = LocalGraph(store)
    _add(store, _authorities(graph, snapshot))
    _add(store, field_facts(graph, learnt))
    report = validate(Snapshot(snapshot.folder, graph), profile=profile, rules=("reform-",))
    return [finding for finding in report.findings if finding.focus.startswith(_RECORD.value)]


def _add(store: ox.Store, triples: Iterator[ox.Triple]) -> None:
    store.extend([ox.Quad(*triple) for triple in triples])


@cache
def _ontology() -> list[ox.Quad]:
    """The lists of terms have done their work before the shapes start."""
    paths = (knowledge.ONTOLOGIES / "reform").glob("*.ttl")
    quads = (quad for path in paths for quad in ox.parse(path=path))
    return [quad for quad in quads if quad.predicate not in (KG.term, KG.termPattern, RDFS.label)]


def _authorities(graph: LocalGraph, snapshot: Snapshot) -> Iterator[ox.Triple]:
    query = knowledge.query("reform/authority-by-label")
    for part, text in list(graph.select(knowledge.query("reform/typed-parts"))):
        yield from snapshot.graph.construct(query, part=part, label=text)
