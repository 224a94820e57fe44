"""Every row of a query, from a store that may cut each reply short without saying so."""

import re

from kg.core import knowledge
from kg.core.graph import Parameter, bind
from kg.core.sparql_keywords import split_prologue
from kg.services.remote.client import Client
from kg.services.remote.endpoint import RemoteError
from kg.services.remote.results import RESULTS, RemoteRow, RemoteTable, read_results

_ENDS_IN_ORDER = re.compile(r"ORDER\s+BY[^}]*$", re.IGNORECASE)


def nested(template: str, query: str, /, **parameters: Parameter) -> str:
    """`queries/remote/<template>.rq`, with a SELECT query in place of its `$query`."""
    prologue, body = split_prologue(query)
    outer = split_prologue(knowledge.query(f"remote/{template}"))[1]
    before, after = (bind(part, **parameters) for part in outer.split("$query"))
    return f"{prologue}{before}\n{body}\n{after}"


def select(client: Client, query: str) -> RemoteTable:
    """One reply, whole or not."""
    table = client.query(query, RESULTS, read_results)
    if not isinstance(table, RemoteTable):
        raise RemoteError(client.endpoint.url, "the store answered a SELECT with a boolean")
    return table


def count_rows(client: Client, query: str, *, distinct: bool = False) -> int:
    rows = select(client, nested("count-distinct" if distinct else "count", query)).rows
    cell = rows[0][0] if rows and rows[0] else None
    if cell is None or not cell.value.isdecimal():
        raise RemoteError(client.endpoint.url, "the store did not answer a COUNT with a number")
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
        before, _, after = nested("sorted", query).rpartition("$variables")
        attempts.append(before + " ".join(f"?{name}" for name in first.variables) + after)
    for attempt in attempts:
        rows = _pages(client, attempt, first, total)
        if (len(rows), len(set(rows))) == (total, distinct):
            return RemoteTable(first.variables, rows)
    cause = f"the store counts {distinct:,} distinct rows, but its pages give {len(set(rows)):,}"
    raise RemoteError(client.endpoint.url, cause)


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
            self._probe(max(2 * size, 100))
        return self._cap is not None and size >= self._cap

    def _probe(self, size: int) -> None:
        query = bind(knowledge.query("remote/probe"), limit=size)
        sent = len(select(self._client, query).rows)
        if sent < size and count_rows(self._client, query) > sent:
            self._cap = sent
        else:
            self._sent_whole = max(self._sent_whole, sent)
