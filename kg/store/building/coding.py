"""The build's longest step: every heading analysed, and the uncoded ones coded.

For a large graph the work goes on beside the build, in a program of its own that reads a frozen
copy of the graph. That is because reading beside a writer is undefined in pyoxigraph, and because
only a process without a writer's threads can safely fork.
"""

import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

import pyoxigraph as ox

from kg.core.errors import KgError, StoreError
from kg.core.snapshot import Snapshot
from kg.formats.rdf.lines import as_lines
from kg.store.building.columns import ColumnGraph
from kg.store.building.writer import without_collecting
from kg.subjects.domains.concepts import Concept
from kg.subjects.domains.inference import Step, inference_steps
from kg.subjects.domains.vocabulary import Vocabulary, loaded_vocabulary
from kg.subjects.headings.analysis import heading_facts

CODING_FILE = "coding.nq"
HEADINGS_AT_A_TIME = 2_000

T = TypeVar("T")


class Runner(Protocol):
    def __call__(self, tasks: Sequence[Callable[[], T]], /) -> Iterable[T]:
        """The results, in order. The tasks may run in other processes."""


def one_by_one(tasks: Sequence[Callable[[], T]]) -> Iterable[T]:
    return (task() for task in tasks)


def write_coding(snapshot: Snapshot, run: Runner = one_by_one) -> Path:
    """Write the headings' facts, codes and reasons as N-Triples."""
    vocabulary = snapshot.cached(loaded_vocabulary)
    concepts = list(vocabulary.concepts.values())
    starts = range(0, len(concepts), HEADINGS_AT_A_TIME)
    shares = [concepts[start : start + HEADINGS_AT_A_TIME] for start in starts]
    surveys = run([partial(_survey, vocabulary, share) for share in shares])
    path = snapshot.folder / CODING_FILE
    with path.open("w", encoding="utf-8", newline="") as output:
        for share, (facts, keys) in zip(shares, surveys, strict=True):
            output.write(facts)
            vocabulary.file(zip(share, keys, strict=True))
        output.writelines(run([partial(_written, step) for step in inference_steps(snapshot)]))
    return path


def _survey(vocabulary: Vocabulary, concepts: Sequence[Concept]) -> tuple[str, list[list[str]]]:
    """One analysis gives both a heading's facts and its keys in the usage index."""
    facts: list[str] = []
    keys = []
    for concept in concepts:
        analysis, its_keys = vocabulary.read(concept)
        facts += as_lines(heading_facts(concept.iri, concept.label, analysis))
        keys.append(its_keys)
    return "".join(facts), keys


def _written(step: Step) -> str:
    return "".join(as_lines(step()))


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
