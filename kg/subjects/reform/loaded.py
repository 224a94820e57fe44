"""The authorities of a snapshot, and what they add to the lists of the reform."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from kg.core import knowledge
from kg.core.graph import Graph
from kg.core.identifiers import ark_number
from kg.core.namespaces import DCTERMS, KG, SKOS
from kg.core.snapshot import Snapshot
from kg.subjects.headings.marc import SEPARATOR
from kg.subjects.headings.terms import Term, label_of
from kg.subjects.reform.authorities import Authority
from kg.subjects.reform.lexicon import (
    REVIEW,
    ReformLexicon,
    TermKind,
    bundled_reform_lexicon,
    key,
    read_reform_lexicon,
)

_PLACES = "/r167"  # how the IRI of the scheme of places ends in data.bnf.fr


@dataclass(frozen=True, slots=True)
class Learnt:
    """A lexicon extended from authorities, and the `key` of each place name among them."""

    lexicon: ReformLexicon
    places: frozenset[str]


def learn(lexicon: ReformLexicon, authorities: Iterable[Authority]) -> Learnt:
    """Add the terms whose kind the authorities show, where the lists leave it undecided."""
    living = [one for one in authorities if one.terms and not one.is_deleted]
    places = frozenset(key(one.terms[0].text) for one in living if "607" in one.field_tags)
    terms: dict[str, TermKind] = {}
    for authority in living:
        if authority.tag and "606" not in authority.field_tags:
            continue
        if len(authority.terms) == 1:
            if kind := _kind_in_notes(authority, lexicon):
                terms[authority.label] = kind
        elif authority.variants and _was_turned(authority, lexicon, places):
            terms.setdefault(authority.terms[0].text, lexicon.kinds["leading-topic"])
    return Learnt(lexicon.extended(terms), places)


def _kind_in_notes(authority: Authority, lexicon: ReformLexicon) -> TermKind | None:
    """The kind that a note such as "s'applique aux lieux" shows. A form (280) remains a form."""
    if not authority.notes or lexicon.kind_of(authority.label) is not lexicon.topic:
        return None
    patterns = lexicon.note_patterns.items()
    kinds = [kind for kind, pattern in patterns if any(map(pattern.search, authority.notes))]
    if kinds and authority.tag == "280":
        return lexicon.form
    return min(kinds, key=lambda kind: kind.turns, default=None)


def _was_turned(authority: Authority, lexicon: ReformLexicon, places: frozenset[str]) -> bool:
    """Whether a "topic -- place" heading has "place -- topic" as a variant, and so was turned."""
    topic, place, *rest = authority.terms
    return (
        authority.tag != "280"
        and key(label_of([place, topic, *rest])) in map(key, authority.variants)
        and (place.code == "y" or key(place.text) in places or lexicon.kind_of(place.text).is_place)
        and lexicon.kind_of(topic.text).after_place == REVIEW
    )


def loaded_authorities(snapshot: Snapshot) -> list[Authority]:
    """All the authorities of a snapshot, as a list that `Snapshot.cached` can keep."""
    return list(read_authorities(snapshot.graph))


def loaded_lists(snapshot: Snapshot) -> Learnt:
    """The lists, amended by a snapshot's rules and authorities. Call it via `Snapshot.cached`."""
    return learn(
        read_reform_lexicon(snapshot.rules_folder), read_authorities(snapshot.graph, brief=True)
    )


def read_authorities(graph: Graph, *, brief: bool = False) -> Iterator[Authority]:
    """The RAMEAU authorities of a graph.

    With `brief`, identifiers and merges are not read, and a heading is skipped if it has one term
    and nothing that the lists or the shapes could use.
    """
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
    """The INTERMARC tag that data.bnf.fr names a scheme after: 167 for ".../r167"."""
    tags = (scheme[-3:] for scheme in schemes if scheme[-5:-1] == "/r16")
    return min((tag for tag in tags if tag in bundled_reform_lexicon().field_tags), default="")
