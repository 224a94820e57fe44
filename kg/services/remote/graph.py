"""A graph in another store, queried like an embedded one."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from http import HTTPStatus

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.graph import Graph
from kg.core.namespaces import PREFIXES
from kg.core.sparql_keywords import split_prologue, uses_keyword
from kg.core.translation import _
from kg.services.remote.client import Client
from kg.services.remote.endpoint import Endpoint, RemoteError
from kg.services.remote.results import RESULTS, RemoteTable, RowCap, completed, read_results
from kg.services.sparql.query import Query, QueryError, QueryResult, evaluate

_TRIPLES = "application/n-triples, text/turtle;q=0.9"
_TURTLE = ox.RdfFormat.TURTLE  # N-Triples is a subset of it.


class RemoteGraph(Graph):
    """Gives whole results only. If the store caps its rows, it fetches them by pages, or fails."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self._client = Client(endpoint)
        self._cap = RowCap(self._client)

    def run(self, query: str) -> QueryResult:
        if split_prologue(query)[1].upper().startswith(("CONSTRUCT", "DESCRIBE")):
            return self._triples(query)
        reply = self._client.query(query, RESULTS, read_results)
        if not isinstance(reply, RemoteTable):
            document = json.dumps({"head": {}, "boolean": reply})
            return ox.parse_query_results(document, ox.QueryResultsFormat.JSON)
        if reply.is_capped or self._cap.may_have_cut(len(reply.rows)):
            reply = completed(self._client, query, reply)
        return reply.to_solutions()

    def _triples(self, query: str) -> QueryResult:
        quads = self._client.query(query, _TRIPLES, lambda body, _: list(ox.parse(body, _TURTLE)))
        if self._cap.may_have_cut(len(quads)):
            cause = _("the store's row cap may have cut this result at {size:,} triples")
            raise RemoteError(self.endpoint.url, cause.fill(size=len(quads)))
        store = ox.Store()
        store.extend(quads)
        return store.query(knowledge.query("remote/triples"))


@dataclass(frozen=True, slots=True)
class RemoteDataset:
    """Lets a query worker pass public queries on to the store."""

    endpoint: Endpoint

    def open(self) -> Callable[[Query], QueryResult]:
        return partial(_forward, RemoteGraph(replace(self.endpoint, retries=0)))


def _forward(graph: RemoteGraph, query: Query) -> QueryResult:
    # What the embedded engine would refuse is never sent: SERVICE, updates, a store's extensions.
    evaluate(ox.Store(), query)
    asked = {*query.default_graphs, *query.named_graphs}
    if asked - {graph.endpoint.graph} or uses_keyword(query.text, "FROM"):
        raise QueryError(_("This service holds one graph: a query may not choose its dataset."))
    try:
        return graph.run(_with_prefixes(query.text))
    except RemoteError as error:
        message = _("The store failed: {cause}", cause=error.cause)
        raise QueryError(message, HTTPStatus.BAD_GATEWAY) from None


def _with_prefixes(text: str) -> str:
    """Declares, after the query's own prologue, the usual prefixes that it leaves out."""
    prologue, body = split_prologue(text)
    own = re.findall(r"(?i)#[^\r\n]*|<[^>]*>|PREFIX\s*([^\s:]*):", prologue)
    missing = (f"PREFIX {name}: <{iri}> " for name, iri in PREFIXES.items() if name not in own)
    return prologue + "".join(missing) + body
