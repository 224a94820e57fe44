"""Real faults come out wholly in French, whichever library meets them."""

import gzip
import logging

import pytest

from kg.core.causes import library_cause
from kg.core.errors import InputError
from kg.core.translation import translate
from kg.formats.tables.reading import read_column
from kg.store.loading import FileReader
from kg.store.options import ReadOptions, ReadReport
from tests.formats.marc.samples import collection, iso, xml

TRIPLE = b"<a:s> <a:p> <a:o> .\n"
TURTLE = b"@prefix a: <a:> .\n"
RECORD = iso("001 1", "200 1# $aTitre", "606 ## $aArt")
RDF = b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
FAULTS = [
    (RECORD + RECORD[:50], "f, notice 2 : la notice est tronquée"),
    (
        collection(xml("001 1").replace("</controlfield>", "</x>")).replace("\n", "").encode(),
        "f, notice 1 (ligne 1) : le XML est mal formé : la balise controlfield est fermée par x",
    ),
    (
        TURTLE + b"b:s a:p a:o .",
        "f, ligne 2 : erreur de syntaxe (le préfixe b: n’a pas été déclaré)",
    ),
    (
        TURTLE + b"a:s a:p <a:b c> .",
        "f, ligne 2 : <a:b c> est invalide (caractère interdit dans un IRI : ' ')",
    ),
    (TRIPLE + b'<a:s> <a:p> "x', "f, ligne 2 : erreur de syntaxe (le fichier s’arrête trop tôt)"),
    (RDF, "f, ligne 1 : le XML est mal formé : le document s’arrête trop tôt"),
    (
        gzip.compress(TRIPLE)[:-9],
        "f : le fichier est endommagé ou tronqué (les données compressées s’arrêtent trop tôt)",
    ),
]


@pytest.mark.parametrize(("data", "french"), FAULTS, ids=range(len(FAULTS)))
def test_a_fault_in_a_loaded_file(data, french, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError) as caught:
        for document in FileReader(ReadOptions(strict=True), ReadReport()).read(["f"]):
            list(document.items)
    assert translate(caught.value, "fr") == french


def test_an_unlisted_message_is_unchanged_in_english_and_quoted_in_french():
    cause = library_cause(ValueError("odd {text}"))
    assert (cause, cause.fr) == ("odd {text}", "détail technique : « odd {text} »")


def test_the_headers_of_a_missing_column():
    with pytest.raises(InputError) as caught:
        read_column(b"a;b\n1;2\n", "f", headers=["vedette", "terme"])
    assert translate(caught.value, "fr").startswith(
        "f, ligne 1 : il faut une colonne intitulée « vedette » ou « terme », "
        "or le fichier donne « a », « b » ;"
    )


def test_a_log_handler_can_translate_what_was_skipped(caplog):
    with caplog.at_level(logging.WARNING, "kg.tables"):
        read_column(b"id;vedette\n100%;\n", "f", headers=["vedette"])
    [record] = caplog.records
    assert (record.name, record.args) == ("kg.tables", ())
    assert translate(record.msg, "fr") == (
        "f, ligne 2 : la lecture a ignoré une ligne sans valeur dans la colonne : '100%;'"
    )
