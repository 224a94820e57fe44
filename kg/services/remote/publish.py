"""Replaces a named graph of another store with a snapshot.

The triples go to a staging graph, are counted there, and replace the graph in a single MOVE.
"""

import secrets
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from kg.core import knowledge
from kg.core.graph import bind
from kg.core.namespaces import KG, mint
from kg.core.snapshot import Snapshot
from kg.core.translation import _
from kg.services.remote.client import Client
from kg.services.remote.endpoint import Endpoint, RemoteError, TooCostly
from kg.services.remote.results import count_rows, select

BATCH_TRIPLES = 2000
BATCH_CHARACTERS = 500_000

Group = list[str]
"""Statements that must go in one request, because they share blank nodes."""


def publish(
    snapshot: Snapshot,
    endpoint: Endpoint,
    *,
    notify: Callable[[str], None] | None = None,
    on_progress: Callable[[int], None] = lambda sent: None,
) -> int:
    """Replace the endpoint's graph with the snapshot's, and return the number of its triples."""
    if endpoint.graph is None:
        raise RemoteError(endpoint.url, _("name the graph to replace"))
    graph = NamedNode(endpoint.graph)
    publication = secrets.token_hex(8)
    staging = mint("staging", publication)
    target = Client(endpoint, notify=notify)
    stage = Client(replace(endpoint, graph=staging.value), notify=notify)

    if _size(target) and snapshot.is_sample:
        cause = _("{graph} is not empty, and the bundled sample never replaces data", graph=graph)
        raise RemoteError(endpoint.url, cause)
    stage.update(_update("drop", graph=staging))  # a refused login shows now, on a small request
    try:
        stamp = Triple(graph, KG.publication, Literal(publication))
        sent = _upload(stage, staging, chain(_triples(snapshot), [stamp]), on_progress)
        if (held := _size(stage)) != sent:
            cause = _("{sent:,} triples were sent, but it holds {held:,}; {graph} is unchanged")
            raise RemoteError(endpoint.url, cause.fill(sent=sent, held=held, graph=graph))
    except BaseException:
        _discard(target, staging)
        raise
    _swap(target, staging, graph, publication)
    return sent


def publications(client: Client) -> dict[str, str]:
    """For each graph that was published, what identifies its present state."""
    rows = select(client, knowledge.query("remote/publications")).rows
    return {graph.value: state.value for graph, state in rows if graph and state}


def _swap(target: Client, staging: NamedNode, graph: NamedNode, publication: str) -> None:
    failure = RemoteError(target.endpoint.url, _("the store accepted the MOVE and did not do it"))
    try:
        # A second MOVE, from a graph that the first one emptied, would empty the target.
        target.update(_update("move", staging=staging, graph=graph), repeatable=False)
    except RemoteError as error:
        failure = error  # perhaps only the reply was lost
    if publications(target).get(graph.value) == publication:
        return
    if failure.is_undecided:
        # If the staging graph were dropped now, a late MOVE would empty the target.
        cause = _("{cause}; the MOVE may yet be done. If it is not, drop {graph}")
        raise RemoteError(failure.url, cause.fill(cause=failure.cause, graph=staging))
    _discard(target, staging)
    raise failure


def _discard(client: Client, staging: NamedNode) -> None:
    with suppress(RemoteError):
        client.update(_update("drop", graph=staging), repeatable=False)


def _size(client: Client) -> int:
    return count_rows(client, knowledge.query("remote/statements"))


def _update(name: str, **graphs: NamedNode) -> str:
    return bind((knowledge.QUERIES / "remote" / f"{name}.ru").read_text("utf-8"), **graphs)


def _triples(snapshot: Snapshot) -> Iterator[Triple]:
    rows = snapshot.graph.select(knowledge.query("remote/statements"))
    # The stamp of an earlier publication may have been loaded with the data. Only one may stay.
    return (Triple(*row) for row in rows if row["p"] != KG.publication)


def _upload(
    client: Client, graph: NamedNode, triples: Iterable[Triple], on_progress: Callable[[int], None]
) -> int:
    with_blank_nodes: list[Triple] = []

    def ground() -> Iterator[Group]:
        for triple in triples:
            if _blank_nodes(triple):
                with_blank_nodes.append(triple)
            else:
                yield [f"{triple} .\n"]

    sent = 0
    for name, groups in (("insert", ground()), ("insert-blank", _connected(with_blank_nodes))):
        template = _update(name, graph=graph)
        for batch in _batches(groups):
            _insert(client, template, batch)
            sent += sum(map(len, batch))
            on_progress(sent)
    return sent


def _insert(client: Client, template: str, batch: list[Group]) -> None:
    before, after = template.rsplit("$triples", 1)
    try:
        client.update(before + "".join(chain.from_iterable(batch)) + after)
    except TooCostly:
        if len(batch) == 1:
            raise
        _insert(client, template, batch[: len(batch) // 2])
        _insert(client, template, batch[len(batch) // 2 :])


def _batches(groups: Iterable[Group]) -> Iterator[list[Group]]:
    batch: list[Group] = []
    triples = characters = 0
    for group in groups:
        batch.append(group)
        triples += len(group)
        characters += sum(map(len, group))
        if triples >= BATCH_TRIPLES or characters >= BATCH_CHARACTERS:
            yield batch
            batch, triples, characters = [], 0, 0
    if batch:
        yield batch


def _blank_nodes(triple: Triple) -> list[BlankNode]:
    return [term for term in (triple.subject, triple.object) if isinstance(term, BlankNode)]


def _connected(triples: list[Triple]) -> Iterator[Group]:
    """Groups the triples that are joined, directly or not, by their blank nodes."""
    around: dict[BlankNode, list[Triple]] = defaultdict(list)
    for triple in triples:
        for node in _blank_nodes(triple):
            around[node].append(triple)
    while around:
        pending = around.popitem()[1]
        group = set()
        while pending:
            triple = pending.pop()
            group.add(f"{triple} .\n")
            for node in _blank_nodes(triple):
                pending.extend(around.pop(node, ()))
        yield sorted(group)
