import pytest

from tests.formats.marc.samples import AUTHORITY, iso

OLD = """
:art a skos:Concept ; skos:prefLabel "Art"@fr ; dcterms:modified "2018-01-01" ; :by [ :name "A" ] .
:gone a skos:Concept ; skos:prefLabel "Disparu"@fr .
:life a skos:Concept ; skos:prefLabel "France -- Vie intellectuelle"@fr ;
    skos:closeMatch <http://dewey.info/class/300/>, <http://dewey.info/class/944/> .
"""
NEW = """
:art a skos:Concept ; skos:prefLabel "Art"@fr ; dcterms:modified "2019-05-01" ; :by [ :name "A" ] .
:life a skos:Concept ; skos:prefLabel "Vie intellectuelle -- France"@fr ; skos:broader :art ;
    skos:closeMatch <http://dewey.info/class/020/>, <http://dewey.info/class/944/> .
:new a skos:Concept ; skos:prefLabel "Nouveau"@fr .
"""


@pytest.fixture
def releases(turtle):
    return turtle(OLD, "old.ttl"), turtle(NEW, "new.ttl")


def test_changes(kg, releases):
    run = kg("diff", *releases, "--format", "json")
    assert [
        (c["id"][19:], c["change"], c["property"], c["before"], c["after"]) for c in run.json
    ] == [
        ("gone", "removed", "", [], []),
        ("life", "changed", "broader", [], ["Art <http://example.org/art>"]),
        ("life", "changed", "codes", ["300"], ["020"]),
        (
            "life",
            "changed",
            "label",
            ["France -- Vie intellectuelle"],
            ["Vie intellectuelle -- France"],
        ),
        ("new", "added", "", [], []),
    ]
    assert (run.status, run.err) == (0, "1 added, 1 removed, 1 changed\n")


def test_text_and_csv(kg, releases):
    assert "  - codes: 300\n  + codes: 020\n" in kg("diff", *releases).out
    assert ';changed;codes;300;"=""020"""' in kg("diff", *releases, "--format", "csv").out


def test_a_store_is_a_release(kg, releases):
    old, new = releases
    kg("load", old, "--store", "store")
    same = kg("diff", "store", old)
    assert (same.status, same.out) == (0, "")
    assert kg("diff", "store", new).out == kg("diff", old, new).out != ""


def test_a_change_inside_a_blank_node(kg, turtle):
    run = kg("diff", turtle(OLD, "a.ttl"), turtle(OLD.replace('"A"', '"B"'), "b.ttl"))
    assert '+ http://example.org/by: [ http://example.org/name "B" ]' in run.out


def test_the_same_record_in_two_formats_has_not_changed(kg, turtle, tmp_path):
    ark = "ark:/12148/cb11931999x"
    lines = (f"003 {ark}", "250 ## $aArt", "550 ## $5g$311931000$aCulture", "686 ## $a700")
    (tmp_path / "a.mrc").write_bytes(iso(*lines, leader=AUTHORITY))
    published = turtle(f"""<https://data.bnf.fr/{ark}> a skos:Concept ; skos:prefLabel "Art"@fr ;
        dcterms:isPartOf <http://data.bnf.fr/vocabulary/rameau/r166> ;
        skos:broader <https://data.bnf.fr/ark:/12148/cb11931000z> ;
        skos:closeMatch <http://dewey.info/class/700/> .""")
    assert kg("diff", "a.mrc", published, "--format", "json").json == []


def test_a_missing_release(kg, releases):
    run = kg("diff", releases[0], "absent.ttl")
    assert (run.status, "absent.ttl" in run.err) == (2, True)
