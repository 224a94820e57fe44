"""Bulk writes to a graph that is being built."""

import gc
import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain, count, groupby
from pathlib import Path

import pyoxigraph as ox

from kg import knowledge
from kg.store.columns import ColumnGraph

# In bytes. The loader sorts a small batch quicker, and holds one at seven times its size.
SMALL_BATCH = 5_000_000
LARGE_BATCH = 250_000_000
WORTH_A_BULK_LOAD = 1_000_000
LOADERS = min(os.cpu_count() or 1, 4)


def derive_queries(stages: str) -> list[Path]:
    return sorted((knowledge.QUERIES / "derive").glob(f"{stages}*.rq"))


def as_lines(triples: Iterable[ox.Triple]) -> Iterable[str]:
    return (f"{triple} .\n" for triple in triples)


def write_lines(path: Path, triples: Iterable[ox.Triple]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(as_lines(triples))
    return path


@contextmanager
def without_collecting() -> Iterator[None]:
    """A build keeps millions of small objects, which the cycle collector would walk in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class GraphWriter:
    """What is queued waits in files in `folder`, unseen by SPARQL until it is loaded.

    Each bulk load makes the store rewrite its indexes in the background, so they are kept few.
    """

    def __init__(self, graph: ColumnGraph, folder: Path) -> None:
        self._graph = graph
        self._folder = folder
        self._names = (folder / f"batch-{number}.nq" for number in count())
        self._queued: list[Path] = []

    def load_records(self, records: Iterable[str]) -> None:
        """Each record is N-Quads."""
        with_blank_nodes: list[bytes] = []

        def others() -> Iterator[bytes]:
            for record in records:
                if "_:" in record:
                    with_blank_nodes.append(record.encode())
                else:
                    yield record.encode()

        # The loader names blank nodes anew in each batch, and two records may share one.
        batches = chain(
            self._batches(others(), SMALL_BATCH), self._batches(with_blank_nodes, LARGE_BATCH)
        )
        loading: deque[Future[None]] = deque()
        with ThreadPoolExecutor(LOADERS) as pool:
            for batch in batches:
                self._graph.keep(batch)
                if len(loading) > LOADERS:
                    loading.popleft().result()
                loading.append(pool.submit(self._load, batch))
            for load in loading:
                load.result()

    def queue(self, triples: Iterable[ox.Triple]) -> None:
        self.queue_file(write_lines(next(self._names), triples))

    def queue_file(self, statements: Path) -> None:
        """They must be valid, for they are not checked. Loading them deletes the file."""
        self._graph.keep(statements)
        self._queued.append(statements)

    def derive(self, stages: str) -> None:
        """Run `queries/derive/<stages>*.rq` in order, and leave the last results queued.

        Those of one number run side by side, and the queue is loaded between two numbers.
        """
        numbers = groupby(derive_queries(stages), lambda path: path.name.partition("-")[0])
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for position, (_, together) in enumerate(numbers):
                if position:
                    self.load()
                for results in pool.map(self.construct, together):
                    self.queue_file(results)

    def construct(self, query: Path) -> Path:
        """A query's results in a file, to be queued."""
        # Iterating lets other threads run, which serialising the result does not.
        triples = self._graph.construct(query.read_text("utf-8"))
        return write_lines(self._folder / f"{query.stem}.nq", triples)

    def load(self) -> None:
        queued, self._queued = self._queued, []
        for batch in self._batches(_pieces(queued), LARGE_BATCH):
            self._load(batch)

    def load_ahead(self, predicate: ox.NamedNode) -> None:
        """Load what is queued of one column, for a query that needs no more."""
        column = self._graph.column_file(predicate)
        self._graph.store.load(path=column, format=ox.RdfFormat.N_QUADS, lenient=True)

    def compact(self) -> None:
        """Bulk loads leave overlapping files on disk, which make look-ups several times slower."""
        self._graph.store.optimize()

    def finish(self) -> None:
        self.load()
        self.compact()

    def _batches(self, pieces: Iterable[bytes], size: int) -> Iterator[Path]:
        waiting = iter(pieces)
        for first in waiting:
            path = next(self._names)
            with path.open("wb", buffering=1 << 20) as batch:
                left = size - batch.write(first)
                while left > 0 and (piece := next(waiting, b"")):
                    left -= batch.write(piece)
            yield path

    def _load(self, batch: Path) -> None:
        store = self._graph.store
        load = store.bulk_load if batch.stat().st_size > WORTH_A_BULK_LOAD else store.load
        load(path=batch, format=ox.RdfFormat.N_QUADS, lenient=True)
        batch.unlink()


def _pieces(files: Iterable[Path]) -> Iterator[bytes]:
    for file in files:
        with file.open("rb") as lines:
            while piece := lines.read(1 << 24):
                yield piece + lines.readline()
        file.unlink()
