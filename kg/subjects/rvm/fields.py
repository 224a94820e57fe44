"""RVM headings in MARC 21 records: 6XX with second indicator 6."""

from collections.abc import Iterator
from dataclasses import replace

from pyoxigraph import Literal, NamedNode, Triple

from kg.core.namespaces import DCTERMS, KG, RDF, SKOS, mint
from kg.formats.marc.record import Field, Record
from kg.subjects.rvm.headings import heading_iri, heading_of, is_rvm, label_of
from kg.subjects.rvm.lines import tidy, write_field

SCHEME = mint("rvm", "scheme")


def rvm_fields(record: Record, iri: NamedNode, library: str | None) -> Iterator[Triple]:
    """Each field as text, and its heading. What the tables say of it is left to `rvm_facts`."""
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
