"""A change that is killed, or meets a full disk, leaves the state before it whole."""

import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from kg.store.store import Store
from tests.store.states import differences, state

# Runs a command that dies at its Nth act on a file, or that cannot write past N bytes of one.
FAULTY = """
import os, resource, signal, sys
from kg.cli.main import main
from kg.store import changing
from kg.store.updating import update

update.SMALLEST_STORE, update.LARGEST_SHARE = 0, 100
fault, number = sys.argv[1], int(sys.argv[2])
acts = 0

def watch(event, arguments):
    global acts
    if event in ("open", "sqlite3.connect", "os.link", "os.rename", "shutil.rmtree"):
        acts += "kg-store" in str(arguments[0])
        if acts == number:
            os.kill(os.getpid(), signal.SIGKILL)

if fault == "disk":
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (number, number))
else:
    sys.addaudithook(watch)
try:
    main(sys.argv[3:])
finally:
    print(acts)
"""
COMMANDS = {"update": ("load", "week.ttl"), "undo": ("undo",), "migration": ("sources",)}
KILLS = 5


@pytest.fixture(params=COMMANDS)
def trial(request, tmp_path, turtle):
    """Runs the command on a fresh copy of a store, and tells whether that is still as it was."""
    model, store = tmp_path / "model", Store(tmp_path / "kg-store")
    if request.param == "migration":
        shutil.copytree(Path(__file__).parent / "format-1" / "library", model)
    else:
        Store(model).load([turtle(':a skos:prefLabel "Jazz"@fr .')])
        Store(model).load([turtle(':b skos:prefLabel "Bebop"@fr ; skos:broader :a .', "2.ttl")])
    turtle(':a skos:prefLabel "Jass"@fr .', "week.ttl")

    def run(fault, number):
        shutil.rmtree(store.path, ignore_errors=True)
        shutil.copytree(model, store.path)
        command = [sys.executable, "-c", FAULTY, fault, str(number), *COMMANDS[request.param]]
        with store.folders.leased() as served:  # as a server would hold it
            done = subprocess.run(
                command, capture_output=True, text=True, cwd=tmp_path, check=False
            )
            assert files_in(served.folder) == files_in(model / "snapshots" / served.folder.name)
        return done, store, store.current_id() == served.folder.name

    return run


def files_in(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def final_state(store):
    with store.open() as snapshot:
        return state(snapshot, findings=False)


def test_a_kill_leaves_the_state_before_or_the_state_after(trial):
    whole, store, _ = trial("kill", -1)
    acts, after, outcomes = int(whole.stdout.split()[-1]), final_state(store), set()
    for number in [*range(acts // KILLS, acts, acts // KILLS), acts]:
        killed, store, is_as_before = trial("kill", number)
        assert killed.returncode == -signal.SIGKILL
        assert is_as_before or differences(final_state(store), after) == {}
        outcomes.add(is_as_before)
    assert outcomes == {True, False}


@pytest.mark.parametrize("room", [1_000, 150_000, 600_000])
def test_a_full_disk_is_named_and_changes_nothing(trial, room):
    run, store, is_as_before = trial("disk", room)
    assert (run.returncode, is_as_before) == (2, True)
    assert "cannot write" in run.stderr
    assert "Traceback" not in run.stderr
    assert len(list((store.path / "snapshots").iterdir())) == 1
