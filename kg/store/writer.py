"""Bulk writes to a graph that is being built."""

import gc
import io
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count, groupby
from pathlib import Path

import pyoxigraph as ox

from kg import knowledge
from kg.store.columns import ColumnGraph

# In bytes. The loader keeps a batch in memory, at about seven times its size.
BATCH_SIZE = 60_000_000
QUEUE_BATCH_SIZE = 250_000_000
WORTH_A_BULK_LOAD = 1_000_000


def as_lines(triples: Iterable[ox.Triple]) -> Iterable[str]:
    return (f"{triple} .\n" for triple in triples)


def write_lines(path: Path, triples: Iterable[ox.Triple]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(as_lines(triples))
    return path


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """A build keeps millions of small objects, which the cycle collector would walk often."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 50, 50)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


class GraphWriter:
    """What is queued waits in files in `folder`, unseen by any query until it is loaded.

    Each bulk load makes the store rewrite its indexes in the background, so they are kept few.
    """

    def __init__(self, graph: ColumnGraph, folder: Path) -> None:
        self._graph = graph
        self._names = (folder / f"batch-{number}.nq" for number in count())
        self._queued: list[Path] = []

    def queue(self, triples: Iterable[ox.Triple]) -> None:
        self.queue_files([write_lines(next(self._names), triples)])

    def queue_files(self, files: Iterable[Path]) -> None:
        """Files of statements that are known to be valid. Loading deletes them."""
        self._queued += files

    def derive(self, stages: str) -> None:
        """Run `queries/derive/<stages>*.rq` in order, and leave the last results queued.

        Those of one number run side by side, and the queue is loaded between two numbers.
        """
        queries = sorted((knowledge.QUERIES / "derive").glob(f"{stages}*.rq"))
        numbers = groupby(queries, lambda path: path.name.partition("-")[0])
        with ThreadPoolExecutor(3) as pool:
            for position, (_, together) in enumerate(numbers):
                if position:
                    self.load()
                self.queue_files(pool.map(self._construct, together, self._names))

    def _construct(self, query: Path, file: Path) -> Path:
        # Iterating lets other threads run, which serialising the result does not.
        return write_lines(file, self._graph.construct(query.read_text("utf-8")))

    def load(self) -> None:
        for batch in self._batches(self._queued_pieces(), QUEUE_BATCH_SIZE):
            self._load(batch)
        for file in self._queued:
            file.unlink()
        self._queued.clear()

    def load_ahead(self, predicate: ox.NamedNode) -> None:
        """Load the queued statements of one property, for a query that needs no others."""
        mark = f"> {predicate} ".encode()
        pieces = map(io.BytesIO, self._queued_pieces())
        lines = b"".join(line for piece in pieces for line in piece if mark in line)
        self._graph.store.load(lines, ox.RdfFormat.N_QUADS, lenient=True)

    def load_records(self, records: Iterable[str]) -> None:
        """Each record is N-Quads, and is kept whole for the sake of its blank nodes."""
        loading: deque[Future[None]] = deque()
        with ThreadPoolExecutor(2) as pool:
            for batch in self._batches(map(str.encode, records), BATCH_SIZE):
                if len(loading) == 2:
                    loading.popleft().result()
                loading.append(pool.submit(self._load, batch))
            for load in loading:
                load.result()

    def compact(self) -> None:
        """Bulk loads leave overlapping files on disk, which make look-ups several times slower."""
        self._graph.store.optimize()

    def _queued_pieces(self) -> Iterator[bytes]:
        for file in self._queued:
            with file.open("rb") as lines:
                while piece := lines.read(1 << 20):
                    yield piece + lines.readline()

    def _batches(self, pieces: Iterable[bytes], size: int) -> Iterator[Path]:
        waiting = iter(pieces)
        for first in waiting:
            path = next(self._names)
            with path.open("w+b") as batch:
                left = size - batch.write(first)
                while left > 0 and (piece := next(waiting, b"")):
                    left -= batch.write(piece)
                batch.seek(0)
                self._graph.keep(batch)
            yield path

    def _load(self, batch: Path) -> None:
        store = self._graph.store
        load = store.bulk_load if batch.stat().st_size > WORTH_A_BULK_LOAD else store.load
        load(path=batch, format=ox.RdfFormat.N_QUADS, lenient=True)
        batch.unlink()
