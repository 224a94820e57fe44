"""Snapshots that last as long as one command: of given files, or of the bundled sample."""

import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from pathlib import Path

from kg.core import knowledge
from kg.core.description import Description
from kg.core.snapshot import Snapshot
from kg.store.building.build import build
from kg.store.loading import add_files
from kg.store.options import LoadOptions, LoadReport, Progress, ReadOptions
from kg.store.records.delivering import Document
from kg.store.records.reading import RecordReader
from kg.store.records.sources import Delivery
from kg.store.records.writing import RecordWriter
from kg.store.rules import read_rules, write_rules
from kg.store.snapshots import writing_in

# In bytes of records. A small graph is quicker in memory. A large one is not, and takes six times
# the size of its records.
MAX_RECORDS_IN_MEMORY = 30_000_000


def open_files(
    paths: Iterable[Path],
    *,
    on_disk: bool = False,
    rules: Path | None = None,
    options: ReadOptions | None = None,
    progress: Progress | None = None,
    bare: bool = False,
) -> Snapshot:
    """A snapshot of these files alone. Other processes can read its graph only if it is `on_disk`.

    `bare` leaves out the inferred codes and the search index, which validation does not need.
    """
    listener = progress or Progress()

    def fill(folder: Path) -> None:
        write_rules(read_rules(rules) if rules else {}, folder)
        add_files(folder, paths, options or ReadOptions(), listener)

    return _transient(fill, listener, on_disk=on_disk, bare=bare)


def open_sample(*, on_disk: bool = False, rules: Path | None = None) -> Snapshot:
    snapshot = open_files(sorted(knowledge.SAMPLE.glob("*.ttl")), on_disk=on_disk, rules=rules)
    snapshot.is_sample = True
    return snapshot


def open_descriptions(descriptions: Iterable[Description]) -> Snapshot:
    """A snapshot of descriptions that come from no file."""

    def fill(folder: Path) -> None:
        with closing(RecordWriter(folder)) as writer:
            documents = [Document(Path(), descriptions)]
            writer.deliver(Delivery("descriptions"), documents, LoadOptions(), LoadReport())
            writer.finish()

    return _transient(fill, Progress())


def _transient(
    fill: Callable[[Path], None], progress: Progress, *, on_disk: bool = False, bare: bool = False
) -> Snapshot:
    folder = Path(tempfile.mkdtemp(prefix="kg-"))
    with ExitStack() as cleanup, writing_in(folder):
        cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
        fill(folder)
        with closing(RecordReader(folder)) as records:
            on_disk = on_disk or records.size > MAX_RECORDS_IN_MEMORY
        snapshot = build(folder, on_disk=on_disk, announce=progress.step, bare=bare)
        snapshot.on_close.push(cleanup.pop_all())
    return snapshot
