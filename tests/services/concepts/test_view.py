from kg.core.namespaces import DOMAIN, KG
from kg.services.concepts.view import concept_statements, concept_view
from tests.services.search.fixtures import EX, FRANCE, HORSES, labels


def get(client, route, uri, **params):
    return client.get(f"/api/concept{route}", params={"uri": uri, **params})


def test_a_concept(client):
    concept = get(client, "", EX + "musique").json()
    assert (concept["label"], concept["kind"]) == ("Musique", "topic")
    assert concept["variants"] == [{"text": "Art musical", "lang": "fr"}]
    assert concept["notes"] == [{"kind": "scopeNote", "text": "L'art des sons", "lang": "fr"}]
    assert [code["label"] for code in concept["codes"]["recorded"]] == ["Musique"]
    lcsh = {"relation": "closeMatch", "id": "http://id.loc.gov/authorities/subjects/sh1"}
    assert lcsh in concept["alignments"]


def test_links_are_seen_from_both_ends_and_beyond_the_loaded_data(library):
    narrower = concept_view(library, EX + "musique").narrower.items
    assert labels(narrower) == ["Chant", "Études (musique)", "Musique sacrée", "Œuvres musicales"]
    assert [entry.kind for entry in narrower[:2]] == ["absent", "topic"]
    assert labels(concept_view(library, EX + "oeuvres").broader) == ["Musique"]
    assert labels(concept_view(library, EX + "danse").related) == ["Musique"]
    assert concept_view(library, EX + "lost") is None


def test_hierarchy_route(client):
    paths = get(client, "/hierarchy", EX + "zarbo").json()["paths"]
    assert [labels(path) for path in paths] == [
        ["Musique", "Études (musique)"],
        ["Musique", "Œuvres musicales"],
    ]
    page = get(client, "/hierarchy", EX + "musique", limit=1, offset=2).json()["narrower"]
    assert (labels(page["items"]), page["total"]) == (["Musique sacrée"], 4)


def test_inferred_codes_have_reasons(client):
    codes = get(client, "/codes", EX + "zarbo", lang="en").json()
    [code] = codes["inferred"]
    assert (codes["recorded"], code["code"], code["label"]) == ([], "780", "Music")
    assert codes["confidence"] in ("high", "medium", "low")
    reason = code["reasons"][0]
    assert reason["why"] and reason["rule"] and reason["rule_label"]
    assert "Œuvres musicales" in labels(reason["support"])
    french = get(client, "/codes", EX + "zarbo").json()["inferred"][0]["reasons"][0]
    assert french["why"] != reason["why"]


def test_a_code_outside_the_frame_is_shown_without_a_domain(library):
    recorded = concept_view(library, EX + "danse").codes.recorded
    assert [(code.code, code.domain) for code in recorded] == [
        ("523", None),
        ("793", DOMAIN["793"].value),
    ]


def test_identifiers_and_spellings(library):
    horses = concept_view(library, "ark:/12148/cb100000011")
    assert (horses.id, {each.kind: each.value for each in horses.identifiers}) == (
        HORSES,
        {"ark": "ark:/12148/cb100000011", "bnf": "10000001", "ppn": "02700001X", "local": "1914"},
    )
    assert concept_view(library, FRANCE.replace("https", "http")).id == FRANCE


def test_a_merged_concept_names_its_successor(client):
    merged = get(client, "", EX + "second").json()
    assert (merged["deprecated"], labels(merged["successors"])) == (True, ["Danse"])
    gone = get(client, "", "ark:/12148/cb10000009z")
    assert (gone.status_code, HORSES in gone.json()["detail"]) == (404, True)


def test_a_domain_and_a_term(library):
    music = concept_view(library, DOMAIN["780"].value, lang="en")
    assert (music.label, music.kind, music.broader[0].notation) == ("Music", "domain", "700")
    term = concept_view(library, KG.recordedCode.value, lang="en")
    assert term.kind == "term"
    assert [(note.kind, note.lang) for note in term.notes] == [("comment", "en")]
    assert term.label in [each.value for each in concept_statements(library, term.id)]


def test_domains_with_counts(client):
    domains = {domain["code"]: domain for domain in client.get("/api/domains").json()}
    assert (len(domains), list(domains)) == (64, sorted(domains))
    music = domains["780"]
    assert [music[key] for key in ("count", "recorded", "inferred", "broader")] == [5, 4, 1, "700"]


def test_unknown_and_malformed_iris(client):
    for route in ("", "/hierarchy", "/codes"):
        for uri in (EX + "nothing", "> } UNION { ?s ?p ?o", ""):
            assert get(client, route, uri).status_code == 404
