"""Reads another store's results, and fetches every row even if the store cuts its replies short.

pyoxigraph's own reader is not used, because it refuses a whole reply for one bad IRI, or for
Virtuoso's blank node labels.
"""

import json
import re
from dataclasses import dataclass
from email.message import Message
from typing import NamedTuple, TypeAlias

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.graph import Parameter, RdfTerm, bind
from kg.core.namespaces import XSD
from kg.core.sparql_keywords import split_prologue
from kg.core.translation import _
from kg.services.remote.client import Client
from kg.services.remote.endpoint import RemoteError

RESULTS = "application/sparql-results+json"

_BOOLEANS = {"1": "true", "0": "false"}
_ENDS_IN_ORDER = re.compile(r"ORDER\s+BY[^}]*$", re.IGNORECASE)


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
        if kind == "bnode":  # In hexadecimal, any label becomes a valid one.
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
            tuple(RemoteTerm.from_json(row[name]) if name in row else None for name in variables)
            for row in document["results"]["bindings"]
        ]
    except (KeyError, TypeError, AttributeError):
        raise ValueError(_("not SPARQL results")) from None
    if variables == ["__ASK_RETVAL"]:  # Virtuoso's ASK: a row with 1 for true, no row for false
        return any(cell and cell.value in ("1", "true") for (cell,) in rows)
    return RemoteTable(variables, rows, "X-SPARQL-MaxRows" in headers)


def nested(template: str, query: str, /, **parameters: Parameter) -> str:
    """`queries/remote/<template>.rq`, with a SELECT query in place of its `$query`."""
    prologue, body = split_prologue(query)
    outer = split_prologue(knowledge.query(f"remote/{template}"))[1]
    before, after = (bind(part, **parameters) for part in outer.split("$query"))
    return f"{prologue}{before}\n{body}\n{after}"


def select(client: Client, query: str) -> RemoteTable:
    """The rows of a single reply, which the store may have cut short."""
    table = client.query(query, RESULTS, read_results)
    if not isinstance(table, RemoteTable):
        raise RemoteError(client.endpoint.url, _("the store answered a SELECT with a boolean"))
    return table


def count_rows(client: Client, query: str, *, distinct: bool = False) -> int:
    rows = select(client, nested("count-distinct" if distinct else "count", query)).rows
    cell = rows[0][0] if rows and rows[0] else None
    if cell is None or not cell.value.isdecimal():
        raise RemoteError(client.endpoint.url, _("the store did not answer a COUNT with a number"))
    return int(cell.value)


def completed(client: Client, query: str, first: RemoteTable) -> RemoteTable:
    """`first` if the store counts no more rows than it holds; otherwise all of them, by pages."""
    total = count_rows(client, query)
    if total == len(first.rows):
        return first
    distinct = count_rows(client, query, distinct=True)
    # Pages in the store's own order cost no sort, but nothing promises that they fit together.
    attempts = [query]
    if not _ENDS_IN_ORDER.search(query):
        before, after = nested("sorted", query).rsplit("$variables", 1)
        attempts.append(before + " ".join(f"?{name}" for name in first.variables) + after)
    for attempt in attempts:
        rows = _pages(client, attempt, first, total)
        if (len(rows), len(set(rows))) == (total, distinct):
            return RemoteTable(first.variables, rows)
    cause = _("the store counts {distinct:,} distinct rows, but its pages give {paged:,}")
    raise RemoteError(client.endpoint.url, cause.fill(distinct=distinct, paged=len(set(rows))))


def _pages(client: Client, query: str, first: RemoteTable, total: int) -> list[RemoteRow]:
    rows: list[RemoteRow] = []
    while len(rows) < total:
        page = select(client, nested("page", query, limit=len(first.rows) or 1, offset=len(rows)))
        if not page.rows:
            break
        columns = [page.variables.index(name) for name in first.variables]
        rows.extend(tuple(row[column] for column in columns) for row in page.rows)
    return rows


class RowCap:
    """Learns, as replies grow, whether the store caps them and where."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._sent_whole = 1
        self._cap: int | None = None

    def may_have_cut(self, size: int) -> bool:
        if self._cap is None and size >= self._sent_whole:
            limit = max(2 * size, 100)
            probe = bind(knowledge.query("remote/probe"), limit=limit)
            sent = len(select(self._client, probe).rows)
            if sent < limit and count_rows(self._client, probe) > sent:
                self._cap = sent
            else:
                self._sent_whole = max(self._sent_whole, sent)
        return self._cap is not None and size >= self._cap
