"""Sources: their names and order, replacing, withdrawing, and dry runs."""

import pytest

from tests.formats.marc.samples import iso

A = ':a a skos:Concept ; skos:prefLabel "Musiqe"@fr ; skos:altLabel "faux"@fr .'
B = ':a skos:exactMatch :wikidata ; skos:prefLabel "Music"@en . :b skos:prefLabel "Rock"@fr .'
A2 = ':a a skos:Concept ; skos:prefLabel "Musique"@fr .'


def coded(code):
    return f":a skos:closeMatch <http://dewey.info/class/{code}/> ."


def concepts(*labels):
    return "".join(f':{label} skos:prefLabel "{label}"@fr .' for label in labels)


@pytest.fixture
def export(kg):
    return lambda *more: kg("export", "--format", "ntriples", *more).out


@pytest.fixture
def sources(kg):
    return lambda: [(s["name"], s["records"]) for s in kg("sources", "--format", "json").json]


@pytest.mark.parametrize("groups", ["ab c", "a b c", "abc", "a bc"])
@pytest.mark.parametrize("source", [(), ("--source", "all")])
def test_the_graph_does_not_depend_on_how_files_are_grouped(kg, turtle, export, groups, source):
    files = {
        name: turtle(text, f"{name}.ttl") for name, text in zip("abc", (A, B, A2), strict=True)
    }
    for group in groups.split():
        assert kg("load", *map(files.get, group), *source).status == 0
    held = export()
    assert [word for word in ("Musique", '"Music"', "wikidata", "Rock") if word not in held] == []
    assert [word for word in ("Musiqe", "faux") if word in held] == []


def test_a_file_loaded_again_updates_what_it_added(kg, turtle, export, sources):
    kg("load", turtle(A2, "labels.ttl"), turtle(coded(790), "codes.ttl"))
    kg("load", turtle(coded(780), "codes.ttl"))
    assert ("780" in export(), "790" in export()) == (True, False)
    assert sources() == [("labels.ttl", 1), ("codes.ttl", 1)]


def test_a_record_that_lost_all_but_its_label_is_a_correction(kg, turtle, export):
    kg("load", turtle(A2 + coded(790)))
    kg("load", turtle(A2))
    assert "790" not in export()


def test_a_later_file_that_only_cites_a_record_takes_nothing_from_it(kg, turtle, export):
    kg("load", turtle(A2 + coded(790), "dump.ttl"), "--source", "rameau")
    kg("load", turtle(A2, "week.ttl"), "--source", "rameau")
    assert "790" in export()


def test_a_translation_leaves_a_record_that_has_its_language(kg, turtle, export):
    kg("load", turtle(A2 + ':a skos:prefLabel "Musics"@en .', "1.ttl"), turtle(B, "2.ttl"))
    assert "Musique" in export()


def test_only_replace_drops_what_a_source_no_longer_has(kg, turtle, export):
    kg("load", turtle(concepts("Art", "Jazz")), turtle(concepts("Rock"), "other.ttl"))
    kg("load", turtle(concepts("Art")))
    assert "Jazz" in export()
    [report] = kg("load", turtle(concepts("Art")), "--replace", "--format", "json").json
    assert (report["removed"], report["unchanged"], report["concepts"]) == (1, 1, 2)
    assert "Jazz" not in export()


def test_replace_does_not_take_a_damaged_or_empty_file_for_deletions(kg, turtle, tmp_path, sources):
    books = [iso(f"001 {number}", "100 ## $a20100101", "200 1# $aTitre") for number in range(3)]
    (tmp_path / "books.mrc").write_bytes(b"".join(books))
    kg("load", "books.mrc", turtle(A))
    (tmp_path / "books.mrc").write_bytes(b"".join(books)[:-20])
    replace = ("load", "books.mrc", "--replace", "--allow-truncated")
    assert "would drop 1 record" in kg(*replace).err
    assert "nothing was read" in kg("load", turtle(""), "--replace").err
    assert sources() == [("books.mrc", 3), ("data.ttl", 1)]
    assert kg(*replace, "--force").status == 0
    assert sources() == [("data.ttl", 1), ("books.mrc", 2)]


def test_unloading_shows_again_what_a_source_hid(kg, turtle, export):
    kg("load", turtle(A, "first.ttl"))
    before = export()
    kg("load", turtle(A2, "second.ttl"), turtle(B, "third.ttl"))
    refused = kg("unload", "second.ttl", "absent.ttl")
    assert (refused.status, "no source absent.ttl" in refused.err) == (2, True)
    assert "Musique" in export()
    assert kg("unload", "second.ttl", "third.ttl").status == 0
    assert export() == before


def test_the_source_loaded_last_prevails(kg, turtle, export, sources):
    first, second = turtle(A, "first.ttl"), turtle(A2, "second.ttl")
    kg("load", first, second)
    kg("load", first)
    assert "Musiqe" in export()
    assert sources() == [("second.ttl", 1), ("first.ttl", 1)]


def test_two_files_of_one_name_never_replace_each_other(kg, turtle, tmp_path, export, sources):
    for town, label in (("lille", "Art"), ("roubaix", "Jazz")):
        (tmp_path / town).mkdir()
        turtle(concepts(label), f"{town}/export.ttl")
    kg("load", "lille/export.ttl")
    refused = kg("load", "roubaix/export.ttl", "--replace")
    assert (refused.status, "--source export.ttl" in refused.err) == (2, True)
    assert "as the source roubaix/export.ttl" in kg("load", "roubaix/export.ttl").err
    turtle(concepts("Rock"), "roubaix/export.ttl")
    assert kg("load", "roubaix/export.ttl", "--replace").err == ""
    assert sources() == [("export.ttl", 1), ("roubaix/export.ttl", 1)]
    assert [label for label in ("Art", "Jazz", "Rock") if label in export()] == ["Art", "Rock"]


def test_a_file_that_was_only_moved_is_the_same_source(kg, turtle, tmp_path, sources):
    kg("load", turtle(A))
    (tmp_path / "moved").mkdir()
    assert kg("load", turtle(A, "moved/data.ttl"), "--replace").status == 0
    assert sources() == [("data.ttl", 1)]


def test_each_stream_is_a_source_of_its_own(kg, turtle, sources):
    for text in (A, B):
        kg("load", "-", stdin=turtle(text).read_bytes())
    assert sources() == [("stdin", 1), ("stdin-2", 2)]


@pytest.mark.parametrize("command", [("load", "new.ttl"), ("unload", "data.ttl"), ("undo",)])
def test_a_dry_run_says_what_the_real_one_does_and_writes_nothing(kg, turtle, tmp_path, command):
    def files():
        return {path: path.stat().st_mtime_ns for path in (tmp_path / "kg-store").rglob("*")}

    kg("load", turtle(A))
    turtle(A2, "new.ttl")
    before = files()
    [foreseen] = kg(*command, "--dry-run", "--format", "json").json
    assert files() == before
    [done] = kg(*command, "--format", "json").json
    assert foreseen == done | {"effects": kg("history", 2, "--format", "json").json}
    assert foreseen["effects"]


def test_a_dry_run_makes_no_store(kg, turtle, tmp_path):
    assert "would hold 1 concept" in kg("load", turtle(A), "--dry-run").out
    assert "there is no store in kg-store" in kg("undo", "--dry-run").err
    assert not (tmp_path / "kg-store").exists()
