"""The formats of a query's result."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import pyoxigraph as ox

from kg.core.namespaces import PREFIXES
from kg.services.sparql.query import QueryResult


@dataclass(frozen=True, slots=True)
class ResultFormat:
    """`syntax` is the standard media type, and a client may also ask for one of the `aliases`."""

    name: str
    syntax: str
    aliases: tuple[str, ...] = ()
    w3c_name: str = ""

    @property
    def is_xml(self) -> bool:
        return self.syntax.endswith("+xml")


SPREADSHEET = ResultFormat("spreadsheet", "text/csv")

# In each list, the first is the default, and the order settles ties.
TABLE_FORMATS = (
    ResultFormat(
        "json", "application/sparql-results+json", ("application/json",), "SPARQL_Results_JSON"
    ),
    ResultFormat(
        "xml",
        "application/sparql-results+xml",
        ("application/xml", "text/xml"),
        "SPARQL_Results_XML",
    ),
    ResultFormat("csv", "text/csv", (), "SPARQL_Results_CSV"),
    ResultFormat("tsv", "text/tab-separated-values", (), "SPARQL_Results_TSV"),
    SPREADSHEET,
)
GRAPH_FORMATS = (
    ResultFormat("turtle", "text/turtle", ("application/x-turtle", "text/n3"), "Turtle"),
    ResultFormat("ntriples", "application/n-triples", ("text/plain",), "N-Triples"),
    ResultFormat("rdfxml", "application/rdf+xml", ("application/xml",), "RDF_XML"),
    ResultFormat("jsonld", "application/ld+json", ("application/json",), "JSON-LD"),
)
_GRAPH_SYNONYMS = {"json": "jsonld", "xml": "rdfxml"}


def formats_for(*, graph: bool) -> tuple[ResultFormat, ...]:
    return GRAPH_FORMATS if graph else TABLE_FORMATS


def format_named(name: str, *, graph: bool) -> ResultFormat | None:
    if graph:
        name = _GRAPH_SYNONYMS.get(name, name)
    return next((each for each in formats_for(graph=graph) if each.name == name), None)


def write_result(result: QueryResult, format: ResultFormat, stream: BinaryIO) -> None:
    if format == SPREADSHEET:
        from kg.formats.tables.writing import write_csv

        write_csv(stream, *as_rows(result))
    elif isinstance(result, ox.QueryTriples):
        syntax = ox.RdfFormat.from_media_type(format.syntax)
        ox.serialize(result, stream, syntax, prefixes=PREFIXES if format.name == "turtle" else None)
    else:
        result.serialize(stream, ox.QueryResultsFormat.from_media_type(format.syntax))


def as_rows(result: QueryResult) -> tuple[list[str], Iterator[list[str]]]:
    """A header and rows of plain text, for people to read."""
    if isinstance(result, ox.QueryBoolean):
        return ["answer"], iter([["true" if result else "false"]])
    if isinstance(result, ox.QueryTriples):
        header = ["subject", "predicate", "object"]
    else:
        header = [variable.value for variable in result.variables]
    return header, ([_plain(term) for term in row] for row in result)


def _plain(term: object) -> str:
    if isinstance(term, ox.NamedNode | ox.Literal):
        return term.value
    return "" if term is None else str(term)
