"""Every notation that the BHAP library's own text gives."""

import random

import pytest

from kg.subjects.udc.build import NotationRequest, build_notation
from kg.subjects.udc.explain import explain
from kg.subjects.udc.notation import Scheme
from kg.subjects.udc.order import shelve
from kg.subjects.udc.parser import parse_notation

SPECIAL_KINDS = [
    *["1(01)", "1(031)", "1(031)-051", "1(038)", "1(05)", "1(082)", "1(09)", "1(5)", "1(6)"]
]
HISTORY = ["1(09)", "1(09)-051", *(f"1(09):{number}" for number in range(11, 20))]
PERIODS = [
    *['1"-"', '1"-07/-04"(09)', '1"-03"(09)', '1"-02/-00"(09)', '1"00/01"(09)', '1"02/05"(09)'],
    *['1"06/09"', '1"06/15"', '1"06/15"(=75)', '1"06/15"(=924)', '1"06/15"(=927)'],
    *['1"06/15"Ari', '1"06/15"Pla', '1"10/11"(09)', '1"12/13"(09)', '1"14/15"(09)'],
    *['1"16/19"', '1"16"', '1"17"', '1"18"', '1"19"'],
]
PLATO = [
    f'1"-0397"Pla{section}'
    for section in (
        *("1", "3", "3(044)", "7...", "7Pro", "7Pro(09)", "7Res"),
        *("80", "81", "82", "83", "84", "85", "89", "9"),
    )
]
SUBJECTS = [
    number
    for line in (
        "10 10(0.) 101 102 103 11 111 112 113 114 115 12 121 122 123",
        "13 131 132 133 133.1 133.2 133.3 133.4 14 141 142 143 144 145",
        "15 151 152 153 154 155 156 157 16 161 162 163 164 165 17 171 172 173 174 175 176",
        "18 181 182 183 184 185 186 187 188 19 191 192 195",
    )
    for number in line.split()
]
LISTS = [SPECIAL_KINDS, HISTORY, PERIODS, PLATO, SUBJECTS, ["1", "10", "199", "2"]]


def explained(text):
    return explain(parse_notation(text, "bhap"))


def built(**facts):
    return str(build_notation(NotationRequest(scheme=Scheme.BHAP, **facts)).notation)


@pytest.mark.parametrize("text", [*SPECIAL_KINDS, *HISTORY, *PERIODS, *PLATO, *SUBJECTS])
def test_the_whole_plan_has_captions(text):
    explanation = explained(text)
    assert explanation.notation.ok and not explanation.notation.warnings
    assert explanation.exact.notation == explanation.notation.standard


@pytest.mark.parametrize("shelf", LISTS)
def test_each_list_comes_back_in_order(shelf):
    for seed in range(5):
        shuffled = random.Random(seed).sample(shelf, len(shelf))
        assert [text for text, _ in shelve(shuffled, "bhap")] == shelf


@pytest.mark.parametrize(
    ("text", "caption"),
    [
        ("11", "Logique"),
        ("133.4", "Sciences pratiques/Technique"),
        ("(01)", "Bibliographies"),
        ("(031)", "Dictionnaires, encyclopédies"),
        ('"-0"', "1er millénaire av. J.-C."),
        ('"01"', "2e siècle"),
        ('"0137"', "137"),
        ('"-"', "Antiquité"),
        ('"06/15"', "7e siècle à 16e siècle"),
        ('1"-":11', "Philosophie. Antiquité en relation avec Logique"),
        ('1"02/05"(01)', "Philosophie. 3e siècle à 6e siècle. Bibliographies"),
        (
            '1"-07/-04"(082)',
            "Philosophie. 8e siècle av. J.-C. à 5e siècle av. J.-C. Ouvrages collectifs",
        ),
        (
            "1(09):14(082)",
            "Philosophie. Histoire, études en relation avec Métaphysique, disciplines générales. "
            "Ouvrages collectifs",
        ),
        ("TLA", "Monographie de moins de 21 cm"),
        ("TLB 8", "Monographie de 21 à 26 cm, nº 8"),
        ("TLC", "Monographie de plus de 26 cm"),
        ("TZA", "Périodique de moins de 21 cm"),
        ("TZB", "Périodique de 21 à 26 cm"),
        ("TZC", "Périodique de plus de 26 cm"),
    ],
)
def test_worked_examples(text, caption):
    assert explained(text).caption.fr == caption


def test_the_author_pattern():
    assert [meaning.caption.en for meaning in explained('1"1962"Sea7Word').meanings] == [
        "Philosophy",
        "Author born about 1932",
        "Searle, John",
        "Separate work",
        "“Word”: The Word Turned Upside Down",
    ]
    assert explained('1"-0397"Pla1').meanings[1].caption.en == "Author born about 427 BC"
    assert explained('1"-0770"Hom7Ody').caption.en == (
        "Philosophy. Author born about 800 BC. Name beginning “Hom”. Separate work. "
        "Title with “Ody”"
    )


def test_the_schemes_differ():
    assert explained("11").caption.en == "Logic"
    assert explain(parse_notation("11")).caption.en == "Metaphysics"


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        *[(text, {"auxiliaries": [text[1:]]}) for text in SPECIAL_KINDS if "-" not in text],
        *[(text, {"classes": ["1(09)", text[-2:]]}) for text in HISTORY[2:]],
        ("133.4", {"classes": ["1334"]}),
        ("1(031)-051", {"auxiliaries": ["-051", "(031)"]}),
        ("1(09)-051", {"auxiliaries": ["Philosophes", "(09)"]}),
        ("1(09):14(082)", {"classes": ["1(09)", "14"], "auxiliaries": ["Ouvrages collectifs"]}),
        ('1"-"', {"century": "antiquity"}),
        ('1"-":11', {"century": "Antiquité", "classes": ["1", "11"]}),
        ('1"0137"', {"year": "137"}),
        ('1"-07/-04"(082)', {"century": "-8/-5", "auxiliaries": ["(082)"]}),
        ('1"02/05"(01)', {"century": "3/6", "auxiliaries": ["Bibliographies"]}),
        *[
            (f'1"{time}"(09)', {"century": centuries, "auxiliaries": ["(09)"]})
            for time, centuries in [
                *[("-07/-04", "-8/-5"), ("-03", "-4"), ("-02/-00", "-3/-1"), ("00/01", "1/2")],
                *[("02/05", "3/6"), ("10/11", "11/12"), ("12/13", "13/14"), ("14/15", "15/16")],
            ]
        ],
        *[(f'1"{number - 1}"', {"century": str(number)}) for number in range(17, 21)],
        ('1"06/09"', {"century": "7/10"}),
        ('1"06/15"', {"century": "7/16"}),
        ('1"16/19"', {"century": "17/20"}),
        ('1"06/15"(=75)', {"century": "7/16", "auxiliaries": ["Byzantins"]}),
        ('1"06/15"(=924)', {"century": "7/16", "auxiliaries": ["Jews"]}),
        ('1"06/15"(=927)', {"century": "7/16", "auxiliaries": ["(=927)"]}),
        ('1"06/15"Ari', {"century": "7/16", "author": "Aristote"}),
        ('1"06/15"Pla', {"century": "7/16", "author": "Plato"}),
        *[
            (f'1"-0397"Pla{section}', {"author": "Platon", "born": -427, "kind": kind})
            for section, kind in [
                *[("1", "complete"), ("3", "selected"), ("3(044)", "letters"), ("7", "work")],
                *[("80", "studies"), ("81", "manuscripts"), ("82", "context"), ("83", "text")],
                *[("84", "themes"), ("85", "influence"), ("89", "scholia"), ("9", "reference")],
            ]
        ],
        ('1"-0397"Pla7Pro', {"author": "Platon", "title": "Protagoras"}),
        ('1"-0397"Pla7Res', {"author": "Platon", "title": "Respublica"}),
        (
            '1"-0397"Pla7Pro(09)',
            {"author": "Platon", "title": "Protagoras", "auxiliaries": ["(09)"]},
        ),
        (
            '1"1962"Sea7Word',
            {"author": "SEARLE, John", "born": 1932, "title": "The Word Turned Upside Down"},
        ),
        ('1"-0770"Hom7Ody', {"author": "Homère", "born": -800, "title": "Odyssea"}),
    ],
)
def test_building(text, facts):
    assert built(**facts) == text
