"""What the services tell a person comes out wholly in French."""

import io
import pickle

import pyoxigraph as ox
import pytest
from jinja2 import Environment, PackageLoader

from kg.core.errors import InputError
from kg.core.translation import Message, translate
from kg.services.concepts.view import concept_view
from kg.services.export.writing import export
from kg.services.reconciliation import service
from kg.services.sparql.query import Query, QueryError, evaluate
from kg.services.validation.baseline import read_baseline
from kg.services.validation.engine import validate
from kg.services.validation.formats import totals
from kg.services.validation.report import Report
from kg.store.transient import open_files
from tests.conftest import PREFIXES

VOCABULARY = """
:art a skos:Concept ; skos:prefLabel "Art"@fr .
:fresco a skos:Concept ; skos:prefLabel "Fresque"@fr ; skos:broader :art .
"""


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory):
    path = tmp_path_factory.mktemp("french") / "vocabulary.ttl"
    path.write_text(PREFIXES + VOCABULARY, encoding="utf-8")
    with open_files([path]) as snapshot:
        yield snapshot


@pytest.mark.parametrize(
    ("query", "french"),
    [
        ("ASK { ?s }", "Erreur de syntaxe à la ligne 1, colonne 11, près de « ASK { ?s } »."),
        ("ASK { ?s foaf:name ?o }", " » : un préfixe n’est pas déclaré."),
        ("SELECT ?s ?s { ?s ?p ?o }", " » : une variable figure deux fois dans le SELECT."),
        ("ASK { FILTER (<urn:f>(1)) }", "évaluée : la fonction <urn:f> n’est pas prise en charge."),
        ("ASK { ?s a/a ?o {| a ?b |} }", "« Reifiers are not allowed on property paths »."),
    ],
)
def test_a_query_error_is_still_translatable_when_a_worker_has_sent_it(query, french):
    with pytest.raises(QueryError) as raised:
        evaluate(ox.Store(), Query(query))
    assert translate(pickle.loads(pickle.dumps(raised.value)), "fr").endswith(french)


def test_the_totals_are_a_message_until_a_language_is_given():
    report = Report([], {}, "2019-05", known=1200)
    assert totals(report).endswith("Profile: 2019-05. Already in the baseline: 1,200.")
    assert translate(totals(report), "fr") == totals(report, "fr")
    assert totals(report, "fr").endswith("Déjà dans le rapport de référence : 1200.")


def test_a_wrong_baseline(turtle):
    with pytest.raises(InputError) as raised:
        read_baseline(turtle(":a :b :c ."))
    assert translate(raised.value, "fr").endswith(
        "ou `--format turtle` (ce fichier ne contient aucun sh:ValidationReport)"
    )


def test_pyshacls_english_is_only_a_quoted_detail(snapshot, turtle):
    shapes = turtle(
        """@prefix sh: <http://www.w3.org/ns/shacl#> .
        :mine sh:targetClass skos:Concept ; sh:property [ sh:path skos:note ; sh:minCount "x" ] ."""
    )
    with pytest.raises(InputError) as raised:
        validate(snapshot, shapes=[shapes], rules=["mine"])
    french = translate(raised.value, "fr")
    assert "forme mine : forme SHACL inutilisable (détail technique : « " in french


def test_an_unknown_domain_in_an_export(snapshot):
    with pytest.raises(InputError) as raised:
        export(snapshot, io.BytesIO(), domains=["999"])
    assert translate(raised.value, "fr").startswith("« 999 » n’est pas un code de domaine")


def test_the_words_of_the_reconciliation_service(snapshot):
    assert service.properties("fr")[0].name == "Code de domaine (enregistré, sinon déduit)"
    [found] = service.suggest_entities(snapshot, "Fresque", "heading", 0, "fr").result
    assert found.notable[0].name == "Toute vedette"
    templates = Environment(loader=PackageLoader("kg.services.reconciliation", "."))
    card = templates.get_template("preview.html").render(
        concept=concept_view(snapshot, found.id), _=lambda text: Message(text, {}).get("fr")
    )
    assert "<em>Termes génériques :</em> Art" in card
