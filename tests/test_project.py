"""The docs, the ontology and the public API keep up with the code."""

import doctest
import importlib
import pkgutil
import re
import shlex
from collections import Counter
from pathlib import Path

import pyoxigraph as ox
import pytest
import typer.main

import kg as package
from kg.cli.main import app
from kg.core import knowledge
from kg.core.namespaces import KG, RDF, RDFS
from kg.services.validation.shapes import PROFILES, bundled_shapes, rules_of
from kg.web.app import create_app

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text() for path in [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md"))]}
DOCS = "\n".join(PAGES.values())


def commands(command, name):
    if not hasattr(command, "commands"):
        yield name, command
        return
    for word, child in command.commands.items():
        yield from commands(child, f"{name} {word}")


@pytest.mark.parametrize("name", COMMANDS := dict(commands(typer.main.get_command(app), "kg")))
def test_each_option_is_on_a_page_about_its_command(name):
    pages = "\n".join(text for text in PAGES.values() if name in text)
    flags = [max(parameter.opts, key=len) for parameter in COMMANDS[name].params]
    assert pages
    assert [flag for flag in flags if flag.startswith("--") and flag not in pages] == []


def test_each_route_is_documented():
    with package.open_sample() as snapshot:
        paths = create_app(snapshot).openapi()["paths"]
    fixed_parts = ([part.strip("/") for part in re.split(r"\{\w+\}", path)] for path in paths)
    assert [parts for parts in fixed_parts if not all(part in DOCS for part in parts)] == []


def test_each_shape_is_documented():
    names = {rule.name for profile in PROFILES for rule in rules_of(bundled_shapes(profile))}
    assert sorted(name for name in names if name not in DOCS) == []


def test_links_between_pages_lead_somewhere():
    broken = [
        (page.name, target)
        for page, text in PAGES.items()
        for target in re.findall(r"\]\(([\w./-]+)(?:#[^)]*)?\)", re.sub("`.*?`", "", text))
        if not (page.parent / target).exists()
    ]
    assert broken == []


def test_the_files_that_the_docs_point_to_exist():
    named = set(re.findall(r"`((?:kg|tests|queries|shapes|ontologies)/[\w./-]*)`", DOCS))
    assert len(named) > 20
    assert sorted(name for name in named if not (ROOT / name).exists()) == []


def test_no_two_public_classes_share_a_name():
    sources = (path.read_text() for path in (ROOT / "kg").rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert [name for name, count in names.items() if count > 1] == []


def test_each_term_in_the_graph_is_described_in_both_languages(sample_terms):
    described = {}
    for path in (knowledge.ONTOLOGIES / "terms").glob("*.ttl"):
        for quad in ox.parse(path=path):
            if quad.predicate in (RDFS.label, RDFS.comment):
                described.setdefault(quad.subject, []).append(quad.object.language)
    terms = sample_terms | described.keys()
    wanted = ["en", "en", "fr", "fr"]
    assert sorted(term.value for term in terms if sorted(described.get(term, [])) != wanted) == []


@pytest.fixture
def sample_terms():
    cases = sorted((ROOT / "tests" / "shapes").glob("*/invalid.*"))
    with package.open_files([knowledge.SAMPLE, *cases]) as snapshot:
        used = {q.object if q.predicate == RDF.type else q.predicate for q in snapshot.graph.store}
    return {term for term in used if term.value.startswith(KG.iri)}


def test_the_public_names_exist_and_are_documented():
    page = PAGES[ROOT / "docs" / "python.md"]
    assert all(callable(getattr(package, name)) for name in package.__all__)
    assert [name for name in package.__all__ if name not in page] == []


def test_the_examples_in_the_docs_and_docstrings_run():
    results = [doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False)]
    for module in pkgutil.walk_packages(package.__path__, "kg."):
        if module.name != "kg.__main__":
            results.append(doctest.testmod(importlib.import_module(module.name)))
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


def test_the_ci_guide_passes_known_findings_and_fails_new_ones(kg, turtle, tmp_path):
    def run_all(lines):
        statuses = []
        for arguments, _, output in (line.partition(" > ") for line in lines):
            run = kg(*shlex.split(arguments))
            statuses.append(run.status)
            (tmp_path / (output or "log")).write_text(run.out)
        return statuses

    guide = PAGES[ROOT / "docs" / "guide-ci.md"]
    baseline, *jobs = re.findall(r"kg (validate vocabulary/.*)", guide)
    (tmp_path / "vocabulary").mkdir()
    turtle(':a skos:prefLabel "Art"@fr ; dcterms:isPartOf scheme:r166 .', "vocabulary/old.ttl")
    assert run_all([baseline, *jobs]) == [0, 0, 0, 0, 0]
    turtle(':b skos:prefLabel "Jazz"@fr ; dcterms:isPartOf scheme:r166 .', "vocabulary/new.ttl")
    assert run_all(jobs) == [0, 1, 0, 1]
