import re
import string
from pathlib import Path
from typing import get_args

import pytest

import kg.web.pages
from kg.services.sparql.stored import stored_queries
from kg.store.index.entries import ConceptKind, NameRole
from kg.subjects.domains.coding import CONFIDENCES
from kg.subjects.rvm.judgement import Verdict
from kg.web.pages.language import accepted_language, catalogue, wording

SOURCES = [
    path.read_text(encoding="utf-8")
    for path in Path(kg.web.pages.__file__).parent.rglob("*")
    if path.suffix in (".html", ".py")
]
KEYS = {re.sub(r"\.(one|other)$", "", key) for key in catalogue("fr")} | {"code.one"}


def gaps(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def test_both_languages_have_every_string_with_the_same_gaps():
    french, english = catalogue("fr"), catalogue("en")
    assert all(french.values()) and all(english.values())
    assert {key: gaps(text) for key, text in french.items()} == {
        key: gaps(text) for key, text in english.items()
    }


def test_every_string_that_a_page_names_exists():
    named = re.compile(r"""\b(?:t|say)\(["']([a-z_.]+[a-z])["']""")
    used = {key for source in SOURCES for key in named.findall(source)}
    assert len(used) > 150
    assert used - KEYS == set()


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("kind", list(ConceptKind)),
        ("matched", list(NameRole)),
        ("confidence", CONFIDENCES),
        ("verdict", get_args(Verdict)),
        ("parameter", [name for query in stored_queries().values() for name in query.parameters]),
    ],
)
def test_every_value_of_the_core_has_its_words(table, names):
    assert {f"{table}.{name}" for name in names} - KEYS == set()


def test_french_typography():
    say = wording("fr")
    assert not [text for text in catalogue("fr").values() if re.search("['\"]| [:;?!»]|« ", text)]
    assert say("search.nothing", text="l'or : 1") == "Aucun résultat pour «\u00a0l'or : 1\u00a0»."
    assert [say("index.count", count=n) for n in (0, 2, 5000)] == [
        "0 vedette",
        "2 vedettes",
        "5\u202f000 vedettes",
    ]
    assert wording("en")("index.count", count=0) == "0 headings"
    assert say.date("2019-05-01T10:00:00") == "1er mai 2019"
    assert say.date("vers 1990") == "vers 1990"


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
def test_accept_language(header, language):
    assert accepted_language(header) == language


def test_the_switch_keeps_the_page_and_persists(reader):
    [switch] = reader.page("/search", q="jazz").all("//a[@class='language']/@href")
    french = reader.page("/search" + switch)
    assert french.text("//h1") == "Recherche"
    assert french.all("//input[@name='q']/@value") == ["jazz"]
    assert french.response.headers["cache-control"] == "no-store"
    later = reader.page("/")
    assert later.all("/html/@lang") == ["fr"]
    assert {"Accept-Language", "Cookie"} <= set(later.response.headers["vary"].split(", "))
