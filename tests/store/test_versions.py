import zipfile
from contextlib import closing
from itertools import count
from pathlib import Path

import pytest
from pyoxigraph import Literal, NamedNode, Triple

from kg.core.description import Description
from kg.core.identifiers import bnf_reference, label_reference, local_reference, ppn_reference
from kg.core.namespaces import BNF_ARK, KG, OWL, SKOS
from kg.core.snapshot import RECORDS_FILE
from kg.store.loading import add_files, count_outcomes, load_files
from kg.store.options import LoadOptions, LoadReport, Progress, ReadOptions
from kg.store.records.delivering import Document
from kg.store.records.history import Action, log_change
from kg.store.records.migration import copy_records
from kg.store.records.outcomes import compare
from kg.store.records.reading import RecordReader, recorded_statements
from kg.store.records.sources import Delivery, read_sources
from kg.store.records.writing import RecordWriter

ARK = NamedNode(BNF_ARK + "cb13318792n")
OTHER = NamedNode("http://example.org/other")


@pytest.fixture
def folders(tmp_path):
    """The records after each change. No graph is built from them."""
    return []


@pytest.fixture
def change(tmp_path, folders):
    def run(edit):
        folder, report = tmp_path / f"records-{len(folders)}", LoadReport()
        folder.mkdir()
        for former in folders[-1:]:
            copy_records(former / RECORDS_FILE, folder)
        with closing(RecordWriter(folder)) as writer:
            edit(writer, read_sources(folders[-1]) if folders else [], report)
            writer.finish()
            before = RecordReader(folders[-1]) if folders else None
            count_outcomes(compare(writer, before, RecordReader(folder)), report, is_load=True)
            log_change(writer, Action.LOAD)
        folders.append(folder)
        return report

    return run


@pytest.fixture(params=[None, "one source"])
def load(request, change, turtle):
    """Each load is a new file. It is a source of its own, or all go into one."""
    names, placing = (f"{number}.ttl" for number in count()), LoadOptions(source=request.param)

    def run(*files):
        paths = [turtle(file, next(names)) if isinstance(file, str) else file for file in files]
        return change(
            lambda writer, known, report: load_files(
                writer, paths, ReadOptions(), placing, known, report, Progress()
            )
        )

    return run


@pytest.fixture
def add(change):
    def run(iri, *pairs, triples=(), **rest):
        description = Description(iri, [*(Triple(iri, *pair) for pair in pairs), *triples], **rest)
        documents = [Document(Path(), [description])]
        change(lambda writer, _, r: writer.deliver(Delivery("marc"), documents, LoadOptions(), r))

    return run


@pytest.fixture
def stored(folders):
    return lambda: "".join(recorded_statements(folders[-1]))


def version(label, date):
    return f':a skos:prefLabel "{label}"@fr; skos:altLabel "{label}s"; dcterms:modified "{date}".'


def test_loading_twice_changes_nothing(load, stored):
    text = version("Art", "2020-01-01") + ':a skos:note [ skos:note "x" ] . :b skos:exactMatch :c .'
    assert load(text).added == 2
    before = stored()
    report = load(text)
    assert (report.added, report.replaced, report.unchanged) == (0, 0, 2)
    assert stored() == before


def test_a_newer_record_replaces_the_older_whichever_comes_first(load, stored):
    load(version("Old", "2015-01-01"))
    assert load(version("New", "2020-01-01")).replaced == 1
    assert load(version("Old", "2015-01-01")).older == 1
    assert "News" in stored()
    assert "Old" not in stored()


def test_without_dates_the_later_load_wins(load, stored):
    load(':a skos:prefLabel "Old"@fr ; skos:altLabel "Stale"@fr .')
    load(':a skos:prefLabel "New"@fr .')
    assert "New" in stored()
    assert "Stale" not in stored()


@pytest.mark.parametrize(
    "addition",
    [":a skos:exactMatch :b .", ':a skos:prefLabel "Kunst"@de .', ':a skos:prefLabel "Art"@fr .'],
)
def test_alignments_translations_and_citations_replace_nothing(load, stored, addition):
    load(version("Art", "2020-01-01"))
    load(addition)
    assert '"Arts"' in stored()
    assert addition.split()[2].replace(":b", "org/b") in stored()


def test_a_record_scattered_over_an_archive_is_one_record(load, stored, tmp_path):
    def dump(label):
        with zipfile.ZipFile(tmp_path / "dump.zip", "w") as archive:
            archive.writestr("1.nt", f'<a:a> {SKOS.prefLabel} "{label}"@fr .\n')
            archive.writestr("2.nt", f'<a:a> {SKOS.note} "About {label}"@fr .\n')
        return tmp_path / "dump.zip"

    load(dump("Old"))
    load(dump("New"))
    assert "About New" in stored()
    assert "Old" not in stored()


def test_http_and_https_arks_are_one_concept(load, stored):
    secure = ARK.value.replace("http:", "https:")
    load(f'{ARK} skos:prefLabel "Old"@fr . :b skos:broader {ARK} .')
    load(f'<{secure}> skos:prefLabel "New"@fr .')
    assert stored().count(secure) == 2
    assert ARK.value not in stored()


@pytest.mark.parametrize(
    "reference", [bnf_reference("13318792"), ppn_reference("02731667X"), label_reference("PRESSE")]
)
def test_a_link_is_resolved_when_its_target_comes_later(add, stored, reference):
    link = [Triple(OTHER, SKOS.broader, reference), Triple(reference, KG.citedLabel, Literal("P"))]
    add(OTHER, triples=link)
    assert f"{SKOS.broader} {reference}" in stored()
    add(
        ARK,
        (SKOS.prefLabel, Literal("Presse", language="fr")),
        aliases=[ppn_reference("02731667X")],
    )
    assert f"{SKOS.broader} {ARK}" in stored()
    assert "citedLabel" not in stored()


def test_a_label_that_two_concepts_share_resolves_to_neither(load, stored):
    reference = label_reference("Art")
    load(f':a skos:prefLabel "Art"@fr . :b skos:prefLabel "Art"@fr . :c skos:broader {reference} .')
    assert reference.value in stored()


def test_an_idref_record_that_gains_an_ark_stays_one_concept(add, stored):
    aliases = [ppn_reference("02731667X")]
    add(OTHER, (SKOS.prefLabel, Literal("Old")), aliases=aliases, modified="2015")
    add(ARK, (SKOS.prefLabel, Literal("New")), aliases=aliases, modified="2020")
    add(OTHER, (SKOS.prefLabel, Literal("Old")), aliases=aliases, modified="2015")
    assert stored() == f'{ARK} {SKOS.prefLabel} "New" .\n'


def test_a_deletion_notice_leaves_the_label(add, stored):
    add(ARK, (SKOS.prefLabel, Literal("Presse")), modified="2015")
    add(ARK, (OWL.deprecated, Literal(True)), modified="2020")
    assert "Presse" in stored()
    assert "deprecated" in stored()


def test_an_export_loses_its_inferences_and_keeps_its_ppn(load, stored):
    load(f':a kg:inferredCode "700" ; kg:ppn "1X" . :b skos:broader {ppn_reference("1X")} .')
    assert "700" not in stored()
    assert f"{SKOS.broader} <http://example.org/a>" in stored()


def test_files_worked_on_alone_are_one_graph(turtle, tmp_path):
    first = turtle(':a skos:prefLabel "Jazz"@fr ; skos:altLabel "Swing"@fr .', "1.ttl")
    second = turtle(':a skos:prefLabel "Jazz"@fr ; skos:exactMatch :b .', "2.ttl")
    add_files(tmp_path, [first, second], ReadOptions(), Progress())
    [record] = recorded_statements(tmp_path)
    assert "Swing" in record
    assert "exactMatch" in record


def test_a_release_split_over_files_replaces_the_last_one_whole(load, stored, turtle):
    for code in ("540", "780"):
        labels = turtle(':a skos:prefLabel "Jazz"@fr .', "labels.ttl")
        load(labels, turtle(f":a skos:closeMatch <http://dewey.info/class/{code}/> .", "codes.ttl"))
    assert "780" in stored()
    assert "540" not in stored()


def test_two_versions_in_one_command_are_reported(load, stored):
    [what] = load(version("New", "2020"), version("Old", "2015")).counts
    assert "several versions" in what
    assert "Old" not in stored()


def test_relative_iris_of_namesake_files_stay_apart(turtle, tmp_path):
    for folder in "AB":
        (tmp_path / "in" / folder).mkdir(parents=True)
        turtle(f'<#c1> skos:prefLabel "{folder}"@fr .', f"in/{folder}/thesaurus.ttl")
    assert add_files(tmp_path, [tmp_path / "in"], ReadOptions(), Progress()).added == 2


def test_a_local_number_that_two_records_share_resolves_to_neither(add, stored):
    reference = local_reference("Bibliothèque municipale", "1")
    for name in "ab":
        add(
            NamedNode(f"http://example.org/{name}"), (SKOS.note, Literal(name)), aliases=[reference]
        )
    add(OTHER, (SKOS.broader, reference))
    assert reference.value in stored()


def test_what_a_load_counts_can_be_translated(turtle, tmp_path):
    files = [turtle(version("New", "2020"), "1.ttl"), turtle(version("Old", "2015"), "2.ttl")]
    counts = add_files(tmp_path, [*files, turtle("", "3.ttl")], ReadOptions(), Progress()).counts
    assert [what.fr.split(" : ")[0] for what in counts] == ["ignoré", "en plusieurs versions"]
