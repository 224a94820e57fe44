"""Captions, faults and notes come out wholly in the reader's language."""

import subprocess
import sys

import pytest

from kg.core.errors import InputError
from kg.core.translation import translate
from kg.subjects.udc.authors import Register
from kg.subjects.udc.build import NotationRequest, build_notation
from kg.subjects.udc.explain import explain
from kg.subjects.udc.notation import Scheme
from kg.subjects.udc.own_lists import register_rows
from kg.subjects.udc.parser import parse_notation
from kg.subjects.udc.schedule import UdcSchedule


@pytest.mark.parametrize(
    ("text", "english", "french"),
    [
        ('"00"', "1st century", "1er siècle"),
        ('"1"', "2nd millennium", "2e millénaire"),
        ('"10/12"', "11th century to 13th century", "11e siècle à 13e siècle"),
        ('"20/..."', "21st century onwards", "21e siècle et après"),
        ('"-02"(44)', "3rd century BC. France", "3e siècle av. J.-C. France"),
    ],
)
def test_dates(text, english, french):
    caption = explain(parse_notation(text)).caption
    assert (caption.en, caption.fr, caption.get("de")) == (english, french, english)


@pytest.mark.parametrize(
    ("text", "french"),
    [
        ("94(44", "caractère 3 : cette parenthèse n’est jamais fermée"),
        ("[94)", "caractère 4 : il faut ici « ] », pour fermer le crochet du caractère 1"),
        (
            "94$a",
            "caractère 3 : « $ » n’est pas un signe de la CDU : "
            "donnez le texte de la sous-zone sans son code",
        ),
    ],
)
def test_errors(text, french):
    assert explain(parse_notation(text)).as_json("fr")["error"] == french


def test_warnings_and_notes():
    built = build_notation(NotationRequest(classes=["66.95"])).as_json(lang="fr")
    warning = "caractère 1 : on met d’ordinaire un point tous les trois chiffres"
    assert built["warnings"] == built["notes"] == [warning]


def test_a_bad_row_is_french_from_its_place_to_its_cause():
    with pytest.raises(InputError) as raised:
        register_rows(Register(UdcSchedule()), b"Auteur;Cote\nKant;1(09\n", "a.csv", Scheme.BHAP)
    assert translate(raised.value, "fr").endswith(
        " : indice : « 1(09 », caractère 2 : cette parenthèse n’est jamais fermée"
    )


def test_english_loads_no_catalogue():
    script = """
from kg.core.translation import catalogue
from kg.subjects.dewey.building import build
from kg.subjects.udc.explain import explain
from kg.subjects.udc.parser import parse_notation
for text in ('66.95(481.6)"-03"', "94(44"):
    explain(parse_notation(text)).as_json()
build("720", "43155", ["période=1920", "museums"]).as_json()
assert not catalogue.cache_info().misses
"""
    subprocess.run([sys.executable, "-c", script], check=True)
