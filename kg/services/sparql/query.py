"""A user's query, and its evaluation on an embedded store."""

import re
from dataclasses import dataclass
from http import HTTPStatus
from typing import TypeAlias

import pyoxigraph as ox

from kg.core.errors import KgError
from kg.core.namespaces import BASE, PREFIXES
from kg.core.sparql_keywords import error_place, split_prologue, uses_keyword

QueryResult: TypeAlias = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples

_UPDATE = re.compile(r"(?i)(?:INSERT|DELETE|LOAD|CLEAR|CREATE|DROP|COPY|MOVE|ADD|WITH)\b")


class QueryError(KgError):
    """A query that is refused or stopped, with the HTTP status that says so."""

    def __init__(self, message: str, status: HTTPStatus = HTTPStatus.BAD_REQUEST) -> None:
        super().__init__(message, status)
        self.message = message
        self.status = status

    def __str__(self) -> str:
        return self.message


def update_refusal() -> QueryError:
    return QueryError("Updates are refused: this SPARQL service only reads.", HTTPStatus.FORBIDDEN)


@dataclass(frozen=True, slots=True)
class Query:
    """The graphs, if any is named, stand in for the query's FROM and FROM NAMED."""

    text: str
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()

    @property
    def names_dataset(self) -> bool:
        return bool(self.default_graphs or self.named_graphs)


def evaluate(store: ox.Store, query: Query) -> QueryResult:
    """Run a query that nobody vouches for. It reads `store` and nothing else."""
    if uses_keyword(query.text, "SERVICE"):
        raise QueryError("SERVICE is refused: a query may not call another endpoint.")
    try:
        return store.query(
            query.text,
            base_iri=BASE,
            prefixes=PREFIXES,
            default_graph=[*_graphs(query.default_graphs)] if query.names_dataset else None,
            named_graphs=[*_graphs(query.named_graphs)] if query.names_dataset else None,
        )
    except SyntaxError as error:
        if _UPDATE.match(split_prologue(query.text)[1]):
            raise update_refusal() from None
        raise QueryError(_syntax_message(query.text, error)) from None
    except RuntimeError as error:
        raise QueryError(f"The query cannot be evaluated: {error}.") from None


def _syntax_message(text: str, error: SyntaxError) -> str:
    place = error_place(error)
    if place is None:
        return f"Syntax error: {error}"
    line, column = place
    near = text.split("\n")[line - 1][max(0, column - 31) : column + 10].strip()
    message = f"Syntax error at line {line}, column {column}" + (f", near “{near}”" if near else "")
    # The parser lists what it last tried. Only the sentences among those are of any help.
    tried = str(error).partition(": ")[2].removeprefix("expected ").removeprefix("one of ")
    if "Prefix not found" in tried:
        return message + ": a prefix is not declared."
    causes = [each for each in tried.split(", ") if each[:1].isalpha() and " " in each]
    return message + "".join(f": {cause}" for cause in causes[:1]) + "."


def _graphs(iris: tuple[str, ...]) -> list[ox.NamedNode]:
    try:
        return [ox.NamedNode(iri) for iri in dict.fromkeys(iris)]
    except ValueError as error:
        raise QueryError(f"A graph of the dataset is not named by an IRI: {error}.") from None
