"""A record keeps its identity through corrections, deletions and merges."""

import pytest

from tests.formats.marc.samples import AUTHORITY, BOOK, iso

DATED = "100 ## $a20160125"
DELETED = BOOK.replace("n", "d", 1)
USES = "SELECT ?label { ?record a kg:Record ; dcterms:subject/kg:label ?label } ORDER BY ?label"


def authority(label, *lines):
    return iso(*lines, f"250 ## $a{label}", leader=AUTHORITY)


def book(number, title, *lines, leader=BOOK):
    return iso(f"001 {number}", *lines, f"200 1# $a{title}", leader=leader)


def ark(number):
    return f"003 http://catalogue.bnf.fr/ark:/12148/cb{number}x"


@pytest.fixture
def load(kg, tmp_path):
    def run(name, *records, options=()):
        (tmp_path / name).write_bytes(b"".join(records))
        return kg("load", name, "--format", "json", *options)

    return run


@pytest.fixture
def values(kg):
    def select(query):
        rows = kg("query", "-q", query, "--format", "json").json["results"]["bindings"]
        return [term["value"] for row in rows for term in row.values()]

    return select


@pytest.mark.parametrize(
    ("lines", "second_file"), [([DATED], "all.mrc"), ([DATED], "week.mrc"), ([], "all.mrc")]
)
def test_a_correction_replaces_and_its_records_stay_linked(kg, load, values, lines, second_file):
    load("all.mrc", authority("Protozaires", "001 1", *lines))
    load("books.mrc", book(7, "Amibes", "606 ## $aProtozaires$2rameau"))
    run = load(second_file, authority("Protozoaires", "001 1", *lines))
    assert (run.json[0]["replaced"], run.json[0]["concepts"], run.err) == (1, 1, "")
    assert values(USES) == ["Protozoaires"]
    effects = [(e["change"], e["label"]) for e in kg("history", 3, "--format", "json").json]
    assert ("renamed", "Protozoaires") in effects
    assert effects[-1] == ("touched", "Amibes")


def test_a_former_label_yields_to_the_heading_that_now_has_it(load, values):
    load("all.mrc", authority("Souris", ark(11111111)))
    load("books.mrc", book(7, "Rongeurs", "606 ## $aSouris$2rameau"))
    load(
        "all.mrc",
        authority("Souris (informatique)", ark(11111111)),
        authority("Souris", ark(22222222)),
    )
    assert values(USES) == ["Souris"]


@pytest.mark.parametrize("lines", [[DATED], ["002 55"], []])
def test_a_corrected_title_replaces(load, values, lines):
    load("books.mrc", book(7, "Les misrables", *lines), book(8, "Germinal", *lines))
    load("books.mrc", book(7, "Les misérables", *lines))
    titles = values("SELECT ?t { ?r a kg:Record ; dcterms:title ?t } ORDER BY ?t")
    assert titles == ["Germinal", "Les misérables"]


def test_two_libraries_bare_numbers_stay_apart(load):
    load("lille.mrc", book(1, "Germinal"))
    assert load("roubaix.mrc", book(1, "Nana")).json[0]["records"] == 2


@pytest.mark.parametrize(("name", "notice"), [("week.mrc", [DATED]), ("books.mrc", [])])
def test_a_deletion_deletes_until_it_is_undone(kg, load, values, name, notice):
    load("books.mrc", book(7, "Nana", DATED, "606 ## $aJazz"), book(8, "Germinal", DATED))
    [report] = load(name, iso("001 7", *notice, leader=DELETED)).json
    assert (report["removed"], report["records"]) == (1, 1)
    assert values("SELECT ?text { ?term kg:subfield ?code ; kg:text ?text }") == []
    assert kg("undo", "--format", "json").json[0]["records"] == 2


def test_a_deletion_that_is_stale_or_matches_nothing_deletes_nothing(load):
    load("books.mrc", book(7, "Nana", DATED, "005 20240101"))
    stale = book(7, "Nana", DATED, "005 20200101", leader=DELETED)
    run = load("week.mrc", stale, book(9, "Autre", DATED, leader=DELETED))
    assert (run.json[0]["records"], run.json[0]["older"]) == (1, 1)
    assert "1 skipped: deletion of a record that is not loaded" in run.err


def test_a_deleted_authority_can_come_back(load, values):
    withdrawn = "SELECT ?label { ?c owl:deprecated true ; kg:label ?label }"
    load("all.mrc", authority("Jazz", ark(11111111), "005 20200101"))
    load("1.mrc", iso(ark(11111111), "005 20210101", leader=AUTHORITY.replace("c", "d")))
    assert values(withdrawn) == ["Jazz"]
    load("2.mrc", authority("Jazz", ark(11111111), "005 20220101"))
    assert values(withdrawn) == []


def test_merges_lead_a_record_to_the_last_successor(kg, load, values):
    load("all.mrc", authority("Djazz", ark(11111111)), book(7, "Swing", "606 ## $311111111$aX"))
    second = authority("Jass", ark(22222222), "039 ## $oOPP$a11111111")
    load("week.mrc", second, authority("Jazz", ark(33333333), "039 ## $oOPP$a22222222"))
    assert values(USES) == ["Djazz", "Jazz"]
    assert "Djazz (merged into “Jass”)" in kg("history", 2).out


def test_a_split_leads_to_no_successor(load, values):
    heirs = [authority(f"Jazz {n}", ark(n * 11111111), "039 ## $oOPP$a11111111") for n in (2, 3)]
    load("all.mrc", *heirs, book(7, "Swing", "606 ## $311111111$aX"))
    assert values(USES) == []


def test_a_load_that_would_double_a_catalogue_stops(load):
    books = [book(number, f"Titre {number}", DATED) for number in range(5)]
    named = ("--library", "roubaix")
    load("books.mrc", *books)
    for name in ("books.mrc", "copy.mrc"):
        refused = load(name, *books, options=named)
        assert (refused.status, "would hold them twice" in refused.err) == (2, True)
    assert load("books.mrc", *books, options=(*named, "--replace")).json[0]["records"] == 5
    assert load("week.mrc", books[0]).status == 2
    other = load("lille.mrc", *books, options=("--library", "lille"))
    assert (other.json[0]["records"], "now held twice" in other.err) == (10, True)
    assert load("week.mrc", books[0], options=["--force"]).json[0]["records"] == 11


def test_a_source_remembers_its_library(load):
    load("books.mrc", book(7, "Nana"), options=("--library", "roubaix"))
    run = load("week.mrc", book(7, "Germinal"), options=("--source", "books.mrc"))
    assert (run.json[0]["replaced"], run.json[0]["records"]) == (1, 1)
    for library in ("lille", "Roubaix"):
        options = ("--source", "books.mrc", "--library", library)
        assert (
            "loaded with --library roubaix" in load("week.mrc", book(7, "Ubu"), options=options).err
        )


def test_a_partial_load_affects_only_its_own_records(load, values):
    load("books.mrc", book(7, "Nana", DATED), book(8, "Ubu", DATED), book(9, "Alcools", DATED))
    load("later.mrc", book(7, "Nana.", DATED), book(8, "Ubu", DATED, leader=DELETED))
    into = ("--source", "books.mrc")
    load("week.mrc", book(9, "Alcools.", DATED), options=into)
    assert values("SELECT ?t { ?r a kg:Record ; dcterms:title ?t } ORDER BY ?t") == [
        "Alcools.",
        "Nana.",
    ]
    assert (
        "1 hidden by a later source" in load("week.mrc", book(7, "Nana !", DATED), options=into).err
    )


def test_a_record_that_gains_an_agency_is_followed_in_its_source(load):
    load("books.mrc", book(7, "Nana", DATED, "801 #0 $bABES"), book(8, "Ubu", DATED))
    run = load("books.mrc", book(7, "Nana", DATED, "801 #0 $bABES", "801 #2 $b751072303"))
    assert (run.json[0]["records"], run.err) == (2, "")


def test_bare_numbers_are_followed_through_one_command_and_by_date(kg, tmp_path, values):
    files = {
        "1.mrc": book(1, "Nanna", "005 20200101") + book(2, "Ubu"),
        "2.mrc": book(1, "Nana", "005 20260101"),
        "3.mrc": iso("001 2", leader=DELETED) + book(1, "Nanaa", "005 20210101"),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    kg("load", *files, "--source", "books")
    assert values("SELECT ?t { ?r a kg:Record ; dcterms:title ?t }") == ["Nana"]


def test_a_local_authority_stays_one_concept_with_or_without_its_ark(load, values):
    def held(record):
        load("all.mrc", record, options=("--library", "roubaix"))
        return values("SELECT ?c ?label { ?c a kg:Heading ; kg:label ?label }")

    iri = "http://data.bnf.fr/ark:/12148/cb11111111x"
    held(authority("Djazz", "001 5"))
    assert held(authority("Jazz", "001 5", ark(11111111))) == [iri, "Jazz"]
    assert held(authority("Jazz (musique)", "001 5")) == [iri, "Jazz (musique)"]


def test_a_load_that_would_take_another_librarys_numbers_stops(load):
    load("lille.mrc", *(book(number, "Germinal", DATED) for number in range(25)))
    others = [book(number, "Ubu cocu", DATED) for number in range(25)]
    refused = load("roubaix.mrc", *others)
    assert (refused.status, "“Ubu cocu” for “Germinal”" in refused.err) == (2, True)
    assert load("roubaix.mrc", *others, options=("--library", "roubaix")).json[0]["records"] == 50


def test_real_records_are_corrected_and_never_doubled(kg, real_data, load, values):
    authorities = (real_data / "rameau/unimarc-authorities.mrc").read_bytes()
    catalogue = (real_data / "catalogues/public-library-2024.mrc").read_bytes()
    [before] = load("authorities.mrc", authorities).json
    [after] = load("authorities.mrc", authorities.replace(b"Protozaires", b"Protozoaire")).json
    assert (after["replaced"], after["concepts"]) == (1, before["concepts"])
    assert values('SELECT ?label { ?c kg:localId "242001" ; kg:label ?label }') == ["Protozoaire"]
    assert load("catalogue.mrc", catalogue).json[0]["records"] == 2383
    assert (
        "2,383 of its records" in load("catalogue.mrc", catalogue, options=("--library", "r")).err
    )
