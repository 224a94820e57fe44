"""Which resource an IRI means, and what has taken its place."""

import re
from collections.abc import Callable
from functools import lru_cache

from pyoxigraph import NamedNode

from kg.core import knowledge
from kg.core.graph import Graph
from kg.core.snapshot import Snapshot
from kg.services.search.database import ENTRY, Database, IndexRow, entry_of
from kg.store.index.entries import ConceptKind, IndexEntry
from kg.store.index.keys import identifier_key

_ARK = re.compile(
    r"(?:https?://(?:[\w-]+\.)?bnf\.fr/|/)?(?i:ark):/?12148/(cb\d{8}[0-9a-z])(?:/|#about)?"
)


def as_node(iri: str) -> NamedNode | None:
    try:
        return NamedNode(iri)
    except ValueError:
        return None


def spellings(iri: str) -> list[str]:
    """`iri`, then the other ways in which a source may have written it."""
    if ark := _ARK.fullmatch(iri):
        others = [f"{scheme}://data.bnf.fr/ark:/12148/{ark[1]}" for scheme in ("http", "https")]
    elif iri.startswith(("http://", "https://")):
        others = [scheme + iri[iri.index(":") :] for scheme in ("http", "https")]
    else:
        others = []
    return list(dict.fromkeys([iri, *others]))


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
    for node in map(as_node, spellings(iri)):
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
