"""One heading over HTTP."""

import pytest
from fastapi.testclient import TestClient

from kg.store.transient import open_files
from kg.web.app import create_app
from tests.subjects.reform.records import authority


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    path = tmp_path_factory.mktemp("api") / "authorities.mrc"
    headings = ["215 $a Ombrie", "250 $a Prisonniers", "250 $a Secret"]
    records = (authority(10000001 + at, "106 $a 210", line) for at, line in enumerate(headings))
    path.write_bytes(b"".join(records))
    with open_files([path]) as snapshot:
        yield TestClient(create_app(snapshot))


@pytest.mark.parametrize(
    ("heading", "action", "field"),
    [
        (
            "France – Politique et gouvernement",
            "turn",
            "606 $a Politique et gouvernement $y France",
        ),
        ("Ombrie -- Climat -- 20e siècle", "turn", "606 $a Climat $y Ombrie $z 20e siècle"),
        ("France -- Frontières -- Allemagne", "turn", "606 $a Frontières $y Allemagne $y France"),
        ("B/607 ## $31$aLadakh$xClimat", "turn", "606 $3 1 $a Climat $y Ladakh"),
        ("215 $a Ladakh $x Climat", "turn", "250 $a Climat $y Ladakh"),
        ("Ladakh -- Climat", "review", "606 $a Climat $y Ladakh"),
        ("France -- Colonies", "review", "606 $a Colonies $y France"),
        ("Prisonniers -- Vie religieuse", "keep", "606 $a Prisonniers $x Vie religieuse"),
        ("France -- Histoire", "keep", "607 $a France $x Histoire"),
        ("607 $a Inde $x Climat $2 rvm", "keep", "607 $a Inde $x Climat $2 rvm"),
    ],
)
def test_turn(client, heading, action, field):
    reply = client.get("/api/reform/turn", params={"heading": heading}).json()
    assert (reply["action"], reply["field"]) == (action, field)


@pytest.mark.parametrize(
    ("heading", "profile", "rules", "conforms"),
    [
        ("France -- Langues", "2019-05", ["reform-unturned"], False),
        ("France -- Langues", "before-2019", [], True),
        ("Langues -- France -- Atlas", "2019-05", ["reform-genre-form"], True),
        ("Secret -- Vatican", "before-2019", ["reform-place-refused"], False),
        ("606 $a Ombrie", "2019-05", ["reform-tag"], False),
    ],
)
def test_validate(client, heading, profile, rules, conforms):
    query = {"heading": heading, "profile": profile, "lang": "fr"}
    reply = client.get("/api/reform/validate", params=query).json()
    assert ([found["rule"] for found in reply["findings"]], reply["conforms"]) == (rules, conforms)
    assert all(found["message"].startswith("«") for found in reply["findings"])


@pytest.mark.parametrize("route", ["turn", "validate"])
@pytest.mark.parametrize("heading", ["", " -- ", "607 $3 1", "200 $a Titre", "a -- " * 40])
def test_what_is_no_heading_is_refused(client, route, heading):
    assert client.get(f"/api/reform/{route}", params={"heading": heading}).status_code == 400
