"""One language for a whole run, from `--lang` or `KG_LANG`."""

import logging
import subprocess
import sys

import pytest
import typer.main

from kg.cli.main import app
from kg.core.errors import InputError
from kg.core.translation import _

SAMPLE_IN_FRENCH = "Aucun fichier indiqué et aucun entrepôt dans kg-store"


@pytest.fixture(autouse=True)
def no_language(monkeypatch):
    monkeypatch.delenv("KG_LANG", raising=False)


def command_lines(command, words=()):
    yield words
    for word, child in getattr(command, "commands", {}).items():
        yield from command_lines(child, (*words, word))


@pytest.mark.parametrize("words", list(command_lines(typer.main.get_command(app))), ids=" ".join)
def test_every_help_is_translated(kg, words):
    french, english = kg(*words, "--help", "--lang", "fr"), kg(*words, "--help")
    assert (french.status, english.status) == (0, 0)
    assert french.out.startswith("Utilisation : kg") and english.out.startswith("Usage: kg")
    assert english.out.count("--lang") == 1
    left = ("Options:", "default", "required", "env var", " the ", "The ", " this ")
    assert [text for text in left if text in french.out] == []


@pytest.mark.parametrize(
    "arguments",
    [
        "--lang fr udc build --class 94",
        "udc --lang fr build --class 94",
        "udc build --lang=fr --class 94",
        "udc build --lang en --class 94 --lang fr",
    ],
)
def test_the_option_goes_anywhere(kg, arguments):
    assert kg(*arguments.split(), "--format", "json").json[0]["caption"] == "Histoire"


def test_the_option_comes_before_the_variable_and_the_system_has_no_say(kg, monkeypatch):
    monkeypatch.setenv("LANG", "fr_FR.UTF-8")
    assert kg("load").err.startswith("Usage:")
    monkeypatch.setenv("KG_LANG", "fr")
    assert kg("load").err.startswith("Utilisation :")
    assert kg("load", "--lang", "en").err.startswith("Usage:")


def test_an_unknown_language_is_refused(kg, monkeypatch):
    run = kg("udc", "parse", "94", "--lang", "xx")
    assert run.status == 2 and "Invalid value for '--lang'" in run.err
    monkeypatch.setenv("KG_LANG", "xx")
    run = kg("udc", "parse", "94")
    assert run.status == 2 and run.err.startswith("kg: KG_LANG: 'xx' is not one of en, fr")
    assert kg("udc", "parse", "94", "--lang", "fr").status == 0


def test_what_follows_two_hyphens_is_no_option(kg):
    assert "Numbers: 2" in kg("dewey", "analyse", "--", "--lang", "fr").err


@pytest.mark.parametrize(
    ("arguments", "ending"),
    [
        ("lod", "Erreur : La commande 'lod' n’existe pas. Vouliez-vous dire 'load', 'unload' ?"),
        ("load --zzz", "Erreur : L’option --zzz n’existe pas"),
        ("load --rules nowhere", " : Le dossier 'nowhere' n’existe pas."),
        ("load", "Erreur : Valeur incorrecte : indiquez un fichier à charger, ou --rebuild pour"),
        ("dewey build 700", "Erreur : Il manque l’option '--area'."),
        ("evaluate --folds 1", "pour '--folds' : 1 est hors de l’intervalle 2<=x<=100."),
        ("diff a b --format x", "'x' ne fait pas partie des valeurs admises : 'text', 'json'"),
        ("udc sort -f absent.txt", "kg : absent.txt : aucun fichier ni dossier de ce nom"),
        ("query -q zzz", "kg : zzz : ce n’est ni une requête, ni un fichier"),
    ],
)
def test_errors_are_translated(kg, arguments, ending):
    run = kg(*arguments.split(), "--lang", "fr")
    assert (run.status, run.out) == (2, "")
    assert ending in run.err.splitlines()[-1]


def test_a_system_error_keeps_its_english(kg):
    run = kg("udc", "sort", "-f", "absent.txt")
    assert run.err == "kg: [Errno 2] No such file or directory: 'absent.txt'\n"


def test_text_is_translated_but_not_the_words_that_programs_read(kg):
    text = kg("code", "Jazz", "--lang", "fr")
    assert text.out.startswith("Jazz : 780 (confiance ") and SAMPLE_IN_FRENCH in text.err
    [english], [french] = (
        kg("code", "Jazz", "--format", "json", "--lang", lang).json for lang in ("en", "fr")
    )
    assert french["why"] != english["why"]
    assert french | {"why": ""} == english | {"why": ""}


def test_what_a_lower_layer_logs_or_reports_is_translated(kg, turtle, monkeypatch):
    from kg.store.store import Store

    problem = InputError("a.ttl", _("this snapshot is closed"), _("line {number}", number=3))
    load = Store.load

    def load_with_a_problem(*arguments, **options):
        logging.getLogger("kg.tables").warning(problem)
        report = load(*arguments, **options)
        report.problems.append(problem)
        return report

    monkeypatch.setattr(Store, "load", load_with_a_problem)
    run = kg("load", turtle(':a skos:prefLabel "Art"@fr .'), "--format", "json", "--lang", "fr")
    assert run.err.count("a.ttl, ligne 3 : cet instantané est fermé\n") == 1
    assert run.json[0]["problems"] == [
        {"source": "a.ttl", "cause": "cet instantané est fermé", "place": "ligne 3"}
    ]


@pytest.mark.parametrize(("arguments", "modules"), [("--help", []), ("udc parse 94", ["udc"])])
def test_english_loads_no_catalogue_and_only_the_command_that_is_run(arguments, modules):
    script = """if True:
        import atexit, sys
        from kg.cli.main import main
        from kg.core.translation import catalogue
        atexit.register(lambda: print(catalogue.cache_info().misses, *sys.modules, file=sys.stderr))
        main()
    """
    command = [sys.executable, "-c", script, *arguments.split()]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    catalogues, *loaded = run.stderr.split()
    assert catalogues == "0" and "babel" not in loaded
    prefix = "kg.cli.commands."
    assert [name.removeprefix(prefix) for name in loaded if name.startswith(prefix)] == modules
