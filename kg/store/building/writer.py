"""Bulk writes to a graph that is being built."""

import gc
import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path

import pyoxigraph as ox

from kg.core import knowledge
from kg.formats.rdf.lines import by_property, pieces_of, write_lines
from kg.store.building.columns import ColumnGraph
from kg.store.building.record_rules import RecordRules
from kg.store.records import RecordReader

# In bytes. The loader sorts a small batch quicker, and holds one at seven times its size.
SMALL_BATCH = 5_000_000
LARGE_BATCH = 250_000_000
WORTH_A_BULK_LOAD = 3_000_000
RECORDS_AT_A_TIME = 1_000_000
LOADERS = min(os.cpu_count() or 1, 4)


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

    Each bulk load sets the store rewriting its indexes, so the queue goes in as one.
    """

    def __init__(self, graph: ColumnGraph, folder: Path) -> None:
        self._graph = graph
        self._names = (folder / f"batch-{number}.nq" for number in count())
        self._queued: list[Path] = []

    def load_records(self, records: RecordReader) -> None:
        """Load the records, with what the queries of `derive/record/` make of them."""
        rules = RecordRules(records.describe)
        with_blank_nodes: list[bytes] = []

        def pieces() -> Iterator[bytes]:
            for some in map(list, _runs(map(str.encode, records), RECORDS_AT_A_TIME)):
                recorded = by_property(b"".join(some))
                self._graph.keep(recorded)
                for record in some:
                    if b"_:" in record:
                        with_blank_nodes.append(record)
                    else:
                        yield record
                for derived in rules.derive(recorded):
                    self._graph.keep(derived)
                    yield from map(b"".join, derived.values())

        # The loader names blank nodes anew in each batch, and two records may share one.
        batches = chain(
            self._batches(pieces(), SMALL_BATCH), self._batches(with_blank_nodes, LARGE_BATCH)
        )
        loading: deque[Future[None]] = deque()
        with ThreadPoolExecutor(LOADERS) as pool:
            for batch in batches:
                if len(loading) > LOADERS:
                    loading.popleft().result()
                loading.append(pool.submit(self._load, batch))
            for load in loading:
                load.result()

    def queue(self, triples: Iterable[ox.Triple]) -> None:
        self.queue_file(write_lines(next(self._names), triples))

    def queue_file(self, statements: Path) -> None:
        """They must be valid, for they are not checked. Loading them deletes the file."""
        for piece in pieces_of(statements, RECORDS_AT_A_TIME):
            self._graph.keep(by_property(piece))
        self._queued.append(statements)

    def derive(self, stages: str) -> None:
        """Run `queries/derive/<stages>*.rq` in order, and leave the last one's results queued."""
        for position, query in enumerate(sorted(knowledge.QUERIES.glob(f"derive/{stages}*.rq"))):
            if position:
                self.load()
            self.queue(self._graph.construct(query.read_text("utf-8")))

    def load(self) -> None:
        queued, self._queued = self._queued, []
        for batch in self._batches(_pieces(queued), LARGE_BATCH):
            self._load(batch)

    def load_ahead(self, predicate: ox.NamedNode) -> None:
        """Load what is queued of one column, for a query that needs no more."""
        column = self._graph.column_file(predicate)
        self._graph.store.load(path=column, format=ox.RdfFormat.N_QUADS, lenient=True)

    def finish(self) -> None:
        self.load()
        # Bulk loads leave overlapping files on disk, which make look-ups several times slower.
        self._graph.store.optimize()

    def _batches(self, pieces: Iterable[bytes], size: int) -> Iterator[Path]:
        for run in _runs(pieces, size):
            path = next(self._names)
            with path.open("wb", buffering=1 << 20) as batch:
                batch.writelines(run)
            yield path

    def _load(self, batch: Path) -> None:
        store = self._graph.store
        load = store.bulk_load if batch.stat().st_size > WORTH_A_BULK_LOAD else store.load
        load(path=batch, format=ox.RdfFormat.N_QUADS, lenient=True)
        batch.unlink()


def _pieces(files: Iterable[Path]) -> Iterator[bytes]:
    for file in files:
        # Large ones, as this may run beside a busy thread and wait its turn at each read.
        yield from pieces_of(file, 1 << 24)
        file.unlink()


def _runs(pieces: Iterable[bytes], size: int) -> Iterator[Iterator[bytes]]:
    """Whole pieces, about `size` bytes at a time. Read each run before asking for the next."""
    waiting = iter(pieces)

    def run(first: bytes) -> Iterator[bytes]:
        yield first
        left = size - len(first)
        while left > 0 and (piece := next(waiting, None)) is not None:
            yield piece
            left -= len(piece)

    return map(run, waiting)
