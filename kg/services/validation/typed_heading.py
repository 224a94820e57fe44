"""One heading, as a cataloguer types it, checked against the shapes of the reform."""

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
    """The findings for the heading, read as a subject field. Authorities are found by label."""
    learnt = snapshot.cached(loaded_lists)
    field, _ = read_typed(text, learnt, snapshot)
    # What is typed here is RAMEAU unless it says otherwise, whatever the user's rules.
    vocabulary = () if field.values("2") else (Subfield("2", "rameau"),)
    field = Field(FIELD_OF_HEADING.get(field.tag, field.tag), "  ", field.subfields + vocabulary)
    store = ox.Store()
    store.extend(_ontology())
    record = subject_fields(Record("", [field]), _RECORD, None)
    store.extend(ox.Quad(*triple) for triple in record if triple.predicate != KG.authority)
    graph = LocalGraph(store)
    query = knowledge.query("reform/authority-by-label")
    for part, label in list(graph.select(knowledge.query("reform/typed-parts"))):
        authority = snapshot.graph.construct(query, part=part, label=label)
        store.extend([ox.Quad(*triple) for triple in authority])
    store.extend([ox.Quad(*triple) for triple in field_facts(graph, learnt)])
    report = validate(Snapshot(snapshot.folder, graph), profile=profile, rules=("reform-",))
    return [finding for finding in report.findings if finding.focus.startswith(_RECORD.value)]


@cache
def _ontology() -> list[ox.Quad]:
    """The reform's ontology without its word lists, which `field_facts` has already applied."""
    paths = (knowledge.ONTOLOGIES / "reform").glob("*.ttl")
    quads = (quad for path in paths for quad in ox.parse(path=path))
    return [quad for quad in quads if quad.predicate not in (KG.term, KG.termPattern, RDFS.label)]
