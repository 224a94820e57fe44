import re

import pytest

from kg.core import knowledge
from kg.core.errors import InputError
from kg.core.translation import translate
from kg.store.transient import open_descriptions, open_files
from kg.subjects.domains import rules
from kg.subjects.domains.coder import Coder
from kg.subjects.domains.proposals import propose_codes

PREFIXES = """
PREFIX has: <https://rameau-kg.example/has/>
PREFIX word: <https://rameau-kg.example/word/>
"""
LOCAL_RULE = f"""# why@en: local topic '{{cue}}'
{PREFIXES}
SELECT ?heading ("944" AS ?code) (10 AS ?weight) ?cue
WHERE {{ ?heading has:head ?cue . ?cue a word:Local }}
"""
LOCAL_WORDS = """@prefix word: <https://rameau-kg.example/word/> .
[] a word:Noun, word:Local ; word:codes "391" ; word:entries "ducasse" .
"""


@pytest.fixture
def folder(tmp_path):
    def write(**files):
        (tmp_path / "mine").mkdir(exist_ok=True)
        for name, text in files.items():
            (tmp_path / "mine" / name.replace("_", ".")).write_text(text, encoding="utf-8")
        return tmp_path / "mine"

    return write


def test_every_rule_is_titled_and_worded_in_both_languages():
    for rule in rules.bundled_rules():
        assert "# title@fr:" in rule.query and "# title@en:" in rule.query, rule.name
        assert ("# why@fr:" in rule.query) == ("# why@en:" in rule.query), rule.name
        assert rule.whys or rule.form is not rules.Form.VOTE, rule.name
        for blank in re.findall(r"\{(\w+)\}", " ".join(rule.whys.values())):
            assert f"?{blank}" in rule.query, rule.name
    assert len(rules.bundled_rules()) == len(list((knowledge.QUERIES / "rules").glob("*.rq")))


def test_every_section_of_the_memento_has_a_rule():
    cited = {rule.section[:3] for rule in rules.bundled_rules()}
    sections = "1.1 1.3 1.4 2.1 2.2 3.1 3.2 3.3 4.1 4.2 4.3 4.4 4.5 4.6 4.7 4.8"
    assert cited >= set(sections.split())


def test_a_users_words_and_rules_join_in(kg, folder, vocabulary):
    mine = folder(local_rq=LOCAL_RULE, words_ttl=LOCAL_WORDS)
    (item,) = kg("code", "Ducasses", "--rules", mine, "--format", "json").json
    assert item["codes"] == ["391", "944"]
    assert "944: local topic 'Ducasses'" in item["why"]
    data = vocabulary(a=("Ducasses",))
    assert kg("infer", data, "--rules", mine, "--format", "json").json[0]["codes"] == item["codes"]


def test_a_store_keeps_its_rules_and_can_try_others(kg, folder, vocabulary):
    assert kg("load", vocabulary(a=("Ducasses",))).status == 0
    mine = folder(local_rq=LOCAL_RULE, words_ttl=LOCAL_WORDS)
    assert kg("infer", "--format", "json").json[0]["codes"] == []
    assert kg("infer", "--rules", mine, "--format", "json").json[0]["codes"] == ["391", "944"]
    assert kg("load", vocabulary(a=("Ducasses",)), "--rules", mine).status == 0
    assert kg("code", "Ducasse", "--format", "json").json[0]["codes"] == ["391", "944"]


def test_a_file_of_the_same_name_replaces_a_bundled_rule(folder):
    mine = folder(**{"21-ethnic-adjective_rq": "CONSTRUCT {} WHERE {}"})
    with open_descriptions([]) as snapshot:
        assert Coder(snapshot, rules=mine).code("Art baoulé").codes == ("700",)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELEC", "bad.rq: not a SPARQL query"),
        ("INSERT DATA { <a:a> <a:a> <a:a> }", "not a SPARQL query"),
        ("SELECT ?heading WHERE { ?heading ?p ?o }", "a rule is a CONSTRUCT"),
        ("CONSTRUCT { ?s ?p ?o } { SERVICE ?nowhere { ?s ?p ?o } }", "may not use SERVICE"),
        (
            'SELECT ?heading ("999" AS ?code) (1 AS ?weight) { ?heading has:kind ?k }',
            "'999' is not",
        ),
        (
            'SELECT ?heading ("780" AS ?code) ("x" AS ?weight) { ?heading has:kind ?k }',
            "not a number",
        ),
        ('SELECT (1 AS ?heading) ("780" AS ?code) (1 AS ?weight) {}', "must be a heading"),
    ],
)
def test_a_faulty_rule_is_refused(folder, query, message):
    with open_descriptions([]) as snapshot, pytest.raises(InputError, match=message):
        Coder(snapshot, rules=folder(bad_rq=PREFIXES + query)).code("Art")


def test_a_faulty_rule_is_refused_in_french(folder):
    query = 'SELECT ?heading ("780" AS ?code) ("x" AS ?weight) { ?heading has:kind ?k }'
    with open_descriptions([]) as snapshot, pytest.raises(InputError) as refusal:
        Coder(snapshot, rules=folder(bad_rq=PREFIXES + query)).code("Art")
    french = "règle bad : ?weight vaut « x », qui n’est pas un nombre"
    assert translate(refusal.value, "fr") == french


@pytest.mark.parametrize("audit", [False, True])
def test_reasons_are_in_english_for_a_language_that_the_rules_lack(vocabulary, audit):
    with open_files([vocabulary(a=("Masques dogon",), b=("Xqzwv",))]) as snapshot:
        english = propose_codes(snapshot, audit=audit)
        assert len(english) == 2
        assert propose_codes(snapshot, audit=audit, language="de") == english
