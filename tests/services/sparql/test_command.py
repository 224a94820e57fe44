import pyoxigraph as ox
import pytest

from kg.store.store import Store

LABEL = "SELECT ?label { <http://example.org/oeuvres> kg:label ?label }"
TRIPLE = "CONSTRUCT WHERE { <http://example.org/oeuvres> kg:label ?label }"
BY_LABEL = '# parameter: label = "Œuvres d\'été"\r\nSELECT ?s { ?s kg:label $label }\r\n'


@pytest.fixture(scope="module")
def store(files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    Store(folder).load(files)
    return folder


@pytest.fixture
def query(kg, store):
    return lambda *arguments, **options: kg("query", "--store", store, "-q", *arguments, **options)


def test_a_table_of_the_given_files(kg, files):
    assert kg("query", *files, "-q", LABEL).out == "label\n────────────\nŒuvres d'été\n"


def test_formats(query):
    assert query(LABEL, "--format", "csv").out == "label\r\nŒuvres d'été\r\n"
    [row] = query(LABEL, "--format", "json").json["results"]["bindings"]
    assert row["label"]["value"] == "Œuvres d'été"
    assert query("ASK {}", "--format", "json").json["boolean"] is True
    for arguments, syntax in (((), "ttl"), (("--format", "json"), "jsonld")):
        [quad] = ox.parse(query(TRIPLE, *arguments).out, ox.RdfFormat.from_extension(syntax))
        assert quad.object.value == "Œuvres d'été"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_query_file_with_a_parameter(query, tmp_path, encoding):
    (tmp_path / "mine.rq").write_bytes(BY_LABEL.encode(encoding))
    assert query("mine.rq").out.endswith("http://example.org/oeuvres\n")
    assert query("mine.rq", "-p", "label==1+1").out.endswith("http://example.org/sum\n")


def test_a_query_on_standard_input(query):
    assert "Œuvres" in query("-", stdin=LABEL).out


def test_a_stored_query(query):
    assert "Musique" in query("domain-headings").out
    assert "Musique" not in query("domain-headings", "-p", "code=020").out


def test_the_list_of_stored_queries(kg):
    assert "code=780" in kg("query", "--list").out
    listed = kg("query", "--list", "--format", "json").json
    assert {"code": "780"} in [item["parameters"] for item in listed]


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["domain-heading"], "did you mean domain-headings?"),
        (["missing.rq"], "neither a query, a file nor a stored query"),
        (["latin.rq"], "latin.rq, line 1: not in UTF-8"),
        (["SELECT * { ?s }"], "Syntax error at line 1"),
        (["CLEAR ALL"], "Updates are refused"),
        (["ASK { SERVICE <urn:nowhere> {} }"], "SERVICE is refused"),
        ([LABEL, "--format", "turtle"], "not as turtle"),
        (["domain-headings", "-p", "colour=red"], "it has: code"),
        (["domain-headings", "-p", "780"], "NAME=VALUE"),
    ],
)
def test_mistakes_are_explained(query, tmp_path, arguments, told):
    (tmp_path / "latin.rq").write_bytes(BY_LABEL.encode("cp1252"))
    run = query(*arguments)
    assert (run.status, run.out) == (2, "")
    assert told in run.err
