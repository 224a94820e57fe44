import io
import random
import subprocess
import sys
import zipfile
from contextlib import suppress
from datetime import date

import openpyxl
import pytest
import xlwt

from kg.core.errors import InputError
from kg.formats.tables import delimited, reading, workbooks
from kg.formats.tables.reading import read_column, read_rows, restore_code

HEADERS = ("vedette", "heading", "libellé")
HEADINGS = ["Guides, manuels, etc.", "Éducation -- Côte d'Ivoire", "Forêts (Oise ; région)"]
LIST = "\n".join(HEADINGS) + "\n"
TABLE = 'id;Vedette;code\n1;{};0\n2;{};370\n3;"{}";20\n'.format(*HEADINGS)


def texts(data, name="list.csv", **options):
    data = data.encode() if isinstance(data, str) else data
    return [cell.text for cell in read_column(data, name, headers=HEADERS, **options)]


def xlsx(*sheets, number_format=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        if number_format:
            sheet["A2"].number_format = number_format
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Feuil1")
    for y, row in enumerate(rows):
        for x, value in enumerate(row):
            sheet.write(y, x, value)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(rows):
    def cell(value):
        kind = "string" if isinstance(value, str) else f'float" o:value="{value}'
        return f'<t:table-cell o:value-type="{kind}"><x:p>{value}</x:p></t:table-cell>'

    blank = '<t:table-cell t:number-columns-repeated="16000"/>'
    body = "".join(f"<t:table-row>{''.join(map(cell, row))}{blank}</t:table-row>" for row in rows)
    names = {"o": "office", "t": "table", "x": "text"}
    spaces = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for key, name in names.items()
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f'<o:d {spaces}><t:table t:name="A">{body}</t:table></o:d>')
    return stream.getvalue()


ROWS = [["Export du 3 mai"], [], ["N°", "VEDETTES", "Code"], [1, HEADINGS[0], 0], []]
ROWS += [[2, HEADINGS[1], 370], [3, HEADINGS[2], 20]]
TABLES = {
    "semicolons": TABLE.encode(),
    "tabs": TABLE.replace(" ; ", "§").replace(";", "\t").replace("§", " ; ").encode(),
    "commas": 'id,HEADING,Code\n1,"{}",000\n2,{},370\n3,{},="020"\n'.format(*HEADINGS).encode(),
    "title and empty rows": ("Ma liste;;\n\n" + TABLE.replace("\n2", "\n;;\n2")).encode(),
    "fenced": f"```csv\n{TABLE}```\n".encode(),
    "stated separator": f"sep=;\n{TABLE}".encode(),
    "repeated header": TABLE.replace("\n2", "\nid;Vedette;code\n2").encode(),
    "carriage returns": TABLE.replace("\n", "\r").encode(),
    "decomposed": TABLE.replace("É", "E\u0301").replace(" -- ", "\xa0-- ").encode(),
    **{page: TABLE.encode(page) for page in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{page: TABLE.encode(page) for page in ("cp1252", "cp850", "mac-roman")},
    "xlsx": xlsx([["Lisez-moi"]], ROWS),
    "xls": xls(ROWS),
    "ods": ods(ROWS),
}


@pytest.mark.parametrize("name", TABLES)
def test_every_table_gives_the_same_rows(name):
    rows = read_rows(
        TABLES[name], "file", columns={"heading": HEADERS, "code": ["code"], "x": ["x"]}
    )
    assert [row["heading"] for row in rows] == HEADINGS
    assert [restore_code(row["code"]) for row in rows] == ["000", "370", "020"]
    assert {row["x"] for row in rows} == {""}


@pytest.mark.parametrize("name", ["list.txt", "list.csv"])
@pytest.mark.parametrize(
    "text",
    [
        LIST,
        f"Libelle :\n{LIST}",
        f"À coder\n\nVedettes\n{LIST}",
        "".join(f'"{heading}"\r\n\r\n' for heading in HEADINGS),
        "".join(f"{heading}\t\t\n" for heading in HEADINGS),
    ],
    ids=range(5),
)
def test_a_list_is_not_cut_at_its_commas(text, name):
    assert texts(text, name) == HEADINGS


def test_code_pages_that_differ_by_one_letter():
    assert texts("Mœurs\n".encode("iso8859-15")) == texts("Mœurs\n".encode("cp1252")) == ["Mœurs"]


def test_lines_pasted_from_two_files():
    assert texts("Été\n".encode() + "Forêts\n".encode("cp1252")) == ["Été", "Forêts"]


def test_a_heading_that_reads_like_a_header_hides_nothing():
    assert texts("Cinéma\nVedettes\nActeurs\n", "list.txt") == ["Cinéma", "Vedettes", "Acteurs"]


def test_the_quotes_of_notations_are_kept():
    notations = ['"19"', '94(44)"1789"', '"19', '1"-0397"Pla']
    assert texts("\n".join(notations), "list.txt") == notations
    assert texts("id\theading\n" + "".join(f"1\t{text}\n" for text in notations)) == notations
    assert texts('heading\n"""19"""\n"94(44)""1789"""\n') == notations[:2]


def test_decimal_commas_make_no_columns():
    assert texts("843,914\n944,04\n") == ["843,914", "944,04"]


def test_places():
    data = b'heading\n"two\nlines"\n\nArt\n'
    cells = read_column(data, "list.csv", headers=HEADERS)
    assert [(c.text, c.place) for c in cells] == [("two lines", "line 2"), ("Art", "line 5")]
    assert read_column(TABLES["xls"], "file", headers=HEADERS)[1].place == "sheet 'Feuil1', row 6"


def test_a_chosen_column():
    assert texts(TABLE, column="CODE") == texts(TABLE, column="3") == ["0", "370", "20"]
    assert texts("1;Art\n2;Jazz\n", column="2") == ["Art", "Jazz"]


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [(20, None, "20"), (20, "000", "020"), (4.6, "000.00", "004.60"), (843.914, "0.0", "843.914")],
)
def test_numbers_are_marked_and_never_rounded(value, number_format, text):
    data = xlsx([["heading"], [value]], number_format=number_format)
    [cell] = read_column(data, "file", headers=HEADERS)
    assert (cell.text, cell.was_number) == (text, True)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (
            "id;terme\n1;Art\n",
            {},
            "line 1: expected a column headed 'vedette'.*found 'id', 'terme'",
        ),
        ("id,code\n1,20\n2,30\n", {}, "found 'id', 'code'"),
        (TABLE, {"column": "sujet"}, "headed 'sujet'"),
        ("id,heading\n1,Guides, manuels\n", {}, "line 2: more cells than the header"),
        (xlsx([["heading"], [date(2020, 1, 2)]]), {}, "row 2: the spreadsheet turned a cell"),
        (xlsx([["Art", 1]], [["Jazz", 2]]), {}, "none of the sheets"),
        (TABLES["xlsx"][:900], {}, "damaged"),
        ("Art\nИстория\n".encode("cp1251"), {}, "line 2: cannot tell the encoding"),
        (b"\x00\x01\x02\x03\x04", {}, "not text"),
        ("x" * 40_000, {}, "line 1: a cell is longer"),
    ],
    ids=range(10),
)
def test_what_cannot_be_read_is_explained(data, options, message):
    with pytest.raises(InputError, match=message):
        texts(data, **options)


@pytest.mark.parametrize(
    ("module", "limit", "kind"),
    [
        (reading, "MAX_BYTES", "tabs"),
        (delimited, "MAX_ROWS", "tabs"),
        (workbooks, "MAX_UNPACKED_BYTES", "xlsx"),
        (workbooks, "MAX_CELLS", "ods"),
    ],
)
def test_limits(module, limit, kind, monkeypatch):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match=r"(than|over) 2 "):
        texts(TABLES[kind])


def test_nothing_to_read():
    assert texts("") == texts("heading\n") == texts(xlsx([])) == []


@pytest.mark.parametrize("name", ["semicolons", "commas", "utf-16", "cp850", "xlsx", "xls", "ods"])
def test_mangled_files_never_crash(name):
    chance, data, found = random.Random(name), TABLES[name], []
    for _ in range(60):
        at = chance.randrange(len(data))
        new = chance.choice([b'"', b";", b"\n", b"\t", b"\0", chance.randbytes(1)])
        with suppress(InputError):
            found += texts(data[:at] + new + data[at + 1 :])
    assert all(text and text == text.strip() for text in found)


@pytest.mark.parametrize("write", [xlsx, xls, ods, lambda rows: "\n".join(row[0] for row in rows)])
def test_no_kind_of_file_loses_the_rows_above_a_header_word(write, caplog):
    headings = ["Jazz", "Chimie", "Vedettes", "Peinture"]
    assert texts(write([[heading] for heading in headings])) == headings
    assert not caplog.messages


def test_a_header_word_in_a_table_or_a_spaced_list_is_data():
    table = "Jazz;Musique\nVedette;Cinéma\nPeinture;Art\n"
    assert texts(table, column="1") == ["Jazz", "Vedette", "Peinture"]
    with pytest.raises(InputError, match="'libellé', and found 'Jazz'"):
        texts(table)
    assert texts("Jazz\n\nVedettes\n\nArt\n") == ["Jazz", "Vedettes", "Art"]


@pytest.mark.parametrize(
    ("title", "rest"),
    [("Fonds", "\nVedette\nArt"), ("Liste 2024", "Vedette\nArt"), ("Fonds", "Vedette\n944")],
)
def test_a_title_is_skipped_and_named(title, rest, caplog):
    assert texts(f"{title}\n{rest}") == rest.split()[-1:]
    assert caplog.messages == [f"list.csv, line 1: skipped a title above the header: {title!r}"]


def test_sheets_are_read_or_named(caplog):
    book = openpyxl.load_workbook(
        io.BytesIO(xlsx([["Vedette"], ["Jazz"]], [["Art"]], [["a", "b"]], [["Voir"]], [["Rock"]]))
    )
    book.worksheets[3].title = "Lisez-moi"
    book.worksheets[4].sheet_state = "hidden"
    book.save(stream := io.BytesIO())
    assert texts(stream.getvalue(), "f") == ["Jazz", "Art"]
    assert caplog.messages == [
        "f, sheet 'Sheet2': skipped a sheet without the header: 'a\\tb'",
        "f, sheet 'Lisez-moi': skipped a sheet without the header: 'Voir'",
        "f, sheet 'Sheet4': skipped a hidden sheet",
    ]


def test_a_formula_without_its_result_is_named(caplog):
    assert texts(xlsx([["Vedette"], ["Jazz"], ["=A2"], ['="020"']])) == ["Jazz", "020"]
    [message] = caplog.messages
    assert "row 3: skipped a formula with no saved result" in message


def test_rows_with_no_value_are_named_then_counted(caplog):
    assert texts("id;vedette\n" + "1;\n" * 25 + "2;Art\n") == ["Art"]
    assert caplog.messages[0] == "list.csv, line 2: skipped a row with no value in the column: '1;'"
    assert caplog.messages[-1].endswith("5 more times")


def test_what_is_skipped_reaches_standard_error():
    command = [sys.executable, "-c", "from kg.cli.main import main; main()", "udc", "sort", "-"]
    run = subprocess.run(command, input=b"Fonds\nCote\n2\n1\n", capture_output=True, check=True)
    assert run.stdout.split() == [b"Cote", b"1", b"2"]
    assert b"line 1: skipped a title above the header: 'Fonds'" in run.stderr


def test_a_qualified_header():
    table = "Vedette RVM,Vedette RAMEAU\nArt,Jazz\n"
    assert texts("Vedette RAMEAU,Nb\nJazz,3\n") == texts(table, column="vedette rameau") == ["Jazz"]


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("gbk", "音乐 茶 中国历史 Médecine"),
        ("cp932", "音楽 日本 歴史 ジャズ"),
        ("cp949", "음악 차 Mœurs"),
    ],
)
def test_east_asian_code_pages_are_refused(page, words):
    for word in words.split():
        with pytest.raises(InputError, match=r"line 2: .*save the file as UTF-8"):
            texts(f"Jazz\n{word}\n".encode(page))


@pytest.mark.parametrize("page", ["cp1252", "cp850", "mac-roman"])
@pytest.mark.parametrize(
    "text", ["Été", "étés", "Société créée", "«À bout de souffle»", "çà et là"]
)
def test_short_western_text_is_not_taken_for_them(text, page):
    assert texts(f"{text}\n".encode(page)) == [text]
