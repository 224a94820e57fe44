import subprocess
import sys

import openpyxl
import pytest

AUTHORS = """Auteur;Naissance;Titre;Cote
Kant, Immanuel;1724-1804;Kritik der reinen Vernunft;
Kant;;Kritik der Urteilskraft;
Épicure;341 av. J.-C.;;
Platon;;Critias;
Platon;;Crito;"1""-0397""Pla7Cri"
"""


@pytest.fixture
def authors(tmp_path):
    path = tmp_path / "authors.csv"
    path.write_text(AUTHORS, encoding="cp1252")
    return path


def test_parse_json(kg):
    run = kg("udc", "parse", "--format", "json", "94 (81)", "-053.2", "94(44")
    good, auxiliary, bad = run.json
    assert run.status == 1
    assert good["parts"] == [
        {"text": "94 ", "kind": "number", "caption": "History"},
        {"text": "(81)", "kind": "place", "caption": "Brazil"},
    ]
    assert (good["notation"], good["ok"], auxiliary["ok"]) == ("94 (81)", True, True)
    assert (bad["ok"], bad["position"]) == (False, 3)


def test_parse_text_puts_a_caret_under_the_fault(kg):
    assert kg("udc", "parse", "94(44").out.splitlines()[1].startswith("  ^ character 3")
    run = kg("udc", "parse", "--scheme", "bhap", "--lang", "fr", "-", stdin="11\n\n")
    assert (run.status, run.out.splitlines()[0]) == (0, "11  Logique")


def test_an_unknown_place_is_named_by_its_parent(kg):
    [item] = kg("udc", "parse", "--format", "json", "(481.6)").json
    assert item["caption"] == "Norway (division 481.6)"


def test_sort_prints_the_lines_it_read(kg):
    shelf = ['"19"', " 1 Kant, I.\tA title; with, signs", "94 (44) “19”", "94(5)"]
    run = kg("udc", "sort", stdin="\r\n".join(reversed(shelf)))
    assert (run.status, run.out.splitlines()) == (0, shelf)


def test_sort_keeps_a_bad_line_and_names_it(kg):
    run = kg("udc", "sort", "-", stdin="oops\n2\n1\n")
    assert (run.status, run.out) == (1, "1\n2\noops\n")
    assert "line 1: oops: character 1" in run.err


def test_sort_keeps_a_row_without_a_notation(kg):
    run = kg("udc", "sort", stdin="CDU;Titre\n;Sans cote\n53;Physique\n")
    assert (run.status, run.out) == (1, "CDU;Titre\n53;Physique\n;Sans cote\n")


def test_sort_takes_the_mark_from_another_column(kg, tmp_path):
    assert kg("udc", "sort", "--scheme", "bhap", stdin="11\tTLA 10\nTLA 9\t11\n").out == (
        "TLA 9\t11\n11\tTLA 10\n"
    )
    book = openpyxl.Workbook()
    for row in [["Inventaire"], [], ["Cote de gestion", "CDU"], ["TLB 1", "11"], ["TLA 2", 11]]:
        book.active.append(row)
    book.save(tmp_path / "shelf.xlsx")
    run = kg("udc", "sort", "--scheme", "bhap", "shelf.xlsx")
    assert run.out == "Cote de gestion\tCDU\nTLA 2\t11\nTLB 1\t11\n"
    assert "dropped zeros" in run.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_with_a_header(kg, tmp_path, encoding):
    (tmp_path / "list.txt").write_text('Titre;Indice\nÉté;"94""19"""\nB;53\n', encoding=encoding)
    assert kg("udc", "sort", "-f", "list.txt").out == 'Titre;Indice\nB;53\nÉté;"94""19"""\n'
    assert kg("udc", "parse", "list.txt", "--column", "Titre").status == 1


@pytest.mark.parametrize("arguments", [["parse", "absent.txt"], ["sort", "--shceme"], ["build"]])
def test_unusable_input(kg, arguments):
    run = kg("udc", *arguments)
    assert (run.status, run.out) == (2, "")


def test_build(kg):
    facts = ["--author", "Plotin", "--born", "205", "--title", "Enneades", "--height", "22"]
    run = kg("udc", "build", *facts, "--number", "7")
    assert run.out == '1"0235"Plo7Enn TLB 7\n'
    [item] = kg("udc", "build", "--author", "Zénon", "--born", "-490", "--format", "json").json
    assert (item["notation"], item["ok"]) == ('1"-0460"Zen', True)


def test_a_list_is_numbered_and_stated_numbers_are_kept(kg, authors):
    assert kg("udc", "build", "--file", authors).out.split() == [
        *['1"1754"Kan7Kri', '1"1754"Kan7KU', '1"-0311"Epi', '1"-0397"Pla7Crit', '1"-0397"Pla7Cri']
    ]


def test_a_bad_row_is_named(kg, tmp_path):
    (tmp_path / "bad.csv").write_text("author,born\nHume,1711\nKant,long ago\n")
    run = kg("udc", "build", "--file", "bad.csv")
    assert run.status == 2
    assert "line 3" in run.err and "long ago" in run.err


def test_own_lists_explain_and_settle_clashes(kg, authors, tmp_path):
    skos = tmp_path / "authors.ttl"
    skos.write_text(kg("udc", "build", "-f", authors, "--format", "turtle").out, encoding="utf-8")
    assert kg("load", skos, "--store", "mine").status == 0
    for source in (["--schedule", authors], ["--schedule", skos], ["--store", "mine"]):
        run = kg("udc", "parse", "--scheme", "bhap", '1"1754"Kan7KU(09)', *source)
        assert "Kant, Immanuel" in run.out and "Urteilskraft" in run.out
    title = "Kritik der praktischen Vernunft"
    run = kg("udc", "build", "--author", "Kant", "--title", title, "--store", "mine")
    assert run.out == '1"1754"Kan7KV\n'


def test_own_udc_captions(kg, turtle):
    own = turtle(':x skos:notation "621.39"^^kg:udcNotation ; skos:prefLabel "Télécoms"@fr .')
    assert "Télécoms (division 621.396)" in kg("udc", "parse", "621.396", "--schedule", own).out


def test_parse_imports_nothing_heavy(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "kg", "udc", "parse", "94(44)"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "kg.subjects.udc.parser" in imported
    assert not imported & {"rdflib", "fastapi", "pydantic", "lxml", "openpyxl", "pyshacl"}


def test_sort_keeps_a_tables_header_and_columns(kg, tmp_path):
    lines = ["Cote;Titre;Code-barres", ";;789", '94(44);"B; ou\nC";123', "1;A;456"]
    (tmp_path / "shelf.csv").write_text("\n".join(lines))
    run = kg("udc", "sort", "shelf.csv")
    assert (run.status, run.out) == (1, "".join(f"{lines[at]}\n" for at in (0, 3, 2, 1)))
