import unicodedata

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from kg.subjects.headings.dates import parse_years
from kg.subjects.headings.parse import Role, parse_heading

LABEL = "Art -- Côte d'Ivoire -- 20e siècle"


@pytest.mark.parametrize(
    "typed",
    [
        "Art--Côte d'Ivoire--20e siècle",
        "Art - - Côte d'Ivoire- - 20e siècle",
        "Art — Côte d’Ivoire – 20e siècle",
        "Art - Côte d'Ivoire - 20e siècle",
        "  Art\u00a0--\tCôte  d'Ivoire -- 20e siècle -- ",
        "$aArt$yCôte d'Ivoire$z20e siècle",
        "606 ## $3123$a Art $y Côte d'Ivoire $z 20e siècle $2rameau",
        "=650  \\6$aArt$zCôte d'Ivoire$y20e siècle",
        "Art ‡y Côte d'Ivoire ‡z 20e siècle",
        "\u0098Art\u009c -- " + unicodedata.normalize("NFD", "Côte d'Ivoire -- 20e siècle"),
    ],
)
def test_every_way_of_typing_a_heading_gives_the_same_parts(typed):
    assert parse_heading(typed).label == LABEL


@pytest.mark.parametrize(
    "typed", ["Guerre mondiale (1939 - 1945)", "1939–1945", "1945–....", "Saint-Denis", "A (b – c)"]
)
def test_a_dash_inside_a_part_does_not_split_it(typed):
    assert len(parse_heading(typed).parts) == 1


def test_qualifiers_are_set_apart():
    (volcano,) = parse_heading("Etna (Italie ; volcan)").parts
    (trios,) = parse_heading("Trios (flûtes (2), harpe)").parts
    assert (volcano.name, volcano.qualifiers) == ("Etna", ("Italie", "volcan"))
    assert (trios.name, trios.qualifiers) == ("Trios", ("flûtes", "harpe"))


def test_y_and_z_are_told_by_their_text_since_the_formats_swap_them():
    for typed in ("$aArt$yFrance$z1900-1945$xHistoire", "$aArt$zFrance$y1900-1945$xHistoire"):
        roles = [part.role for part in parse_heading(typed).parts]
        assert roles == [None, Role.PLACE, Role.TIME, Role.TOPIC]


def test_the_subfields_of_a_name_stay_in_one_part():
    typed = "$aHugo$bVictor$f1802-1885$xCritique"
    assert parse_heading(typed).label == "Hugo, Victor (1802-1885) -- Critique"


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("19e siècle", (1801, 1900)),
        ("XIXe siecle", (1801, 1900)),
        ("1er siècle", (1, 100)),
        ("17e-18e siècles", (1601, 1800)),
        ("5e-4e siècles av. J.-C.", (-500, -301)),
        ("2e millénaire av. J.-C.", (-2000, -1001)),
        ("221 av. J.-C.-220", (-221, 220)),
        ("500-300 AV. J.C.", (-500, -300)),
        ("Jusqu'à 221 av. J.-C.", (None, -221)),
        ("Avant 1400", (None, 1400)),
        ("1945-....", (1945, None)),
        ("0030-0600", (30, 600)),
        ("1912", (1912, 1912)),
        ("2", None),
        ("8086", None),
        ("Ouvrages avant 1800", None),
        ("3e âge", None),
    ],
)
def test_dates(text, years):
    assert parse_years(text) == years


@seed(624)
@settings(max_examples=300, deadline=None, database=None)
@given(st.text(alphabet="ab1 -–—()$;,.xyzé'", max_size=40) | st.text(max_size=40))
def test_any_text_gives_parts_that_are_not_blank(text):
    parts = parse_heading(text).parts
    assert all(part.text == part.text.strip() != "" and part.name for part in parts)
    assert all("--" not in part.text for part in parts)


@pytest.mark.parametrize("mark", "|‡")
@pytest.mark.parametrize(
    "text", ["Danemark $y 19e siècle", "607 ## $aDanemark$z19e siècle$2rameau"]
)
def test_other_subfield_marks(text, mark):
    assert parse_heading(text.replace("$", mark)) == parse_heading(text)


@pytest.mark.parametrize("text", ["Le |voyage", "Musique|jazz", "Les |400 coups"])
def test_a_bar_before_a_word_is_no_subfield(text):
    assert parse_heading(text).label == text
