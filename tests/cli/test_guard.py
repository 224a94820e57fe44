"""No command writes over a file that it reads, however either of them is named."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main

from kg import InputError, migrate_file
from kg.cli.guard import OUTPUTS
from kg.cli.main import app
from kg.core import knowledge
from kg.formats.outputs import refuse_overwrite

CATALOGUE = (Path(__file__).parents[1] / "released" / "catalogue.xml").read_bytes()
# Each command reads IN, as a file or through its folder, and writes OUT.
COMMANDS = [
    "reform IN -o OUT",
    "reform bib.xml --authorities IN -o OUT",
    "reform bib.xml --authorities IN --dry-run --report OUT",
    "reform bib.xml --authorities IN --dry-run --unused OUT",
    "reform bib.xml --subdivisions IN -o OUT",
    "validate IN -o OUT",
    "validate bib.xml --shapes IN -o OUT",
    "validate bib.xml --baseline IN -o OUT",
    "export IN -o OUT",
    "infer IN -o OUT",
]


@pytest.fixture
def precious(tmp_path):
    (tmp_path / "bib.xml").write_bytes(CATALOGUE)
    path = tmp_path / "d" / "sub" / "precious.ttl"
    path.parent.mkdir(parents=True)
    path.write_bytes(CATALOGUE)
    (tmp_path / "soft").symlink_to(path)
    (tmp_path / "linked-folder").symlink_to("d")
    (tmp_path / "folder-of-links").mkdir()
    (tmp_path / "folder-of-links" / "link").symlink_to(path)
    os.link(path, tmp_path / "hard")
    return path


def assert_refused(run, path, content=CATALOGUE):
    assert run.status == 2
    assert "would overwrite an input" in run.err
    assert path.read_bytes() == content


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("read", ["d/sub/precious.ttl", "d", "linked-folder", "folder-of-links"])
@pytest.mark.parametrize("written", ["d/sub/../sub/precious.ttl", "soft", "hard"])
def test_an_input_is_never_written_over(kg, precious, command, read, written):
    assert_refused(kg(*command.replace("IN", read).replace("OUT", written).split()), precious)


@pytest.mark.parametrize("command", ["reform bib.xml", "validate", "export", "infer bib.xml"])
def test_the_rules_are_inputs_however_they_are_given(kg, precious, command, monkeypatch):
    assert_refused(kg(*command.split(), "--rules", "d", "-o", precious), precious)
    monkeypatch.setenv("KG_RULES", "d")
    assert_refused(kg(*command.split(), "-o", precious), precious)


def test_the_files_of_a_store_are_inputs(kg, precious, tmp_path):
    assert kg("load", "bib.xml").status == 0
    for path in (tmp_path / "kg-store" / "store.json", *tmp_path.glob("*/*/*/records.sqlite")):
        content = path.read_bytes()
        assert_refused(kg("export", "-o", path), path, content)


def test_a_file_on_standard_input_is_an_input(precious):
    with precious.open("rb") as stream:
        command = [sys.executable, "-m", "kg", "export", "-", "-o", precious]
        run = subprocess.run(command, stdin=stream, capture_output=True, text=True)
    assert "would overwrite an input (standard input)" in run.stderr
    assert precious.read_bytes() == CATALOGUE


def test_the_bundled_files_are_inputs():
    with pytest.raises(InputError, match="would overwrite an input"):
        refuse_overwrite(knowledge.SHAPES / "prefixes.ttl", [])


def test_a_program_can_protect_a_folder(precious, tmp_path):
    with pytest.raises(InputError, match="would overwrite an input"):
        migrate_file(tmp_path / "bib.xml", precious, protected=[tmp_path / "d"])
    assert precious.read_bytes() == CATALOGUE


@pytest.mark.parametrize("output", ["out.txt", "rules/out.txt", "kg-store/out.txt"])
def test_an_earlier_output_may_be_written_again(kg, precious, tmp_path, output):
    (tmp_path / "rules").mkdir()
    assert kg("load", "bib.xml").status == 0
    (tmp_path / output).write_text("old")
    assert kg("export", "--rules", "rules", "-o", output).status == 0
    assert (tmp_path / output).read_text() != "old"


def test_a_backup_spares_a_file_with_the_name_of_a_draft(kg, precious, tmp_path):
    assert kg("load", "bib.xml").status == 0
    (tmp_path / "saved.zip.part").write_text("mine")
    assert kg("backup", "saved.zip").status == 0
    assert (tmp_path / "saved.zip.part").read_text() == "mine"


def test_no_subcommand_has_an_output_that_the_guard_would_miss():
    """The guard wraps the commands of `kg` itself, and not those of `kg udc` and its like."""
    groups = typer.main.get_command(app).commands.values()
    nested = [each for group in groups for each in getattr(group, "commands", {}).values()]
    assert nested
    assert [each.name for each in nested for p in each.params if p.name in OUTPUTS] == []
