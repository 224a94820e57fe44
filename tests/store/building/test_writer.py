"""A build's columns answer as its store would."""

import pytest
from pyoxigraph import RdfFormat, Store, parse, serialize

from kg.core.graph import LocalGraph
from kg.core.namespaces import SKOS
from kg.formats.rdf.lines import by_property
from kg.store.building.writer import ColumnGraph

PLAIN = r"""
PREFIX : <http://example.org/> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
:a skos:altLabel "Art"@fr, "Art"@fr, "Art"@fr-CA, "", "\"Pop\"@en .\n\\u00e9\u2028", "x"^^:type .
:a a skos:Concept, skos:Collection ; skos:broader :b, :b, <http://example.org/é> .
:a skos:hiddenLabel "Arz" .
"""
UNUSUAL = [
    "",
    ':a skos:altLabel :b ; skos:broader "Art" .',
    '[] a skos:Concept ; skos:altLabel "Blanc" ; skos:broader :b . :a skos:broader [] .',
    ':a skos:altLabel "Art"@fr--ltr, <<( :a :b "c" )>> ; skos:broader <<( :a :b :c )>> .',
    ':g { :a a skos:Concept ; skos:altLabel "Art"@fr ; skos:broader :b }',
]


@pytest.mark.parametrize("more", UNUSUAL, ids=range(len(UNUSUAL)))
def test_texts_and_links_are_those_of_the_store(tmp_path, more):
    quads = list(parse(PLAIN + more, RdfFormat.TRIG))
    store = Store()
    store.extend(quads)
    stored, kept = LocalGraph(store), ColumnGraph(Store(), tmp_path)
    kept.keep(by_property(serialize(quads, format=RdfFormat.N_QUADS)))
    for predicate in (SKOS.altLabel, SKOS.broader, SKOS.related):
        assert sorted(kept.texts(predicate)) == sorted(stored.texts(predicate))
        assert sorted(kept.links(predicate)) == sorted(stored.links(predicate))
    assert list(kept.instances(SKOS.Concept)) == list(stored.instances(SKOS.Concept)) != []
    assert len(list(kept.texts(SKOS.altLabel))) >= 5


def test_a_property_without_a_column_is_read_from_the_store(tmp_path):
    store = Store()
    store.load(PLAIN, RdfFormat.TRIG)
    texts = ColumnGraph(store, tmp_path).texts(SKOS.hiddenLabel)
    assert list(texts) == [("http://example.org/a", "Arz", "")]
