import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kg.core.text import fold
from kg.store.index.keys import french_order, identifier_key, search_key


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.text(st.characters(max_codepoint=0x17F)))
def test_the_latin_1_shortcut_gives_the_words_of_fold(text):
    assert search_key(text) == (" ".join(re.findall(r"[^\W_]+", fold(text))) or fold(text))


def test_french_order():
    filed = [
        *("2e siècle", "10e siècle", "Art", "Art -- Histoire", "Art abstrait", "Artisans"),
        *("cote", "Cote", "Côte", "Eau", "École", "Edimbourg", "Odes", "Œufs", "Offres"),
        *("Zoos", "Вода"),
    ]
    shuffled = filed[1::2] + filed[::2]
    assert sorted(shuffled, key=french_order) == filed


@pytest.mark.parametrize(
    "text",
    [
        "13318792",
        "FRBNF13318792",
        "FRBNF133187925",
        "cb13318792n",
        "ark:/12148/cb13318792n",
        " https://catalogue.bnf.fr/ark:/12148/cb13318792n.public ",
    ],
)
def test_spellings_of_a_bnf_number(text):
    assert identifier_key(text) == "13318792"


@pytest.mark.parametrize(
    "text", ["02731667X", "PPN 02731667x", "https://www.idref.fr/02731667X/id"]
)
def test_a_ppn_is_not_read_as_a_bnf_number(text):
    assert identifier_key(text) == "02731667x"
