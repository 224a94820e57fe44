"""The statements about RVM fields and headings, for shapes/rvm.ttl and for queries."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pyoxigraph import Literal, NamedNode, Triple

from kg.core import knowledge
from kg.core.namespaces import DCTERMS, KG, RDF, RDFS, SKOS, mint
from kg.core.snapshot import Snapshot
from kg.formats.marc.record import Field, Record
from kg.subjects.rvm.lines import (
    heading_iri,
    heading_of,
    is_rvm,
    label_of,
    read_field,
    tidy,
    write_field,
)
from kg.subjects.rvm.subjects import Subject
from kg.subjects.rvm.tables import bundled_tables
from kg.subjects.rvm.themes import Theme, find_theme, proposed_line, repairs

SCHEME = mint("rvm", "scheme")

Fact = tuple[NamedNode, NamedNode | Literal]


def rvm_facts(snapshot: Snapshot) -> Iterator[Triple]:
    """Describe each loaded field that is a theme. One that records share is analysed once."""
    holders: dict[str, list[NamedNode]] = defaultdict(list)
    for record, text in snapshot.graph.select(knowledge.query("rvm/fields")):
        if isinstance(record, NamedNode) and isinstance(text, Literal):
            holders[text.value].append(record)
    described: set[NamedNode] = set()
    for line in sorted(holders):
        field = read_field(line)
        theme = find_theme(field) if field.tag.isdigit() else None
        if not theme:
            continue
        label = label_of(heading_of(field))
        heading = heading_iri(label)
        if heading not in described:
            described.add(heading)
            yield from (Triple(heading, *fact) for fact in _heading_facts(theme, label))
        proposals = [proposed_line(repair, field) for repair in repairs(theme)]
        facts = [(KG.rvmHeading, heading), *theme_facts(theme, proposals)]
        for record in holders[line]:
            yield from _field_node(snapshot, record, line, facts)


def subject_facts(subject: Subject, medium: str) -> Iterator[Fact]:
    yield KG.themeMedium, mint("rvm", "medium", medium)
    kinds = bundled_tables().all_kinds
    yield from ((KG.possibleKind, kinds[name].iri) for name in subject.possible_kinds)


def theme_facts(theme: Theme, proposals: Sequence[str]) -> Iterator[Fact]:
    """State how the field is written. Whether that is right is for the shapes to say."""
    yield from subject_facts(theme.subject, theme.column.medium)
    yield KG.proposal, Literal(" ; ".join(proposals) or "RVM")
    yield from ((KG.followedBy, Literal(code)) for code in sorted({c for c, _ in theme.tail}))
    if theme.has_dashes:
        yield KG.hasDashes, Literal(True)
    if theme.uses_column:
        yield KG.usesColumn, theme.column.iri
    if theme.code:
        yield KG.themeSubfield, Literal(theme.code)
    else:
        yield KG.commaRule, theme.subject.comma_rule.iri
        yield KG.hasComma, Literal(theme.comma)
    if theme.term:
        yield KG.themeTerm, Literal(theme.term)
        for term in theme.subject.terms_among(theme.column.terms):
            yield KG.subjectTerm, Literal(term)


def _heading_facts(theme: Theme, label: str) -> Iterator[Fact]:
    yield KG.themeSubject, Literal(theme.subject.label.replace("’", "'"))
    yield KG.medium, mint("rvm", "medium", theme.column.medium)
    if theme.rameau_form != label:
        yield KG.rameauForm, Literal(theme.rameau_form)


def _field_node(
    snapshot: Snapshot, record: NamedNode, line: str, facts: Sequence[Fact]
) -> Iterator[Triple]:
    digest = hashlib.blake2b(line.encode(), digest_size=6).hexdigest()
    node = NamedNode(f"{record.value}/rvm/{digest}")
    name = next(snapshot.graph.select(knowledge.query("rvm/record-name"), record=record))["name"]
    yield Triple(record, KG.rvmField, node)
    yield Triple(node, RDFS.label, Literal(f"{name.value}, {line}".removeprefix(", ")))
    yield from (Triple(node, *fact) for fact in facts)


def rvm_fields(record: Record, iri: NamedNode, library: str | None) -> Iterator[Triple]:
    """State a record's RVM fields and headings as it is loaded. `rvm_facts` analyses them later."""
    for field in fields_of(record):
        label = label_of(heading_of(field)).replace("’", "'")
        heading = heading_iri(label)
        yield Triple(iri, KG.rvmText, Literal(write_field(field)))
        yield Triple(iri, DCTERMS.subject, heading)
        yield Triple(heading, RDF.type, SKOS.Concept)
        yield Triple(heading, RDF.type, KG.RvmHeading)
        yield Triple(heading, SKOS.inScheme, SCHEME)
        yield Triple(heading, SKOS.prefLabel, Literal(label, language="fr"))


def fields_of(record: Record) -> Iterator[Field]:
    """The record's RVM fields that hold a heading."""
    subjects = (record.field(at) for at, tag in enumerate(record.tags) if tag.startswith("6"))
    for field in filter(is_rvm, subjects):
        tidied = replace(field, subfields=tidy(field.subfields))
        if heading_of(tidied):
            yield tidied
