"""A query run in the caller's own process."""

from kg.core.errors import KgError
from kg.core.graph import LocalGraph
from kg.core.snapshot import Snapshot
from kg.core.translation import _
from kg.services.sparql.query import Query, QueryResult, evaluate
from kg.services.sparql.stored import stored_queries


def run_query(snapshot: Snapshot, query: str, /, **parameters: str) -> QueryResult:
    """Run SPARQL text, or a stored query by its name with its `parameters`.

    The result is pyoxigraph's: read it in this thread, before the snapshot is closed.
    """
    if not isinstance(snapshot.graph, LocalGraph):
        raise KgError(_("this graph is in a remote store: query its endpoint"))
    if stored := stored_queries().get(query):
        query = stored.text(**parameters)
    elif parameters:
        raise KgError(_("only a stored query takes parameters"))
    return evaluate(snapshot.graph.store, Query(query))
