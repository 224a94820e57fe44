"""Seeded round trips, and a bounded fuzz run."""

from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from kg.core.errors import InputError
from kg.core.namespaces import KG
from kg.subjects.dewey.analysis import analyse
from kg.subjects.dewey.building import build
from kg.subjects.dewey.readings import MAX_READINGS
from kg.subjects.dewey.schedule import bundled_schedule
from kg.subjects.dewey.spelling import dotted
from kg.subjects.dewey.tables import bundled_tables
from kg.subjects.notations.dewey import describe_numbers, standard_spelling

seeded = settings(derandomize=True, max_examples=300, deadline=None, database=None)

AREAS = sorted(bundled_schedule().areas)
places = st.sampled_from([area for area in AREAS if area >= "4"])
bases = st.sampled_from(["700", "720", "338", "325.21", "616", "620", "004", "791.43", "658.4"])
aspects = st.one_of(
    st.sampled_from(["forecasts", "statistics", "illustrations", "maintenance", "dictionaries"]),
    st.sampled_from(["serials", "museums", "collecting", "history", "archaeology", "region=1734"]),
    places.map("museums={}".format),
    places.map("place={}".format),
)
periods = st.integers(100, 2099).map("period={}".format)
# Zeros and nines are where the tables branch.
numbers = st.text("0009991234578", min_size=3, max_size=30).map(dotted)


def digits_of(parts):
    return "".join(part.text for part in parts).replace(".", "")


@seeded
@given(bases, places, st.lists(aspects | periods, max_size=4))
def test_what_is_built_is_read_back(base, area, wanted):
    built = build(base, area, wanted)
    read = analyse(built.number)
    assert (read.base, read.area, read.parts) == (base, area, built.analysis.parts)


@seeded
@given(bases, places, st.lists(aspects, max_size=4))
def test_what_the_option_builds_is_among_the_readings(base, area, wanted):
    built = build(base, area, wanted, history_option=True)
    assert built.analysis.parts in [reading.parts for reading in analyse(built.number).readings]


def test_every_listed_base_gives_back_the_areas_that_it_takes():
    wrong = []
    for base in bundled_tables().bases:
        for area in filter(base.adds_area.allows, AREAS[::3] if base.builds else ()):
            number = build(dotted(base.stem), area).number
            if analyse(number).area != area:
                wrong.append((base.stem, area, number))
    assert wrong == []


@seeded
@given(numbers)
def test_each_reading_accounts_for_every_digit_once(number):
    readings = analyse(number).readings
    assert 1 <= len(readings) <= MAX_READINGS
    assert {digits_of(reading.parts) for reading in readings} == {number.replace(".", "")}
    assert len(set(readings)) == len(readings)


@seeded
@given(numbers, st.data())
def test_spaces_and_segmentation_marks_change_nothing(number, data):
    at = data.draw(st.integers(1, len(number) - 1))
    typed = number[:at] + data.draw(st.sampled_from(" /'")) + number[at:]
    assert analyse(typed).readings == analyse(number).readings


@settings(seeded, max_examples=50)
@given(st.sets(numbers, max_size=12))
def test_sort_keys_are_a_total_and_decimal_order(some):
    triples = describe_numbers(some, bundled_schedule())
    keys = sorted(triple.object.value for triple in triples if triple.predicate == KG.sortKey)
    assert len(set(keys)) == len(some)
    assert list(map(Decimal, keys)) == sorted(map(Decimal, some))


noise = st.text("0123456789.,/' -—[](){}=TjsB\u00a0٣\ud800", max_size=24) | st.text(max_size=24)


@settings(seeded, max_examples=1000)
@given(noise)
def test_any_text_gets_an_answer_and_a_stable_spelling(text):
    read = analyse(text)
    assert bool(read.readings) == read.ok != bool(read.error)
    spelling = standard_spelling(text)
    assert standard_spelling(spelling) == spelling
    triples = list(describe_numbers([text], bundled_schedule()))
    assert sum(triple.object == KG.Notation for triple in triples) == 1
    assert any(triple.predicate == KG.syntaxError for triple in triples) != read.ok


@seeded
@given(numbers | noise, places | noise, st.lists(aspects | periods | noise), st.booleans())
def test_building_gives_a_number_or_a_message(base, area, wanted, option):
    try:
        built = build(base, area, wanted, history_option=option)
    except InputError as error:
        assert str(error)
    else:
        assert analyse(built.number).ok


def test_the_most_ambiguous_digits_stay_within_the_limit():
    for unit in ("023", "0711", "0891", "0943", "00"):
        number = dotted(("338" + unit * 30)[:48] + "04")
        assert 1 <= len(analyse(number).readings) <= MAX_READINGS
