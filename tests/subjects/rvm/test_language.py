"""The RVM's messages in French, and in a language that the ontologies lack."""

import pytest

from kg.core.errors import InputError
from kg.core.translation import translate
from kg.subjects.rvm import judgement, tables, themes
from kg.subjects.rvm.build import build_field
from kg.subjects.rvm.check import check_field
from kg.subjects.rvm.inputs import fields_in_list


def test_a_bad_line_of_a_list():
    with pytest.raises(InputError) as raised:
        list(fields_in_list(b"\n650 #6 $a", "liste.txt"))
    expected = "liste.txt, ligne 2 : '$a' : ce texte ne contient aucune vedette"
    assert translate(raised.value, "fr") == expected


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"medium": "fumée"}, "le moyen d’expression 'fumée' est inconnu ; choisissez parmi "),
        ({"medium": "art", "term": "x"}, "'x' : « dans l'art » ne se complète par aucun terme"),
        ({"medium": "art", "lang": "xx"}, "la langue 'xx' est inconnue ; choisissez parmi en, "),
    ],
)
def test_a_field_that_cannot_be_built(options, expected):
    with pytest.raises(InputError) as raised:
        build_field("Amour", **options)
    assert translate(raised.value, "fr").startswith(expected)


def test_a_note_and_the_label_in_it():
    [*_, note] = build_field("Amour", medium="art", lang="fr").messages
    assert note == "Faute de sorte indiquée, le sujet est lu comme : nom commun."


@pytest.fixture
def third_language(monkeypatch):
    for module in (judgement, tables):
        monkeypatch.setattr(module, "LANGUAGES", ("en", "fr", "xx"))
    caches = (tables.bundled_tables, themes._phrases, themes._subdivisions)
    for cached in caches:
        cached.cache_clear()
    yield "xx"
    for cached in caches:
        cached.cache_clear()


def test_a_third_language_falls_back_to_english(third_language):
    for field in ("650 #6 $aAmour$xDans la littérature", "650 #6 $aInuits$xArt", "650 #0 $aLove"):
        assert check_field(field, lang=third_language) == check_field(field)
    built = build_field("Amour", medium="art", lang=third_language)
    assert built == build_field("Amour", medium="art")
    labels = tables.bundled_tables().media["literature"]
    assert labels[third_language] == labels["en"]
