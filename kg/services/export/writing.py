"""Writes an export as CSV or RDF, and hands MARCXML over to `unimarc`.

The RDF is laid out for line-by-line comparison: the same resources always give the same bytes.
"""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import IO, Literal

import pyoxigraph as ox

from kg.core.errors import InputError
from kg.core.namespaces import DCTERMS, KG, OWL, PREFIXES, RDF, SKOS
from kg.core.snapshot import Snapshot
from kg.core.translation import _
from kg.formats.marc.xmledit import FORBIDDEN
from kg.formats.tables.writing import write_csv
from kg.services.export.resources import (
    DOMAIN_MATCH,
    RecordedResource,
    Selection,
    Target,
    Value,
    link_targets,
    prefixed,
)
from kg.services.export.unimarc import write_unimarc

ExportFormat = Literal["turtle", "ntriples", "rdfxml", "jsonld", "csv", "marcxml"]

# The kind of heading that each of data.bnf.fr's schemes holds.
_KINDS = {
    "r160": "person", "r161": "body", "r163": "title", "r164": "title", "r165": "title",
    "r166": "topic", "r167": "place", "r168": "time",
}  # fmt: skip
_RELATIONS = ("broader", "narrower", "related")
_NOTES = (SKOS.definition, SKOS.scopeNote, SKOS.note)
_MATCHES = (SKOS.exactMatch, SKOS.closeMatch)
_ENDS_IN_A_NAME = re.compile(r"[^\W\d][\w.-]*$")
_XML_ROOT = re.compile(rb"<rdf:RDF ([^>]*?)/?>\n?")


def export(
    snapshot: Snapshot,
    stream: IO[bytes],
    *,
    format: ExportFormat = "turtle",
    domains: Sequence[str] = (),
    inferred: bool = False,
) -> int:
    """Write what was loaded, in a stable order, and return the number of concepts written."""
    selection = Selection(snapshot, domains, inferred=inferred)
    if format == "marcxml":
        return write_unimarc(selection, stream)
    _WRITERS[format](selection, stream)
    return selection.concepts_read


def _write_table(selection: Selection, stream: IO[bytes]) -> None:
    targets = link_targets(selection.snapshot)
    inferred = ["inferred_codes", "confidence"] if selection.with_inferred else []
    links = [name + suffix for name in _RELATIONS for suffix in ("", "_ids")]
    header = ["id", "label", "kind", "codes", *inferred, "variants", *links]
    header += ["notes", "matches", "notation", "modified", "deprecated"]
    rows = (_cells(resource, selection, targets) for resource in selection if resource.is_concept)
    write_csv(stream, header, ([" | ".join(row[column]) for column in header] for row in rows))


def _cells(
    concept: RecordedResource, selection: Selection, targets: dict[str, Target]
) -> dict[str, list[str]]:
    kinds = {_KINDS.get(group.rpartition("/")[2]) for group in concept.texts(DCTERMS.isPartOf)}
    matches = [iri for predicate in _MATCHES for iri in concept.texts(predicate)]
    cells = {
        "id": [concept.subject.value],
        "label": [concept.label],
        "kind": sorted(filter(None, kinds)),
        "codes": selection.recorded_codes(concept),
        "inferred_codes": selection.inferred_codes(concept),
        "confidence": concept.texts(KG.confidence),
        "variants": concept.texts(SKOS.altLabel),
        "notes": [note for predicate in _NOTES for note in concept.texts(predicate)],
        "matches": [iri for iri in matches if not DOMAIN_MATCH.fullmatch(iri)],
        "notation": concept.texts(SKOS.notation),
        "modified": concept.texts(DCTERMS.modified),
        "deprecated": concept.texts(OWL.deprecated),
    }
    for name in _RELATIONS:
        iris = cells[f"{name}_ids"] = concept.texts(SKOS[name])
        cells[name] = [targets[iri].label if iri in targets else iri for iri in iris]
    return cells


def _triples(resource: RecordedResource) -> list[ox.Triple]:
    return [ox.Triple(resource.subject, *statement) for statement in resource.statements]


def _write_ntriples(resources: Selection, stream: IO[bytes]) -> None:
    for resource in resources:
        stream.write(ox.serialize(_triples(resource), format=ox.RdfFormat.N_TRIPLES) or b"")


def _write_turtle(resources: Selection, stream: IO[bytes]) -> None:
    """Written here because pyoxigraph puts many values on a line, and shuffles the prefixes."""
    stream.write("".join(f"@prefix {name}: <{iri}> .\n" for name, iri in PREFIXES.items()).encode())
    for resource in resources:
        lines = [
            f"    {'a' if predicate == RDF.type else _turtle(predicate)} "
            + ",\n        ".join(_turtle(value) for _, value in statements)
            for predicate, statements in groupby(resource.statements, lambda pair: pair[0])
        ]
        stream.write((f"\n{resource.subject}\n" + " ;\n".join(lines) + " .\n").encode())


def _turtle(term: Value) -> str:
    if isinstance(term, ox.NamedNode):
        return prefixed(term.value) or str(term)
    return f"<<( {term} )>>" if isinstance(term, ox.Triple) else str(term)


def _write_jsonld(resources: Selection, stream: IO[bytes]) -> None:
    """Writes expanded JSON-LD, with one resource on each line."""
    separator = b"\n"
    stream.write(b"[")
    for resource in resources:
        if any(isinstance(value, ox.Triple) for _, value in resource.statements):
            cause = _("JSON-LD cannot hold a triple as a value; export as Turtle")
            raise InputError(resource.subject.value, cause)
        document = ox.serialize(_triples(resource), format=ox.RdfFormat.JSON_LD) or b""
        stream.write(separator + document[1:-1])
        separator = b",\n"
    stream.write(b"\n]\n")


def _write_rdfxml(resources: Selection, stream: IO[bytes]) -> None:
    namespaces = _rdfxml([])[0]
    stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF\n\t')
    stream.write(b"\n\t".join(sorted(namespaces.split())) + b">\n")
    for resource in resources:
        _check_fits_xml(resource)
        # XML parsers read a bare carriage return as a line feed.
        stream.write(_rdfxml(_triples(resource))[1].replace(b"\r", b"&#13;"))
    stream.write(b"</rdf:RDF>\n")


def _rdfxml(triples: list[ox.Triple]) -> tuple[bytes, bytes]:
    """The attributes and the content of the root element of the triples' RDF/XML document."""
    document = ox.serialize(triples, format=ox.RdfFormat.RDF_XML, prefixes=PREFIXES) or b""
    root = _XML_ROOT.search(document)
    assert root
    return root[1], document[root.end() :].removesuffix(b"</rdf:RDF>")


def _check_fits_xml(resource: RecordedResource) -> None:
    for predicate, value in resource.statements:
        if isinstance(value, ox.Literal) and (found := FORBIDDEN.search(value.value)):
            cause = _("RDF/XML cannot hold the character {character!r}; export as Turtle")
            raise InputError(resource.subject.value, cause.fill(character=found[0]))
        if not _ENDS_IN_A_NAME.search(predicate.value[-40:]):
            cause = _("RDF/XML cannot hold the property {iri}; export as Turtle", iri=predicate)
            raise InputError(resource.subject.value, cause)


_WRITERS = {
    "csv": _write_table,
    "turtle": _write_turtle,
    "ntriples": _write_ntriples,
    "rdfxml": _write_rdfxml,
    "jsonld": _write_jsonld,
}
