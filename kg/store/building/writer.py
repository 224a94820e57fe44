"""A graph while it is being built: bulk writes to it, and quick reads of its common properties.

pyoxigraph takes about ten times as long as a text file to give a statement back. So each property
that the build reads often is also kept in a file of its own, called a column, until the build ends.
"""

import gc
import os
import re
import shutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.graph import Link, LocalGraph, Parameter, Text
from kg.core.namespaces import BNF_ONTO, DCTERMS, KG, RDF, SKOS
from kg.formats.rdf.lines import ByProperty, as_lines, by_property, unescaped, written
from kg.store.building.record_rules import RecordRules

# In bytes. pyoxigraph sorts a small batch quicker, and needs seven times a batch's size in memory.
SMALL_BATCH = 5_000_000
LARGE_BATCH = 250_000_000
WORTH_A_BULK_LOAD = 3_000_000
RECORDS_AT_A_TIME = 1_000_000
LOADERS = min(os.cpu_count() or 1, 4)

_KEPT = (
    *(SKOS.prefLabel, SKOS.altLabel, SKOS.note, SKOS.scopeNote),
    *(SKOS.broader, SKOS.narrower, SKOS.related, DCTERMS.isPartOf, BNF_ONTO.FRBNF),
    *(KG.label, KG.broader, KG.recordedCode, KG.code, KG.inferredCode, RDF.type),
)
_LINK = re.compile(r"^<([^>]*)> [^ ]+ <([^<>]*)> \.\n", re.MULTILINE)
_TEXT = re.compile(
    r'^<([^>]*)> [^ ]+ "(.*)"(?:@([a-z]+(?:-[a-z0-9]+)*)|\^\^<[^>"]*>)? \.\n', re.MULTILINE
)


@contextmanager
def without_collecting() -> Iterator[None]:
    """Pause the garbage collector, which would walk a build's millions of objects in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class ColumnGraph(LocalGraph):
    """A graph that reads from columns. All that is written to its store must be given to `keep`."""

    def __init__(self, store: ox.Store, folder: Path) -> None:
        super().__init__(store)
        self._folder = folder / "columns"
        self._folder.mkdir(exist_ok=True)
        self._files = {kept: self._folder / f"{number}.nq" for number, kept in enumerate(_KEPT)}

    def keep(self, statements: ByProperty) -> None:
        for predicate, path in self._files.items():
            if lines := statements.get(written(predicate)):
                with path.open("ab") as column:
                    column.write(b"".join(lines))

    def load_column(self, predicate: ox.NamedNode) -> None:
        """Load one property ahead of the queue, for a query that needs nothing else from it."""
        if (path := self._files[predicate]).exists():
            self.store.load(path=path, format=ox.RdfFormat.N_QUADS, lenient=True)

    def discard(self) -> None:
        shutil.rmtree(self._folder)

    def instances(self, kind: ox.NamedNode) -> Iterable[str]:
        ending = f"> {RDF.type} {kind} ."
        lines = (self._column(RDF.type) or "").split("\n")
        found = (line for line in lines if line.endswith(ending) and line[0] == "<")
        return dict.fromkeys([line[1 : -len(ending)] for line in found])

    def links(self, predicate: ox.NamedNode) -> Iterable[Link]:
        column = self._column(predicate)
        if column is None or len(rows := _LINK.findall(column)) < column.count("\n"):
            return super().links(predicate)
        return dict.fromkeys(rows)

    def texts(self, predicate: ox.NamedNode) -> Iterable[Text]:
        column = self._column(predicate)
        if column is None or len(rows := _TEXT.findall(column)) < column.count("\n"):
            return super().texts(predicate)
        if "\\" in column:
            rows = [(iri, unescaped(text), language) for iri, text, language in rows]
        return dict.fromkeys(rows)

    def _values(self, predicate: ox.NamedNode) -> Iterable[tuple[object, object]]:
        """The slower way, for a column with anything unusual, such as a blank node or a graph."""
        column = self._column(predicate)
        if column is None:
            return super()._values(predicate)
        quads = ox.parse(column, ox.RdfFormat.N_QUADS, lenient=True)
        return dict.fromkeys((quad.subject, quad.object) for quad in quads)

    def _column(self, predicate: ox.NamedNode) -> str | None:
        if path := self._files.get(predicate):
            return path.read_bytes().decode() if path.exists() else ""
        return None


class GraphWriter:
    """Writes statements to the graph. Queued ones wait in files, unseen by SPARQL until loaded.

    Each bulk load makes pyoxigraph rewrite its indexes, so the whole queue is loaded at once.
    """

    def __init__(self, graph: ColumnGraph, folder: Path) -> None:
        self.graph = graph
        self._names = (folder / f"batch-{number}.nq" for number in count())
        self._queued: list[Path] = []

    def load_records(self, records: Iterable[str], describe: Callable[[str], str]) -> None:
        """Load the records, with what the queries of `derive/record/` make of them."""
        rules = RecordRules(describe)
        with_blank_nodes: list[bytes] = []

        def pieces() -> Iterator[bytes]:
            for some in map(list, _runs(map(str.encode, records), RECORDS_AT_A_TIME)):
                recorded = by_property(b"".join(some))
                self.graph.keep(recorded)
                for record in some:
                    if b"_:" in record:
                        with_blank_nodes.append(record)
                    else:
                        yield record
                for derived in rules.derive(recorded):
                    self.graph.keep(derived)
                    yield from map(b"".join, derived.values())

        # Records may share a blank node, and each load renames them, so they are loaded together.
        last = self._batches(with_blank_nodes, LARGE_BATCH)
        loading: deque[Future[None]] = deque()
        with ThreadPoolExecutor(LOADERS) as pool:
            for batch in chain(self._batches(pieces(), SMALL_BATCH), last):
                if len(loading) > LOADERS:
                    loading.popleft().result()
                loading.append(pool.submit(self._load, batch))
            for load in loading:
                load.result()

    def queue(self, triples: Iterable[ox.Triple]) -> None:
        path = next(self._names)
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(as_lines(triples))
        self.queue_file(path)

    def queue_file(self, statements: Path) -> None:
        """Queue a file of N-Quads. It is not checked, and is deleted once it is loaded."""
        for piece in _pieces(statements, RECORDS_AT_A_TIME):
            self.graph.keep(by_property(piece))
        self._queued.append(statements)

    def derive(self, stages: str, **parameters: Parameter) -> None:
        """Run `queries/derive/<stages>*.rq` in order, and leave the last one's results queued."""
        for position, query in enumerate(sorted(knowledge.QUERIES.glob(f"derive/{stages}*.rq"))):
            if position:
                self.load()
            self.queue(self.graph.construct(query.read_text("utf-8"), **parameters))

    def load(self) -> None:
        for batch in self._batches(self._unqueued(), LARGE_BATCH):
            self._load(batch)

    def _unqueued(self) -> Iterator[bytes]:
        while self._queued:
            # The pieces are large, since each read may have to wait for a busy thread's GIL.
            yield from _pieces(self._queued[0], 1 << 24)
            self._queued.pop(0).unlink()

    def finish(self) -> None:
        self.load()
        self.graph.store.flush()  # Otherwise every reader would have to replay the log of writes.
        # Bulk loads leave overlapping files on disk, which make look-ups several times slower.
        self.graph.store.optimize()

    def _batches(self, pieces: Iterable[bytes], size: int) -> Iterator[Path]:
        for run in _runs(pieces, size):
            path = next(self._names)
            with path.open("wb", buffering=1 << 20) as batch:
                batch.writelines(run)
            yield path

    def _load(self, batch: Path) -> None:
        store = self.graph.store
        load = store.bulk_load if batch.stat().st_size > WORTH_A_BULK_LOAD else store.load
        load(path=batch, format=ox.RdfFormat.N_QUADS, lenient=True)
        batch.unlink()


def _pieces(path: Path, size: int) -> Iterator[bytes]:
    """A file's content in pieces of about `size` bytes, each ending with a whole line."""
    with path.open("rb") as lines:
        while piece := lines.read(size):
            yield piece + lines.readline()


def _runs(pieces: Iterable[bytes], size: int) -> Iterator[Iterator[bytes]]:
    """Group pieces into runs of about `size` bytes. Read each run before asking for the next."""
    waiting = iter(pieces)

    def run(first: bytes) -> Iterator[bytes]:
        yield first
        left = size - len(first)
        while left > 0 and (piece := next(waiting, None)) is not None:
            yield piece
            left -= len(piece)

    return map(run, waiting)
