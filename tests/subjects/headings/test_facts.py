from kg.core.namespaces import KG
from kg.store.transient import open_files


def test_the_analysis_of_headings_is_in_the_graph(turtle):
    path = turtle("""
        :a a skos:Concept ; skos:prefLabel "Chine -- Poterie zorgue -- 5e siècle av. J.-C."@fr .
        :b a skos:Concept ; skos:prefLabel "Zorgue (peuple d'Asie)"@fr .
        :c a skos:Concept ; skos:prefLabel "Art et histoire -- Bibliographie"@fr .
        :d a skos:Concept ; skos:prefLabel "Roman danois"@en .
    """)
    with open_files([path]) as snapshot:
        query = "SELECT ?s ?p ?o { ?s ?p ?o FILTER STRSTARTS(STR(?s), 'http://example.org/') }"
        facts = {
            (s.value[-1], p.value.removeprefix(KG.iri), o.value)
            for s, p, o in snapshot.graph.select(query)
        }
    assert facts >= {
        ("a", "head", "Poterie zorgue"),
        ("a", "ethnicAdjective", "zorgue"),
        ("a", "placeSubdivision", "Chine"),
        ("a", "zone", "Elsewhere"),
        ("a", "timeSubdivision", "5e siècle av. J.-C."),
        ("a", "startYear", "-500"),
        ("a", "endYear", "-401"),
        ("b", "qualifier", "peuple d'Asie"),
        ("c", "coordinatedWith", "histoire"),
        ("c", "formSubdivision", "Bibliographie"),
    }
    assert ("d", "nationalAdjective", "danois") not in facts
