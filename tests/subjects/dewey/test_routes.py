import pytest
from fastapi.testclient import TestClient

from kg.store.transient import open_descriptions
from kg.subjects.dewey.analysis import analyse
from kg.subjects.dewey.building import build
from kg.web.app import create_app


@pytest.fixture(scope="module")
def client():
    with open_descriptions([]) as snapshot:
        yield TestClient(create_app(snapshot))


def test_analyse_answers_as_the_command_does(client):
    reply = client.get("/api/dewey/analyse", params={"number": "709.81/03", "lang": "fr"})
    assert reply.json() == analyse("709.81/03").as_json("fr")
    assert reply.json()["area"] == "81"


def test_a_batch_keeps_its_order_and_its_bad_numbers(client):
    reply = client.post("/api/dewey/analyse", json={"numbers": ["914.4", "x", "944"]})
    assert [(item["ok"], item["area"]) for item in reply.json()] == [
        (True, "44"),
        (False, None),
        (True, "44"),
    ]


def test_a_batch_is_bounded(client):
    assert client.post("/api/dewey/analyse", json={"numbers": ["700"] * 1001}).status_code == 422


def test_build_answers_as_the_command_does(client):
    wanted = ["museums=748", "serials"]
    reply = client.get("/api/dewey/build", params={"base": "700", "area": "81", "aspect": wanted})
    assert reply.json() == build("700", "81", wanted).as_json()
    assert reply.json()["number"] == "709.81074748"


def test_unusable_input_is_a_400(client):
    reply = client.get("/api/dewey/build", params={"base": "700", "area": "Atlantis"})
    assert (reply.status_code, "Atlantis" in reply.json()["detail"]) == (400, True)


def test_the_aspects_come_in_order_of_preference(client):
    names = [aspect["name"] for aspect in client.get("/api/dewey/aspects").json()]
    assert names[:6] == ["cartoons", "maintenance", "forecasts", "place", "region", "period"]
    assert (len(names), names[-1]) == (14, "serials")
