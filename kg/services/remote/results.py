"""Another store's replies. Read here because pyoxigraph refuses a whole reply for one bad IRI, or
for Virtuoso's blank node labels."""

import json
from dataclasses import dataclass
from email.message import Message
from typing import NamedTuple, TypeAlias

import pyoxigraph as ox

from kg.core.graph import RdfTerm
from kg.core.namespaces import XSD

RESULTS = "application/sparql-results+json"
TRIPLES = "application/n-triples, text/turtle;q=0.9"

_BOOLEANS = {"1": "true", "0": "false"}


class RemoteTerm(NamedTuple):
    """A term as the store sent it, which may not be a valid one."""

    kind: str
    value: str
    language: str = ""
    datatype: str = ""

    @classmethod
    def from_json(cls, term: dict[str, str]) -> "RemoteTerm":
        kind, value, datatype = term["type"], term["value"], term.get("datatype", "")
        if not isinstance(value, str):
            raise TypeError(kind)
        if kind == "bnode":
            return cls(kind, "b" + value.encode().hex())
        if datatype == XSD.boolean.value:
            value = _BOOLEANS.get(value, value)
        return cls(kind.removeprefix("typed-"), value, term.get("xml:lang", ""), datatype)

    def to_json(self) -> dict[str, str]:
        extras = {"xml:lang": self.language, "datatype": self.datatype}
        return {"type": self.kind, "value": self.value} | {k: v for k, v in extras.items() if v}

    def to_term(self, blank_prefix: str = "") -> RdfTerm:
        """Raises ValueError if it is not valid RDF."""
        if self.kind == "uri":
            return ox.NamedNode(self.value)
        if self.kind == "bnode":
            return ox.BlankNode(blank_prefix + self.value)
        if self.language:
            return ox.Literal(self.value, language=self.language)
        return ox.Literal(self.value, datatype=ox.NamedNode(self.datatype or XSD.string.value))


RemoteRow: TypeAlias = tuple[RemoteTerm | None, ...]


@dataclass(frozen=True, slots=True)
class RemoteTable:
    variables: list[str]
    rows: list[RemoteRow]
    is_capped: bool = False
    """The store says that it reached its row cap. Not every store says so."""

    def to_solutions(self) -> ox.QuerySolutions:
        bindings = [
            {name: cell.to_json() for name, cell in zip(self.variables, row, strict=True) if cell}
            for row in self.rows
        ]
        document = {"head": {"vars": self.variables}, "results": {"bindings": bindings}}
        solutions = ox.parse_query_results(json.dumps(document), ox.QueryResultsFormat.JSON)
        assert isinstance(solutions, ox.QuerySolutions)
        return solutions


def read_results(body: bytes, headers: Message) -> RemoteTable | bool:
    document = json.loads(body)
    try:
        if "boolean" in document:
            return document["boolean"] is True
        variables = list(document["head"]["vars"])
        rows = [
            tuple(
                RemoteTerm.from_json(binding[name]) if name in binding else None
                for name in variables
            )
            for binding in document["results"]["bindings"]
        ]
    except (KeyError, TypeError, AttributeError):
        raise ValueError("not SPARQL results") from None
    if variables == ["__ASK_RETVAL"]:  # Virtuoso's ASK: a row with 1 for true, no row for false
        return any(cell and cell.value in ("1", "true") for (cell,) in rows)
    return RemoteTable(variables, rows, "X-SPARQL-MaxRows" in headers)


def read_triples(body: bytes, headers: Message) -> list[ox.Quad]:
    return list(ox.parse(body, ox.RdfFormat.TURTLE))
