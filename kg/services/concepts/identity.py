"""Which resource an IRI means, and what has taken its place."""

from collections.abc import Callable
from functools import lru_cache

from pyoxigraph import NamedNode

from kg.core import knowledge
from kg.core.graph import Graph
from kg.core.identifiers import as_iri, spellings
from kg.core.namespaces import SHAPE
from kg.core.shapes import shapes_graph
from kg.core.snapshot import Snapshot
from kg.services.search.database import ENTRY, Database, IndexRow, entry_of
from kg.store.index.entries import ConceptKind, IndexEntry
from kg.store.index.keys import identifier_key


def find_concept(snapshot: Snapshot, iri: str, *, lang: str = "fr") -> IndexEntry | None:
    row = snapshot.cached(_rows_by_iri)(iri)
    return entry_of(row, lang) if row else None


def _rows_by_iri(snapshot: Snapshot) -> Callable[[str], IndexRow | None]:
    database = snapshot.cached(Database)
    query = f"SELECT {ENTRY} FROM entry WHERE iri = ? AND kind != '{ConceptKind.ABSENT}'"

    # One request asks for the same concept several times.
    @lru_cache(maxsize=100)
    def row_of(iri: str) -> IndexRow | None:
        return next((row for spelt in spellings(iri) for row in database.rows(query, spelt)), None)

    return row_of


def describes(graph: Graph, resource: NamedNode) -> bool:
    return bool(list(graph.select(knowledge.query("api/known"), resource=resource)))


def resolve(snapshot: Snapshot, iri: str) -> str | None:
    """The IRI as the graph spells it, if the graph describes it."""
    if concept := find_concept(snapshot, iri):
        return concept.id
    for node in map(as_iri, spellings(iri)):
        if node and describes(snapshot.graph, node):
            return node.value
    return None


def successors(snapshot: Snapshot, iri: str, *, lang: str = "fr") -> list[IndexEntry]:
    """What directly replaces a concept, which may be known only by its number."""
    database = snapshot.cached(Database)
    if concept := find_concept(snapshot, iri):
        if not concept.deprecated:
            return []
        rows = database.rows(
            f"SELECT {ENTRY} FROM entry WHERE rank IN (SELECT successor FROM succession"
            " WHERE succession.entry = (SELECT rank FROM entry WHERE iri = ?))",
            concept.id,
        )
    else:
        rows = database.rows(
            f"SELECT {ENTRY} FROM entry WHERE rank IN"
            " (SELECT entry FROM identifier WHERE key = ? AND kind = 'former')",
            identifier_key(iri),
        )
    return [entry_of(row, lang) for row in rows]


def final_successor(snapshot: Snapshot, iri: str) -> str | None:
    """Where a chain of merges ends. None for a concept in use, a split or a loop."""
    chain = [iri]
    while len(following := successors(snapshot, chain[-1])) == 1:
        if following[0].kind is ConceptKind.ABSENT:
            break
        if following[0].id in chain:
            return None
        chain.append(following[0].id)
    return chain[-1] if len(chain) > 1 else None


def locate(snapshot: Snapshot, iri: str) -> tuple[Graph, NamedNode] | None:
    """The graph that describes `iri`, and the IRI as that graph spells it.

    The bundled shapes are in no snapshot, but reports link to them, so they are looked up too.
    """
    if found := resolve(snapshot, iri):
        return snapshot.graph, NamedNode(found)
    node = as_iri(iri) if iri.startswith(SHAPE.iri) else None
    if node and describes(shapes_graph(), node):
        return shapes_graph(), node
    return None
