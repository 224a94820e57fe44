import random

import pytest

from kg.services.validation.engine import validate
from kg.store.transient import open_descriptions
from kg.subjects.notations.lists import describe_list
from kg.subjects.notations.schemes import concept_iri
from kg.subjects.udc.order import shelve

PREFIXES = """
PREFIX kg: <https://rameau-kg.example/def/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
"""
CODES = {
    "udc": {
        **{"629.22": "620", "004.4": "621", "681.3.06": "621", "159.92": "150", "133": "130"},
        **{"81": "400", "811.111": "400", "81'37": "401", "81'37(44)": "400", "802.0": "400"},
        **{"82": "801", "82.09": "801", "82-1/9": "801", '82-31"19"': "800", "821.111(73)": "800"},
        **{"820": "800", "39": "391", "39(6)": "390", "615.3": "615", "615.8": "610"},
        **{"94": "900", "94(44)": "944", "944.04": "944", "94(460)": "940", "981": "950"},
        **{"94(44+81)": "944 950", "94(37)": "930", "929(44)": "900", "(44)94": "944"},
        **{"91": "910", "913(44)": "912", "914.4": "912", "908(47)": "914 915", "(81)": "915"},
        **{"[32:94](44)": "320 944", "94:32(44)": "320 900", "53/54": "530 540"},
        **{"323.1(=924)": "320 390", "37-053.2": "305 370", '7"-04"': "700 930"},
        **{"53(03)=111": "530", "(038)": "020", "=111": "400", '"19"': "900"},
        **{"621.3": "620", "621.39": "620", "621.39:681.3": "620 621", "681.3": "621"},
        **{"616.9": "610", "616.91/.93": "610", "616.91": "610", "1Platon": "100"},
        **{"94(44": "", "-52": ""},
    },
    "bhap": {
        **{"11": "100", "13": "100 500", "15": "100", "1(09):18": "100 320", "188": "100 340"},
        **{'1"-0397"Pla7Leg': "100 930", '1"06/15"Pla': "100", '1"1962"Sea7Word': "100"},
        **{"11 TLA 10": "100", "11 TLA 9": "100", '1"-03"(09)': "100 930"},
    },
}


@pytest.fixture(scope="module")
def snapshot():
    lists = [
        describe_list("\n".join(CODES[scheme]).encode(), "list.txt", scheme=scheme)
        for scheme in CODES
    ]
    with open_descriptions([each for part in lists for each in part]) as snapshot:
        yield snapshot


@pytest.fixture
def ask(snapshot):
    def values(pattern, text, scheme="udc", order="?x"):
        query = f"{PREFIXES} SELECT ?x WHERE {{ {pattern} }} ORDER BY {order}"
        return [row[0].value for row in snapshot.graph.select(query, it=concept_iri(text, scheme))]

    return values


@pytest.mark.parametrize(("scheme", "text"), [(s, text) for s in CODES for text in CODES[s]])
def test_domains_each_with_a_reason(ask, scheme, text):
    codes = CODES[scheme][text].split()
    assert ask("$it kg:code ?x", text, scheme) == codes
    reasons = "$it kg:reason [ kg:forCode ?x ; kg:rule/rdfs:label [] ; kg:why [] ; kg:support [] ]"
    assert sorted(set(ask(reasons, text, scheme))) == codes


@pytest.mark.parametrize("scheme", CODES)
def test_order_by_gives_the_shelf(snapshot, scheme):
    query = f"""{PREFIXES} SELECT ?notation WHERE {{
        ?it a kg:Notation ; skos:notation ?notation ; kg:sortKey ?key
        FILTER (DATATYPE(?notation) = kg:{scheme}Notation) }} ORDER BY ?key"""
    texts = random.Random(1).sample(list(CODES[scheme]), len(CODES[scheme]))
    assert [row[0].value for row in snapshot.graph.select(query)] == [
        text for text, _ in shelve(texts, scheme)
    ]


def test_components_are_ordered(ask):
    pattern = "$it kg:component [ kg:position ?n ; kg:text ?x ]"
    assert ask(pattern, "[32:94](44)", order="?n") == ["[", "32", ":", "94", "]", "(44)"]


@pytest.mark.parametrize(
    ("scheme", "text", "broader"),
    [
        ("udc", "621.3", ["62"]),
        ("udc", "621.39", ["621.3"]),
        ("udc", "621.39:681.3", ["621.39", "681.3"]),
        ("udc", "616.91/.93", ["616.9"]),
        ("udc", "53/54", ["5"]),
        ("udc", "94(44)", ["94"]),
        ("udc", "81'37(44)", ["81'37"]),
        ("bhap", '1"-0397"Pla7Leg', ['1"-0397"Pla7']),
        ("bhap", "11 TLA 9", ["11"]),
        ("bhap", "11", ["1"]),
    ],
)
def test_broader_is_the_nearest_known(ask, scheme, text, broader):
    assert ask("$it skos:broader/skos:notation ?x", text, scheme) == broader


def test_components_name_places_and_people(ask):
    labels = "$it kg:component/kg:denotes/skos:prefLabel ?x"
    assert "Brésil" in ask(labels, "981")
    assert "Brésil" in ask(labels, "94(44+81)")
    assert "Platon" in ask(labels, '1"06/15"Pla', "bhap")
    assert ask("$it kg:component/kg:name ?x", "1Platon") == ["Platon"]
    assert ask("$it kg:component/(kg:firstYear|kg:lastYear) ?x", '7"-04"') == ["-499", "-400"]


def test_spellings_share_an_iri():
    assert concept_iri("94 (44) «19»", "udc") == concept_iri('94(44)"19"', "udc")
    assert concept_iri("1334", "bhap") == concept_iri("133.4", "bhap")
    assert concept_iri("91(4*A1 Paris)", "udc") != concept_iri("91(4*A1Paris)", "udc")
    assert concept_iri("11", "bhap") != concept_iri("11", "udc")


def test_only_the_bad_notation_is_reported(snapshot):
    [finding] = validate(snapshot).findings
    assert finding.rule == "udc-syntax"
    assert "character 3" in finding.messages["en"]
