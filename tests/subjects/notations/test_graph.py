"""What the graph says of loaded notations, and the stored queries that cross the systems."""

import pytest

from kg.services.sparql.stored import stored_queries
from kg.store.transient import open_files

PREFIXES = """
PREFIX kg: <https://rameau-kg.example/def/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
"""
CODES = {
    "629.22": "620",
    "621.381": "620",
    "004.6": "621",
    "914.4": "912",
    "914.436104": "912",
    "914.3": "914",
    "914.7": "914 915",
    "914.77": "914",
    "912": "910",
    "918.1": "915",
    "944.04": "944",
    "943.8": "940",
    "981": "950",
    "940.5318": "900",
    "937": "930",
    "709.38": "700 930",
    "720.94409009": "720 930",
    "305.42": "300 305",
    "398.2": "391",
    "410": "401",
    "440": "400",
    "809": "801",
    "843.914": "800",
    "791.43": "791",
    "792": "790",
    "796.334": "793",
    "615.1": "615",
    "615.851": "610",
    "000": "000",
    "184": "100",
    "780.981": "780",
}
OTHERS = ["709", "709.81074748", "709.4481", "327.44081", "918.153", "709.43155", "32.5", "—0981"]
DATA = """
:brazil a skos:Concept ; skos:prefLabel "Art -- Brésil"@fr .
:brazilians a skos:Concept ; skos:prefLabel "Brésiliens"@fr .
:plato a skos:Concept ; skos:prefLabel "Platon (0427?-0348? av. J.-C.)"@fr .
:platonism a skos:Concept ; skos:prefLabel "Platonisme"@fr .
:music a skos:Concept ; skos:prefLabel "Musique"@fr ;
    skos:closeMatch <http://dewey.info/class/780/> .
:rio a skos:Concept ; skos:notation "T2--8153" ; skos:prefLabel "Rio"@fr .
:book dcterms:title "A book" ; dcterms:subject :brazil ;
    kg:classNumber "94(81)"^^kg:udcNotation, "81"^^kg:udcNotation, "78"^^kg:udcNotation,
        "1Plato"^^kg:udcNotation, '1"-0397"Pla7Res'^^kg:bhapNotation,
        '1"1962"Sea7Word'^^kg:bhapNotation .
"""


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    numbers = ", ".join(f'"{number}"^^kg:deweyNotation' for number in [*CODES, *OTHERS])
    head = PREFIXES + "PREFIX : <http://example.org/> PREFIX dcterms: <http://purl.org/dc/terms/>"
    path = tmp_path_factory.mktemp("notations") / "data.ttl"
    path.write_text(f"{head}\n{DATA}\n:book kg:classNumber {numbers} .", encoding="utf-8")
    with open_files([path]) as snapshot:
        yield snapshot.graph


def about(graph, number, pattern, variables, order=""):
    query = f"""{PREFIXES} SELECT {variables} {{
        ?n a kg:Notation ; skos:notation "{number}"^^kg:deweyNotation . {pattern} }} {order}"""
    return [tuple(term.value for term in row) for row in graph.select(query)]


def answer(graph, query, **parameters):
    rows = graph.select(stored_queries()[query].text(**parameters))
    return [(row["system"].value, row["label"].value) for row in rows]


@pytest.mark.parametrize(("number", "codes"), CODES.items())
def test_a_number_is_mapped_to_the_frame_with_a_reason_for_each_code(graph, number, codes):
    expected = [(code,) for code in codes.split()]
    assert sorted(about(graph, number, "?n kg:code ?code", "?code")) == expected
    reason = "?n kg:reason [ kg:forCode ?code ; kg:rule/rdfs:label ?rule ; kg:why ?why ]"
    assert sorted(about(graph, number, reason, "DISTINCT ?code")) == expected


def test_a_reason_names_the_prefix(graph):
    [(why,)] = about(graph, "914.436104", '?n kg:reason/kg:why ?w FILTER (LANG(?w) = "en")', "?w")
    assert why == "Dewey numbers that start with 914.4 belong to 912."


@pytest.mark.parametrize("number", ["32.5", "—0981"])
def test_what_is_no_class_number_is_a_concept_with_no_code(graph, number):
    assert about(graph, number, "FILTER NOT EXISTS { ?n kg:code ?code }", "?n")


def test_components_are_ordered(graph):
    pattern = "?n kg:component [ kg:position ?position ; kg:kind ?kind ; kg:text ?text ]"
    assert about(graph, "709.81074748", pattern, "?kind ?text", "ORDER BY ?position") == [
        ("base", "7"),
        ("subdivision", "09"),
        ("area", "81"),
        ("subdivision", "074"),
        ("area", "748"),
    ]


@pytest.mark.parametrize(
    ("number", "broader"),
    [("709.81074748", "709"), ("709", "700"), ("914.436104", "914.4"), ("004.6", "000")],
)
def test_broader_is_the_nearest_loaded_number_or_class(graph, number, broader):
    assert about(graph, number, "?n skos:broader/skos:notation ?b", "?b") == [(broader,)]


def test_a_main_class_has_nothing_broader(graph):
    assert about(graph, "000", "?n skos:broader ?b", "?b") == []


@pytest.mark.parametrize("name", ["Platon", "Plato"])
def test_all_on_plato(graph, name):
    heading = [("headings", "Platon (0427?-0348? av. J.-C.)")] if name == "Platon" else []
    assert answer(graph, "person-across-systems", name=name) == [
        ("bhap", '1"-0397"Pla7Res'),
        ("dewey", "184"),
        *heading,
        ("udc", "1Plato"),
    ]


def test_all_on_brazil(graph):
    dewey = ["327.44081", "709.81074748", "780.981", "918.1", "918.153", "981", "—0981"]
    assert answer(graph, "place-across-systems") == [
        *(("dewey", number) for number in dewey),
        ("headings", "Art -- Brésil"),
        ("udc", "94(81)"),
    ]


def test_a_place_holds_its_parts_and_not_its_neighbours_in_the_table(graph):
    assert answer(graph, "place-across-systems", name="Germany") == [
        ("dewey", "709.43155"),
        ("dewey", "914.3"),
    ]


def test_a_domain_across_the_three_systems(graph):
    assert answer(graph, "domain-across-systems") == [
        ("dewey", "780.981"),
        ("headings", "Musique"),
        ("udc", "78"),
    ]


def test_bad_notations_are_listed(graph):
    rows = graph.select(stored_queries()["bad-notations"].text())
    assert [row["notation"].value for row in rows] == ["32.5"]
