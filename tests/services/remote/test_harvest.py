import re

import pyoxigraph as ox
import pytest

from kg.core.errors import InputError
from kg.core.namespaces import RDF, SKOS
from kg.services.remote.client import Client
from kg.services.remote.endpoint import Endpoint, RemoteError
from kg.services.remote.harvest import Harvest
from tests.services.remote.vocabulary import canonical, parsed, vocabulary

TURTLE = vocabulary(60)


@pytest.fixture
def remote(remote):
    remote.store.load(TURTLE + ":book dcterms:subject :top .", ox.RdfFormat.TURTLE)
    return remote


def harvest(remote, **options):
    return list(Harvest(Client(Endpoint(remote.url)), **options))


@pytest.mark.parametrize("row_cap", [None, 25])
def test_everything_arrives_despite_a_silent_row_cap(remote, row_cap):
    remote.row_cap = row_cap
    assert canonical(harvest(remote)) == parsed(TURTLE)


def test_a_limit_on_sorted_rows_is_survived(remote):
    def limit_sorting(request):
        asked = sum(map(int, re.findall(r"(?:LIMIT|OFFSET) (\d+)", request.text)))
        refusal = (500, {}, b"Virtuoso 22023 Error SR353: Sorted TOP clause specifies more")
        return "ORDER BY" in request.text and asked > 20 and refusal

    remote.intercept = limit_sorting
    assert canonical(harvest(remote)) == parsed(TURTLE)


def test_a_store_that_compares_iris_wrongly_is_paged_another_way(remote):
    remote.row_cap = 25
    remote.intercept = lambda request: (
        "STR(?s) >" in request.text and remote.answer("SELECT ?s { FILTER (false) }")
    )
    assert canonical(harvest(remote)) == parsed(TURTLE)


def test_pages_that_overlap_are_asked_for_again_in_order(remote):
    def overlap(request):
        is_unsorted_page = "OFFSET" in request.text and "ORDER BY" not in request.text
        return is_unsorted_page and remote.answer(re.sub(r"OFFSET \d+", "OFFSET 1", request.text))

    remote.row_cap, remote.intercept = 25, overlap
    assert canonical(harvest(remote)) == parsed(TURTLE)


def test_only_the_schemes_asked_for(remote):
    schemes = ["http://example.org/scheme", "http://data.bnf.fr/vocabulary/scheme/r166"]
    typed = [
        each.subject.value
        for each in harvest(remote, schemes=schemes)
        if each.predicate == RDF.type
    ]
    assert sorted(typed) == [f"http://example.org/{name}" for name in ("scheme", "top", "été")]


def test_a_vocabulary_that_changes_meanwhile_is_not_taken_for_whole(remote):
    def add_a_concept(request):
        if "VALUES" in request.text:
            remote.store.add(ox.Quad(ox.NamedNode("urn:new"), RDF.type, SKOS.Concept))

    remote.intercept = add_a_concept
    with pytest.raises(RemoteError, match="changed meanwhile"):
        harvest(remote)


def test_a_bad_iri_is_reported_and_the_rest_arrives(remote):
    bad = f"<http://example.org/top> {SKOS.closeMatch} <http://example.org/a^b> .\n"
    remote.store.load(bad, ox.RdfFormat.N_TRIPLES, lenient=True)
    problems = []
    assert canonical(harvest(remote, on_problem=problems.append)) == parsed(TURTLE)
    assert ["a^b" in str(problem) for problem in problems] == [True]
    with pytest.raises(InputError):
        harvest(remote)


def test_the_command_writes_a_file_or_loads_the_store(kg, remote, tmp_path):
    assert "Harvested 66 resources" in kg("harvest", remote.url, "-o", "copy.rdf").err
    assert canonical(ox.parse(path=tmp_path / "copy.rdf")) == parsed(TURTLE)
    assert not (tmp_path / "kg-store").exists()
    assert "63 concepts" in kg("harvest", remote.url).out


def test_a_harvest_that_misses_rows_leaves_the_earlier_file(kg, remote, tmp_path):
    (tmp_path / "copy.nt").write_text("earlier")
    remote.row_cap = 25
    remote.intercept = lambda request: (
        "OFFSET" in request.text and remote.answer(re.sub(r"OFFSET \d+", "", request.text))
    )
    run = kg("harvest", remote.url, "-o", "copy.nt")
    assert (run.status, "its pages give 25" in run.err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_an_empty_graph_is_an_error(kg, remote):
    run = kg("harvest", remote.url, "--graph", "urn:empty", "-o", "-")
    assert (run.status, run.out, "no SKOS concept" in run.err) == (2, "", True)


def test_the_login_for_publishing_is_not_sent_to_a_source(kg, remote, monkeypatch):
    monkeypatch.setenv("KG_PUBLISH_TOKEN", "writing")
    kg("harvest", remote.url, "-o", "-")
    assert {request.authorization for request in remote.requests} == {None}
    monkeypatch.setenv("KG_ENDPOINT_TOKEN", "reading")
    kg("harvest", remote.url, "-o", "-")
    assert remote.requests[-1].authorization == "Bearer reading"
