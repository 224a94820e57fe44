import pytest

from kg.subjects.udc.notation import MAX_DEPTH, MAX_LENGTH
from kg.subjects.udc.parser import parse_notation


def split(text, scheme="udc"):
    notation = parse_notation(text, scheme)
    assert notation.error is None
    assert str(notation) == text
    return " ¦ ".join(f"{part.kind} {part.value}" for part in notation.parts)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("622+669", "number 622 ¦ addition + ¦ number 669"),
        ("17:7", "number 17 ¦ relation : ¦ number 7"),
        ("77.044::355", "number 77 ¦ point .044 ¦ fixed-relation :: ¦ number 355"),
        ("[1+2](44)", "group [ ¦ number 1 ¦ addition + ¦ number 2 ¦ group ] ¦ place (44)"),
        ("53(035)=111", "number 53 ¦ form (035) ¦ language =111"),
        ('39(=924)"19"', 'number 39 ¦ people (=924) ¦ time "19"'),
        ("523.44*433", "number 523.44 ¦ external *433"),
        ("616-053.2", "number 616 ¦ characteristic -053.2"),
        ("82-1/-9", "number 82 ¦ hyphen -1 ¦ extension / ¦ hyphen -9"),
        ("546.33'131", "number 546.33 ¦ apostrophe '131"),
        ("681.3.001.57", "number 681.3 ¦ viewpoint .001.57"),
        ("621.3.049.77", "number 621.3 ¦ point .049.77"),
        ("7.01/.09", "number 7 ¦ point .01 ¦ extension / ¦ point .09"),
        ("802.0-5", "number 802.0 ¦ hyphen -5"),
        ("354(44)51", "number 354 ¦ place (44) ¦ continuation 51"),
        ("(44)94", "place (44) ¦ number 94"),
        ("929 Camões, Luís de", "number 929 ¦ name Camões, Luís de"),
        ("869.0 Pessoa, F..09", "number 869.0 ¦ name Pessoa, F. ¦ point .09"),
        ("820Shakespeare-2", "number 820 ¦ name Shakespeare ¦ hyphen -2"),
        ("004.43C++(075)", "number 004.43 ¦ name C++ ¦ form (075)"),
        ("578.834SARS-CoV-2", "number 578.834 ¦ name SARS-CoV-2"),
        ("004.451OS/2+004.7", "number 004.451 ¦ name OS/2 ¦ addition + ¦ number 004.7"),
        ("78Mozart (1756-1791)(092)", "number 78 ¦ name Mozart (1756-1791) ¦ form (092)"),
        ("37:94](438)", "number 37 ¦ relation : ¦ number 94 ¦ group ] ¦ place (438)"),
    ],
)
def test_parts(text, parts):
    assert split(text) == parts


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        *[("(03)", "form"), ("(0...)", "form"), ("(44)", "place"), ("(1/9)", "place")],
        *[("(=111)", "people"), ("=111", "language"), ("=...", "language"), ('"19"', "time")],
        *[("-05", "characteristic"), ("-192", "hyphen"), (".001", "viewpoint"), (".03", "point")],
        ("'37", "apostrophe"),
    ],
)
def test_an_auxiliary_may_stand_alone(text, kind):
    assert split(text).split()[0] == kind


# Model-written, in the manner of several countries' catalogues.
CATALOGUE_SPELLINGS = """
821.134.2-31"19"
821.134.2Cervantes Saavedra, Miguel de7Quijote.07
860 García Lorca, Federico 1.06
946.0"1936/39"
94(460).093
908(460.355 Granada)
811.111´374.8=134.2
681.3.06 Windows 3.1
946".../17"
27-36Teresa de Jesús, Santa
821.134.3(81)-31"19/20"
37.014(469)"1986-1996"
0/9(03)
(0:82-31)
(0.034.2:08)
[37.016:51]-053.2
(4-672EU)
(=1:437)(73)
323.15(=1.437)
94(3)"-0500/+0500"
929-052(438)A/Z
821.162.1(091):929-051A/Z]"19"
94(438).07/.08::314
061.2"Solidarność"(438)
821.163.6.09Prešeren F.
323.15(450.36=163.6)
821.111-32=030.111=163.6
37(497.4)"1945.05.09"
94(497.4)"1991/..."
94(47+57)"1917/"
821.163.41.09-31 Андрић И.
908(498-21 Iași)
81'1/'4
630*232.32+630*5
681.3*D2
92(Ibsen, Henrik)
634.0.232
840"19"-31 D'Annunzio
016:Cervantes
82-Cervantes
929.Eminescu
929 Teresa (santa)
94"250/1500"
94(44)"19..."
94"19??"
94(44)"476/1492"
903"63"
УДК 621.3
"""


@pytest.mark.parametrize("text", CATALOGUE_SPELLINGS.strip().splitlines())
def test_catalogue_spellings_parse(text):
    assert split(text)


@pytest.mark.parametrize(
    "text",
    [
        *["94(44)“19”-05", "94(44)„19”–05", "94(44)« 19 »-05", "94(44)''19''-05"],
        *["94(44),,19''-05", "94(44)'19'-05", '94(44)""19""-05', '94<44>"19"-05'],
        *[' 94 ( 44 ) " 19 " - 05 ', '94\u00a0(44)\u200b"19"‑05', '９４（44）"19"-05'],
        'CDU 94(44)"19"-05',
    ],
)
def test_lookalike_signs_and_stray_spaces(text):
    assert split(text)
    assert parse_notation(text).standard == '94(44)"19"-05'


@pytest.mark.parametrize(
    ("text", "end"),
    [
        ("616.91/.93", "616.93"),
        ("616.91/93", "616.93"),
        ("621.396.677.81/.83", "621.396.677.83"),
        ("629.12.013/.018", ".018"),
        ("616.1+.3", "616.3"),
        ("82-1/9", "-9"),
        ("37-053.2/6", "-053.6"),
        ("159.96/17", "17"),
        ("562/569", "569"),
    ],
)
def test_a_shortened_range_is_restored(text, end):
    assert parse_notation(text).parts[-1].full == end


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("", 1, "number is missing"),
        ("abc", 1, "not a word"),
        ("94(44", 3, "parenthesis is never closed"),
        ("94(44))", 7, "closes nothing"),
        ("94(44]", 6, "‘)’ is expected"),
        ("94]", 3, "closes nothing"),
        ("[5:6", 1, "bracket is never closed"),
        ("94()", 4, "number is missing"),
        ('94"19', 3, "quotation mark is never closed"),
        ('94""', 4, "date is missing"),
        ('94"19a"', 6, "cannot be part of a date"),
        ('94"abc"', 4, "a date"),
        ('94"19455"', 8, "four digits"),
        ('94"1945/1939"', 9, "ends before it starts"),
        ("621..3", 4, "digit is missing"),
        ("621.", 4, "digit is missing"),
        ("621-", 4, "digit is missing"),
        ("621=", 4, "digit is missing"),
        ("621*", 4, "outside UDC"),
        ("621+ ", 4, "missing after ‘+’"),
        (":621", 1, "missing before ‘:’"),
        ("5//6", 3, "missing before ‘/’"),
        ("5:::6", 4, "missing before ‘:’"),
        (".5", 1, "before this point"),
        ("53 54", 4, "sign"),
        ("621,3", 4, "takes points"),
        ("621; 004", 4, "two notations"),
        ("62l.3", 3, "letter ‘l’"),
        ("6O1", 2, "letter ‘O’"),
        ("62#1", 3, "not a UDC sign"),
        ("62\x001", 3, "U+0000"),
        ("616.93/.91", 8, "backwards"),
        ("681.3 (Until 2000-01-01)", 7, "remark"),
        ("544 used after 2006-09-18", 5, "remark"),
    ],
)
def test_an_error_points_at_the_character(text, position, cause):
    notation = parse_notation(text)
    assert notation.error.offset + 1 == position
    assert cause in notation.error.cause
    assert str(notation) == text


@pytest.mark.parametrize(
    ("text", "scheme", "cause"),
    [
        ("66.95", "udc", "third digit"),
        ("621 3", "udc", "space between digits"),
        ("2 see also", "udc", "remark"),
        ('1"1962"Sea7Word', "udc", "scheme bhap"),
        ("2", "bhap", "starts with 1"),
        ('1"-0397"Pla5', "bhap", "sections are"),
        ('1"-0397"Pla1Res', "bhap", "follow 7"),
    ],
)
def test_a_doubtful_notation_parses_with_a_warning(text, scheme, cause):
    [warning] = parse_notation(text, scheme).warnings
    assert cause in warning.cause


@pytest.mark.parametrize("scheme", ["udc", "bhap"])
def test_limits(scheme):
    assert parse_notation("[" * MAX_DEPTH + "1" + "]" * MAX_DEPTH, scheme).ok
    for deep in ("[" * 200 + "1" + "]" * 200, "(1" * 150 + ")" * 150):
        assert "nested more than" in parse_notation(deep, scheme).error.cause
    assert parse_notation("1" * MAX_LENGTH, scheme).ok
    assert "at most" in parse_notation("1" * (MAX_LENGTH + 1), scheme).error.cause


def test_bhap_points_and_spaces_count_for_nothing():
    assert split("1 3.34", "bhap") == "number 133.4"
    assert split('1 "-03 97" P.la 7 Res', "bhap") == split('1"-0397"Pla7Res', "bhap")


def test_a_bhap_error_counts_the_spaces_as_typed():
    assert parse_notation("1 . 1 (09", "bhap").error.offset == 6


@pytest.mark.parametrize("mark", ["TLA 12", "TZC12", "TLB 204/2", "TLC 7 vol. 3", "TZA"])
def test_a_management_mark_ends_a_bhap_notation(mark):
    assert parse_notation(f'1"-0397"Pla7Res {mark}', "bhap").parts[-1].kind == "mark"
    assert [part.kind for part in parse_notation(mark, "bhap").parts] == ["mark"]


def test_a_real_catalogue(real_data):
    rows = (real_data / "udc" / "tekord.tsv").read_text(encoding="utf-8").splitlines()[1:]
    notations = {text: parse_notation(text) for text in {row.split("\t")[1] for row in rows}}
    assert all(str(notation) == text for text, notation in notations.items())
    errors = {text: notation.error for text, notation in notations.items() if notation.error}
    assert len(errors) <= 0.02 * len(notations)
    assert all(error.offset < len(text) for text, error in errors.items())
    assert all(text in errors for text in notations if "Frem til" in text)
