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
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import pyoxigraph as ox

from kg.domains.inference import Step, inference_steps
from kg.domains.rules import bundled_rules
from kg.errors import KgError, StoreError
from kg.headings.facts import heading_facts
from kg.headings.lexicon import bundled_lexicon
from kg.store.columns import ColumnGraph
from kg.store.snapshot import Snapshot
from kg.store.writer import as_lines, without_collecting

MAX_WORKERS = 4

_COPY, _OUTPUT = "frozen-graph", "coding.nq"
_steps: list[Step] = []


class CodingProcess:
    """It reads the word lists and the rules while it waits to `start`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,
        )

    def start(self, store: ox.Store) -> None:
        store.backup(self._folder / _COPY)  # hard links, so it costs nothing
        assert self._process.stdin
        with suppress(BrokenPipeError):  # `result` says why
            self._process.stdin.write(b"\n")

    def result(self) -> Path:
        """Wait for the end, and give the file of statements."""
        assert self._process.stdout
        if error := self._process.stdout.read():
            raise pickle.loads(error)
        if status := self._process.wait():
            raise StoreError(f"inference stopped with status {status}: is memory short?")
        shutil.rmtree(self._folder / _COPY)
        return self._folder / _OUTPUT

    def close(self) -> None:
        self._process.communicate()


def _code(folder: Path) -> None:
    snapshot = Snapshot(folder, ColumnGraph(ox.Store.read_only(str(folder / _COPY)), folder))
    workers = min(os.cpu_count() or 1, MAX_WORKERS)
    with (folder / _OUTPUT).open("w", encoding="utf-8", newline="") as output:
        output.writelines(as_lines(heading_facts(snapshot)))
        output.flush()
        # The workers inherit the steps, and the vocabulary behind them, when they are forked.
        _steps.extend(inference_steps(snapshot))
        with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
            output.writelines(pool.map(_run_step, range(len(_steps))))


def _run_step(number: int) -> str:
    return "".join(as_lines(_steps[number]()))


def _die_with_the_build() -> None:
    """Standard input closes when the build ends or is killed."""
    os.read(0, 1)
    os.killpg(0, signal.SIGKILL)


def _main(folder: Path) -> None:
    try:
        with without_collecting():
            bundled_lexicon()
            bundled_rules()
            if not os.read(0, 1):
                return
            threading.Thread(target=_die_with_the_build, daemon=True).start()
            _code(folder)
    except (KgError, OSError) as error:
        os.write(1, pickle.dumps(error))
    os._exit(0)  # freeing millions of objects one by one would take seconds


if __name__ == "__main__":
    _main(Path(sys.argv[1]))
