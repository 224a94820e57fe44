import pytest

from kg.services.sparql.limits import QueryLimits
from kg.services.sparql.stored import stored_queries
from kg.web.limits import Limits

CELLS = "//tbody//td"


def test_every_stored_query_is_offered_and_the_starter_runs(reader):
    page = reader.page("/query")
    assert len(page.all("//ul[@class='menu']/li")) == len(stored_queries())
    result = reader.submit("/query", query=page.all("//textarea")[0].text)
    assert len(result.all("//tbody/tr")) == 20


def test_a_stored_query_takes_parameters_as_text(reader):
    page = reader.page("/query", stored="headings-containing", **{"p.text": "jazz"})
    assert "Jazz" in page.texts(CELLS)
    [link] = page.all("//tbody//a[@title='Jazz']/@href")
    assert reader.page(link).text("//h1") == "Jazz"
    quoted = reader.page("/query", stored="headings-containing", **{"p.text": '") } #'})
    assert (quoted.status, quoted.text("//*[@id='outcome']//h2")) == (200, "0 rows")


def test_cells_stay_text(reader):
    query = r"""SELECT * { VALUES (?a ?b ?c ?d) { ("<b>\n\t"@fr <javascript:x> UNDEF 7) } }"""
    page = reader.submit("/query", query=query)
    assert page.texts(CELLS) == ["<b> fr", "javascript:x", "", "7"]
    assert page.text("//*[@id='outcome']//h2") == "1 row"
    assert not page.all("//tbody//a | //tbody//b")


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("ASK { ?s ?p ?o }", "Answer: yes"),
        ("ASK { ?s a <urn:x:none> }", "Answer: no"),
        ("SELECT * {}", "1 row"),
        ("SELECT ?unbound { VALUES ?x { 1 2 } }", "2 rows"),
        ("CONSTRUCT { [] kg:says ?x } { VALUES ?x { 1 2 } }", "2 triples"),
        ("SELECT * { ?s ?p ?o } LIMIT 1234", "1,234 rows"),
    ],
)
def test_each_form_of_result(reader, query, expected):
    page = reader.submit("/query", query=query)
    assert page.text("//*[@id='outcome']").startswith(expected)
    assert len(page.all("//tbody/tr")) <= 500


def test_downloads_are_whole_and_safe_in_a_spreadsheet(reader):
    def download(query, name):
        return reader.post("/query", data={"query": query, "download": name})

    whole = download("SELECT * { ?s ?p ?o } LIMIT 1234", "json")
    assert len(whole.json()["results"]["bindings"]) == 1234
    assert 'filename="query.json"' in whole.headers["content-disposition"]
    assert "'=1+1" in download('SELECT ("=1+1" AS ?x) {}', "spreadsheet").text
    assert "skos:prefLabel" in download("DESCRIBE domain:780", "turtle").text


@pytest.mark.parametrize(
    ("fields", "status", "cause"),
    [
        ({"query": "SELECT </textarea> {"}, 400, "line 1"),
        ({"query": "CLEAR ALL"}, 403, "only reads"),
        ({"stored": "nothing"}, 400, "No stored query"),
        ({"stored": "most-used-headings", "p.limit": "many"}, 400, "whole number"),
    ],
)
def test_a_refusal_is_explained_and_the_query_kept(reader, fields, status, cause):
    page = reader.submit("/query", **fields)
    assert page.status == status
    assert cause in page.text("//*[@role='alert']")
    assert fields.get("query", "") in page.text("//textarea")


def test_the_time_limit_applies(sample, reader_of):
    visitor = reader_of(sample, limits=Limits(query=QueryLimits(seconds=0.2)))
    page = visitor.submit(
        "/query", query="SELECT (COUNT(*) AS ?n) { ?a ?b ?c. ?d ?e ?f. ?g ?h ?i }"
    )
    assert page.status == 503
    assert "time limit" in page.text("//*[@role='alert']")
