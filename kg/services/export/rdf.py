"""RDF laid out for line-by-line comparison: the same resources always give the same bytes."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import groupby
from typing import IO

import pyoxigraph as ox

from kg.core.errors import InputError
from kg.core.namespaces import PREFIXES, RDF
from kg.formats.marc.xmledit import FORBIDDEN
from kg.services.export.resources import RecordedResource, Value

_LOCAL_NAME = re.compile("[A-Za-z0-9]+")
_ENDS_IN_A_NAME = re.compile(r"[^\W\d][\w.-]*$")
_XML_ROOT = re.compile(rb"<rdf:RDF ([^>]*?)/?>\n?")


def _triples(resource: RecordedResource) -> list[ox.Triple]:
    return [ox.Triple(resource.subject, *statement) for statement in resource.statements]


def _write_ntriples(resources: Iterable[RecordedResource], stream: IO[bytes]) -> None:
    for resource in resources:
        stream.write(ox.serialize(_triples(resource), format=ox.RdfFormat.N_TRIPLES) or b"")


def _write_turtle(resources: Iterable[RecordedResource], stream: IO[bytes]) -> None:
    """pyoxigraph would put all of a property's values on one line, and shuffle the prefixes."""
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


@lru_cache(maxsize=4096)
def prefixed(iri: str) -> str | None:
    for name, namespace in PREFIXES.items():
        if iri.startswith(namespace) and _LOCAL_NAME.fullmatch(iri, len(namespace)):
            return f"{name}:{iri.removeprefix(namespace)}"
    return None


def _write_jsonld(resources: Iterable[RecordedResource], stream: IO[bytes]) -> None:
    """Expanded, a resource a line."""
    separator = b"\n"
    stream.write(b"[")
    for resource in resources:
        if any(isinstance(value, ox.Triple) for _, value in resource.statements):
            raise _unfit(resource, "JSON-LD", "a triple as a value")
        document = ox.serialize(_triples(resource), format=ox.RdfFormat.JSON_LD) or b""
        stream.write(separator + document[1:-1])
        separator = b",\n"
    stream.write(b"\n]\n")


def _write_rdfxml(resources: Iterable[RecordedResource], stream: IO[bytes]) -> None:
    namespaces, _ = _rdfxml([])
    stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF\n\t')
    stream.write(b"\n\t".join(sorted(namespaces.split())) + b">\n")
    for resource in resources:
        _check_fits_xml(resource)
        # XML parsers read a bare carriage return as a line feed.
        stream.write(_rdfxml(_triples(resource))[1].replace(b"\r", b"&#13;"))
    stream.write(b"</rdf:RDF>\n")


def _rdfxml(triples: list[ox.Triple]) -> tuple[bytes, bytes]:
    """The attributes and the content of a document's root."""
    document = ox.serialize(triples, format=ox.RdfFormat.RDF_XML, prefixes=PREFIXES) or b""
    root = _XML_ROOT.search(document)
    assert root
    return root[1], document[root.end() :].removesuffix(b"</rdf:RDF>")


def _check_fits_xml(resource: RecordedResource) -> None:
    for predicate, value in resource.statements:
        if isinstance(value, ox.Literal) and (found := FORBIDDEN.search(value.value)):
            raise _unfit(resource, "RDF/XML", f"the character {found[0]!r}")
        if not _ENDS_IN_A_NAME.search(predicate.value[-40:]):
            raise _unfit(resource, "RDF/XML", f"the property {predicate}")


def _unfit(resource: RecordedResource, syntax: str, what: str) -> InputError:
    return InputError(resource.subject.value, f"{syntax} cannot hold {what}; export as Turtle")


RDF_WRITERS: dict[str, Callable[[Iterable[RecordedResource], IO[bytes]], None]] = {
    "turtle": _write_turtle,
    "ntriples": _write_ntriples,
    "rdfxml": _write_rdfxml,
    "jsonld": _write_jsonld,
}
