import pytest
from fastapi.testclient import TestClient

from kg.store.transient import open_descriptions
from kg.subjects.notations.lists import describe_list
from kg.web.app import create_app
from kg.web.routes.udc import MAX_NOTATIONS


@pytest.fixture(scope="module")
def client():
    authors = describe_list(b'Auteur;Cote\nKant;1"1754"Kan\n', "authors.csv", scheme="bhap")
    with open_descriptions(list(authors)) as snapshot:
        yield TestClient(create_app(snapshot))


def test_parse_answers_as_the_command_does(client, kg):
    for text in ('94(81)"18"', "94(44"):
        reply = client.get("/api/udc/parse", params={"notation": text, "lang": "fr"})
        assert [reply.json()] == kg("udc", "parse", text, "--format", "json", "--lang", "fr").json


def test_parse_uses_the_loaded_authors(client):
    reply = client.post("/api/udc/parse?scheme=bhap", json={"notations": ['1"1754"Kan80', "11"]})
    author, logic = reply.json()
    assert (author["parts"][2]["caption"], logic["caption"]) == ("Kant", "Logic")


def test_sort(client):
    body = {"notations": ["?", "10", "1:11", "1(5)"]}
    reply = client.post("/api/udc/sort?scheme=bhap", json=body)
    assert [item["notation"] for item in reply.json()] == ["1(5)", "1:11", "10", "?"]


def test_build(client):
    reply = client.get("/api/udc/build", params={"author": "Kant", "kind": "complete"})
    assert reply.json()["notation"] == '1"1754"Kan1'
    reply = client.get("/api/udc/build", params={"class": ["32", "94"], "add": "Brésil"})
    assert reply.json()["notation"] == "32:94(81)"


def test_refusals(client):
    reply = client.get("/api/udc/build", params={"author": "Hume"})
    assert reply.status_code == 400 and "year of birth" in reply.json()["detail"]
    too_many = {"notations": ["1"] * (MAX_NOTATIONS + 1)}
    assert client.post("/api/udc/sort", json=too_many).status_code in (400, 422)


def test_a_lone_surrogate_is_no_server_error(client):
    body = rb'{"notations": ["94\udc80"]}'
    reply = client.post("/api/udc/sort", content=body, headers={"content-type": "application/json"})
    assert reply.status_code in (400, 422)
