"""The build's longest step: every heading analysed, and the uncoded ones coded.

For a large graph this module runs as a separate program, on a frozen copy of the graph, while the
build goes on. pyoxigraph cannot be read while it is written to, and only a process that has none
of a writer's threads can safely fork.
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
from subprocess import PIPE
from typing import Any

import pyoxigraph as ox

from kg.core.batches import batched
from kg.core.errors import KgError, StoreError
from kg.core.snapshot import Snapshot
from kg.core.translation import _
from kg.formats.rdf.lines import as_lines
from kg.store.building.writer import ColumnGraph, without_collecting
from kg.subjects.domains.concepts import Concept
from kg.subjects.domains.inference import Step, inference_steps
from kg.subjects.domains.vocabulary import Vocabulary, loaded_vocabulary
from kg.subjects.headings.analysis import heading_facts

CODING_FILE = "coding.nq"
HEADINGS_AT_A_TIME = 2_000
MAX_WORKERS = 4

_COPY = "frozen-graph"
_tasks: list[Callable[[], Any]] = []


def write_coding(snapshot: Snapshot, *, fork: bool = False) -> Path:
    """Write the headings' facts, codes and reasons as N-Triples. `fork` uses several processes."""
    run = _forked_map if fork else map
    vocabulary = snapshot.cached(loaded_vocabulary)
    shares = list(batched(vocabulary.concepts.values(), HEADINGS_AT_A_TIME))
    surveys = run(partial(_survey, vocabulary), shares)
    path = snapshot.folder / CODING_FILE
    with path.open("w", encoding="utf-8", newline="") as output:
        for share, (facts, keys) in zip(shares, surveys, strict=True):
            output.write(facts)
            vocabulary.file(zip(share, keys, strict=True))
        output.writelines(run(_written, inference_steps(snapshot)))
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


@contextmanager
def coding_aside(store: ox.Store, folder: Path) -> Iterator[Callable[[], Path]]:
    """Start the separate program. The function that is yielded waits for its file of statements."""
    store.backup(folder / _COPY)  # This only makes hard links, so it is quick.
    command = [sys.executable, "-P", "-m", __name__, str(folder)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with subprocess.Popen(
        command, stdin=PIPE, stdout=PIPE, env=environment, start_new_session=True
    ) as process:

        def result() -> Path:
            assert process.stdout
            if error := process.stdout.read():
                raise pickle.loads(error)
            if status := process.wait():
                cause = _("inference stopped with status {status}: is memory short?", status=status)
                raise StoreError(cause)
            return folder / CODING_FILE

        yield result
    shutil.rmtree(folder / _COPY)


def _forked_map(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    """Like `map`, in forked workers. They inherit the tasks, so the vocabulary is never pickled."""
    _tasks[:] = [partial(function, item) for item in items]
    workers = min(os.cpu_count() or 1, MAX_WORKERS)
    with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
        yield from pool.map(_run_task, range(len(_tasks)))


def _run_task(number: int) -> Any:
    return _tasks[number]()


def _die_with_the_build() -> None:
    """Kill this program and its workers once the build ends, which closes standard input."""
    os.read(0, 1)
    os.killpg(0, signal.SIGKILL)


def _main(folder: Path) -> None:
    threading.Thread(target=_die_with_the_build, daemon=True).start()
    try:
        with without_collecting():
            graph = ColumnGraph(ox.Store.read_only(str(folder / _COPY)), folder)
            write_coding(Snapshot(folder, graph), fork=True)
    except (KgError, OSError) as error:
        os.write(1, pickle.dumps(error))
    os._exit(0)  # A normal exit would take seconds to free millions of objects.


if __name__ == "__main__":
    _main(Path(sys.argv[1]))
