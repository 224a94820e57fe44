"""The authorities of a snapshot."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from kg.core import knowledge
from kg.core.graph import Graph
from kg.core.namespaces import DCTERMS, KG, SKOS
from kg.core.snapshot import Snapshot
from kg.subjects.headings.marc import SEPARATOR
from kg.subjects.headings.terms import Term
from kg.subjects.reform.authorities import Authority, ark_number
from kg.subjects.reform.learning import Learnt, learn
from kg.subjects.reform.lexicon import bundled_reform_lexicon, read_reform_lexicon

_PLACES = "/r167"


def loaded_authorities(snapshot: Snapshot) -> list[Authority]:
    """For `snapshot.cached`."""
    return list(read_authorities(snapshot.graph))


def loaded_lists(snapshot: Snapshot) -> Learnt:
    """The lists with the snapshot's own rules and what its authorities teach. For `cached`."""
    return learn(
        read_reform_lexicon(snapshot.rules_folder), read_authorities(snapshot.graph, brief=True)
    )


def read_authorities(graph: Graph, *, brief: bool = False) -> Iterator[Authority]:
    """`brief` reads only what tells the kinds of terms, and the headings that it matters for."""
    labels = {iri: label for iri, label, _ in graph.texts(KG.label)}
    tags = {row[0]: row[1] for row in graph.rows(knowledge.query("reform/tags"))}
    details: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name in ("kinds",) if brief else ("kinds", "identifiers"):
        for iri, detail, value in graph.rows(knowledge.query(f"reform/{name}")):
            details[iri][detail].append(value)
    for iri, scheme in graph.links(DCTERMS.isPartOf):
        if not brief or scheme.endswith(_PLACES) or SEPARATOR in labels.get(iri, ""):
            details[iri]["scheme"].append(scheme)
    for iri, variant, _ in graph.texts(SKOS.altLabel):
        if not brief or SEPARATOR in variant:
            details[iri]["variant"].append(variant)
    for (iri,) in graph.rows(knowledge.query("reform/headings")):
        label = labels.get(iri, "")
        if not brief or iri in details or SEPARATOR in label:
            yield _authority(iri, label, tags.get(iri, ""), details.get(iri, {}))


def _authority(iri: str, label: str, tag: str, details: Mapping[str, list[str]]) -> Authority:
    codes = {text: code for code in "jyz" for text in details.get(code, ())}
    # A label that did not come from MARC has no subfield codes.
    usual_code = "x" if tag else ""
    head, *subdivisions = label.split(SEPARATOR)
    terms = (Term("a", head), *(Term(codes.get(text, usual_code), text) for text in subdivisions))
    return Authority(
        iri,
        tag or _tag_of(details.get("scheme", [])),
        terms if label else (),
        variants=tuple(details.get("variant", ())),
        notes=tuple(details.get("note", ())),
        bnf_number=ark_number(iri) or min(details.get("bnf", ()), default=""),
        ppn=min(details.get("ppn", ()), default=""),
        local_id=min(details.get("local", ()), default=""),
        replaces=tuple(details.get("replaces", ())),
        replaced_by=tuple(details.get("replacedBy", ())),
        is_deleted="deprecated" in details,
    )


def _tag_of(schemes: list[str]) -> str:
    """data.bnf.fr names its schemes after the INTERMARC tags."""
    tags = (scheme[-3:] for scheme in schemes if scheme[-5:-1] == "/r16")
    return min((tag for tag in tags if tag in bundled_reform_lexicon().field_tags), default="")
