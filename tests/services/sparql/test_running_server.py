"""Real clients, and runaway queries, against `kg serve`."""

import socket
from contextlib import ExitStack, contextmanager
from urllib.parse import urlencode, urlsplit

import pytest
import SPARQLWrapper
from rdflib import SKOS, Graph, Literal, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from tests.web.running import RUNAWAY, is_alive, kg_serve, state_and_parent, wait_for

pytestmark = pytest.mark.filterwarnings("ignore:ConjunctiveGraph is deprecated")

OEUVRES = URIRef("http://example.org/oeuvres")
LABEL = Literal("Œuvres d'été", lang="fr")


@pytest.fixture(scope="module")
def server(files, tmp_path_factory):
    options = ("--query-workers", 2, "--query-timeout", 300)
    with kg_serve(tmp_path_factory.mktemp("server"), *files, *options) as server:
        yield server
    assert "Traceback" not in server.errors


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@contextmanager
def runaway(server):
    with socket.create_connection(("127.0.0.1", urlsplit(server.url).port)) as connection:
        path = "/sparql?" + urlencode({"query": RUNAWAY})
        connection.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        yield


@pytest.mark.parametrize(
    ("method", "body"),
    [("GET", "urlencoded"), ("POST", "urlencoded"), ("POST", "postdirectly")],
)
def test_sparqlwrapper(server, method, body):
    def run(query, return_format):
        wrapper = SPARQLWrapper.SPARQLWrapper(server.url + "/sparql", returnFormat=return_format)
        wrapper.setMethod(method)
        wrapper.setRequestMethod(body)
        wrapper.setQuery(query)
        return wrapper.queryAndConvert()

    pattern = f"{{ <{OEUVRES}> skos:prefLabel ?label }}"
    [row] = run(f"SELECT * {pattern}", "json")["results"]["bindings"]
    assert row["label"]["value"] == str(LABEL)
    [literal] = run(f"SELECT * {pattern}", "xml").getElementsByTagName("literal")
    assert literal.firstChild.data == str(LABEL)
    assert run(f"ASK {pattern}", "json")["boolean"] is True
    assert list(run(f"CONSTRUCT WHERE {pattern}", "xml")) == [(OEUVRES, SKOS.prefLabel, LABEL)]
    with pytest.raises(SPARQLWrapper.SPARQLExceptions.QueryBadFormed):
        run("SELECT {", "json")


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflib_sparqlstore(server, method):
    # Without a name of its own, an rdflib graph is the endpoint's default graph.
    graph = Graph(SPARQLStore(server.url + "/sparql", method=method))
    assert graph.value(OEUVRES, SKOS.prefLabel) == LABEL
    [row] = graph.query("SELECT ?code { ?of kg:code ?code }", initBindings={"of": OEUVRES})
    assert str(row.code) == "780"
    assert (OEUVRES, SKOS.prefLabel, LABEL) in graph.query(f"DESCRIBE <{OEUVRES}>").graph
    assert len(Graph(graph.store, identifier="http://example.org/g1")) == 2


def test_runaways_stop_neither_pages_nor_health_and_end_with_their_clients(server):
    with ExitStack() as clients:
        for _ in range(3):
            clients.enter_context(runaway(server))
        wait_for(lambda: server.health()["queries"] == 2)
        workers = server.workers
        assert len(workers) == 2
        assert server.client.get("/api/search?q=musique").json()["results"]
        page = server.client.get(f"/resource?uri={OEUVRES}", headers={"Accept": "text/html"})
        assert "Œuvres" in page.text
    wait_for(lambda: server.health()["queries"] == 0 and not any(map(is_alive, workers)))
    assert server.query("ASK {}").json()["boolean"] is True


def test_other_queries_are_answered_beside_a_runaway(server):
    with runaway(server):
        wait_for(lambda: server.health()["queries"] == 1)
        assert server.query("ASK {}").json()["boolean"] is True
        assert server.health()["queries"] == 1
    wait_for(lambda: server.health()["queries"] == 0)


def test_a_busy_worker_dies_with_a_killed_server(files, tmp_path):
    with kg_serve(tmp_path, *files) as server:
        assert server.query("ASK {}").status_code == 200
        [worker] = server.workers
        with runaway(server):
            wait_for(lambda: server.health()["queries"] and state_and_parent(worker)[0] == "R")
            server.process.kill()
            wait_for(lambda: not is_alive(worker), seconds=20)
