import io
from collections import Counter

import pytest
from pyoxigraph import NamedNode

from kg.core.errors import InputError
from kg.core.identifiers import bnf_reference, label_reference, local_reference, ppn_reference
from kg.core.namespaces import BNF_ARK, BNF_ONTO, BNF_SCHEME, DCTERMS, KG, OWL, SKOS
from kg.formats.marc.record import Record
from kg.subjects.authorities.identity import bibliographic_iri, identify, link_target
from kg.subjects.catalogue.records import describe_marc
from kg.subjects.headings.marc import intermarc_parts, label, unimarc_parts
from tests.formats.marc.samples import AUTHORITY, BOOK, INTERMARC, field, iso

ARK = "003 http://catalogue.bnf.fr/ark:/12148/cb11931999x"
DOMAIN = "$2Note de regroupement par domaine"


def record(*lines, leader=AUTHORITY):
    return Record(leader, [field(line) for line in lines])


def describe(*lines, leader=AUTHORITY):
    [description] = describe_marc(io.BytesIO(iso(*lines, leader=leader)), "file")
    return description


def values(description, predicate):
    return [triple.object.value for triple in description.triples if triple.predicate == predicate]


def test_a_bnf_record():
    found = describe(
        "001 519",
        ARK,
        "005 20240511073803.0",
        "039 ## $oOPL$a001847183",
        "039 ## $oOPP$a14681378",
        "100 ## $a19830620afrey50      ba0",
        "106 ## $a201",
        "250 ## $9  $aPonts$yItalie$z19e siècle",
        "330 1# $aS'emploie aussi en subdivision",
        "450 ## $aViaducs$xHistoire",
        "550 ## $5g$311931000$aOuvrages d'art",
        "550 ## $5h$311931001$aPasserelles",
        "515 ## $5z$aItalie",
        f"686 ## $a720$cArchitecture{DOMAIN}",
        f"686 ## $a62{DOMAIN}",
        "686 ## $a999$2IFAO",
        "822 1# $aBridges$uhttp://example.org/bridges",
        "822 ## $unot an address",
    )
    assert (found.iri.value, found.modified) == (BNF_ARK + "cb11931999x", "2024-05-11T07:38:03")
    expected = {
        SKOS.prefLabel: ["Ponts -- Italie -- 19e siècle"],
        SKOS.altLabel: ["Viaducs -- Histoire"],
        SKOS.scopeNote: ["S'emploie aussi en subdivision"],
        SKOS.broader: [bnf_reference("11931000").value],
        SKOS.narrower: [bnf_reference("11931001").value],
        SKOS.related: [label_reference("Italie").value],
        KG.citedLabel: ["Ouvrages d'art", "Passerelles", "Italie"],
        SKOS.closeMatch: ["http://dewey.info/class/720/", "http://example.org/bridges"],
        KG.recordedCode: ["720", "62"],
        KG.codeOrder: ["720 62"],
        KG.role: [KG.Topic.value, KG.Place.value, KG.Time.value],
        KG.subfield: ["a", "y", "z"],
        KG.subjectUse: ["2"],
        KG.headUse: ["0"],
        KG.placeUse: ["1"],
        KG.localId: ["519"],
        BNF_ONTO.FRBNF: ["11931999"],
        DCTERMS.replaces: [bnf_reference("14681378").value],
        DCTERMS.isPartOf: [BNF_SCHEME.r166.value],
        DCTERMS.created: ["1983-06-20"],
    }
    assert {predicate: values(found, predicate) for predicate in expected} == expected


def test_an_idref_record():
    found = describe(
        "001 02731667X", "003 http://www.idref.fr/02731667X", "106 ## $a2$b#$c3", "215 ## $aItalie",
        "515 ## $3027302938$5g|xxx$aEurope", "686 ## $a914",
    )  # fmt: skip
    assert found.iri.value == "http://www.idref.fr/02731667X/id"
    assert found.aliases == [ppn_reference("02731667X")]
    assert values(found, SKOS.broader) == [ppn_reference("027302938").value]
    assert [values(found, use) for use in (KG.headUse, KG.placeUse)] == [[], ["3"]]
    assert values(found, KG.recordedCode) == ["914"]


def test_an_intermarc_record():
    found = describe(
        "001 FRBNF119319999", ARK, "008 850706190102", "166 ## $w....b$aOr$gmétal$yFrance",
        "466 ## $aOr natif", "502 ## $311931000$9166$aMétaux", "302 ## $311931001$aOr blanc",
        "301 ## $311931002$aOrfèvrerie", "624 ## $a540", "624 ## $a620", "996 ## $oOPP$a14437936",
        leader=INTERMARC,
    )  # fmt: skip
    assert values(found, SKOS.prefLabel) == ["Or (métal) -- France"]
    assert values(found, SKOS.altLabel) == ["Or natif"]
    links = [values(found, SKOS[name])[0][-8:] for name in ("broader", "narrower", "related")]
    assert links == ["11931000", "11931001", "11931002"]
    assert (values(found, KG.codeOrder), found.modified) == (["540 620"], "2019-01-02")
    assert values(found, DCTERMS.replaces) == [bnf_reference("14437936").value]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("200 #1 $aKing$bStephen$f1947-....", "King, Stephen (1947-....)"),
        ("200 #0 $aHenri$dIV$f1553-1610$croi de France", "Henri IV (roi de France ; 1553-1610)"),
        ("200 #1 $aSand,$bGeorge$f(1804-1876)$xAmis", "Sand, George (1804-1876) -- Amis"),
        ("210 02 $aUniversité$cLyon$bBibliothèque", "Université (Lyon). Bibliothèque"),
        ("230 ## $aBible$iN.T.$iÉvangiles", "Bible. N.T. Évangiles"),
        ("230 ## $a<<Le >>Monde$npériodique", "Le Monde (périodique)"),
        ("240 ## $aZola$bÉmile$f1840-1902$tLa @terre", "Zola, Émile (1840-1902). La terre"),
        ("607 ## $311931476$aFrance$x$z1789$jCartes$2rameau", "France -- 1789 -- Cartes"),
    ],
)
def test_labels(line, expected):
    assert label(unimarc_parts(field(line))) == expected


def test_intermarc_periods_lose_their_sort_key():
    link = field("510 ## $9167$aHongrie$z+* 1000......- 1699......+:1000-1699:")
    assert label(intermarc_parts(link)) == "Hongrie -- 1000-1699"


def test_the_latin_form_of_a_heading_is_preferred():
    found = describe(ARK, "215 ## $a長崎 (Japon)", "215 ## $aNagasaki (Japon)")
    assert values(found, SKOS.prefLabel) == ["Nagasaki (Japon)"]
    assert values(found, SKOS.altLabel) == ["長崎 (Japon)"]


def test_records_that_are_not_subjects_are_counted():
    person = "200 #1 $aHugo$bVictor"
    data = b"".join(
        iso(*lines, leader=AUTHORITY)
        for lines in (
            [person],
            ["152 ## $brameau", person],
            [person, f"686 ## $a800{DOMAIN}"],
            ["152 ## $bfmesh", "250 ## $aAsthme"],
        )
    )
    counted = []
    assert len(list(describe_marc(io.BytesIO(data), "file", count=counted.append))) == 2
    assert counted == [
        "skipped: UNIMARC person authority, not a subject",
        "skipped: UNIMARC authority of another vocabulary (fmesh)",
    ]
    assert [reason.get("fr") for reason in counted] == [
        "ignoré : autorité UNIMARC de type « personne », qui n’est pas une autorité matière",
        "ignoré : autorité UNIMARC d’un autre vocabulaire (fmesh)",
    ]


def test_only_a_deleted_record_may_lack_a_heading():
    assert values(describe(ARK, leader=AUTHORITY.replace("c", "d")), OWL.deprecated) == ["true"]
    with pytest.raises(InputError, match="record 1: the authority record has no heading"):
        describe(ARK)


def test_an_ark_is_never_invented():
    identity = identify(record("001 FRBNF119319999", "250 ## $aArt"))
    assert "ark:" not in identity.iri.value
    assert identity.aliases == [bnf_reference("11931999")]


@pytest.mark.parametrize("agency", ["FR-751131015", "Abes", "Electre", ""])
def test_local_numbers_do_not_collide(agency):
    def iri(heading):
        return identify(record("001 12", heading, f"801 ## $b{agency}")).iri

    assert iri("215 ## $aGrèce$xCivilisation") != iri("215 ## $aGrèce")
    assert iri("215 ## $aGrèce$xCivilisation") == iri("250 ## $aCivilisation$yGrèce")


def test_a_known_library_keeps_its_records_identity_through_any_change():
    def iri(heading, agency="", library=None):
        return identify(record("001 12", f"250 ## $a{heading}", f"801 ## $b{agency}"), library).iri

    assert iri("Art", "595126101") == iri("Arts", "FR-595126101") != iri("Art", "FR-693836101")
    assert iri("Art", library="a") == iri("Arts", library="a") != iri("Art", library="b")


def municipal(
    *lines, country="FR", entered="20100101", agency="Bibliothèque municipale", **options
):
    return record(*lines, f"100 ## $a{entered}", f"801 #0 $a{country}$b{agency}", **options)


def test_a_name_alone_does_not_tell_a_library():
    def iri(heading, **origin):
        return identify(municipal("001 1", f"250 ## $a{heading}", **origin)).iri

    assert iri("Musique") == iri("Musiques")
    assert iri("Musique") != iri("Chimie", country="BE")
    assert iri("Musique") != iri("Chimie", entered="19990312")
    assert iri("Musique", entered="00000000") != iri("Chimie", entered="00000000")


def test_a_local_link_stays_within_its_library():
    target = identify(municipal("001 1", "250 ## $aMusique", entered="19990312"))
    assert link_target("1", municipal("001 2", "250 ## $aJazz")) in target.aliases
    assert link_target("1", municipal("001 2", leader=BOOK)) in target.aliases
    assert link_target("1", municipal("001 2", country="BE", leader=BOOK)) not in target.aliases


@pytest.mark.parametrize("number", [(), ("001 1",)])
def test_headings_of_like_words_do_not_collide(number):
    headings = ["Philosophie$xHistoire", "Histoire$xPhilosophie", "Pêche", "Péché"]
    assert len({identify(record(*number, f"250 ## $a{text}")).iri for text in headings}) == 4


def test_a_bibliographic_record_is_its_number_its_agencies_and_its_date_of_entry():
    def iri(title, **origin):
        return bibliographic_iri(municipal("001 1", f"200 1# $a{title}", leader=BOOK, **origin))

    assert len({iri("A"), iri("A", country="BE"), iri("A", entered="19990312")}) == 3
    assert iri("A") == iri("A, revu")
    assert iri("A", entered="00000000") != iri("B", entered="00000000")
    assert iri("A", agency="595126101") == iri("A, revu", agency="595126101")


def test_what_a_link_number_means():
    local = record("001 12", "250 ## $aArt")
    assert link_target("FRBNF119310001", local) == bnf_reference("11931000")
    assert link_target("ark:/12148/cb11931000z", local) == NamedNode(BNF_ARK + "cb11931000z")
    assert link_target("PPN02731667X", local) == ppn_reference("02731667X")
    assert link_target("00000013", local, "lille") == local_reference("lille", "00000013")
    assert link_target("13", local) is None
    assert link_target("20000013", record("001 20000012", "250 ## $aArt")) is None


def test_bibliographic_records_do_not_collide_and_outlive_a_migration():
    def iri(*lines):
        return bibliographic_iri(record(*lines, leader=BOOK))

    assert iri("001 1", "200 1# $aA") != iri("001 1", "200 1# $aB")
    assert iri("001 1", "200 1# $aA", "801 ## $bX") != iri("001 1", "200 1# $aA", "801 ## $bY")
    assert iri("200 1# $aA", "607 ## $aGrèce$xArt") == iri("200 1# $aA", "606 ## $aArt$yGrèce")


def described(path):
    counted = Counter()
    with path.open("rb") as stream:
        found = describe_marc(stream, path.name, count=lambda what: counted.update([what]))
        return list(found), counted


def test_the_real_koha_file(real_data):
    found, counted = described(real_data / "rameau/unimarc-authorities.mrc")
    subjects = [d for d in found if values(d, KG.marcTag)[0] in ("215", "250", "280")]
    assert len(found) + counted.total() == 1585
    assert (len(subjects), sum(bool(values(d, KG.codeOrder)) for d in subjects)) == (273, 131)
    [press] = [d for d in found if values(d, SKOS.prefLabel) == ["Presse audiovisuelle"]]
    assert press.iri.value == BNF_ARK + "cb13318792n"
    assert (values(press, KG.recordedCode), len(values(press, SKOS.broader))) == (["020", "791"], 2)


@pytest.mark.parametrize(
    ("name", "records", "subjects"),
    [
        ("idref-authorities.xml", 859, 228),
        ("idref-02731667X.xml", 1, 1),
        ("idref-02787088X.xml", 1, 1),
        ("intermarc-titles.xml", 222, 170),
    ],
)
def test_the_real_xml_files(real_data, name, records, subjects):
    found, counted = described(real_data / "rameau" / name)
    assert (len(found) + counted.total(), len(found)) == (records, subjects)
