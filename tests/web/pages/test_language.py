import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest
from babel.messages.extract import extract_from_dir

import kg.web.pages
from kg.core import knowledge
from kg.core.errors import InputError
from kg.core.translation import LOCALE, _
from kg.services.sparql.stored import stored_queries
from kg.store.index.entries import ConceptKind, NameRole
from kg.subjects.domains.coding import CONFIDENCES
from kg.subjects.rvm.judgement import Verdict
from kg.web.pages.language import Wording
from kg.web.pages.templating import templates


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("kinds", list(ConceptKind)),
        ("matches", list(NameRole)),
        ("confidences", CONFIDENCES),
        ("verdicts", get_args(Verdict)),
        ("parameters", [name for query in stored_queries().values() for name in query.parameters]),
    ],
)
def test_every_value_of_the_core_has_its_words(table, names):
    assert set(names) <= set(getattr(templates("fr").globals["names"], table))


def test_french_typography():
    folder = Path(kg.web.pages.__file__).parent
    found = list(extract_from_dir(folder, [("**.html", "jinja2")]))
    assert len(found) > 250
    words = templates("fr").globals
    for _file, _line, text, _comments, context in found:
        if isinstance(text, tuple):
            french = words["ngettext"](*text, 2)
        else:
            french = words["pgettext"](context or "", text)
        assert not re.search("['\"]| [:;?!»]|« ", french)
    nothing = words["_"]("Nothing was found for “{text}”.", text="l'or : 1")
    assert nothing == "Aucun résultat pour «\u00a0l'or : 1\u00a0»."
    headings = "{count:,} heading", "{count:,} headings"
    assert [words["ngettext"](*headings, n) for n in (0, 2, 5000)] == [
        "0 vedette",
        "2 vedettes",
        "5\u202f000 vedettes",
    ]
    assert templates("en").globals["ngettext"](*headings, 0) == "0 headings"
    assert Wording("fr").date("2019-05-01T10:00:00") == "1er mai 2019"
    assert Wording("en").date("2019-05-01") == "1 May 2019"
    assert Wording("fr").date("vers 1990") == "vers 1990"


def test_an_error_is_spaced_but_not_the_data_that_it_quotes():
    error = InputError("a ?b", _("“{name}” holds no record.", name="c : d"))
    assert Wording("fr").say(error) == "a ?b\u00a0: «\u00a0c : d\u00a0» ne contient aucune notice."


def test_errors_are_wholly_in_french(reader):
    reader.cookies.set("kg-lang", "fr")
    for page, expected in [
        (reader.page("/resource"), "uri : ce paramètre est obligatoire"),
        (reader.submit("/index", q="a"), "Cette adresse n’accepte pas cette méthode HTTP."),
        (reader.submit("/workbench/reform", q="a"), "Choisissez d’abord un fichier."),
    ]:
        assert page.text("//*[@role='alert']") == expected
        assert not page.all("//main//*[@lang='en']")


@pytest.mark.parametrize(
    ("header", "language"),
    [
        ("", "fr"),
        ("*", "fr"),
        ("fr-CA,fr;q=0.9,en;q=0.8", "fr"),
        ("fr;q=0.3, EN-gb", "en"),
        ("de,fr;q=0.2", "fr"),
        ("fr;q=0,de", "en"),
        ("en;q=banana,,;", "fr"),
    ],
)
def test_accept_language(reader, header, language):
    page = reader.get("/workbench", headers={"Accept-Language": header})
    assert page.headers["content-language"] == language


def test_the_switch_keeps_the_page_and_persists(reader):
    [switch] = reader.page("/search", q="jazz").all("//a[@class='language']/@href")
    french = reader.page("/search" + switch)
    assert french.text("//h1") == "Recherche"
    assert french.all("//input[@name='q']/@value") == ["jazz"]
    assert french.response.headers["cache-control"] == "no-store"
    later = reader.page("/")
    assert later.all("/html/@lang") == ["fr"]
    assert {"Accept-Language", "Cookie"} <= set(later.response.headers["vary"].split(", "))


BRAZILIAN = """
msgid ""
msgstr "Content-Type: text/plain; charset=utf-8\\n"

msgctxt "page"
msgid "Workbench"
msgstr "Oficina"
"""
VISIT = """
from fastapi.testclient import TestClient
from kg.store.transient import open_sample
from kg.web.app import create_app

with open_sample() as snapshot:
    client = TestClient(create_app(snapshot), headers={"Accept-Language": "de, pt;q=0.5"})
    for path in ("/", "/index", "/query", "/workbench/rvm", "/domain/780", "/sample/jazz"):
        print(client.get(path, headers={"Accept": "text/html"}).raise_for_status().text)
    print(client.get("/api/rvm/choices?lang=pt_BR").raise_for_status().text)
    print(client.get("/workbench?lang=en").text)
"""


def test_a_catalogue_is_all_that_a_new_language_needs(tmp_path):
    package = LOCALE.parents[1]
    shutil.copytree(package, tmp_path / "kg")
    for folder in (knowledge.ONTOLOGIES, knowledge.QUERIES, knowledge.SHAPES):
        (tmp_path / folder.name).symlink_to(folder)
    catalogue = tmp_path / "kg" / LOCALE.relative_to(package) / "pt_BR/LC_MESSAGES/kg.po"
    catalogue.parent.mkdir(parents=True)
    catalogue.write_text(BRAZILIAN)
    pages = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-c", VISIT],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        cwd=tmp_path,
        encoding="utf-8",
    )
    assert pages.count('<html lang="pt-BR">') == 6
    assert all(f">{name}</a>" in pages for name in ("English", "Français", "Português (Brasil)"))
    assert ">Oficina</a>" in pages and ">Alphabetical index</h1>" in pages
