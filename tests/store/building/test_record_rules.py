"""What is derived a few records at a time does not hang on where the records fall."""

import pytest

from benchmarks.vocabulary import write_vocabulary
from kg.core.namespaces import KG, RDF
from kg.store.building import writer
from kg.store.store import Store
from kg.store.transient import open_files

SCATTERED = """
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix up: <http://www.w3.org/2000/01/rdf-schema#subClassOf> .
:jazz a :Genre ; xl:prefLabel :name ; skos:closeMatch <http://dewey.info/class/780/> .
:rock a skos:Concept ; xl:prefLabel [ xl:literalForm "Rock"@fr ] .
:name xl:literalForm "Jazz"@fr .
:Genre up: :Subject .
:Subject up: skos:Concept, :Genre .
:paris a :Town ; skos:prefLabel "Paris"@fr .
"""


@pytest.fixture
def one_at_a_time(monkeypatch):
    def run():
        for size in ("RECORDS_AT_A_TIME", "SMALL_BATCH", "WORTH_A_BULK_LOAD"):
            monkeypatch.setattr(writer, size, 1)

    return run


def values(snapshot, predicate):
    texts = snapshot.graph.texts(predicate)
    return {(iri.rpartition("/")[2], text) for iri, text, _ in texts if "example.org" in iri}


def test_a_record_is_seen_with_its_classes_and_xl_labels(turtle, one_at_a_time):
    one_at_a_time()
    with open_files([turtle(SCATTERED)]) as snapshot:
        assert values(snapshot, KG.label) == {("jazz", "Jazz"), ("rock", "Rock")}
        assert values(snapshot, KG.recordedCode) == {("jazz", "780")}
        assert ("http://example.org/paris", KG.Heading.value) not in snapshot.graph.links(RDF.type)


def test_what_a_later_load_adds_is_seen_with_its_record(tmp_path, turtle, one_at_a_time):
    one_at_a_time()
    store = Store(tmp_path / "store")
    first = ':jazz a skos:Concept ; skos:prefLabel "Jazz"@fr . :rock skos:prefLabel "Rock"@fr .'
    for text in (first, ":jazz skos:closeMatch <http://dewey.info/class/780/> .", first):
        store.load([turtle(text)])
    with store.open() as snapshot:
        assert values(snapshot, KG.recordedCode) == {("jazz", "780")}


def test_records_keep_a_blank_node_that_they_share(turtle, one_at_a_time):
    one_at_a_time()
    text = ':a skos:note _:shared . :b skos:note _:shared . _:shared skos:note "x" .'
    with open_files([turtle(text)]) as snapshot:
        query = "ASK { <http://example.org/a> ?p ?node . <http://example.org/b> ?p ?node }"
        assert snapshot.graph.ask(query)


def test_a_vocabulary_gives_the_same_graph_however_it_is_cut(tmp_path, one_at_a_time):
    def content():
        with open_files([tmp_path / "vocabulary.nt"]) as snapshot:
            return set(snapshot.graph.store)

    write_vocabulary(tmp_path / "vocabulary.nt", 200, faulty=0.2)
    whole = content()
    one_at_a_time()
    assert content() == whole
    assert sum(quad.predicate == KG.label for quad in whole) == 200
