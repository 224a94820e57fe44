import copy
import pickle

import pytest

from kg.core import translation
from kg.core.errors import InputError, KgError, system_cause
from kg.core.translation import Caption, _, joined, ngettext, pgettext, translate

GERMAN = """
msgid ""
msgstr ""
"Language: de\\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\\n"
"Content-Type: text/plain; charset=utf-8\\n"

msgid "line {number}"
msgstr "Zeile {number}"

msgctxt "library"
msgid "Branch"
msgstr "Zweigstelle"

msgid "{count:,} record"
msgid_plural "{count:,} records"
msgstr[0] "{count:,} Datensatz"
msgstr[1] "{count:,} Datensätze"
"""


@pytest.fixture
def german(tmp_path, monkeypatch):
    path = tmp_path / "de" / "LC_MESSAGES" / "kg.po"
    path.parent.mkdir(parents=True)
    path.write_text(GERMAN, encoding="utf-8")
    monkeypatch.setattr(translation, "LOCALE", tmp_path)
    monkeypatch.setattr(translation, "LANGUAGES", ("en", "de"))
    translation.catalogue.cache_clear()
    yield path
    translation.catalogue.cache_clear()


def test_an_error_is_english_text_that_can_be_said_in_french():
    error = InputError("a.ttl", _("not in UTF-8; save it as UTF-8"), _("line {number}", number=3))
    assert str(error) == "a.ttl, line 3: not in UTF-8; save it as UTF-8"
    french = "a.ttl, ligne 3 : ce fichier n’est pas en UTF-8 ; enregistrez-le en UTF-8"
    assert translate(error, "fr") == french
    assert translate(pickle.loads(pickle.dumps(error)), "fr") == french
    assert translate(copy.deepcopy(error), "fr") == french


def test_any_exception_raised_with_a_message_is_translated():
    assert translate(KgError(_("this snapshot is closed")), "fr") == "cet instantané est fermé"
    assert translate(system_cause(PermissionError(13, "?")), "fr") == "permission refusée"


def test_a_users_text_is_never_taken_for_a_message_or_a_gap():
    error = InputError("line {number}", "{where} {0.__class__}")
    assert translate(error, "fr") == "line {number} : {where} {0.__class__}"


def test_joined_items_are_translated_one_by_one():
    both = joined([Caption("Art", "Arts"), _("line {number}", number=2), "{x}"], " / ")
    assert (both.en, both.fr) == ("Art / line 2 / {x}", "Arts / ligne 2 / {x}")
    assert joined([]).fr == ""


def test_a_catalogue_is_all_that_a_new_language_needs(german):
    counts = [ngettext("{count:,} record", "{count:,} records", count) for count in (1, 12345)]
    assert counts == ["1 record", "12,345 records"]
    assert [each.get("de") for each in counts] == ["1 Datensatz", "12.345 Datensätze"]
    assert pgettext("library", "Branch").get("de") == "Zweigstelle"
    assert _("Branch").get("de") == "Branch"
    assert Caption("Art", "Arts").get("de") == "Art"


def test_an_edited_catalogue_is_compiled_again(german):
    assert _("line {number}", number=1).get("de") == "Zeile 1"
    german.write_text(GERMAN.replace("Zeile", "Z."), encoding="utf-8")
    translation.catalogue.cache_clear()
    assert _("line {number}", number=1).get("de") == "Z. 1"


def test_a_catalogue_works_where_nothing_can_be_written(german):
    (german.parent / "__pycache__").touch()
    assert _("line {number}", number=1).get("de") == "Zeile 1"
