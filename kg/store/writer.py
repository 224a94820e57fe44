"""Bulk writes to a graph that is being built."""

import gc
import io
import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count, groupby
from pathlib import Path

import pyoxigraph as ox

from kg import knowledge
from kg.store.columns import ColumnGraph

# In bytes. A loader keeps its batch in memory, at about seven times its size.
BATCH_SIZE = 60_000_000
LOADERS = min(os.cpu_count() or 1, 3)
WORTH_A_BULK_LOAD = 1_000_000
# More than the ontologies, which alone among queued files have blank nodes.
PIECE_SIZE = 10_000_000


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

        Those of one number run side by side, once all that came before is loaded.
        """
        queries = sorted((knowledge.QUERIES / "derive").glob(f"{stages}*.rq"))
        with ThreadPoolExecutor(3) as pool:
            for _, together in groupby(queries, lambda path: path.name.partition("-")[0]):
                self.load()
                self.queue_files(pool.map(self._construct, together, self._names))

    def _construct(self, query: Path, file: Path) -> Path:
        # Iterating lets other threads run, which serialising the result does not.
        return write_lines(file, self._graph.construct(query.read_text("utf-8")))

    def load(self) -> None:
        self.load_text(piece for file in self._queued for piece in _pieces(file))
        self._queued.clear()

    def load_text(self, pieces: Iterable[bytes]) -> None:
        """Load N-Quads at once. Two pieces may not share a blank node."""
        loading: deque[Future[None]] = deque()
        with ThreadPoolExecutor(LOADERS) as pool:
            for batch in _batches(pieces):
                self._graph.keep(io.BytesIO(batch))
                if len(loading) == LOADERS:
                    loading.popleft().result()
                loading.append(pool.submit(self._load, batch))
            for load in loading:
                load.result()

    def _load(self, batch: bytes) -> None:
        store = self._graph.store
        load = store.bulk_load if len(batch) > WORTH_A_BULK_LOAD else store.load
        load(batch, ox.RdfFormat.N_QUADS, lenient=True)

    def compact(self) -> None:
        """Bulk loads leave overlapping files on disk, which make look-ups several times slower."""
        self._graph.store.optimize()


def _pieces(file: Path) -> Iterator[bytes]:
    with file.open("rb") as lines:
        while piece := lines.read(PIECE_SIZE):
            yield piece + lines.readline()
    file.unlink()


def _batches(pieces: Iterable[bytes]) -> Iterator[bytes]:
    batch = io.BytesIO()
    for piece in pieces:
        batch.write(piece)
        if batch.tell() >= BATCH_SIZE:
            yield batch.getvalue()
            batch = io.BytesIO()
    if batch.tell():
        yield batch.getvalue()
