"""Faults keep their English literal in the graph, and give findings that are wholly French."""

import pyshacl
import pytest
from rdflib.namespace import SH

from kg.services.validation.engine import validate
from kg.services.validation.shapes import DEFAULT_PROFILE, bundled_shapes
from kg.store.transient import open_descriptions, open_files
from kg.subjects.notations.lists import describe_list

FAULTS = {
    ("dewey", "roman"): {
        "character 1: a Dewey number starts with three digits": (
            "(caractère 1 : un indice Dewey commence par trois chiffres)"
        )
    },
    ("dewey", "616.09440"): {
        "A number does not end in 0 after its dot.": "ne finit pas par 0 après le point. Corrigez",
        "After 616, this subdivision is written 009.": "cette subdivision s'écrit 009. Corrigez",
    },
    ("udc", "94(44"): {
        "character 3: this parenthesis is never closed": (
            "(caractère 3 : cette parenthèse n’est jamais fermée)"
        )
    },
    ("udc", "66.95:1 divers"): {
        "character 1: a point usually follows every third digit": "(caractère 1 : on met",
        "character 8: read as a name; if it is a remark, move it to a note": "(caractère 8 : lu",
    },
}


@pytest.mark.parametrize(("scheme", "text"), FAULTS)
def test_each_fault_gives_one_finding_with_its_own_french(scheme, text):
    expected = FAULTS[scheme, text]
    with open_descriptions(describe_list(text.encode(), "list.txt", scheme=scheme)) as snapshot:
        findings = validate(snapshot, rules=[scheme]).findings
        shapes = bundled_shapes(DEFAULT_PROFILE)
        used = list({finding.result.shape.value for finding in findings})
        report = pyshacl.validate(
            snapshot.graph.store, shacl_graph=shapes, use_shapes=used, inplace=True
        )[1]
    assert [finding.value for finding in findings] == list(expected)
    assert len(list(report.objects(None, SH.result))) == len(expected)
    plain = [str(message) for message in report.objects(None, SH.resultMessage)]
    for finding in findings:
        french = expected[finding.value]
        assert finding.value in finding.messages["en"]
        assert finding.value not in finding.messages["fr"]
        assert french in finding.messages["fr"]
        assert any(french in message for message in plain)


def test_a_fault_from_an_earlier_version_is_still_reported(turtle):
    path = turtle(':x skos:notation "1("^^kg:udcNotation ; kg:syntaxError "character 2: bad" .')
    with open_files([path]) as snapshot:
        findings = validate(snapshot, rules=["udc-syntax"]).findings
    [finding] = [each for each in findings if each.value == "character 2: bad"]
    assert "(character 2: bad)" in finding.messages["fr"]
