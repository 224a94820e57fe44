"""The queries of `derive/record/`, run on a few hundred records at a time.

They take a fifth of the time in a store that is small enough for the processor's cache. Besides
the records, it holds the domains, the superclasses of their types, and their SKOS-XL labels' text.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.namespaces import KG, RDF, RDFS, Namespace
from kg.formats.rdf.lines import ByProperty, by_property, written

_XL = Namespace("http://www.w3.org/2008/05/skos-xl#")
_FOLLOWED = [written(term) for term in (RDF.type, RDFS.subClassOf, _XL.prefLabel)]
_FETCHED = [written(term) for term in (RDFS.subClassOf, _XL.literalForm)]


class RecordRules:
    """Queries whose file names start alike form a stage. `describe` gives an IRI's N-Quads."""

    def __init__(self, describe: Callable[[str], str]) -> None:
        paths = sorted((knowledge.QUERIES / "derive" / "record").glob("*.rq"))
        self._stages = [
            [path.read_text("utf-8") for path in together]
            for _, together in groupby(paths, lambda path: path.name.partition("-")[0])
        ]
        self._read = {term for stage in self._stages for query in stage for term in _terms(query)}
        self._describe = describe
        self._fetch = lru_cache(maxsize=1_000)(self._fetched)
        frame = list(ox.parse(path=knowledge.ONTOLOGIES / "domains.ttl"))
        domains = {quad.subject for quad in frame if quad.object == KG.Domain}
        self._frame = [
            quad
            for quad in frame
            if quad.subject in domains and written(quad.predicate) in self._read
        ]

    def derive(self, records: ByProperty) -> Iterator[ByProperty]:
        """What each stage adds to these records."""
        store = ox.Store()
        store.extend(self._frame)
        # These are loaded together, because each load gives blank nodes new names.
        lines = self._context(records) + self._shown(records)
        for queries in self._stages:
            store.load(b"".join(lines), ox.RdfFormat.N_QUADS, lenient=True)
            added = by_property(b"".join(_constructed(store, query) for query in queries))
            lines = self._shown(added)
            yield added

    def _shown(self, statements: ByProperty) -> list[bytes]:
        return [line for term in self._read & statements.keys() for line in statements[term]]

    def _context(self, records: ByProperty) -> list[bytes]:
        """The statements from other records that the queries need: superclasses and XL labels."""
        context: list[bytes] = []
        waiting = {_object(line) for term in _FOLLOWED for line in records.get(term, ())}
        seen = set(waiting)
        while waiting:
            lines = self._fetch(waiting.pop())
            context += lines
            waiting |= set(map(_object, lines)) - seen
            seen |= waiting
        return context

    def _fetched(self, term: bytes) -> list[bytes]:
        if not term.startswith(b"<"):
            return []
        record = by_property(self._describe(term[1:-1].decode()).encode())
        return [line for predicate in _FETCHED for line in record.get(predicate, ())]


def _terms(query: str) -> Iterator[bytes]:
    """The IRIs that a query writes with a prefix or as `a`. No other property is loaded for it."""
    yield written(RDF.type)
    for prefix, namespace in re.findall(r"PREFIX (\S+) <(\S+)>", query):
        for name in re.findall(rf"(?<![\w-]){re.escape(prefix)}(\w+)", query):
            yield f"<{namespace}{name}>".encode()


def _constructed(store: ox.Store, query: str) -> bytes:
    triples = store.query(query)
    assert isinstance(triples, ox.QueryTriples)
    return triples.serialize(format=ox.RdfFormat.N_TRIPLES) or b""


def _object(line: bytes) -> bytes:
    return line.split(b" ", 3)[2]
