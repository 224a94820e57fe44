import sys

import pyoxigraph as ox
import pytest
from fastapi.testclient import TestClient

from kg.services.sparql.limits import QueryLimits
from kg.web.app import create_app
from kg.web.limits import Limits
from tests.web.running import RUNAWAY

LABEL = "SELECT ?label { <http://example.org/oeuvres> skos:prefLabel ?label }"
TRIPLE = "CONSTRUCT WHERE { <http://example.org/oeuvres> skos:prefLabel ?label }"
SQUARE = "{ ?a ?b ?c . ?d ?e ?f }"


def ask(client, query, accept="*/*", **parameters):
    return client.get("/sparql", params={"query": query, **parameters}, headers={"Accept": accept})


def media_type(response):
    return response.headers["content-type"].partition(";")[0]


def values(response):
    rows = response.json()["results"]["bindings"]
    return sorted(term["value"] for row in rows for term in row.values())


def test_get_and_both_posts_agree(client):
    direct = {"Content-Type": "application/sparql-query; charset=UTF-8"}
    query = 'SELECT ?s { ?s skos:prefLabel "Œuvres d\'été"@fr }'
    for response in (
        ask(client, query),
        client.post("/sparql", data={"query": query}),
        client.post("/sparql", content=query.encode(), headers=direct),
    ):
        assert values(response) == ["http://example.org/oeuvres"]


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (LABEL, "*/*", "application/sparql-results+json"),
        (LABEL, "", "application/sparql-results+json"),
        (LABEL, "nonsense", "application/sparql-results+json"),
        (LABEL, "application/json", "application/json"),
        (LABEL, "application/sparql-results+xml", "application/sparql-results+xml"),
        (LABEL, "Text/CSV", "text/csv"),
        (LABEL, "text/csv;q=0.2, text/tab-separated-values;q=0.8", "text/tab-separated-values"),
        (LABEL, "text/turtle, text/*;q=0.1", "text/csv"),
        (LABEL, "application/sparql-results+json;q=0, */*", "application/sparql-results+xml"),
        (TRIPLE, "*/*", "text/turtle"),
        (TRIPLE, "application/sparql-results+xml, application/rdf+xml", "application/rdf+xml"),
        (TRIPLE, "application/n-triples", "application/n-triples"),
        (TRIPLE, "application/ld+json", "application/ld+json"),
    ],
)
def test_negotiation(client, query, accept, expected):
    response = ask(client, query, accept)
    assert media_type(response) == expected
    assert "Accept" in response.headers["vary"]
    if query == TRIPLE:
        [quad] = ox.parse(response.content, ox.RdfFormat.from_media_type(expected))
        assert quad.object.value == "Œuvres d'été"
    elif expected == "text/csv":
        assert response.text == "label\r\nŒuvres d'été\r\n"
    else:
        syntax = ox.QueryResultsFormat.from_media_type(expected)
        [row] = ox.parse_query_results(response.content, syntax)
        assert row["label"] == ox.Literal("Œuvres d'été", language="fr")


@pytest.mark.parametrize(("query", "accept"), [(LABEL, "text/turtle"), (TRIPLE, "text/csv")])
def test_no_acceptable_format(client, query, accept):
    assert ask(client, query, accept).status_code == 406


def test_the_format_parameter_comes_before_accept(client):
    assert media_type(ask(client, LABEL, "application/json", format="csv")) == "text/csv"
    assert media_type(ask(client, LABEL, "text/csv", format="unheard-of")) == "text/csv"


def test_a_spreadsheet_keeps_a_formula_as_text(client):
    query = "SELECT ?label { <http://example.org/sum> kg:label ?label }"
    line = ask(client, query, format="spreadsheet").content.decode("utf-8-sig").splitlines()[-1]
    assert "=1+1" in line
    assert not line.lstrip('"').startswith("=1")


def test_xml_is_never_sent_ill_formed(client):
    query = "SELECT ('a\\u0001' AS ?x) {}"
    assert ask(client, query, format="xml").status_code == 406
    assert values(ask(client, query)) == ["a\x01"]


def test_named_graphs_are_kept_and_their_triples_are_once_in_the_default_graph(client):
    pattern = "?s <http://example.org/in> ?o"
    assert values(ask(client, f"SELECT ?o {{ {pattern} }}")) == ["both", "one", "two"]
    in_graph = f"SELECT ?o {{ GRAPH <http://example.org/g2> {{ {pattern} }} }}"
    assert values(ask(client, in_graph)) == ["both", "two"]


def test_dataset_parameters_override_from(client):
    query = "SELECT ?o FROM <http://example.org/g1> { ?s ?p ?o }"
    default = {"default-graph-uri": "http://example.org/g2"}
    named = {"named-graph-uri": "http://example.org/g2"}
    assert values(ask(client, query)) == ["both", "one"]
    assert values(ask(client, query, **default)) == ["both", "two"]
    assert values(ask(client, query, **named)) == []
    assert values(ask(client, "SELECT ?g { GRAPH ?g {} }", **named)) == ["http://example.org/g2"]
    assert ask(client, query, **{"named-graph-uri": "no IRI"}).status_code == 400


def test_a_query_may_redeclare_a_usual_prefix(client):
    assert values(ask(client, "PREFIX skos: <urn:x:> SELECT (skos:a AS ?x) {}")) == ["urn:x:a"]


def test_updates_are_refused_by_every_way_in(client):
    update = "# tidy up\nPREFIX a: <urn:a> DELETE WHERE { ?s ?p ?o }"
    direct = {"Content-Type": "application/sparql-update"}
    for response in (
        client.post("/sparql", data={"update": update}),
        client.post("/sparql", data={"query": update}),
        client.get("/sparql", params={"update": update}),
        client.post("/sparql", content=update, headers=direct),
    ):
        assert (response.status_code, response.json()["detail"][:7]) == (403, "Updates")
    assert values(ask(client, LABEL)) == ["Œuvres d'été"]


@pytest.mark.parametrize(
    ("query", "told"),
    [
        ("SELECT *\n{ ?s ?p } LIMIT 10 OFFSET 10", "line 2"),
        ("ASK { ?s foaf:name ?o }", "a prefix is not declared"),
        ("SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o }", "variable that is unbound"),
        ("ASK { FILTER (<urn:f>(1)) }", "urn:f"),
        ("ASK { SERVICE <urn:nowhere> {} }", "SERVICE is refused"),
        ("", "Syntax error"),
    ],
)
def test_a_bad_query_is_explained(client, query, told):
    response = ask(client, query)
    assert response.status_code == 400
    assert told in response.json()["detail"]


def test_a_request_that_is_not_utf8_is_refused(client):
    assert client.get("/sparql?query=ASK%7B%7D%23%E9").status_code == 400


def test_the_service_describes_itself(client):
    store = ox.Store()
    store.load(client.get("/sparql").content, ox.RdfFormat.TURTLE)
    assert store.query(
        """PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>
        ASK { [] a sd:Service ; sd:endpoint <http://testserver/sparql> ;
              sd:supportedLanguage sd:SPARQL11Query ;
              sd:resultFormat <http://www.w3.org/ns/formats/SPARQL_Results_TSV> }"""
    )
    browser = client.get("/sparql", headers={"Accept": "text/html"}, follow_redirects=False)
    assert (browser.status_code, browser.headers["location"]) == (303, "/query")


@pytest.mark.parametrize(
    ("limits", "query", "status", "told"),
    [
        ({"seconds": 1}, RUNAWAY, 503, "time limit of 1 s"),
        ({"result_mb": 1}, f"SELECT * {SQUARE}", 422, "size limit of 1 MB"),
        ({"result_mb": 1}, f"CONSTRUCT {{ ?a ?b ?f }} {SQUARE}", 422, "size limit of 1 MB"),
        ({"memory_mb": 200}, f"SELECT * {SQUARE} ORDER BY ?c", 422, "memory limit of 200 MB"),
        ({}, "ASK " + "{" * 100_000 + "}" * 100_000, 422, "too deeply nested"),
    ],
    ids=["time", "size of a table", "size of a graph", "memory", "nesting"],
)
def test_a_limit_gives_an_error_and_the_next_query_an_answer(snapshot, limits, query, status, told):
    if "memory_mb" in limits and sys.platform != "linux":
        pytest.skip("only Linux enforces the memory limit")
    limits = QueryLimits(**{"seconds": 120, "workers": 1} | limits)
    client = TestClient(create_app(snapshot, limits=Limits(query=limits)))
    response = client.post("/sparql", data={"query": query})
    assert (response.status_code, told in response.json()["detail"]) == (status, True)
    assert values(ask(client, LABEL)) == ["Œuvres d'été"]
