"""Subject fields in the graph."""

import pytest

from kg.core.namespaces import KG
from kg.services.sparql.stored import stored_queries
from kg.store.options import ReadOptions
from kg.store.transient import open_files
from tests.subjects.reform.records import authority, book

MUSIC = "686 $a 780 $2 Note de regroupement par domaine"
RECORDS = [
    authority(10000001, "039 $o OPP $a 10000009", "250 $a Jazz", MUSIC),
    authority("02731667X", "106 $a 2 $b 1 $c 1", "250 $a Opéra", MUSIC),
    authority("77", "250 $a Fanfares", MUSIC),
    authority(10000002, "215 $a France"),
    authority(10000003, "250 $a Civilisation $y Inde"),
    book("606 $3 10000001 $a Jazz $y France $z 20e siècle $2 rameau", number="bnf"),
    book("606 $3 02731667X $a Opéras", number="ppn"),
    book("606 $a Fanfare $9 77", number="local"),
    book("606 $a JAZZ", number="label"),
    book("606 $3 10000009 $a Jazz hot", number="merged"),
    book("606 $a Civilisation $y Inde $x Atlas", number="prebuilt"),
    book("606 $a Indes $3 10000003 $y Hexagone $3 10000002", number="after"),
    book("606 $a Indes $3 10000003 $9 5 $y France $9 5", number="koha"),
    book("606 $a Opéra $2 lc", number="other"),
    book("600 $a Hugo $b Victor $f 1802-1885 $x Exil", "607 $a Guernesey", number="name"),
]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    path = tmp_path_factory.mktemp("catalogue") / "records.mrc"
    path.write_bytes(b"".join(RECORDS))
    with open_files([path], options=ReadOptions(library="town")) as snapshot:
        yield snapshot.graph


def numbers(graph, name, **parameters):
    return [row["number"].value for row in graph.select(stored_queries()[name].text(**parameters))]


def terms(graph, number):
    query = f"""PREFIX kg: <{KG.iri}>
        SELECT ?code ?text ?label WHERE {{
            ?record kg:localId $number ; kg:subjectField ?field . ?field kg:part ?part .
            ?part kg:position ?position ; kg:subfield ?code ; kg:text ?text
            OPTIONAL {{ ?part kg:authority/kg:label ?label }}
        }} ORDER BY ?field ?position"""
    rows = graph.select(query, number=number)
    return [tuple(term and term.value for term in row) for row in rows]


def test_a_field_is_an_ordered_string_of_linked_terms(graph):
    assert terms(graph, "bnf") == [
        ("a", "Jazz", "Jazz"),
        ("y", "France", "France"),
        ("z", "20e siècle", None),
    ]


@pytest.mark.parametrize("number", ["after", "koha"])
def test_a_link_may_follow_its_term(graph, number):
    assert [label for *_, label in terms(graph, number)] == ["Civilisation -- Inde", "France"]


def test_a_name_is_one_term(graph):
    texts = [text for _, text, _ in terms(graph, "name")]
    assert texts == ["Hugo, Victor (1802-1885)", "Exil", "Guernesey"]


def test_another_vocabulary_is_not_linked_by_its_words(graph):
    assert terms(graph, "other") == [("a", "Opéra", None)]


def test_a_607_is_never_an_authority(graph):
    assert len(list(graph.select(f"SELECT ?heading {{ ?heading a {KG.Heading} }}"))) == 5


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Jazz", ["bnf", "label", "merged"]),
        ("Fanfares", ["local"]),
        ("Civilisation -- Inde", ["after", "koha", "prebuilt"]),
        ("Guernesey", ["name"]),
    ],
)
def test_records_that_use_a_heading(graph, heading, expected):
    assert numbers(graph, "records-using-heading", heading=heading) == expected


def test_records_in_a_domain(graph):
    found = numbers(graph, "records-in-domain", code="780")
    assert found == ["bnf", "label", "local", "merged", "ppn"]
