import pytest

from kg.core.errors import InputError
from kg.subjects.udc.authors import Register, nouns_of
from kg.subjects.udc.build import NotationRequest, build_into, build_notation, management_format
from kg.subjects.udc.notation import Scheme
from kg.subjects.udc.schedule import UdcSchedule, bundled_schedule


def built(**facts):
    return str(build_notation(NotationRequest(**facts)).notation)


def in_turn(*requests):
    register = Register(UdcSchedule())
    return [str(build_into(register, NotationRequest(**facts)).notation) for facts in requests]


def test_general_udc_is_cited_in_order():
    auxiliaries = ["Portugais", "(075)", "brazil", "-055.2"]
    assert built(classes=["94"], auxiliaries=auxiliaries, century="19") == (
        '94-055.2(81)"18"(075)=134.3'
    )
    assert built(classes=["622+669"], auxiliaries=["(485)"]) == "[622+669](485)"
    assert built(classes=["17", "7"], year="-44/14") == '17:7"-0044/0014"'


@pytest.mark.parametrize(
    ("title", "noun"),
    [
        ("Du contrat social", "contrat"),
        ("L'Être et le néant", "Être"),
        ("An Enquiry Concerning Human Understanding", "Enquiry"),
        ("Die fröhliche Wissenschaft", "Wissenschaft"),
        ("De anima", "anima"),
        ("Il Principe", "Principe"),
    ],
)
def test_the_first_noun(title, noun):
    assert nouns_of(title)[0] == noun


def test_nouns_can_be_stated():
    facts = {"author": "Leibniz", "born": 1646, "title": "Méchants essais"}
    assert built(**facts) == '1"1676"Lei7Mec'
    assert built(**facts, nouns=["essais"]) == '1"1676"Lei7Ess'


def test_a_clash_takes_initials_then_more_letters():
    kant = {"author": "Kant", "born": 1724}
    titles = ["Kritik der reinen Vernunft", "Kritik der Urteilskraft"]
    titles += ["Kritik der praktischen Vernunft", "Kritik", "Kritik der reinen Vernunft"]
    numbers = in_turn(*({**kant, "title": title} for title in titles))
    assert [number[11:] for number in numbers] == ["Kri", "KU", "KV", "Krit", "Kri"]


def test_a_clash_explains_the_four_letters_of_word():
    searle = {"author": "Searle, John", "born": 1932}
    titles = ["The World", "The Word Turned Upside Down"]
    assert in_turn(*({**searle, "title": title} for title in titles))[1] == '1"1962"Sea7Word'


def test_authors_of_one_year_do_not_share_letters():
    names = ["Martin, Anne", "Marat, Jean", "Martin, Paul", "Anne Martin"]
    numbers = in_turn(*({"author": name, "born": 1700} for name in names))
    assert [number[7:] for number in numbers] == ["Mar", "Mara", "Mart", "Mar"]


def test_building_leaves_the_schedule_alone():
    built(author="Hume, David", born=1711)
    assert '1"1741"Hum' not in bundled_schedule().authors


@pytest.mark.parametrize(
    ("facts", "number"),
    [
        ({"born": 1711, "auxiliaries": ["(082)"]}, '1"1741"Dup7Ess(082)'),
        ({"born": 1820}, '1"1850"Dup7Ess'),
        ({"born": 1820, "auxiliaries": ["(082)"]}, '1"18"(082)'),
        ({"born": 1820, "auxiliaries": ["(09)"]}, '1"1850"Dup7Ess(09)'),
        ({"born": 1750, "published": 1810, "auxiliaries": ["(031)"]}, '1"18"(031)'),
        ({"born": 1920, "established": True}, '1"1950"Dup7Ess'),
        ({"born": 1920, "established": False}, '1"19"'),
        ({"born": 1920, "established": False, "classes": ["17"]}, "17"),
    ],
)
def test_who_is_classed_under_an_author(facts, number):
    assert built(author="Dupont", title="Essais", **facts) == number


def test_an_unchecked_condition_is_stated():
    [note] = build_notation(NotationRequest(author="Dupont", born=1920)).notes
    assert "translated and studied" in note
    assert not build_notation(NotationRequest(author="Searle")).notes


@pytest.mark.parametrize(("height", "size"), [(20.9, "A"), (21, "B"), (26, "B"), (26.1, "C")])
def test_management_formats(height, size):
    assert management_format(height) == f"TL{size}"
    assert management_format(height, periodical=True) == f"TZ{size}"


def test_a_mark_follows_the_number_or_stands_alone():
    assert built(classes=["11"], height=23, number=45) == "11 TLB 45"
    assert built(height=30, periodical=True) == "TZC"


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({}, "give a class"),
        ({"author": "Kant"}, "year of birth"),
        ({"author": "Kant", "born": 0}, "not a year"),
        ({"author": "Kant", "born": 1724, "kind": "novel"}, "none of complete"),
        ({"author": "Πλάτων", "born": -400}, "Latin letters"),
        ({"author": "Platon", "title": "Πολιτεία"}, "Latin letters"),
        ({"author": "Platon", "title": "1984"}, "no letters"),
        ({"author": "Platon", "scheme": Scheme.UDC}, "BHAP's"),
        ({"author": "Platon", "century": "13", "kind": "work"}, "no kind"),
        ({"title": "Essais"}, "needs an author"),
        ({"classes": ["94(44"]}, "character 3"),
        ({"classes": ["94"], "auxiliaries": ["32"]}, "not an auxiliary"),
        ({"classes": ["94"], "auxiliaries": ["Atlantis"]}, "no known caption"),
        ({"classes": ["94"], "century": "19/17"}, "ends before"),
        ({"classes": ["94"], "century": "19", "year": "1850"}, "not both"),
        ({"classes": ["11"], "number": 4}, "needs the height"),
        ({"height": float("nan")}, "height of a book"),
    ],
)
def test_refusals(facts, cause):
    with pytest.raises(InputError, match=cause):
        built(**facts)
