"""Notations from lists and from catalogue fields."""

import pytest

from kg.core.errors import InputError
from kg.core.namespaces import SKOS
from kg.services.validation.engine import validate
from kg.store.options import ReadOptions
from kg.store.store import Store
from kg.store.transient import open_files
from kg.subjects.notations.lists import describe_list

PREFIXES = """
PREFIX dcterms: <http://purl.org/dc/terms/>
PREFIX kg: <https://rameau-kg.example/def/>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
"""
UNIMARC = ("00000nam  2200000   450 ", "200")
MARC21 = ("00000nam a2200000 a 4500", "245")


def catalogue(path, flavour, *records):
    """Each record is a list of fields such as "676 $a700$v23"."""
    leader, title = flavour
    text = '<collection xmlns="http://www.loc.gov/MARC21/slim">'
    for number, fields in enumerate(records, 1):
        text += f'<record><leader>{leader}</leader><controlfield tag="001">{number}</controlfield>'
        for field in sorted([f"{title} $aBook {number}", *fields]):
            tag, *subfields = field.split("$")
            text += f'<datafield tag="{tag.strip()}" ind1=" " ind2=" ">'
            text += "".join(f'<subfield code="{s[0]}">{s[1:]}</subfield>' for s in subfields)
            text += "</datafield>"
        text += "</record>"
    path.write_text(text + "</collection>", encoding="utf-8")
    return path


def subjects(snapshot):
    query = "SELECT ?id ?n { ?r kg:localId ?id ; dcterms:subject ?s . ?s a kg:Notation ; "
    rows = snapshot.graph.select(PREFIXES + query + "skos:notation ?n }")
    return sorted((i.value, n.datatype.value.rpartition("/")[2], n.value) for i, n in rows)


def listed(text, scheme="dewey", name="list.txt", **options):
    descriptions = describe_list(text.encode(), name, scheme=scheme, **options)
    return [
        [t.object.value for t in each.triples if t.predicate in (SKOS.notation, SKOS.prefLabel)]
        for each in descriptions
    ]


def test_unimarc_fields_share_one_concept_for_each_number(tmp_path):
    path = catalogue(
        tmp_path / "books.xml",
        UNIMARC,
        ["676 $a709.81/074$v23$a", "675 $a94(81)"],
        ["676 $a709.810 74", '675 $a1"-0397"Pla7Res$vBHAP'],
    )
    with open_files([path]) as snapshot:
        assert subjects(snapshot) == [
            ("1", "deweyNotation", "709.81074"),
            ("1", "udcNotation", "94(81)"),
            ("2", "bhapNotation", '1"-0397"Pla7Res'),
            ("2", "deweyNotation", "709.81074"),
        ]
        typed = snapshot.graph.select(PREFIXES + "SELECT ?n { ?r kg:classNumber ?n }")
        assert {"709.81/074", "709.810 74"} < {row["n"].value for row in typed}


def test_marc21_fields_join_auxiliaries_and_skip_marks(tmp_path):
    fields = ["080 $a94$x(81)$x(05)", "082 $a813/.54$aB$220", "082 $a[Fic]"]
    with open_files([catalogue(tmp_path / "books.xml", MARC21, fields)]) as snapshot:
        assert subjects(snapshot) == [
            ("1", "deweyNotation", "813.54"),
            ("1", "udcNotation", "94(81)(05)"),
        ]


def test_a_corrected_record_leaves_no_bad_number_behind(tmp_path):
    store = Store(tmp_path / "store")
    found = []
    for number in ("70.981", "709.81"):
        path = catalogue(tmp_path / "books.xml", UNIMARC, [f"676 $a{number}"])
        store.load([path], options=ReadOptions(library="A"))
        with store.open() as snapshot:
            found.append([f.label for f in validate(snapshot, rules=("dewey-",)).findings])
    assert found == [["70.981"], []]


def test_a_list_gives_each_number_once_and_keeps_bad_ones():
    assert listed("709.81\n709/.81\n\nroman\n") == [["709.81"], ["roman"]]


def test_only_a_spreadsheet_s_short_numbers_get_their_zeros_back():
    assert listed("dewey\n20\n4.6\n", name="list.csv") == [["020"], ["004.6"]]
    assert listed("20\n") == [["20"]]
    assert listed("cdu\n51\n", "udc", "list.csv") == [["51"]]


def test_a_title_is_a_caption_only_for_bhap():
    assert listed("Titre;Cote\nDune;813.54\n") == [["813.54"]]
    assert listed("Libellé;Cote\nRomans;843\n") == [["843", "Romans"]]
    assert listed('Auteur;Cote\nKant;1"1754"Kan\n', "bhap") == [['1"1754"Kan', "Kant"]]


def test_a_caption_with_no_notation_is_reported_with_its_place():
    with pytest.raises(InputError, match="'Romans' has no notation") as raised:
        listed("Libellé;Cote\nArts;700\nRomans;\n")
    assert "3" in raised.value.place


def test_a_list_s_captions_serve_the_analysis(kg):
    kg("load", "--notations=dewey", "-", stdin="dewey;caption\n629.22;Cars\n843;\n")
    run = kg("dewey", "analyse", "629.220944", "843.9", "--format=json")
    assert [item["parts"][0]["caption"] for item in run.json] == ["Cars", "Letters (under 800)"]


def test_validate_reports_the_bad_numbers_of_a_list(kg):
    text = "709.81\n70.981\n616.0944\n709.8102155\n"
    run = kg("validate", "--notations=dewey", "-", "--format=json", stdin=text)
    assert run.status == 1
    assert sorted(item["rule"] for item in run.json) == [
        "dewey-syntax",
        "dewey-unexplained",
        "dewey-zeros",
    ]


def test_every_good_number_of_a_real_catalogue_gets_a_code(real_data):
    with open_files([real_data / "catalogues" / "public-library-2024.mrc"]) as snapshot:
        query = "SELECT ?n ?code { ?n kg:deweyDigits ?d OPTIONAL { ?n kg:code ?code } }"
        rows = list(snapshot.graph.select(PREFIXES + query))
    assert len(rows) > 300
    assert all(row["code"] for row in rows)
