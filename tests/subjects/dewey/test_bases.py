"""How each kind of base takes an area. The expected values are model-labelled."""

import csv

import pytest

from kg.core.errors import InputError
from kg.subjects.dewey.analysis import analyse
from kg.subjects.dewey.building import build

BOTH_WAYS = [
    ("700", "81", "709.81"),
    ("330", "43", "330.943"),
    ("338", "43", "338.0943"),
    ("300", "44", "300.944"),
    ("340", "44", "340.0944"),
    ("616", "44", "616.00944"),
    ("616.994", "44", "616.99400944"),
    ("620", "44", "620.00944"),
    ("658.4", "44", "658.400944"),
    ("004", "44", "004.0944"),
    ("020", "44", "020.944"),
    ("900", "44", "944"),
    ("900", "4", "940"),
    ("900", "364", "936.4"),
    ("910", "44", "914.4"),
    ("270", "44", "274.4"),
    ("550", "436", "554.36"),
    ("070", "44", "074"),
    ("324.2", "44", "324.244"),
    ("325.3", "44", "325.344"),
    ("327", "44", "327.44"),
    ("346", "493", "346.493"),
    ("372.9", "44", "372.944"),
    ("378", "44361", "378.44361"),
    ("379", "44", "379.44"),
    ("759", "44", "759.4"),
    ("759.9", "492", "759.9492"),
    ("940.5318", "438", "940.531809438"),
    ("016.9", "44", "016.944"),
    ("338.4791", "44", "338.479144"),
]


@pytest.mark.parametrize(("base", "area", "number"), BOTH_WAYS)
def test_a_base_takes_its_area(base, area, number):
    assert build(base, area).number == number
    read = analyse(number)
    assert (read.base, read.area, read.warnings) == (base, area, ())


@pytest.mark.parametrize(
    ("base", "area", "wanted", "number"),
    [
        ("709", "81", [], "709.81"),
        ("330.9", "43", [], "330.943"),
        ("338.09", "43", [], "338.0943"),
        ("700.9", "44", [], "700.944"),
        ("372", "44", [], "372.944"),
        ("750", "73", [], "759.13"),
        ("750", "81", [], "759.981"),
        ("070", "81", [], "079.81"),
        ("900", "1724", [], "909.09724"),
        ("330", "436", ["statistics"], "330.94360021"),
        ("330", "44", ["period=944.083"], "330.944083"),
        ("900", "44", ["serials"], "944.005"),
        ("900", "73", ["period=973.8"], "973.8"),
        ("327", "44", ["place=Germany"], "327.44043"),
        ("378", "T2--44", ["statistics"], "378.44021"),
    ],
)
def test_building_follows_the_base_s_own_rule(base, area, wanted, number):
    assert build(base, area, wanted).number == number


def test_an_aspect_that_the_base_cannot_take_is_dropped_and_said():
    built = build("378", "44", ["place=71"])
    assert built.number == "378.44"
    assert "no notation for it" in built.dropped[0].why.en


@pytest.mark.parametrize(
    ("base", "area", "cause"),
    [
        ("709.81", "44", "already holds area 81"),
        ("840", "44", "840.9 has another meaning"),
        ("000", "44", "cannot be a base"),
        ("70", "44", "three digits"),
        ("700", "2", "is no area"),
        ("700", "4405", "holds a 0"),
        ("700", "731", "not subdivided"),
        ("700", "Atlantis", "no known area"),
        ("700", "4" * 60, "at most 50 digits"),
    ],
)
def test_an_unusable_base_or_area_is_refused(base, area, cause):
    with pytest.raises(InputError, match=cause):
        build(base, area)


@pytest.mark.parametrize(
    ("number", "parts"),
    [
        ("944.0836092", "9 44 0836 092"),
        ("973.917092", "9 73 917 092"),
        ("973.709758", "973.7 09 758"),
        ("945.632093", "9 45632 093"),
        ("943.004924", "9 43 004924"),
        ("914.40484", "91 44 0484"),
        ("914.409146", "91 44 091 46"),
        ("344.4401", "344 44 01"),
        ("344.73094", "344 73 094"),
        ("324.2734", "324.2 73 4"),
        ("303.48244065", "303.482 44 0 65"),
        ("382.0944051", "382 09 44 0 51"),
        ("305.8927044", "305.8 927 0 44"),
        ("306.08996073", "306 089 96 0 73"),
        ("271.53044", "271.530 44"),
        ("510.71144", "51 0711 44"),
        ("004.0820944", "004 082 09 44"),
        ("658.40920944", "658.4092 09 44"),
        ("840.99714", "840.99 714"),
        ("940.5421421", "940.5421 421"),
        ("782.42164092", "782.42164 092"),
    ],
)
def test_the_parts_of_a_built_number(number, parts):
    assert " ".join(part.text for part in analyse(number).parts) == parts


NO_AREA = """
    093 098.1 005.133 025.0425 174.9097 220.95 222.11095 302.34 305.9094 307.1144 321.094 340.9
    343.093 344.094 346.096 343.24093 354.35 368.094 371.1023 616.0795 616.89 618.92097 629.22
    636.70896075 658.4092 658.4095 658.407124 709.0407 709.2 791.430233 809.93 813.087209358
    820.9355 840.900914 843.914 843.009353 909.83 930.1 940.3 940.53 940.5318 940.5421
"""


@pytest.mark.parametrize("number", NO_AREA.split())
def test_no_area_is_seen_where_there_is_none(number):
    read = analyse(number)
    assert (read.ok, read.area) == (True, None)


@pytest.mark.parametrize(
    ("number", "areas", "last_kinds"),
    [
        ("709.8103", ["81", "81"], ["subdivision", "history-period"]),
        ("709.8104", ["81"], ["history-period"]),
        ("—097005", ["7", "7"], ["history-period", "subdivision"]),
        ("354.43", [None, "43"], ["base", "area"]),
        ("305.89240944", ["944", "44"], ["area", "area"]),
    ],
)
def test_every_reading_is_given_likeliest_first(number, areas, last_kinds):
    readings = analyse(number).readings
    assert [reading.first("area") for reading in readings] == areas
    assert [reading.parts[-1].kind for reading in readings] == last_kinds


def test_digits_that_no_table_explains_are_said():
    read = analyse("709.8102155")
    assert (read.ok, read.area, read.unexplained) == (True, "81", "5")
    assert "final 5" in read.notes[0].en


@pytest.mark.parametrize(
    ("number", "area", "warning"), [("616.0944", "44", "009"), ("709.440", "44", "end in 0")]
)
def test_a_slip_in_the_zeros_is_read_with_a_warning(number, area, warning):
    read = analyse(number)
    assert read.area == area
    assert warning in read.warnings[0].en


@pytest.mark.parametrize(
    ("number", "caption"),
    [("709.81", "Brazil"), ("709.43155", "Germany (a part of it)"), ("709.4386", "Poland (a")],
)
def test_an_area_is_named_by_its_nearest_known_parent(number, caption):
    assert analyse(number).parts[-1].caption.en.startswith(caption)


def test_the_area_agrees_with_the_german_national_library(real_data):
    with (real_data / "dewey" / "dnb-decompositions.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) == 31
    assert [analyse(row["number"]).area for row in rows] == [r["table2"].split()[0] for r in rows]


def test_real_catalogue_numbers_are_all_read(real_data):
    numbers = (real_data / "dewey" / "catalogue-numbers.txt").read_text("utf-8").split()
    analyses = [analyse(number) for number in numbers]
    assert [analysis.number for analysis in analyses if analysis.ok] == numbers
    assert sum(bool(analysis.unexplained) for analysis in analyses) < len(numbers) / 100
