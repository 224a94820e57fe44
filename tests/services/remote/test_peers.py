"""Harvest, publish and serve, against Virtuoso (with low caps and a Digest login) and Oxigraph."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pyoxigraph as ox
import pytest
from fastapi.testclient import TestClient

from kg.cli.serving import open_endpoint
from kg.services.remote.endpoint import Credentials, Endpoint
from kg.services.remote.publish import publish
from kg.services.sparql.stored import stored_queries
from kg.store.summary import summarise
from kg.store.transient import open_files, open_sample
from kg.web.app import create_app
from tests.services.remote import peers
from tests.services.remote.peers import PASSWORD, ROW_CAP, USER
from tests.services.remote.vocabulary import canonical, parsed, vocabulary
from tests.web.running import kg_serve

pytestmark = pytest.mark.peers

SAMPLE = "https://rameau-kg.example/sample/"


@pytest.fixture(scope="module", params=["virtuoso", "oxigraph"])
def peer(request, tmp_path_factory):
    with getattr(peers, request.param)(tmp_path_factory.mktemp(request.param)) as peer:
        yield peer


@pytest.fixture(scope="module")
def sample(peer):
    with open_sample() as sample:
        login = Credentials(USER, PASSWORD)
        publish(sample, Endpoint(peer.for_writing, graph="urn:sample", credentials=login))
        yield sample


def test_harvest_past_the_row_cap_and_the_sorted_offset_limit(kg, peer, tmp_path):
    # Accented IRIs are enough to end a page; the top concept alone has more rows than the cap.
    accented = "".join(f":é{n} a skos:Concept .\n" for n in range(ROW_CAP + 1))
    turtle = vocabulary(2 * ROW_CAP) + accented
    lines = sorted(f"{quad} .\n" for quad in ox.parse(turtle, ox.RdfFormat.TURTLE))
    blank = "".join(line for line in lines if "_:" in line)
    ground = "".join(line for line in lines if "_:" not in line)
    peer.update(f"INSERT DATA {{ GRAPH <urn:source> {{ {ground} }} }}")
    peer.update(f"INSERT {{ GRAPH <urn:source> {{ {blank} }} }} WHERE {{}}")

    run = kg("harvest", peer.for_reading, "--graph", "urn:source", "--strict", "-o", "copy.nt")
    assert run.status == 0, run.err
    assert canonical(ox.parse(path=tmp_path / "copy.nt")) == parsed(turtle)
    scheme = ("--scheme", "http://data.bnf.fr/vocabulary/scheme/r166")
    assert "1 concept" in kg("harvest", peer.for_reading, "--graph", "urn:source", *scheme).out


def test_readers_see_the_old_graph_or_the_new_one(kg, peer, data, monkeypatch):
    monkeypatch.setenv("KG_PUBLISH_USER", USER)
    monkeypatch.setenv("KG_PUBLISH_PASSWORD", PASSWORD)
    peer.update("INSERT DATA { GRAPH <urn:target> { <urn:old> <urn:old> 1, 2 } }")
    size = "SELECT (COUNT(*) AS ?n) { GRAPH <urn:target> { ?s ?p ?o } }"
    done = threading.Event()

    def watch():
        seen = set()
        while not done.wait(0.005):
            seen.update(peer.select(size))
        return seen | set(peer.select(size))

    with ThreadPoolExecutor() as readers:
        watching = readers.submit(watch)
        try:
            run = kg("publish", peer.for_writing, data, "--graph", "urn:target")
        finally:
            done.set()
    assert run.status == 0, run.err
    with open_files([data]) as snapshot:
        assert watching.result() == {"2", str(len(snapshot.graph.store) + 1)}
    assert not any(
        "staging" in each for each in peer.select("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }")
    )


@pytest.fixture(scope="module")
def clients(peer, sample):
    """On the embedded sample, and on its published copy."""
    with open_endpoint(Endpoint(peer.for_reading, graph="urn:sample"), None)[0] as remote:
        yield TestClient(create_app(sample)), TestClient(create_app(remote))


@pytest.mark.parametrize(
    "path",
    [
        "/api/search?q=cinema",
        "/api/domains",
        "/api/headings?letter=C",
        f"/api/concept?uri={SAMPLE}jazz",
        f"/api/concept?uri={SAMPLE}cinema",
        f"/api/concept/codes?uri={SAMPLE}suede",
        f"/api/concept/hierarchy?uri={SAMPLE}art",
        f"/resource?uri={SAMPLE}suede&format=ntriples",
    ],
)
def test_a_remote_store_serves_what_the_embedded_one_does(clients, path):
    embedded, remote = (client.get(path) for client in clients)
    assert (remote.status_code, remote.text) == (200, embedded.text)


@pytest.mark.parametrize("name", stored_queries())
def test_the_stored_queries_find_as_much_in_a_remote_store(clients, name):
    request = {"query": stored_queries()[name].text(), "format": ["tsv", "ntriples"]}
    embedded, remote = (client.post("/sparql", data=request) for client in clients)
    assert remote.status_code == 200, remote.text
    assert remote.text.count("\n") == embedded.text.count("\n")


@pytest.mark.parametrize(("code", "expected"), [("780", True), ("none", False)])
def test_ask(clients, code, expected):
    answer = clients[1].get("/sparql", params={"query": f'ASK {{ ?s kg:code "{code}" }}'})
    assert answer.json()["boolean"] is expected


def test_a_published_graph_is_harvested_without_the_bundled_ontologies(kg, peer, sample):
    run = kg("harvest", peer.for_reading, "--graph", "urn:sample")
    assert str(summarise(sample)) in run.out


def test_kg_serve_with_an_endpoint(peer, sample, tmp_path):
    with kg_serve(tmp_path, "--endpoint", peer.for_reading, "--graph", "urn:sample") as server:
        for path in ("/", f"/resource?uri={SAMPLE}jazz"):
            assert server.client.get(path, headers={"Accept": "text/html"}).status_code == 200
        rows = server.query("SELECT ?s { ?s a kg:Heading }").json()["results"]["bindings"]
        assert len(rows) > ROW_CAP
        assert server.output.startswith(f"{len(rows)} concepts")
    assert server.temporary_files == []
