"""Writes many versions to the records. For a large file, another process compresses and writes them
while this one goes on reading.
"""

import pickle
import sys
from collections.abc import Iterable
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import IO

from kg.core.batches import batched
from kg.store import aside
from kg.store.records.database import RecordDatabase, citable_label
from kg.store.records.versions import Version

WORTH_A_PROCESS = 5_000
_AT_A_TIME = 1_000


def insert_all(database: RecordDatabase, versions: Iterable[Version], *place: int) -> None:
    """`place` is their source, their change and their dictionary."""
    waiting = iter(versions)
    _insert(database, islice(waiting, WORTH_A_PROCESS), place)
    if (following := next(waiting, None)) is None:
        return
    database.connection.commit()
    with aside.started(__name__, database.folder, *place) as program:
        batches = batched(map(tuple, chain([following], waiting)), _AT_A_TIME)
        program.send(chain(batches, [None]))
        program.wait()


def _insert(database: RecordDatabase, versions: Iterable[Version], place: Iterable[int]) -> None:
    for version in versions:
        database.insert(version, citable_label(version), *place)


def _main(batches: IO[bytes]) -> None:
    folder, place = Path(sys.argv[1]), list(map(int, sys.argv[2:]))
    with closing(RecordDatabase(folder, is_draft=True)) as database:
        while batch := pickle.load(batches):
            _insert(database, map(Version._make, batch), place)
        database.connection.commit()


if __name__ == "__main__":
    aside.run_as_program(_main)
