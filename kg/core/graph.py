"""One way to query a graph, embedded or remote."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import pyoxigraph as ox

from kg.core import knowledge

RdfTerm: TypeAlias = ox.NamedNode | ox.BlankNode | ox.Literal
Parameter: TypeAlias = ox.NamedNode | ox.Literal | str | int | Iterable[ox.NamedNode | ox.Literal]
Link: TypeAlias = tuple[str, str]
Text: TypeAlias = tuple[str, str, str]

_DEFAULT = ox.DefaultGraph()
# Comments, strings and IRIs are matched only to be stepped over.
_PARAMETER = re.compile(r"""#[^\n]*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|<[^<>\s]*>|\$(\w+)""")


def bind(query: str, **parameters: Parameter) -> str:
    """Put an escaped RDF term in place of each `$name` given.

    A `str` becomes a plain literal, an `int` a number (for LIMIT), and several terms a list for
    VALUES. The terms are written into the text because engines plan a query well when they see
    its constants, and badly when the same values come as initial bindings.
    """
    if not parameters:
        return query
    terms = {name: _written(value) for name, value in parameters.items()}
    return _PARAMETER.sub(lambda match: terms.get(match[1], match[0]), query)


def _written(value: Parameter) -> str:
    if isinstance(value, str):
        value = ox.Literal(value)
    if isinstance(value, ox.NamedNode | ox.Literal | int):
        return str(value)
    return " ".join(map(_written, value))


class Graph(ABC):
    """Read access by SPARQL. Consume a result in the thread that asked for it."""

    @abstractmethod
    def run(self, query: str) -> ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples:
        """Evaluate a trusted query."""

    def select(self, query: str, /, **parameters: Parameter) -> Iterator[ox.QuerySolution]:
        result = self.run(bind(query, **parameters))
        assert isinstance(result, ox.QuerySolutions)
        return result

    def construct(self, query: str, /, **parameters: Parameter) -> Iterator[ox.Triple]:
        result = self.run(bind(query, **parameters))
        assert isinstance(result, ox.QueryTriples)
        return result

    def ask(self, query: str, /, **parameters: Parameter) -> bool:
        return bool(self.run(bind(query, **parameters)))

    def rows(self, query: str, /, **parameters: Parameter) -> Iterator[list[str]]:
        """The solutions as lists of strings, with an empty one for an unbound variable."""
        for solution in self.select(query, **parameters):
            yield [getattr(term, "value", "") for term in solution]

    def instances(self, kind: ox.NamedNode) -> Iterable[str]:
        """The IRIs that are stated to be of a class."""
        return (iri for (iri,) in self.rows(knowledge.query("store/instances"), kind=kind))

    def links(self, predicate: ox.NamedNode) -> Iterable[Link]:
        """The IRIs that a property joins."""
        for resource, target in self._values(predicate):
            if type(resource) is ox.NamedNode and type(target) is ox.NamedNode:
                yield resource.value, target.value

    def texts(self, predicate: ox.NamedNode) -> Iterable[Text]:
        """The literals that a property gives to IRIs: the IRI, the text, and its language tag."""
        for resource, text in self._values(predicate):
            if type(resource) is ox.NamedNode and type(text) is ox.Literal:
                yield resource.value, text.value, text.language or ""

    def _values(self, predicate: ox.NamedNode) -> Iterable[tuple[object, object]]:
        rows = self.select(knowledge.query("store/values"), property=predicate)
        return ((row[0], row[1]) for row in rows)


class LocalGraph(Graph):
    """An embedded pyoxigraph store."""

    def __init__(self, store: ox.Store) -> None:
        self.store = store

    def run(self, query: str) -> ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples:
        return self.store.query(query)

    def targets(self, iri: str, predicate: ox.NamedNode) -> list[str]:
        """The IRIs that one resource links to. It is far quicker than a query."""
        quads = self.store.quads_for_pattern(ox.NamedNode(iri), predicate, None, _DEFAULT)
        return [node.value for quad in quads if type(node := quad.object) is ox.NamedNode]

    def linking_to(self, iri: str, predicate: ox.NamedNode) -> list[str]:
        """The IRIs that link to one resource."""
        quads = self.store.quads_for_pattern(None, predicate, ox.NamedNode(iri), _DEFAULT)
        return [node.value for quad in quads if type(node := quad.subject) is ox.NamedNode]
