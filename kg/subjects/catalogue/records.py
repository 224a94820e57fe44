"""MARC records as descriptions: authorities become concepts, the others catalogue records."""

from collections.abc import Callable, Iterator
from typing import IO

from pyoxigraph import Literal, Triple

from kg.core.description import Description
from kg.core.errors import InputError, OnProblem, refuse
from kg.core.namespaces import DCTERMS, KG, RDF
from kg.formats.marc.reader import read_marc
from kg.formats.marc.record import Record, RecordKind
from kg.subjects.authorities.identity import bibliographic_iri
from kg.subjects.authorities.record import AuthorityRecord, last_change
from kg.subjects.authorities.skos import describe_authority
from kg.subjects.catalogue.subject_fields import subject_fields
from kg.subjects.headings.marc import plain
from kg.subjects.notations.schemes import notation_fields
from kg.subjects.rvm.facts import rvm_fields

_INDEXING = {
    RecordKind.UNIMARC_BIBLIOGRAPHIC: (subject_fields, notation_fields),
    RecordKind.MARC21_BIBLIOGRAPHIC: (rvm_fields, notation_fields),
}


def describe_marc(
    stream: IO[bytes],
    name: str,
    *,
    library: str | None = None,
    on_problem: OnProblem = refuse,
    count: Callable[[str], None] = lambda _: None,
) -> Iterator[Description]:
    """`count` is told of each record that is left out, by what kind of record it is."""
    for record in read_marc(stream, name, on_problem):
        if record.kind in _INDEXING:
            yield describe_bibliographic(record, library)
        elif record.kind is RecordKind.OTHER:
            count("skipped: record in a MARC format that is not read")
        elif (authority := AuthorityRecord(record)).parts:
            if reason := _why_skipped(authority):
                count(f"skipped: {reason}")
            else:
                yield describe_authority(authority, library)
        elif record.is_deleted:
            yield describe_authority(authority, library)
        else:
            on_problem(InputError(name, "the authority record has no heading", record.place))


def _why_skipped(authority: AuthorityRecord) -> str:
    marc = "INTERMARC" if authority.is_intermarc else "UNIMARC"
    if vocabulary := authority.other_vocabulary:
        return f"{marc} authority of another vocabulary ({vocabulary})"
    return "" if authority.is_subject else f"{marc} {authority.kind} authority, not a subject"


def describe_bibliographic(record: Record, library: str | None = None) -> Description:
    iri = bibliographic_iri(record, library)
    is_unimarc = record.kind is RecordKind.UNIMARC_BIBLIOGRAPHIC
    triples = [
        Triple(iri, RDF.type, KG.Record),
        Triple(iri, KG.marcFormat, Literal("unimarc" if is_unimarc else "marc21")),
    ]
    if title := plain(record.first("200" if is_unimarc else "245", "a")).rstrip(" /:;=,"):
        triples.append(Triple(iri, DCTERMS.title, Literal(title)))
    if number := record.control("001").strip():
        triples.append(Triple(iri, KG.localId, Literal(number)))
    for indexing in _INDEXING[record.kind]:
        triples += indexing(record, iri, library)
    return Description(iri, triples, last_change(record))
