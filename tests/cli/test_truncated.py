"""A MARC file that is cut short passes for a whole one in no command."""

import pytest

from tests.formats.marc.samples import collection, iso, xml

BOOKS = [(f"001 {n}", "200 1# $aEssai", "607 ## $aFrance$xLangues$2rameau") for n in (1, 2)]
CUT = {
    "ISO 2709": (iso(*BOOKS[0]) + iso(*BOOKS[1]))[:-20],
    "XML": collection(xml(*BOOKS[0]), xml(*BOOKS[1])).encode()[:-60],
}
COMMANDS = [
    "load cut",
    "validate cut",
    "infer cut",
    "infer cut -o out",
    "export cut -o out",
    "diff cut cut",
    "query cut -q ASK{}",
    "reform cut -o out",
]


@pytest.fixture(params=CUT)
def cut(request, tmp_path):
    (tmp_path / "cut").write_bytes(CUT[request.param])
    return tmp_path / "cut"


@pytest.mark.parametrize(
    "command",
    [*COMMANDS, "evaluate cut", "serve cut", "rvm check cut", "reform x --authorities cut -o out"],
)
def test_it_is_refused_and_nothing_is_written(kg, cut, command, tmp_path):
    run = kg(*command.replace("serve", "serve --port 0").split())
    assert run.status == 2
    assert "cut short; fetch it again" in run.err
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [cut]


@pytest.mark.parametrize("command", COMMANDS)
def test_the_flag_takes_the_whole_records_with_a_warning(kg, cut, command):
    run = kg(*command.split(), "--allow-truncated")
    assert run.status == (1 if command.startswith("validate") else 0)
    assert "records may be missing" in run.err


def test_only_the_whole_records_are_loaded(kg, cut):
    assert kg("load", cut, "--allow-truncated", "--format", "json").json[0]["records"] == 1


def test_it_is_refused_inside_a_folder_and_the_store_stays_as_it_was(kg, cut, tmp_path):
    (tmp_path / "whole").write_bytes(iso(*BOOKS[1]))
    assert kg("load", "whole").status == 0
    pointer = (tmp_path / "kg-store" / "store.json").read_bytes()
    assert kg("load", ".").status == 2
    assert (tmp_path / "kg-store" / "store.json").read_bytes() == pointer


def test_a_dry_run_counts_the_cut_record_once(kg, cut):
    run = kg("reform", cut, "--dry-run")
    assert "the file is cut short" in run.err
    assert "Records: 2. Changed: 1." in run.err
    assert "Damaged, and copied unchanged: 1." in run.err


def test_a_migrated_file_keeps_its_cut_so_that_it_cannot_pass_for_whole(kg, cut, tmp_path):
    assert kg("reform", cut, "-o", "out", "--allow-truncated").status == 0
    assert (tmp_path / "out").read_bytes().endswith(cut.read_bytes()[-40:])
    assert kg("load", "out").status == 2
