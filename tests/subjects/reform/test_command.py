"""`kg reform`: files in and out."""

import csv
import gzip
import io
import unicodedata

import pytest

from kg.formats.encodings.diacritics import ISO_5426, MARC_8
from tests.subjects.reform.records import PREFIXES, authority, book, iso2709, lines_of, raw_fields

OLD, NEW = "607 $a Sénégal $x Conditions économiques", "606 $a Conditions économiques $y Sénégal"
XML = """<?xml version="1.0" encoding="{encoding}"?>
<m:collection xmlns:m="http://www.loc.gov/MARC21/slim"><!-- kept -->
<m:record><m:leader>00000nam  2200000   450 </m:leader>
<m:datafield tag='200' ind1='1' ind2=' '><m:subfield code='a'>&#201;té</m:subfield></m:datafield>
<m:datafield tag="{tag}" ind1=" " ind2=" "><m:subfield code="a">{}</m:subfield>\
<m:subfield code="{code}">{}</m:subfield></m:datafield>
</m:record></m:collection>"""


@pytest.fixture
def write(tmp_path):
    def write(name, *pieces):
        (tmp_path / name).write_bytes(b"".join(pieces))
        return tmp_path / name

    return write


def rows(text):
    return list(csv.DictReader(io.StringIO(text.lstrip("\ufeff")), delimiter=";"))


def test_the_file_and_the_report(kg, write, tmp_path):
    untouched = book("607 $a Chine $x Cerfs-volants", number="B2")
    run = kg("reform", write("in.mrc", book(OLD), untouched), "-o", "out.mrc", "--report", "r.csv")
    assert (run.status, run.out) == (0, "")
    assert "1 turned, 0 kept, 1 to review" in run.err
    assert (tmp_path / "out.mrc").read_bytes() == book(NEW) + untouched
    changed, review = rows((tmp_path / "r.csv").read_text(encoding="utf-8"))
    assert list(changed.values())[:5] == ["B1", OLD, NEW, "turn", "changed"]
    assert (review["record"], review["status"]) == ("B2", "review")


def test_a_dry_run_prints_the_report_and_writes_nothing(kg, write, tmp_path):
    run = kg("reform", write("in.mrc", book(OLD)), "-o", "out.mrc", "--dry-run", "--lang", "fr")
    [row] = rows(run.out)
    assert (row["after"], row["note"][:14]) == (NEW, "La subdivision")
    assert [path.name for path in tmp_path.iterdir()] == ["in.mrc"]


def test_standard_input_and_output(kg):
    assert kg("reform", "-", "-o", "-", stdin=book(OLD)).out == book(NEW).decode()


@pytest.mark.parametrize(
    "encode",
    [
        ISO_5426.encode,
        MARC_8.encode,
        lambda text: text.encode("latin-1"),
        lambda text: unicodedata.normalize("NFD", text).encode(),
    ],
    ids=["ISO 5426", "MARC-8", "Latin-1", "decomposed UTF-8"],
)
def test_each_encoding_is_written_back(kg, write, tmp_path, encode):
    kg("reform", write("in.mrc", book(OLD, encode=encode), b"\r\n"), "-o", "out.mrc")
    assert (tmp_path / "out.mrc").read_bytes() == book(NEW, encode=encode) + b"\r\n"


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "windows-1252"])
def test_xml_stays_as_it_was_written(kg, write, tmp_path, encoding):
    before = XML.format("Sénégal", "Climat", encoding=encoding, tag="607", code="x")
    after = XML.format("Climat", "Sénégal", encoding=encoding, tag="606", code="y")
    kg("reform", write("in.xml", before.encode(encoding)), "-o", "out.xml")
    assert (tmp_path / "out.xml").read_bytes() == after.encode(encoding)


def test_gzip_stays_gzip(kg, write, tmp_path):
    kg("reform", write("in.mrc.gz", gzip.compress(book(OLD))), "-o", "out.mrc.gz")
    assert gzip.decompress((tmp_path / "out.mrc.gz").read_bytes()) == book(NEW)


def test_non_sort_marks_move_with_their_term(kg, write, tmp_path):
    kg("reform", write("in.mrc", book("607 $a \x98La \x9cRéunion $x Climat")), "-o", "out.mrc")
    assert (tmp_path / "out.mrc").read_bytes() == book("606 $a Climat $y \x98La \x9cRéunion")


def test_untouched_fields_keep_their_bytes(kg, write, tmp_path):
    odd = "300 $a De\u0301compose\u0301 \x88Le \x89reste  "
    kg("reform", write("in.mrc", book(odd, OLD)), "-o", "out")
    assert raw_fields((tmp_path / "out").read_bytes()) == raw_fields(book(odd, NEW))


def test_a_damaged_record_is_reported_and_copied(kg, write, tmp_path):
    damaged = book(OLD)[:30] + b"??" + book(OLD)[33:]
    source = write("in.mrc", book(OLD), damaged, book(OLD))
    run = kg("reform", source, "-o", "out.mrc", "--report", "-")
    assert (run.status, "record 2" in run.err) == (0, True)
    assert (tmp_path / "out.mrc").read_bytes() == book(NEW) + damaged + book(NEW)
    assert [row["rule"] for row in rows(run.out)] == ["turn", "damaged-record", "turn"]


def test_a_change_that_the_encoding_cannot_hold_is_not_reported_as_made(kg, write, tmp_path):
    record = book("606 $3 10000001 $a Céramique", encode=lambda text: text.encode("latin-1"))
    known = write("a.mrc", authority(10000002, "039 $o OPP $a 10000001", "250 $a Céramique 陶"))
    run = kg("reform", write("in", record), "-o", "out", "--authorities", known, "--report", "-")
    assert [(row["rule"], row["status"]) for row in rows(run.out)] == [("merge", "review")]
    assert (tmp_path / "out").read_bytes() == record


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["in.mrc", "-o", "in.mrc"], "overwrite an input"),
        (["in.mrc", "-o", "out", "--report", "in.mrc"], "overwrite an input"),
        (["in.mrc", "-o", "a.mrc", "--authorities", "a.mrc"], "overwrite an input"),
        (["in.mrc", "-o", "out", "--report", "./out"], "two outputs"),
        (["in.mrc", "-o", "out", "--report", "absent/r.csv"], "cannot write"),
        (["in.mrc", "-o", "out", "--unused", "u.csv"], "no authority"),
        (["in.mrc", "-o", "out", "--authorities", "in.mrc"], "no RAMEAU authority"),
        (["in.mrc"], "--dry-run"),
        (["absent.mrc", "-o", "out"], "cannot read"),
        (["notes.txt", "-o", "out"], "not MARC"),
        (["marc21.mrc", "-o", "out"], "MARC 21"),
    ],
)
def test_a_failed_run_leaves_nothing(kg, write, tmp_path, arguments, cause):
    write("in.mrc", book(OLD))
    write("a.mrc", authority(1, "250 $a Art"))
    write("notes.txt", b"France -- Climat\n")
    write("marc21.mrc", iso2709("001 1", "245 $a Summer", "651 $a France $x Climate"))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    run = kg("reform", *arguments)
    assert (run.status, cause in run.err) == (2, True), run.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_users_list_adds_subdivisions_but_turns_no_form(kg, write):
    source = write("in.mrc", book("607 $a Inde $x Phares côtiers", "607 $a Inde $x Cartes"))
    listed = write("list.csv", "ARK;Libellé\r\nx;PHARES CÔTIERS\r\ny;Cartes\r\n".encode("cp1252"))
    run = kg("reform", source, "--dry-run", "--subdivisions", listed)
    [row] = rows(run.out)
    assert (row["after"], row["status"]) == ("606 $a Phares côtiers $y Inde", "changed")
    assert "Cartes" in run.err


def test_the_same_rules_folder_serves_migration_and_validation(kg, write, tmp_path):
    (tmp_path / "rules").mkdir()
    rules = 'reform:place-subdivision kg:term "Phares" . reform:source kg:markedOnly true .'
    write("rules/ours.ttl", (PREFIXES + rules).encode())
    source = write("in.mrc", book("607 $a Inde $x Phares $2 rameau", "607 $a Inde $x Climat"))
    [row] = rows(kg("reform", source, "--dry-run", "--rules", "rules").out)
    assert (row["after"], row["status"]) == ("606 $a Phares $y Inde $2 rameau", "changed")
    [finding] = kg("validate", source, "--rules", "rules", "--format", "json").json
    assert (finding["rule"], finding["value"]) == ("reform-unturned", "Phares -- Inde")


def test_merges_come_from_the_store(kg, write, tmp_path):
    successor = authority(10000002, "039 $o OPP $a 10000001", "250 $a Cinéma $y Kerala")
    kg("load", write("a.mrc", authority(10000001, "250 $a Films", status="d"), successor))
    kg("reform", write("in.mrc", book("606 $3 10000001 $a Films $x Atlas")), "-o", "out")
    merged = "606 $3 10000002 $a Cinéma $y Kerala $x Atlas"
    assert lines_of((tmp_path / "out").read_bytes()) == [merged]


def test_merges_come_from_skos(kg, write, turtle, tmp_path):
    ark = "http://data.bnf.fr/ark:/12148/cb"
    known = turtle(f"""
        <{ark}10000001x> skos:prefLabel "Films"@fr ; dcterms:isReplacedBy <{ark}10000002y> .
        <{ark}10000002y> skos:prefLabel "Cinéma"@fr .""")
    source = write("in.mrc", book("606 $3 10000001 $a Films $x Atlas"))
    kg("reform", source, "-o", "out", "--authorities", known)
    assert lines_of((tmp_path / "out").read_bytes()) == ["606 $3 10000002 $a Cinéma $x Atlas"]


def test_authorities_that_no_record_uses(kg, write):
    known = write(
        "a.mrc",
        authority(10000001, "250 $a Films", status="d"),
        authority(10000002, "039 $o OPP $a 10000001", "250 $a Cinéma"),
        authority("old", "215 $a Inde $x Climat"),
        authority("new", "250 $a Climat $y Inde"),
        authority("only", "215 $a Inde $x Langues"),
        authority("form", "280 $a Atlas"),
        authority("idle", "250 $a Tomates"),
    )
    places = ["607 $a Inde $x Climat", "607 $a Inde $x Langues $x Atlas"]
    source = write("in.mrc", book("606 $3 10000001 $a Films", *places))
    run = kg("reform", source, "-o", "out", "--authorities", known, "--unused", "-")
    assert [row["number"] for row in rows(run.out)] == ["10000001", "old", "idle"]
