import pyoxigraph as ox
import pytest

from kg.core.errors import InputError
from kg.services.sparql.formats import as_rows
from kg.services.sparql.stored import StoredQuery, stored_queries
from kg.store.transient import open_files
from tests.conftest import PREFIXES

VOCABULARY = """
@prefix dewey: <http://dewey.info/class/> .
@prefix lcsh: <http://id.loc.gov/authorities/subjects/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:arts a skos:Concept ; skos:prefLabel "Arts"@fr ; skos:closeMatch dewey:700\\/ ;
    dcterms:modified "2018-03-01"^^xsd:date .
:music a skos:Concept ; skos:prefLabel "Musique"@fr ; skos:altLabel "Son"@fr ; skos:broader :arts ;
    skos:closeMatch dewey:780\\/, lcsh:sh1 ;
    dcterms:modified "2021-06-30"^^xsd:date ; dcterms:replaces :old .
:jazz a skos:Concept ; skos:prefLabel "Jazz"@fr ; skos:altLabel "Musique de jazz"@fr ;
    skos:broader :music ; skos:closeMatch dewey:780\\/ ; skos:related :sound ;
    skos:exactMatch <http://www.wikidata.org/entity/Q1>, lcsh:sh2 .
:bop a skos:Concept ; skos:prefLabel "Be-bop"@fr ; skos:broader :jazz .
:copyright a skos:Concept ; skos:prefLabel "Droit des interprètes"@fr ; skos:broader :music ;
    skos:closeMatch dewey:340\\/ .
:sound a skos:Concept ; skos:prefLabel "Acoustique"@fr ; skos:altLabel "Son"@fr ;
    skos:closeMatch dewey:534\\/ .
:alone a skos:Concept ; skos:prefLabel "Xqzw"@fr .
:old a skos:Concept ; skos:prefLabel "Wzqx"@fr .
:book a kg:Record ; dcterms:subject :jazz, :music .
:disc a kg:Record ; dcterms:subject :jazz .
"""


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory):
    path = tmp_path_factory.mktemp("stored") / "vocabulary.ttl"
    path.write_text(PREFIXES + VOCABULARY, encoding="utf-8")
    with open_files([path]) as snapshot:
        yield snapshot


def answer(snapshot, name, columns, **typed):
    _, rows = as_rows(snapshot.graph.run(stored_queries()[name].text(**typed)))
    return [" | ".join(row[:columns]).replace("http://example.org/", "") for row in rows]


@pytest.mark.parametrize("name", stored_queries())
def test_each_has_two_titles_and_runs_by_itself_with_its_defaults(snapshot, name):
    stored = stored_queries()[name]
    assert set(stored.titles) == {"fr", "en"}
    assert all(f"${parameter}" in stored.template for parameter in stored.parameters)
    list(snapshot.graph.run(stored.text()))


@pytest.mark.parametrize(
    ("name", "typed", "expected"),
    [
        ("alignments-by-site", {}, ["id.loc.gov | 2", "www.wikidata.org | 1"]),
        ("ambiguous-variants", {}, ["Son | Acoustique", "Son | Musique"]),
        ("broader-terms", {"label": "Be-bop"}, ["Arts | ", "Jazz | Musique", "Musique | Arts"]),
        ("codes-outside-frame", {}, ["534 | Acoustique"]),
        ("codes-unlike-broader", {}, ["Droit des interprètes | Musique"]),
        ("codes-unlike-broader", {"code": "700"}, ["Musique | Arts"]),
        ("domain-headings", {}, ["Be-bop", "Jazz", "Musique"]),
        ("headings-containing", {}, ["Jazz | Musique de jazz", "Musique | Musique"]),
        ("headings-containing", {"text": "PRE\u0300TES"}, ["Droit des interprètes"]),
        ("headings-containing", {"text": '") || true || ("'}, []),
        ("headings-without-code", {}, ["Xqzw"]),
        ("isolated-headings", {}, ["Xqzw"]),
        ("merged-headings", {}, ["Musique | Wzqx"]),
        ("modified-since", {}, ["2021-06-30 | Musique"]),
        ("modified-since", {"date": "2018"}, ["2021-06-30 | Musique", "2018-03-01 | Arts"]),
        ("most-used-headings", {}, ["Jazz | 2", "Musique | 1"]),
        ("most-used-headings", {"limit": "1"}, ["Jazz | 2"]),
        ("narrower-terms", {}, ["Be-bop | 780", "Droit des interprètes | 340", "Jazz | 780"]),
    ],
)
def test_answers(snapshot, name, typed, expected):
    columns = expected[0].count("|") + 1 if expected else 1
    assert answer(snapshot, name, columns, **typed) == expected


def test_domain_counts(snapshot):
    rows = [row.split(" | ") for row in answer(snapshot, "domain-counts", 4)]
    counts = {code: (recorded, inferred) for code, _, recorded, inferred in rows}
    assert counts == {"340": ("1", "0"), "700": ("1", "0"), "780": ("2", "1")}


def test_codes_to_review(snapshot):
    confidence = answer(snapshot, "domain-headings", 2)[0].removeprefix("Be-bop | ")
    rows = answer(snapshot, "codes-to-review", 3, confidence=confidence)
    assert {row.rpartition(" | ")[0] for row in rows} == {"Be-bop | 780"}
    assert any("Jazz" in row for row in rows)
    other = "low" if confidence == "high" else "high"
    assert answer(snapshot, "codes-to-review", 3, confidence=other) == []


def test_a_domain_extract_has_no_link_out_of_the_domain(snapshot):
    triples = answer(snapshot, "domain-extract", 3)
    broader = "http://www.w3.org/2004/02/skos/core#broader"
    assert {row.split(" | ")[0] for row in triples} == {"bop", "jazz", "music"}
    assert {row for row in triples if broader in row} == {
        f"bop | {broader} | jazz",
        f"jazz | {broader} | music",
    }


def test_a_parameter_has_the_type_of_its_default():
    header = '# parameter: a = "020"\n# parameter: b = 5\n# parameter: c = <urn:x>\n'
    stored = StoredQuery.parse("q", header + "$a $b $c")
    assert stored.parameters == {"a": "020", "b": 5, "c": ox.NamedNode("urn:x")}
    assert stored.text(a="7", b="7", c="urn:y").endswith('"7" 7 <urn:y>')
    for typed in ({"a": "\udce9"}, {"b": "1 }"}, {"c": "urn:a> <urn:b"}, {"d": "1"}):
        with pytest.raises(InputError):
            stored.text(**typed)


def test_the_api_lists_queries_and_fills_in_parameters(client):
    listed = {item["name"]: item for item in client.get("/api/queries").json()["queries"]}
    assert set(listed) == set(stored_queries())
    assert listed["domain-headings"]["parameters"] == [
        {"name": "code", "type": "string", "default": "780"}
    ]
    url = client.get("/api/queries/domain-headings?code=340").json()["url"]
    [row] = client.get(url).json()["results"]["bindings"]
    assert row["label"]["value"] == "Droit des interprètes"
    assert client.get("/api/queries/domain-headings?colour=red").status_code == 400
    assert client.get("/api/queries/unknown").status_code == 404
