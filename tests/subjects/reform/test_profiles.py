"""The examples of the reform's text, at each of its stages."""

import pytest

from kg.services.validation.engine import validate
from kg.store.transient import open_files
from tests.subjects.reform.records import authority, book

PROFILES = ("before-2019", "2019-01", "2019-05", "genre-form")
# The authorities as they were in 2018, in the BnF's flavour and in the Sudoc's.
AUTHORITIES = [
    authority(10000001, "106 $a 210", "250 $a Noms verbaux"),
    authority(10000002, "106 $a 2 $b 1 $c 0", "250 $a Secret"),
    authority(10000003, "106 $a 220", "250 $a Personnages"),
    authority(10000004, "106 $a 202", "250 $a Programmes d'études"),
    authority(10000005, "106 $a 210", "215 $a Versailles (Yvelines) $x Château"),
    authority(10000006, "106 $a 2 $b 1 $c 0", "215 $a Atlantide"),
    authority(10000007, "106 $a 200", "250 $a Antiquités"),
    authority(10000008, "106 $a 210", "215 $a France $x Vie intellectuelle"),
    authority(10000009, "106 $a 211", "250 $a Musées nationaux"),
    authority(10000010, "106 $a 203", "215 $a France"),
]
# Whether each passes (+) or not (-) under each profile.
FIELDS = {
    "607 $a France $z 20e siècle": "++++",
    "607 $a Pâques, Ile de": "++++",
    "607 $a Sénégal $x Politique et Gouvernement": "++--",
    "607 $a France $x Frontières $y Allemagne": "++--",
    "607 $a France $x Vie intellectuelle $z 19e siècle $x Dictionnaire": "++--",
    "606 $a Musées nationaux $y France $z 20e siècle": "++++",
    "608 $a Roman épistolaire $y France $z 18e siècle": "++++",
    "606 $a Noms verbaux $y Japon": "-+++",
    "606 $a Secret $y Vatican": "-+++",
    "600 $a Disney, Walt (1901-1966) $x Personnages": "++++",
    "600 $a Disney, Walt (1901-1966) $x Personnages $y Etats-Unis": "-+++",
    "601 $a Walt Disney (1901-1966) $x Personnages $y Angleterre $z 1950-....": "-+++",
    "601 $a Université Paul Valéry (Montpellier) $x Programmes d'études $y Chine": "-+++",
    "606 $a Programmes d'études $y Chine": "++++",
    "606 $a Jardins $3 10000005 $y Versailles (Yvelines) $x Château": "-+++",
    "606 $a Mythes $y Atlantide": "-+++",
    "606 $a Antiquités $y France": "--++",
    "606 $a Langues $y France": "--++",
    "606 $a Frontière $y Allemagne $y France": "--++",
    "606 $a Frontières $y France $y Allemagne": "--++",
    "606 $a Relations internationales $y France $y Allemagne $z 1870-1914": "--++",
    "606 $a Relations internationales $y France $y Dunkerque": "++++",
    "606 $a Ports $y Belgique $y Luxembourg (Belgique)": "++++",
    "606 $a Ports $y Europe $y France": "++++",
    "606 $a Ports $y France $y Gênes (Italie)": "--++",
    "606 $a Ports $z 20e siècle $y France": "++--",
    "606 $a Ports $x Atlas": "+++-",
    "607 $a France $x Civilisation $2 rvm": "++++",
}
HEADINGS = {
    "Noms verbaux": "+---",
    "Secret": "+---",
    "Atlantide": "+---",
    "Versailles (Yvelines) -- Château": "+---",
    "Antiquités": "++--",
    "France -- Vie intellectuelle": "++--",
    "Musées nationaux": "++++",
    "France": "++++",
}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    path = tmp_path_factory.mktemp("profiles") / "records.mrc"
    books = [book(field, number=f"B{number}") for number, field in enumerate(FIELDS)]
    path.write_bytes(b"".join(AUTHORITIES + books))
    with open_files([path]) as snapshot:
        return [validate(snapshot, profile=name, rules=["reform-"]) for name in PROFILES]


def passes(reports, name):
    failed = [
        {finding.label.partition(", 60")[0] for finding in report.select(severity="violation")}
        for report in reports
    ]
    return "".join("-" if name in names else "+" for names in failed)


def test_fields(reports):
    assert {field: passes(reports, f"B{at}") for at, field in enumerate(FIELDS)} == FIELDS


def test_authorities(reports):
    assert {heading: passes(reports, heading) for heading in HEADINGS} == HEADINGS


def test_forms_are_only_information_by_default(reports):
    assert {found.severity for found in reports[2].select(rule="reform-genre-form")} == {"info"}


def test_skos_labels_are_judged_only_in_rameau(turtle):
    path = turtle("""
        :typed skos:prefLabel "Toscane -- Climat"@fr ; dcterms:isPartOf scheme:r167 .
        :place skos:prefLabel "Ombrie"@fr ; dcterms:isPartOf scheme:r167 .
        :known skos:prefLabel "Ombrie -- Langues"@fr .
        :located skos:prefLabel "Lyon (Rhône) -- Antiquités"@fr .
        :people skos:prefLabel "Prisonniers -- Vie religieuse"@fr .
        :body skos:prefLabel "Parti radical (France) -- Administration"@fr .
        :other skos:prefLabel "France -- Climat"@fr ; skos:inScheme :thesaurus .""")
    with open_files([path]) as snapshot:
        findings = validate(snapshot, rules=["reform-"]).findings
    assert {finding.value for finding in findings} == {
        "Climat -- Toscane",
        "Langues -- Ombrie",
        "Antiquités -- Lyon (Rhône)",
    }
