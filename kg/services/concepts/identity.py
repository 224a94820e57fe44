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
from kg.services.search.database import ENTRY, RANK, Database, IndexRow, entry_of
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


def successors(snapshot: Snapshot, iri: str, *, lang: str = "fr") -> list[IndexEntry]:
    """The concepts that directly replace one, even if it is known only by its former number."""
    database = snapshot.cached(Database)
    if concept := find_concept(snapshot, iri):
        ranks = f"SELECT successor FROM succession WHERE succession.entry = {RANK}"
        return database.entries(ranks, concept.id, lang=lang) if concept.deprecated else []
    ranks = "SELECT entry FROM identifier WHERE key = ? AND kind = 'former'"
    return database.entries(ranks, identifier_key(iri), lang=lang)


def final_successor(snapshot: Snapshot, iri: str) -> str | None:
    """The concept at the end of a chain of merges. None for one in use, a split or a loop."""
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
    if concept := find_concept(snapshot, iri):
        return snapshot.graph, NamedNode(concept.id)
    places = [(snapshot.graph, spelt) for spelt in spellings(iri)]
    if iri.startswith(SHAPE.iri):
        places.append((shapes_graph(), iri))
    for graph, spelt in places:
        node = as_iri(spelt)
        if node and list(graph.select(knowledge.query("api/known"), resource=node)):
            return graph, node
    return None
