"""A large file's records are written by another process, with the same result."""

import pytest

from benchmarks.vocabulary import write_vocabulary
from kg.core.errors import InputError, StoreError
from kg.store.loading import add_files
from kg.store.options import Progress, ReadOptions
from kg.store.records import inserting
from kg.store.records.reading import recorded_statements
from kg.store.snapshots import writing_in


@pytest.fixture
def read(tmp_path, monkeypatch):
    write_vocabulary(tmp_path / "data.nt", 1200)

    def run(inline, *more):
        monkeypatch.setattr(inserting, "WORTH_A_PROCESS", inline)
        (folder := tmp_path / str(inline)).mkdir()
        with writing_in(folder):
            add_files(folder, [tmp_path / "data.nt", *more], ReadOptions(), Progress())
        return list(recorded_statements(folder))

    return run


def test_the_records_are_the_same(read):
    alone = read(10_000)
    assert len(alone) == 1200
    assert read(100) == alone


def test_a_fault_in_the_input_stops_both_quietly(read, turtle, capfd):
    with pytest.raises(InputError, match=r"data\.ttl"):
        read(100, turtle(":a :b"))
    assert capfd.readouterr().err == ""


def test_its_own_fault_comes_back(read, monkeypatch, tmp_path):
    start = inserting.aside.started
    monkeypatch.setattr(
        inserting.aside, "started", lambda name, _, *rest: start(name, tmp_path / "absent", *rest)
    )
    with pytest.raises(StoreError, match="cannot write in"):
        read(100)
