import pyoxigraph as ox
import pytest

from kg.core.namespaces import KG
from kg.services.remote.endpoint import Endpoint, RemoteError
from kg.services.remote.publish import publish
from tests.services.remote.vocabulary import canonical

GRAPH, OTHER = ox.NamedNode("urn:graph"), ox.NamedNode("urn:other")
BEFORE = {ox.Quad(OTHER, OTHER, ox.Literal("earlier"), graph) for graph in (GRAPH, OTHER)}


@pytest.fixture
def remote(remote):
    remote.store.extend(BEFORE)
    return remote


def send(snapshot, remote):
    return publish(snapshot, Endpoint(remote.url, graph=GRAPH.value, retries=1))


def held(remote):
    return list(remote.store.quads_for_pattern(None, None, None, GRAPH))


def test_the_graph_goes_from_old_to_new_with_nothing_between(snapshot, remote, monkeypatch):
    monkeypatch.setattr(
        "kg.services.remote.publish.BATCH_TRIPLES", 7 + len(snapshot.graph.store) // 5
    )
    sizes = set()
    remote.intercept = lambda request: sizes.add(len(held(remote)))
    count = send(snapshot, remote)
    assert sizes == {1, count}
    assert set(remote.store.named_graphs()) == {GRAPH, OTHER}
    published = [quad for quad in held(remote) if quad.predicate != KG.publication]
    assert canonical(published) == canonical(snapshot.graph.store)


def inserts(remote):
    return sum("INSERT" in request.text for request in remote.requests)


@pytest.mark.parametrize(
    ("fault", "told"),
    [
        (lambda remote, text: "INSERT" in text and inserts(remote) > 1 and (503, {}, b""), "503"),
        (
            lambda remote, text: "INSERT" in text and inserts(remote) == 1 and (204, {}, b""),
            "holds",
        ),
        (lambda remote, text: "MOVE" in text and (500, {}, b"log full"), "log full"),
        (lambda remote, text: "MOVE" in text and (204, {}, b""), "did not do it"),
    ],
    ids=["the store fails", "a batch is lost", "the move fails", "the move is ignored"],
)
def test_a_failure_leaves_the_store_as_it_was(snapshot, remote, fault, told):
    remote.intercept = lambda request: fault(remote, request.text)
    with pytest.raises(RemoteError, match=told):
        send(snapshot, remote)
    assert set(remote.store) == BEFORE


def test_a_move_whose_reply_is_lost_is_not_made_twice(snapshot, remote):
    def lose_the_reply(request):
        if "MOVE" not in request.text:
            return None
        remote.store.update(request.text)
        return 504, {}, b""

    remote.intercept = lose_the_reply
    assert send(snapshot, remote) == len(held(remote))
    assert sum("MOVE" in request.text for request in remote.requests) == 1


def test_a_move_that_may_still_be_waiting_keeps_its_triples(snapshot, remote):
    remote.intercept = lambda request: "MOVE" in request.text and (504, {}, b"")
    with pytest.raises(RemoteError, match="may yet be done"):
        send(snapshot, remote)
    remote.store.update(next(each.text for each in remote.requests if "MOVE" in each.text))
    assert len(held(remote)) == len(snapshot.graph.store) + 1


def test_batches_shrink_for_a_store_that_finds_them_too_large(snapshot, remote):
    remote.intercept = lambda request: len(request.text) > 100_000 and (413, {}, b"")
    assert send(snapshot, remote) == len(held(remote))
    assert max(len(request.text) for request in remote.requests) > 100_000


def test_the_command_logs_in_from_the_environment(kg, data, remote, monkeypatch):
    remote.intercept = lambda request: request.authorization != "Bearer key" and (403, {}, b"")
    arguments = ("publish", remote.url, data, "--graph", GRAPH.value)
    refused = kg(*arguments)
    assert (refused.status, "KG_PUBLISH_TOKEN" in refused.err) == (2, True)
    monkeypatch.setenv("KG_PUBLISH_TOKEN", "key")
    run = kg(*arguments)
    assert f"now holds {len(held(remote)):,} triples" in run.out


def test_the_sample_never_replaces_data(kg, remote):
    run = kg("publish", remote.url, "--graph", GRAPH.value)
    assert (run.status, "sample never replaces" in run.err) == (2, True)
    assert set(remote.store) == BEFORE
