"""Every message in the code and the templates can be translated, and is, in French."""

import ast
import re
import string
from functools import cache
from pathlib import Path

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

import kg
from kg.core.translation import LANGUAGES, LOCALE

PACKAGE = Path(kg.__file__).parent
MARKERS = {"_", "ngettext", "pgettext"}
# Only a programmer ever reads these.
FOR_PROGRAMMERS = {
    "NeedsBuildError",
    "AssertionError",
    "AttributeError",
    "RuntimeError",
    "UnicodeEncodeError",
}
SHOWN = re.compile(
    r"\w*(Error|Exception|Refused|BadParameter|Damage|Diagnostic)|warn|warning|print"
)
WORDS = re.compile(r"[A-Za-z]{2,}[,:;]? [a-z]{2,}|^ [a-z]{2,} ")


@cache
def messages():
    """The file of each message, by its context and its English."""
    methods = [("**.py", "python"), ("**.html", "jinja2")]
    found = extract_from_dir(PACKAGE, methods, {"**.html": {"silent": "false"}})
    return {(context, text): file for file, _, text, _, context in found}


@cache
def translations(language):
    with (LOCALE / language / "LC_MESSAGES" / "kg.po").open("rb") as file:
        catalogue = read_po(file)
    return {(each.context, each.id): each for each in catalogue if each.id and not each.fuzzy}


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def gaps(text):
    return {
        name for form in forms(text) for _, name, _, _ in string.Formatter().parse(form) if name
    }


@cache
def calls():
    trees = ((path, ast.parse(path.read_text("utf-8"))) for path in sorted(PACKAGE.rglob("*.py")))
    return [
        (f"{path.relative_to(PACKAGE)}:{node.lineno}", name_of(node), node, is_raised)
        for path, tree in trees
        for raised in [{each.exc for each in ast.walk(tree) if isinstance(each, ast.Raise)}]
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        for is_raised in [node in raised]
    ]


def name_of(call):
    return getattr(call.func, "id", getattr(call.func, "attr", ""))


def bare_words(node):
    """The English in an expression that is not inside a message."""
    if isinstance(node, ast.Call) and name_of(node) in MARKERS:
        return [words for gap in node.keywords for words in bare_words(gap.value)]
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return [node.value] if WORDS.search(node.value) else []
    return [words for child in ast.iter_child_nodes(node) for words in bare_words(child)]


def test_every_message_has_a_french_translation():
    french = translations("fr")
    missing = [
        f"{file}: {key[1]!r}"
        for key, file in messages().items()
        if key not in french or not all(forms(french[key].string))
    ]
    assert not missing, "\n".join(["Run `make translations`, and translate:", *missing])


def test_the_french_catalogue_holds_no_message_that_the_code_has_dropped():
    assert set(translations("fr")) - set(messages()) == set()


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_a_translation_has_the_gaps_of_its_message(language):
    translated = [each for each in translations(language).values() if all(forms(each.string))]
    assert [each.id for each in translated if gaps(each.id) != gaps(each.string)] == []


def test_a_message_is_a_literal_whose_gaps_are_all_filled():
    faults = []
    for place, name, call, _ in calls():
        if name in MARKERS and not place.startswith("core/translation.py"):
            texts = call.args[: 1 if name == "_" else 2]
            given = {keyword.arg for keyword in call.keywords}
            if not all(isinstance(text, ast.Constant) for text in texts):
                faults.append(f"{place}: Babel can only extract a literal")
            elif given and None not in given:
                wanted = gaps([text.value for text in texts])
                if wanted - {"count"} != given - {"count"}:
                    faults.append(f"{place}: the gaps are {wanted}, and the values {given}")
    assert not faults, "\n".join(faults)


def test_no_error_warning_or_help_is_left_out_of_the_catalogue():
    faults = []
    for place, name, call, is_raised in calls():
        is_shown = (is_raised or SHOWN.fullmatch(name)) and name not in FOR_PROGRAMMERS
        helps = [keyword.value for keyword in call.keywords if keyword.arg == "help"]
        for node in [call] if is_shown else helps:
            faults += [f"{place}: {words!r}" for words in bare_words(node)]
    assert not faults, "\n".join(["Write these with _():", *faults])
