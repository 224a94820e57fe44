import gzip

import openpyxl
import pytest

from tests.subjects.rvm.records import marc8, marc21

VALID = "650 #6 $aÂnes dans l'art"
INVALID = "650 #6 $aDésir$xÀ l'opéra"
REFERRED = "610 26 $aJésuites$xNumismatique"
OTHER = "650 #6 $aPêche"


def verdicts(run):
    return [item["verdict"] for item in run.json]


def test_fields_as_arguments(kg):
    run = kg("rvm", "check", VALID, INVALID, REFERRED, OTHER, "--format", "json")
    assert (run.status, verdicts(run)) == (1, ["valid", "invalid", "refer", "not-theme"])
    assert (run.json[1]["field"], run.json[1]["fix"]) == (INVALID, "650 #6 $aDésir à l'opéra")


def test_a_referred_field_is_no_failure(kg):
    run = kg("rvm", "check", "-", stdin=f"# Fields\n{VALID}\n\n{REFERRED}\n")
    assert run.status == 0
    assert "Refer the case to the RVM" in run.out


def test_a_bad_line_is_named_and_the_others_are_judged(kg):
    run = kg("rvm", "check", "--format", "json", stdin=f"{VALID}\njunk\n{INVALID}\n")
    assert (run.status, verdicts(run)) == (2, ["valid", "invalid"])
    assert "standard input, line 2: 'junk'" in run.err
    strict = kg("rvm", "check", "--strict", stdin=f"{VALID}\njunk\n")
    assert (strict.status, strict.out) == (2, "")


def test_a_missing_file_is_named(kg):
    run = kg("rvm", "check", "missing.mrc")
    assert run.status == 2
    assert "'missing.mrc': neither a file nor a field" in run.err


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("list.txt", f"{VALID}\r\n{INVALID}\r\n".encode("cp1252")),
        ("list.txt", f"{VALID}\n{INVALID}".encode("utf-16")),
        ("list.gz", gzip.compress(f"{VALID}\n{INVALID}".encode())),
        ("list.mrk", f"=LDR  00000nam\n=001  1\n={VALID}\n={INVALID}".encode()),
        ("list.csv", f"Notice;Zone\n1;{VALID}\n2;{INVALID}".encode()),
        (
            "list.tsv",
            f"tag\tind1\tind2\theading\n650\t\t6\t{VALID[7:]}\n650.0\t#\t6.0\t{INVALID[7:]}".encode(),
        ),
        ("utf8.mrc", marc21({"1": [VALID, "650 #0 $aDonkeys in art"], "2": [INVALID]})),
    ],
)
def test_files(kg, tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    run = kg("rvm", "check", name, "--format", "json")
    assert verdicts(run) == ["valid", "invalid"]
    assert run.json[0]["subject"] == "Ânes"


def test_a_workbook(kg, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Étiquette", "Ind1", "Ind2", "Vedette"], [650, None, 6, VALID[7:]]):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    assert kg("rvm", "check", "list.xlsx", "--format", "json").json[0]["field"] == VALID


def test_marc8_records_are_named_and_other_headings_only_counted(kg, tmp_path):
    data = marc21({"A1": [VALID, "650 #6 $aThé"]}, encode=marc8, coding=" ")
    (tmp_path / "old.mrc").write_bytes(data)
    run = kg("rvm", "check", "old.mrc")
    assert f"{VALID}  (record A1)" in run.out
    assert "Thé" not in run.out
    assert "1 valid, 1 not-theme" in run.err


def test_build(kg):
    run = kg("rvm", "build", "Amour", "--medium", "literature", "--codes", "--format", "json")
    [built] = run.json
    assert (run.status, built["field"]) == (0, "650 #6 $aAmour dans la littérature")
    assert (built["table"], built["codes"]) == (1, ["150", "801"])
    assert kg("rvm", "build", "Or", "--medium", "art", "--place", "Mali").status == 1
    assert kg("rvm", "build", "Or", "--medium", "smoke").status == 2
    referred = kg("rvm", "build", "Jésuites", "--kind", "body", "--medium", "opera")
    assert (referred.status, referred.out.split()[:2]) == (0, ["refer", "Jésuites"])


def test_real_themes_and_look_alikes(kg, real_data):
    for name, expected in (("themes", ["valid"] * 16), ("lookalikes", ["not-theme"] * 17)):
        run = kg("rvm", "check", real_data / "rvm" / f"{name}.tsv", "--format", "json")
        assert verdicts(run) == expected


def test_real_marc8_records_raise_no_alarm(kg, real_data):
    path = real_data / "rvm" / "marc21-marc8.mrc"
    run = kg("rvm", "check", path, "--format", "json")
    assert (run.status, len(run.json)) == (0, 880)
    assert "é" in run.out
    assert "\ufffd" not in run.out
    assert kg("validate", path, "--format", "json").json == []


def test_unimarc_is_refused(kg, real_data):
    run = kg("rvm", "check", real_data / "catalogues" / "bnf-sru-reply.xml")
    assert run.status == 2
    assert "no MARC 21 bibliographic record" in run.err
