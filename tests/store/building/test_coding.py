"""A large graph is coded in other processes, with the same result."""

import signal
import subprocess

import pytest

from benchmarks.vocabulary import write_vocabulary
from kg.core.errors import InputError
from kg.store.building import build, writer
from kg.store.transient import open_files

STRANGE_RULE = """# title@en: Strange
# title@fr: Étrange
PREFIX has: <https://rameau-kg.example/has/>
SELECT ?heading ("999" AS ?code) (1 AS ?weight) WHERE { ?heading has:vote ?vote }
"""


@pytest.fixture
def vocabulary(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "WORTH_A_PROCESS", 0)
    write_vocabulary(tmp_path / "vocabulary.nt", 400)
    return tmp_path / "vocabulary.nt"


def content(snapshot):
    quads = {str(quad) for quad in snapshot.graph.store}
    files = {path.name for path in snapshot.folder.iterdir()} - {"graph"}
    return {quad for quad in quads if "_:" not in quad}, files


def test_the_graph_is_the_one_that_a_single_process_builds(vocabulary, monkeypatch):
    with open_files([vocabulary]) as alone:
        expected = content(alone)
    monkeypatch.setattr(writer, "SMALL_BATCH", 200_000)
    monkeypatch.setattr(writer, "LARGE_BATCH", 200_000)
    with open_files([vocabulary], on_disk=True) as shared:
        assert content(shared) == expected
    assert any("inferredCode" in quad for quad in expected[0])


def test_a_fault_in_a_users_rule_comes_back_as_itself(vocabulary, tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "60-strange.rq").write_text(STRANGE_RULE)
    with pytest.raises(InputError, match="'999' is not a code"):
        open_files([vocabulary], on_disk=True, rules=tmp_path / "rules")


def test_it_stops_with_a_build_that_fails(vocabulary, monkeypatch):
    started = []

    class Watched(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    def fail(*arguments):
        raise InputError("", "the build gave up")

    monkeypatch.setattr(subprocess, "Popen", Watched)
    monkeypatch.setattr(build, "outline_facts", fail)
    with pytest.raises(InputError, match="gave up"):
        open_files([vocabulary], on_disk=True)
    assert [process.returncode for process in started] == [-signal.SIGKILL]
