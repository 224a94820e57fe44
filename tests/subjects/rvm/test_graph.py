"""RVM headings in a snapshot, beside RAMEAU's, and the routes over it."""

import pytest
from fastapi.testclient import TestClient

from kg.core.namespaces import KG, RDF, SKOS, mint
from kg.services.sparql.stored import stored_queries
from kg.services.validation.engine import validate
from kg.store.transient import open_files
from kg.web.app import create_app
from tests.conftest import PREFIXES
from tests.subjects.rvm.records import marc8, marc21

RECORDS = {
    "1": ["650 #6 $aAmour dans la littérature.", "650 #0 $aLove in literature."],
    "2": ["650 #6 $aAmour dans la littérature", "650 #6 $aAmour au cinéma$vCongrès."],
    "3": ["651 #6 $aFrance$xLangues.", "651 #6 $aAlpes$xDans l'art."],
    "4": ["650 #6 $aJalousie$xAu cinéma."],
}
RAMEAU = """
:love a skos:Concept ; dcterms:isPartOf scheme:r166 ;
    skos:prefLabel "Amour -- Dans la littérature"@fr ;
    skos:closeMatch <http://dewey.info/class/150/>, <http://dewey.info/class/801/> .
"""


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rvm")
    (folder / "records.mrc").write_bytes(marc21(RECORDS, encode=marc8, coding=" "))
    (folder / "rameau.ttl").write_text(PREFIXES + RAMEAU, encoding="utf-8")
    with open_files([folder]) as opened:
        yield opened


@pytest.fixture(scope="module")
def client(snapshot):
    return TestClient(create_app(snapshot))


def values(snapshot, label, predicate):
    quads = snapshot.graph.store.quads_for_pattern(mint("rvm", "heading", label), predicate, None)
    return {quad.object.value for quad in quads}


def test_a_heading_is_a_concept_of_its_own_scheme_coded_through_its_rameau_form(snapshot):
    label = "Amour dans la littérature"
    types = {SKOS.Concept.value, KG.RvmHeading.value, KG.Heading.value}
    assert values(snapshot, label, RDF.type) == types
    assert values(snapshot, label, SKOS.inScheme) == {mint("rvm", "scheme").value}
    assert values(snapshot, label, KG.themeSubject) == {"Amour"}
    assert values(snapshot, label, KG.medium) == {mint("rvm", "medium", "literature").value}
    assert values(snapshot, label, KG.rameauForm) == {"Amour -- Dans la littérature"}
    assert values(snapshot, label, KG.inferredCode) == {"150", "801"}


def test_no_rameau_form_where_the_two_agree(snapshot):
    assert values(snapshot, "Alpes -- Dans l'art", KG.themeSubject) == {"Alpes"}
    assert not values(snapshot, "Alpes -- Dans l'art", KG.rameauForm)


def test_each_vocabulary_is_judged_by_its_own_rules_only(snapshot):
    # RAMEAU would turn "France -- Langues", and the RVM would refuse RAMEAU's heading.
    [finding] = validate(snapshot).findings
    assert finding.rule == "rvm-construction"
    assert finding.label == "4, 650 #6 $aJalousie$xAu cinéma."
    assert finding.message("en").endswith("→ 650 #6 $aJalousie au cinéma.")


def test_one_query_finds_a_theme_across_media(snapshot):
    rows = snapshot.graph.select(stored_queries()["theme-across-media"].text(subject="Amour"))
    assert [[row[key].value for key in ("medium", "vocabulary", "records")] for row in rows] == [
        ["cinema", "RVM", "1"],
        ["literature", "RAMEAU", "0"],
        ["literature", "RVM", "2"],
    ]


def test_the_routes_match_the_commands(client, kg):
    field = "650 #6 $aAmour$xDans la littérature"
    reply = client.get("/api/rvm/check", params={"field": field}).json()
    [printed] = kg("rvm", "check", field, "--format", "json").json
    assert reply == printed | {"codes": ["150", "801"]}
    assert client.post("/api/rvm/check", json={"fields": [field] * 2}).json() == [reply] * 2
    request = {"subject": "Or", "medium": "advertising", "place": "Mali", "form": "Index"}
    built = client.get("/api/rvm/build", params=request).json()
    assert built["field"] == "650 #6 $aOr dans la publicité$zMali$vIndex"
    choices = client.get("/api/rvm/choices", params={"lang": "fr"}).json()
    assert (choices["media"]["cinema"], choices["kinds"]["place"]) == ("cinéma", "lieu")


def test_the_routes_refuse_bad_input(client):
    reply = client.post("/api/rvm/check", json={"fields": ["650 #6 $aOr", "junk"]})
    assert (reply.status_code, reply.json()["detail"][:15]) == (400, "field 2: 'junk'")
    assert client.post("/api/rvm/check", json={"fields": ["650 $aOr"] * 1001}).status_code == 422
    assert client.get("/api/rvm/build", params={"subject": "Or", "medium": "x"}).status_code == 400
