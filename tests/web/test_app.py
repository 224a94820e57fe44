import pytest
from fastapi.testclient import TestClient

from kg.core.errors import InputError
from kg.store.transient import open_descriptions
from kg.web.app import create_app
from kg.web.context import Site
from kg.web.limits import Limits

ORIGIN = {"Origin": "https://catalogue.example"}


@pytest.fixture(scope="module")
def snapshot():
    with open_descriptions([]) as snapshot:
        yield snapshot


@pytest.fixture(scope="module")
def client(snapshot):
    return TestClient(create_app(snapshot, limits=Limits(body_mb=1, upload_mb=2)))


def test_health(client, snapshot):
    health = client.get("/health").json()
    assert (health["status"], health["snapshot"]) == ("ok", snapshot.id)
    assert client.head("/health").status_code == 200


@pytest.mark.parametrize("kept", ["/sujets/rameau", ""], ids=["prefix kept", "prefix stripped"])
def test_behind_a_proxy(snapshot, kept):
    base = "https://library.example/sujets/rameau"
    client = TestClient(create_app(snapshot, base_url=base + "/"), follow_redirects=False)
    assert f"<{base}/sparql>" in client.get(kept + "/sparql").text
    stored = client.get(kept + "/api/queries/domain-counts").json()
    assert stored["url"].startswith(base + "/sparql?")
    assert client.get(kept + "/openapi.json").json()["servers"] == [{"url": "/sujets/rameau"}]
    form = client.get(kept + "/sparql", headers={"Accept": "text/html"})
    assert form.headers["location"] == "/sujets/rameau/query"


@pytest.mark.parametrize("url", ["/rameau", "ftp://a.example", "https://a.example/?x", "http://["])
def test_a_bad_base_url(url):
    with pytest.raises(InputError, match="base URL"):
        Site.at(url)


@pytest.mark.parametrize("host", ['a"> <b', "[1:2]"])
def test_a_bad_host_header_is_not_echoed(client, host):
    assert "<http://localhost/sparql>" in client.get("/sparql", headers={"Host": host}).text


def test_cors_covers_preflights_and_errors(client):
    asking = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "content-type",
    }
    for response in (
        client.options("/sparql", headers=ORIGIN | asking),
        client.get("/health", headers=ORIGIN),
        client.post("/sparql", headers=ORIGIN),
    ):
        assert response.headers["access-control-allow-origin"] == "*"


def test_cors_can_be_narrowed(snapshot):
    client = TestClient(create_app(snapshot, origins=[ORIGIN["Origin"]]))
    allowed = "access-control-allow-origin"
    assert client.get("/health", headers=ORIGIN).headers[allowed] == ORIGIN["Origin"]
    assert allowed not in client.get("/health", headers={"Origin": "https://b.example"}).headers


def test_a_large_body_is_refused_whether_or_not_its_length_is_declared(client):
    direct = {"Content-Type": "application/sparql-query"}
    body = b" " * (1024 * 1024) + b"ASK {}"
    for content in (body, iter([body])):
        response = client.post("/sparql", content=content, headers=direct)
        assert response.status_code == 413
        assert "1 MB" in response.json()["detail"]


def test_an_upload_has_a_limit_of_its_own(client):
    assert client.post("/sparql", files={"file": b"x" * 1_500_000}).status_code == 415
    assert client.post("/sparql", files={"file": b"x" * 2_500_000}).status_code == 413


def test_an_invalid_input_is_not_echoed(client):
    response = client.get("/api/search", params={"q": "a", "limit": "plenty"})
    assert response.json()["detail"][0]["loc"] == ["query", "limit"]
    assert "plenty" not in response.text


@pytest.mark.parametrize(
    ("query", "header", "start"),
    [
        ("", "", "nothing is known"),
        ("", "de", "nothing is known"),
        ("", "fr-CA, en;q=0.5", "aucune donnée"),
        ("&lang=fr", "en", "aucune donnée"),
        ("&lang=en", "fr", "nothing is known"),
    ],
)
def test_the_language_of_an_error(client, query, header, start):
    response = client.get("/api/concept?uri=urn:x" + query, headers={"Accept-Language": header})
    assert response.json()["detail"].startswith(start)
    assert "Accept-Language" in response.headers["vary"]


def test_refusals_are_wholly_in_french(client):
    def detail(path):
        return client.get(path, headers={"Accept-Language": "fr"}).json()["detail"]

    assert detail("/api/nothing") == "Il n’y a rien à cette adresse."
    assert detail("/sparql?query=a&query=b").endswith("celle-ci en contient 2.")
    assert [fault["msg"] for fault in detail("/api/search?limit=0&offset=x")] == [
        "ce paramètre est obligatoire",
        "la valeur doit être supérieure ou égale à 1",
        "la valeur doit être un nombre entier",
    ]
    assert detail("/api/udc/parse?notation=1&scheme=x")[0]["msg"].endswith("'udc' ou 'bhap'")
