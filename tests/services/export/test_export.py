import io
import shutil
import subprocess

import pytest
import rdflib

from kg.core.errors import InputError
from kg.core.namespaces import KG
from kg.formats.tables.reading import read_rows
from kg.services.export.diff import diff
from kg.services.export.resources import recorded_resources
from kg.services.export.writing import export
from kg.store.loading import add_files
from kg.store.options import Progress, ReadOptions
from kg.store.transient import open_files
from tests.conftest import PREFIXES
from tests.formats.marc.samples import AUTHORITY, iso, read

RDF_FORMATS = ["turtle", "ntriples", "rdfxml", "jsonld"]
MUSIC = "http://data.bnf.fr/ark:/12148/cb11931000z"
VOCABULARY = rf"""
<{MUSIC}> a skos:Concept ; skos:prefLabel "Musique"@fr, "Musique"@en ;
    dcterms:isPartOf scheme:r166 ;
    skos:closeMatch <http://dewey.info/class/780/> ; skos:exactMatch :music ;
    skos:altLabel "=Art  des sons"@fr ; skos:scopeNote "<b>\"Sons\"</b>\r\n & bruits "@fr ;
    dcterms:modified "2020-01-02"^^<http://www.w3.org/2001/XMLSchema#date> .
:zorglub a skos:Concept ; skos:prefLabel "Zorglub -- France -- 20e siècle"@fr ;
    skos:broader <{MUSIC}> ; dcterms:isPartOf scheme:r166 .
:hugo a skos:Concept ; skos:prefLabel "Hugo, Victor (1802-1885)"@fr ; dcterms:isPartOf scheme:r160 ;
    skos:closeMatch <http://dewey.info/class/800/> .
:other a skos:Concept ; skos:prefLabel "Other"@en ; skos:inScheme :thesaurus .
"""
MARC = iso(
    "001 12", "106 ## $a201", "250 ## $aPresse$yOz$jCartes", "550 ## $5g$311931000$aMusique",
    "550 ## $5z$311939999$aAbsente", "686 ## $a791", "686 ## $a020", leader=AUTHORITY,
)  # fmt: skip


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    (folder / "a.ttl").write_text(PREFIXES + VOCABULARY, encoding="utf-8")
    (folder / "b.mrc").write_bytes(MARC)
    return folder


@pytest.fixture(scope="module")
def snapshot(source):
    with open_files([source]) as snapshot:
        yield snapshot


def exported(snapshot, format="ntriples", **options):
    export(snapshot, stream := io.BytesIO(), format=format, **options)
    return stream.getvalue()


def statements(folder, *, concepts_only=False):
    return {
        (resource.subject, *statement)
        for resource in recorded_resources(folder)
        if not concepts_only or resource.is_concept
        for statement in resource.statements
    }


def loaded_again(data, folder):
    (folder / "export").write_bytes(data)
    add_files(folder, [folder / "export"], ReadOptions(strict=True), Progress())
    return statements(folder)


def lost(snapshot, format, folder):
    kept = loaded_again(exported(snapshot, format), folder)
    missing = statements(snapshot.folder, concepts_only=format == "marcxml") - kept
    # These tell of the record that was read, which is now a UNIMARC one.
    about_the_record = (KG.marcFormat, KG.marcTag) if format == "marcxml" else ()
    return {statement for statement in missing if statement[1] not in about_the_record}


@pytest.mark.parametrize("format", [*RDF_FORMATS, "marcxml"])
def test_loading_an_export_loses_nothing(snapshot, source, format, tmp_path):
    assert lost(snapshot, format, tmp_path) == set()
    assert list(diff(source, tmp_path / "export")) == []


@pytest.fixture(scope="module")
def real_snapshot(real_data):
    names = ["unimarc-authorities.mrc", "intermarc-titles.xml", "idref-02731667X.xml"]
    names += ["databnf-old.rdf", "databnf-2019.nt"]
    with open_files([real_data / "rameau" / name for name in names]) as snapshot:
        yield snapshot


@pytest.mark.parametrize("format", [*RDF_FORMATS, "marcxml"])
def test_loading_an_export_of_real_files_loses_nothing(real_snapshot, format, tmp_path):
    assert lost(real_snapshot, format, tmp_path) == set()


@pytest.mark.filterwarnings("ignore:ConjunctiveGraph is deprecated")
@pytest.mark.parametrize(
    ("format", "parser"), [("turtle", "turtle"), ("rdfxml", "xml"), ("jsonld", "json-ld")]
)
def test_rdflib_reads_the_same_graph_in_each_format(snapshot, format, parser):
    graph = rdflib.Graph().parse(data=exported(snapshot, format), format=parser)
    assert set(graph) == set(rdflib.Graph().parse(data=exported(snapshot), format="nt"))


def test_the_bytes_do_not_depend_on_how_the_data_was_loaded(snapshot, tmp_path):
    lines = exported(snapshot).splitlines(keepends=True)
    (tmp_path / "reversed.nt").write_bytes(b"".join(reversed(lines)))
    with open_files([tmp_path / "reversed.nt"]) as again:
        for format in [*RDF_FORMATS, "csv", "marcxml"]:
            assert exported(again, format) == exported(snapshot, format)


def test_only_the_users_data_goes_out_in_data_bnf_shape(snapshot):
    text = exported(snapshot).decode()
    assert f'<{MUSIC}> <http://data.bnf.fr/ontology/bnf-onto/FRBNF> "11931000"^^' in text
    assert "/domain/" not in text
    assert "inferred" not in text


def test_a_domain_brings_its_records_whole(snapshot):
    text = exported(snapshot, domains=["20"]).decode()
    assert text.count("#prefLabel") == 1
    assert '/text> "Oz"' in text
    assert exported(snapshot, domains=["020", "780"]).count(b"#Concept>") == 2
    with pytest.raises(InputError, match="'music' is not a domain code"):
        exported(snapshot, domains=["music"])


@pytest.mark.parametrize("format", ["turtle", "marcxml"])
def test_inferred_codes_go_out_on_request_and_never_become_recorded(snapshot, format, tmp_path):
    assert b"Zorglub" not in exported(snapshot, format, domains=["780"])
    data = exported(snapshot, format, domains=["780"], inferred=True)
    assert b"Zorglub" in data
    assert {"turtle": 'kg:inferredCode "780"', "marcxml": "Domaine inféré"}[format] in data.decode()
    again = loaded_again(data, tmp_path)
    assert not [s for s in again if s[0].value.endswith("zorglub") and "780" in s[2].value]


def test_csv(snapshot):
    keys = {key: [key] for key in ("label", "codes", "inferred_codes", "broader", "variants")}
    data = exported(snapshot, "csv", inferred=True)
    rows = {row["label"]: row for row in read_rows(data, "a.csv", columns=keys)}
    assert rows["Presse -- Oz -- Cartes"]["codes"] == "020 | 791"
    inferred = rows["Zorglub -- France -- 20e siècle"]
    assert (inferred["codes"], inferred["broader"]) == ("", "Musique")
    assert "780" in inferred["inferred_codes"]
    assert b";'=Art" in data


def test_unimarc_fields(snapshot):
    records, problems = read(exported(snapshot, "marcxml"))
    lines = {
        field.tag + "".join(f"${code}{value}" for code, value in field.subfields)
        for record in records
        for field in record.fields
    }
    assert problems == []
    assert lines >= {
        "200$aHugo$bVictor$f1802-1885",
        "250$aZorglub$yFrance$z20e siècle",
        "250$aPresse$yOz$jCartes",
        f"550$311931000$5g$R{MUSIC}$aMusique",
        "686$a780$2Note de regroupement par domaine",
        "106$a201",
    }


@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="yaz-marcdump is not installed")
def test_the_records_survive_conversion_to_iso_2709(snapshot, tmp_path):
    (tmp_path / "a.xml").write_bytes(exported(snapshot, "marcxml", domains=["020"]))
    command = ["yaz-marcdump", "-i", "marcxml", "-o", "marc", tmp_path / "a.xml"]
    (tmp_path / "a.mrc").write_bytes(
        subprocess.run(command, capture_output=True, check=True).stdout
    )
    assert list(diff(tmp_path / "a.xml", tmp_path / "a.mrc")) == []


def test_blank_nodes_and_what_xml_cannot_hold(turtle):
    path = turtle(':a skos:prefLabel "A\\u0001" ; :source [ :page "12" ] .')
    with open_files([path]) as snapshot:
        assert len(rdflib.Graph().parse(data=exported(snapshot, "turtle"))) == 3
        with pytest.raises(InputError, match="/a: RDF/XML cannot hold"):
            exported(snapshot, "rdfxml")


def test_the_command(kg, source, tmp_path):
    run = kg("export", source, "--domain", "800", "--format", "ntriples")
    assert (run.status, run.out.count("prefLabel"), run.err) == (0, 1, "Concepts exported: 1\n")
    assert kg("export", source, "--domain", "x", "-o", "out.ttl").status == 2
    assert list(tmp_path.iterdir()) == []
