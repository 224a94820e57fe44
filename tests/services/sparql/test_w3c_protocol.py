"""The W3C's SPARQL 1.1 protocol tests, read from their manifest. Updates must all be refused."""

import pyoxigraph as ox
import pytest
from fastapi.testclient import TestClient
from rdflib import RDFS, Graph, Namespace

from kg.store.transient import open_files
from kg.web.app import create_app

CNT = Namespace("http://www.w3.org/2011/content#")
HT = Namespace("http://www.w3.org/2011/http#")
MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")


@pytest.fixture(scope="module")
def manifest(real_data):
    return Graph().parse(real_data / "standards" / "sparql-protocol-tests.ttl")


@pytest.fixture(scope="module")
def client(manifest, tmp_path_factory):
    # The manifest names its graphs; the queries expect each to give itself a type.
    graphs = {manifest.value(data, RDFS.label) for data in manifest.objects(None, UT.graphData)}
    kind = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://xmlns.com/foaf/0.1/Document>"
    path = tmp_path_factory.mktemp("w3c") / "graphs.nq"
    path.write_text("".join(f"<{graph}> {kind} <{graph}> .\n" for graph in graphs))
    with open_files([path]) as snapshot:
        yield TestClient(create_app(snapshot))


def requests_of(manifest, family):
    for test in manifest.items(next(manifest.objects(None, MF.entries))):
        if test.fragment.startswith(family):
            connection = manifest.value(test, MF.action)
            yield test.fragment, next(manifest.items(manifest.value(connection, HT.requests)))


def send(client, manifest, request):
    value = manifest.value
    body, headers = value(request, HT.body), value(request, HT.headers)
    return client.request(
        str(value(request, HT.methodName)),
        value(request, HT.absolutePath).replace("/sparql/", "/sparql"),
        content=body and value(body, CNT.chars).encode(str(value(body, CNT.characterEncoding))),
        headers={
            str(value(header, HT.fieldName)): str(value(header, HT.fieldValue))
            for header in (manifest.items(headers) if headers else ())
        },
    )


def form_of(response):
    media_type = response.headers["content-type"].partition(";")[0]
    if "sparql-results" not in media_type:
        list(ox.parse(response.content, ox.RdfFormat.from_media_type(media_type)))
        return "RDF"
    syntax = ox.QueryResultsFormat.from_media_type(media_type)
    result = ox.parse_query_results(response.content, syntax)
    return "boolean" if isinstance(result, ox.QueryBoolean) else "tabular"


@pytest.mark.parametrize(("family", "count"), [("query_", 13), ("bad_", 14)])
def test_the_expected_responses(client, manifest, family, count):
    tests = dict(requests_of(manifest, family))
    assert len(tests) == count
    for name, request in tests.items():
        response, expected = send(client, manifest, request), manifest.value(request, HT.resp)
        statuses = {status.fragment for status in manifest.objects(expected, MF.expectedStatus)}
        assert f"StatusCode{response.status_code // 100}xx" in statuses, name
        if form := manifest.value(expected, MF.expectedFormat):
            assert form_of(response) == str(form), name
        if (answer := manifest.value(expected, MF.expectedBoolean)) is not None:
            assert response.json()["boolean"] is answer.toPython(), name


def test_every_update_is_refused(client, manifest):
    updates = requests_of(manifest, "update_")
    assert [send(client, manifest, request).status_code for _, request in updates] == [403] * 7
