"""The headings of a large graph, analysed and coded on other cores while the build goes on.

The work is done by a program of its own, on a frozen copy of the graph: reading beside a writer
is undefined, and only a process without a writer's threads can safely fork.
"""

import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from kg.core.errors import KgError, StoreError
from kg.core.snapshot import Snapshot
from kg.store.building.coding_file import CODING_FILE, T, write_coding
from kg.store.building.columns import ColumnGraph
from kg.store.building.writer import without_collecting

MAX_WORKERS = 4

_COPY = "frozen-graph"
_tasks: list[Callable[[], Any]] = []


@contextmanager
def coding_aside(store: ox.Store, folder: Path) -> Iterator[Callable[[], Path]]:
    """Starts the work. What it gives waits for the end, and returns the file of statements."""
    store.backup(folder / _COPY)  # hard links, so it costs nothing
    command = [sys.executable, "-P", "-m", __name__, str(folder)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,
    ) as process:

        def result() -> Path:
            assert process.stdout
            if error := process.stdout.read():
                raise pickle.loads(error)
            if status := process.wait():
                raise StoreError(f"inference stopped with status {status}: is memory short?")
            return folder / CODING_FILE

        yield result
    shutil.rmtree(folder / _COPY)


def _code(folder: Path) -> None:
    snapshot = Snapshot(folder, ColumnGraph(ox.Store.read_only(str(folder / _COPY)), folder))
    write_coding(snapshot, _side_by_side)


def _side_by_side(tasks: Sequence[Callable[[], T]]) -> Iterator[T]:
    # The workers inherit the tasks, and the vocabulary behind them, when they are forked.
    _tasks[:] = tasks
    workers = min(os.cpu_count() or 1, MAX_WORKERS)
    with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
        yield from pool.map(_run_task, range(len(tasks)))


def _run_task(number: int) -> Any:
    return _tasks[number]()


def _die_with_the_build() -> None:
    """Standard input closes when the build ends or is killed."""
    os.read(0, 1)
    os.killpg(0, signal.SIGKILL)


def _main(folder: Path) -> None:
    threading.Thread(target=_die_with_the_build, daemon=True).start()
    try:
        with without_collecting():
            _code(folder)
    except (KgError, OSError) as error:
        os.write(1, pickle.dumps(error))
    os._exit(0)  # freeing millions of objects one by one would take seconds


if __name__ == "__main__":
    _main(Path(sys.argv[1]))
