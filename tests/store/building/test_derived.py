import pytest

from kg.core.namespaces import KG
from kg.store.summary import summarise
from kg.store.transient import open_files

DATA = """
@prefix bnf: <http://data.bnf.fr/ontology/bnf-onto/> .
:art a skos:Concept ; skos:prefLabel "Kunst"@de, "Art"@fr ; skos:narrower :fresque ;
    skos:closeMatch <http://dewey.info/class/700/>, <http://dewey.info/class/709.81/> ;
    skos:related :cited ; dcterms:replaces :merged .
:fresque skos:prefLabel "Fresque"@fr ; skos:altLabel "Fresques"@fr .
:cited a skos:Concept ; skos:prefLabel "Cité"@fr .
:jazz a skos:Concept ; skos:prefLabel "Jazz"@fr ; bnf:domaine <https://dewey.info/class/780/> ;
    bnf:domaineLitteral "Art" .
:droit a skos:Concept ; skos:prefLabel "Codes"@fr ; bnf:domaineLitteral "droit" .
:foreign a skos:Concept ; skos:prefLabel "Weather"@en ; skos:inScheme :thesaurus .
"""


@pytest.fixture
def pairs(turtle):
    with open_files([turtle(DATA)]) as snapshot:

        def select(pattern):
            query = f"""PREFIX kg: <{KG.iri}> SELECT * {{ {pattern}
                FILTER STRSTARTS(STR(?a), "http://example.org/") }}"""
            rows = snapshot.graph.select(query)
            names = (" ".join(row[v].value.split("/")[-1] for v in "ab" if row[v]) for row in rows)
            return sorted(names)

        yield select


def test_codes_come_from_matches_domains_and_captions(pairs):
    assert pairs("?a kg:recordedCode ?b") == ["art 700", "droit 340", "jazz 780"]
    assert "art 700" in pairs("?a kg:domain ?b")
    assert pairs("?a kg:recordedCode [] ; kg:inferredCode ?b") == []


def test_labels_links_and_merges(pairs):
    assert {"art Art", "foreign Weather"} <= set(pairs("?a kg:label ?b"))
    assert pairs("?a kg:broader ?b") == ["fresque art"]
    assert pairs("?a <http://purl.org/dc/terms/isReplacedBy> ?b") == ["merged art"]


def test_another_thesaurus_is_not_rameau(pairs):
    assert pairs("?a a kg:RameauHeading") == ["art", "cited", "droit", "fresque", "jazz"]
    assert pairs("?a a kg:CitedHeading") == ["cited"]


@pytest.mark.parametrize(
    ("name", "concepts", "coded"),
    [
        ("rameau/general.ttl", 1882, 395),
        ("rameau/ethnonyms.ttl", 2513, 2513),
        ("rameau/instruments.ttl", 876, 876),
        ("rameau/databnf-old.rdf", 5, 4),
        ("rameau/databnf-2019.nt", 1, 1),
        ("skos/unesco-thesaurus.ttl", 4414, 0),
        ("skos/pactols-peuples.rdf", 639, 0),
    ],
)
def test_real_files_load_whole(real_data, name, concepts, coded):
    with open_files([real_data / name]) as snapshot:
        summary = summarise(snapshot)
        assert (summary.concepts, summary.recorded) == (concepts, coded)
        garbled = f'ASK {{ ?c {KG.label} ?label FILTER REGEX(?label, "Ã[©¨]|\ufffd") }}'
        assert not snapshot.graph.ask(garbled)
