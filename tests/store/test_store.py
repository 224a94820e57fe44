import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from kg.core.errors import InputError, StoreError
from kg.core.namespaces import KG
from kg.store.backup import restore_backup, write_backup
from kg.store.options import Progress
from kg.store.store import Store

ART = ':art skos:prefLabel "Art"@fr ; skos:closeMatch <http://dewey.info/class/700/> .'
JAZZ = ':jazz a skos:Concept ; skos:prefLabel "Jazz"@fr .'
LABELS = f"SELECT ?label {{ ?heading {KG.label} ?label }}"

# Dies at a chosen moment of a load.
FAULTY_LOAD = """
import os, signal, sys
from pathlib import Path
from kg.cli.main import main
from kg.store import snapshots

fault = sys.argv[1]
def die_before(owner, name, when=lambda *arguments: True):
    original = getattr(owner, name)
    def dying(*arguments, **options):
        if when(*arguments):
            os.kill(os.getpid(), signal.SIGKILL)
        return original(*arguments, **options)
    setattr(owner, name, dying)

if fault == "reading":
    from kg.store.records.writing import RecordWriter
    die_before(RecordWriter, "finish")
elif fault == "building":
    from kg.core.graph import Graph
    die_before(Graph, "select")
elif fault == "swapping":
    die_before(Path, "replace", lambda path, target: path.name.endswith(".new"))
elif fault == "clearing":
    die_before(snapshots.shutil, "rmtree", lambda path: Path(path).parent.name == "snapshots")
main(sys.argv[2:])
"""


def labels(store):
    with store.open() as snapshot:
        return sorted(row[0].value for row in snapshot.graph.select(LABELS))


def snapshots(store):
    return sorted(path.name for path in (store.path / "snapshots").iterdir())


@pytest.fixture
def store(tmp_path, turtle):
    store = Store(tmp_path / "store")
    store.load([turtle(ART)])
    return store


def faulty_load(fault, store, path):
    command = [sys.executable, "-c", FAULTY_LOAD, fault, "load", path, "--store", store.path]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_an_open_snapshot_outlives_a_load_and_is_then_cleared(store, turtle):
    with store.open() as old:
        store.load([turtle(JAZZ)])
        assert [row[0].value for row in old.graph.select(LABELS)] == ["Art"]
        assert labels(store) == ["Art", "Jazz"]
        assert len(snapshots(store)) == 2
    store.clear_unused()
    assert snapshots(store) == [store.current_id()]


def test_a_failed_load_adds_nothing(store, turtle):
    before = store.current_id()
    with pytest.raises(InputError):
        store.load([turtle(JAZZ), turtle(":a :b", "broken.ttl")])
    assert snapshots(store) == [before]
    assert labels(store) == ["Art"]


@pytest.mark.parametrize("moment", ["reading", "building", "swapping", "clearing"])
def test_a_killed_load_leaves_a_whole_snapshot_and_the_next_load_works(store, turtle, moment):
    assert faulty_load(moment, store, turtle(JAZZ)).returncode == -signal.SIGKILL
    assert labels(store) == (["Art", "Jazz"] if moment == "clearing" else ["Art"])
    store.load([turtle(JAZZ)])
    assert labels(store) == ["Art", "Jazz"]
    assert snapshots(store) == [store.current_id()]


def test_a_killed_first_load_does_not_block_the_next(tmp_path, turtle):
    store = Store(tmp_path / "new")
    assert faulty_load("swapping", store, turtle(JAZZ)).returncode == -signal.SIGKILL
    store.load([turtle(ART)])
    assert labels(store) == ["Art"]


def test_a_second_writer_gives_up_after_its_time(store, turtle):
    refusals = []

    class Meanwhile(Progress):
        def read(self, report):
            with pytest.raises(StoreError) as refusal:
                Store(store.path, wait=0.2).load([turtle(ART)])
            refusals.append(str(refusal.value))

    store.load([turtle(JAZZ)], progress=Meanwhile())
    assert "still changing" in refusals[0]


@pytest.mark.parametrize("command", ["load", "sources"])
def test_a_process_that_meets_a_first_load_waits_and_says_so(tmp_path, turtle, command):
    store, others = Store(tmp_path / "new"), []
    arguments = [command, *[turtle(JAZZ, "jazz.ttl")] * (command == "load"), "--store", store.path]

    class Meanwhile(Progress):
        def read(self, report):
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
            others.append(subprocess.Popen([sys.executable, "-m", "kg", *arguments], **pipes))
            assert "waiting for it, for up to 600 s" in others[0].stderr.readline()

    store.load([turtle(ART)], progress=Meanwhile())
    said, _ = others[0].communicate()
    assert others[0].returncode == 0
    assert ("2 concepts" if command == "load" else "data.ttl") in said


def test_a_newer_format_is_refused(store, turtle):
    pointer = store.path / "store.json"
    pointer.write_text(json.dumps(json.loads(pointer.read_text()) | {"format": 99}))
    for action in (store.open, lambda: store.load([turtle(JAZZ)])):
        with pytest.raises(StoreError, match=r"format 99.*upgrade"):
            action()


def test_a_folder_of_other_files_is_not_taken_for_a_store(tmp_path, turtle):
    with pytest.raises(StoreError, match="not a store"):
        Store(tmp_path).load([turtle(ART)])


def test_a_store_that_lost_its_pointer_is_not_wiped(store, turtle):
    before = snapshots(store)
    (store.path / "store.json").unlink()
    with pytest.raises(StoreError, match="missing"):
        store.load([turtle(JAZZ)])
    assert snapshots(store) == before


def test_a_graph_that_does_not_open_is_built_again(store):
    shutil.rmtree(store.path / "snapshots" / store.current_id() / "graph")
    assert labels(store) == ["Art"]


def test_a_backup_restores_to_a_new_store(store, tmp_path):
    write_backup(store, tmp_path / "backup.zip")
    restored = Store(tmp_path / "restored")
    restore_backup(restored, tmp_path / "backup.zip")
    assert labels(restored) == ["Art"]
    with pytest.raises(StoreError, match="exists already"):
        write_backup(store, tmp_path / "backup.zip")
    with pytest.raises(StoreError, match="a store already"):
        restore_backup(store, tmp_path / "backup.zip")


def test_a_damaged_backup_makes_no_store(store, tmp_path):
    backup = tmp_path / "backup.zip"
    write_backup(store, backup)
    os.truncate(backup, backup.stat().st_size // 2)
    with pytest.raises(InputError, match="not a whole backup"):
        restore_backup(Store(tmp_path / "restored"), backup)
    assert not Store(tmp_path / "restored").exists
