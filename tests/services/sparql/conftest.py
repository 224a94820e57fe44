import pytest
from fastapi.testclient import TestClient

from kg.store.transient import open_files
from kg.web.app import create_app
from tests.conftest import PREFIXES

VOCABULARY = """
:music a skos:Concept ; skos:prefLabel "Musique"@fr ;
    skos:closeMatch <http://dewey.info/class/780/> .
:oeuvres a skos:Concept ; skos:prefLabel "Œuvres d'été"@fr ; skos:broader :music .
:sum a skos:Concept ; skos:prefLabel "=1+1"@fr ; skos:broader :music .
"""
GRAPHS = """
<http://example.org/a> <http://example.org/in> "one" <http://example.org/g1> .
<http://example.org/b> <http://example.org/in> "two" <http://example.org/g2> .
<http://example.org/c> <http://example.org/in> "both" <http://example.org/g1> .
<http://example.org/c> <http://example.org/in> "both" <http://example.org/g2> .
"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    (folder / "vocabulary.ttl").write_text(PREFIXES + VOCABULARY, encoding="utf-8")
    (folder / "graphs.nq").write_text(GRAPHS)
    return sorted(folder.iterdir())


@pytest.fixture(scope="module")
def snapshot(files):
    with open_files(files) as snapshot:
        yield snapshot


@pytest.fixture(scope="module")
def client(snapshot):
    return TestClient(create_app(snapshot))
