import pytest
import rdflib
from rdflib.compare import isomorphic

from tests.services.search.fixtures import EX

THESAURUS = "example-org-thesaurus"


def get(client, route, **params):
    return client.get(f"/rest/v1/{route}", params=params)


def test_vocabularies(client):
    listed = get(client, "vocabularies", lang="en").json()["vocabularies"]
    titles = {each["id"]: each["title"] for each in listed}
    assert (titles["rameau"], titles[THESAURUS]) == ("RAMEAU", "Thesaurus")
    info = get(client, f"{THESAURUS}/").json()
    assert info["languages"] == ["en", "fr", "ru"]
    assert info["conceptschemes"][0]["uri"] == EX + "thesaurus"


@pytest.mark.parametrize(
    ("params", "names"),
    [
        ({"query": "musique"}, ["musique"]),
        ({"query": "musi"}, []),
        ({"query": "musique*", "lang": "", "type": "skos:Concept"}, ["musique", "sacree", "split"]),
        ({"query": "musique*", "maxhits": 1, "offset": 1}, ["sacree"]),
        ({"query": "*sacree"}, ["sacree"]),
        ({"query": "*usical*"}, ["oeuvres", "musique"]),
        ({"query": "avocat*"}, ["lawyers", "fruit", "lawyers", "fruit"]),
        ({"query": "avocat*", "unique": "true"}, ["lawyers", "fruit"]),
        ({"query": "*", "parent": EX + "etudes"}, ["zarbo"]),
        ({"query": "musique", "type": "skos:Collection"}, []),
        ({"query": "musique", "lang": "en"}, []),
        ({"query": "[a-z]*"}, []),
        ({"query": "?*"}, []),
    ],
)
def test_search(client, params, names):
    results = get(client, "rameau/search", **params).json()["results"]
    assert [each["localname"] for each in results] == names


def test_the_shape_of_a_hit(client):
    reply = get(client, "search", query="aqu*", lang="en", group=EX + "liquids", fields="broader")
    assert reply.json()["results"] == [
        {
            "uri": EX + "water",
            "type": ["skos:Concept"],
            "localname": "water",
            "prefLabel": "Water",
            "altLabel": "Aqua",
            "lang": "en",
            "vocab": THESAURUS,
            "broader": [],
        }
    ]
    graph = rdflib.Graph().parse(data=reply.text, format="json-ld")
    assert graph.value(rdflib.URIRef(EX + "water"), rdflib.SKOS.prefLabel).language == "en"


@pytest.mark.parametrize(
    ("label", "names"),
    [("péché", ["sin"]), ("peche", ["sin", "peche"]), ("Art musical", ["musique"])],
)
def test_lookup(client, label, names):
    result = get(client, "rameau/lookup", label=label).json()["result"]
    assert [each["localname"] for each in result] == names


def test_label_and_links(client):
    label = get(client, "label", uri=EX + "water", lang="en").json()
    assert (label["prefLabel"], label["altLabel"]) == ("Water", ["Aqua"])
    music = [{"uri": EX + "musique", "prefLabel": "Musique"}]
    assert get(client, "rameau/broader", uri=EX + "oeuvres").json()["broader"] == music
    assert get(client, "rameau/related", uri=EX + "danse").json()["related"] == music
    assert get(client, "rameau/narrower", uri=EX + "zarbo").json()["narrower"] == []
    assert len(get(client, "rameau/narrower", uri=EX + "musique").json()["narrower"]) == 4


@pytest.mark.parametrize("name", ["musique", "first"])
def test_data_has_skosmos_keys_and_loses_nothing(client, name):
    reply = client.get(f"/rest/v1/rameau/data?uri={EX}{name}&format=application/ld+json")
    node = reply.json()["graph"][0]
    assert (node["uri"], node["prefLabel"]["lang"]) == (EX + name, "fr")
    default = rdflib.Graph().parse(data=get(client, "data", uri=EX + name).content, format="xml")
    assert isomorphic(default, rdflib.Graph().parse(data=reply.text, format="json-ld"))


def test_refusals(client):
    assert get(client, "nothing/search", query="a").status_code == 404
    assert get(client, "rameau/lookup", label="nothing").status_code == 404
    for route in ("label", "broader", "data"):
        assert get(client, f"rameau/{route}", uri=EX + "nothing").status_code == 404
    assert get(client, "data", uri=EX + "musique", format="image/png").status_code == 406
