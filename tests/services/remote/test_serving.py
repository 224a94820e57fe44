import pyoxigraph as ox
import pytest
from fastapi.testclient import TestClient

from kg.cli.serving import open_endpoint
from kg.services.remote.endpoint import Endpoint, RemoteError
from kg.services.remote.graph import RemoteGraph
from kg.services.remote.publish import publish
from kg.services.remote.store import RemoteStore
from kg.web.app import create_app
from tests.services.remote.vocabulary import vocabulary
from tests.web.running import wait_for

LABELS = """PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
SELECT ?label ?broader { ?s skos:prefLabel ?label OPTIONAL { ?s skos:broader ?broader } }"""


@pytest.mark.parametrize("ending", ["", " ORDER BY DESC(?label)", " ORDER BY ?label LIMIT 25"])
def test_a_remote_graph_gives_every_row_past_a_silent_cap(remote, ending):
    remote.store.load(vocabulary(60), ox.RdfFormat.TURTLE)
    remote.row_cap = 25
    rows = RemoteGraph(Endpoint(remote.url)).select(LABELS + ending)
    assert list(map(tuple, rows)) == list(map(tuple, remote.store.query(LABELS + ending)))


def test_a_graph_that_the_cap_cut_is_refused(remote):
    remote.store.load(vocabulary(60), ox.RdfFormat.TURTLE)
    remote.row_cap = 25
    graph = RemoteGraph(Endpoint(remote.url))
    assert len(list(graph.construct("CONSTRUCT WHERE { <http://example.org/c1> ?p ?o }"))) == 3
    assert (graph.ask("ASK { ?s ?p ?o }"), graph.ask("ASK { <urn:a> ?p ?o }")) == (True, False)
    with pytest.raises(RemoteError, match="row cap"):
        graph.construct("CONSTRUCT WHERE { ?s ?p ?o }")


def test_a_published_graph_is_served_and_its_next_publication_taken_up(
    snapshot, remote, monkeypatch
):
    monkeypatch.setattr("kg.services.remote.store.SECONDS_BETWEEN_LOOKS", 0)
    target = Endpoint(remote.url, graph="urn:graph")
    publish(snapshot, target)
    served, follow = open_endpoint(Endpoint(remote.url, retries=0), None)
    app = create_app(served, follow=follow)
    with TestClient(app) as client:

        def sparql(query):
            return client.get("/sparql", params={"query": query, "format": "csv"})

        assert client.get("/api/search?q=oeuvres").json()["results"][0]["label"] == "Œuvres d'été"
        assert sparql("SELECT ?c { <http://example.org/c1> kg:code ?c }").text == "c\r\n780\r\n"
        for refused in (
            "ASK { SERVICE <urn:nowhere> {} }",
            "ASK FROM <urn:nowhere> {}",
            "ASK { FILTER (<urn:nowhere>()) }",
            "DROP GRAPH <urn:nowhere>",
        ):
            assert sparql(refused).status_code in (400, 403)
        assert not any("urn:nowhere" in request.text for request in remote.requests)

        publish(snapshot, target)
        wait_for(lambda: client.get("/health").json()["snapshot"] != served.id)
        wait_for(lambda: not served.folder.exists())

        remote.intercept = lambda request: (503, {}, b"down")
        failed = sparql("ASK {}")
        assert (failed.status_code, remote.url in failed.text) == (502, False)
    app.state.service.close()


def test_one_of_several_published_graphs_must_be_chosen(remote):
    for name in ("urn:a", "urn:b"):
        stamp = f"<{name}> <https://rameau-kg.example/def/publication> 'x'"
        remote.store.update(f"INSERT DATA {{ GRAPH <{name}> {{ {stamp} }} }}")
    with pytest.raises(RemoteError, match="among urn:a, urn:b"):
        RemoteStore.find(Endpoint(remote.url))
    assert RemoteStore.find(Endpoint(remote.url, graph="urn:b")).endpoint.graph == "urn:b"


def test_plain_skos_is_served_from_a_copy(remote):
    remote.store.load(vocabulary(3), ox.RdfFormat.TURTLE)
    copy, follow = open_endpoint(Endpoint(remote.url), None)
    with copy:
        assert follow is None
        assert copy.graph.ask("ASK { <http://example.org/c1> ?code '780' }")
