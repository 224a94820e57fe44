"""A snapshot's graph, built from its records: facts, rules, codes and the search index."""

import gc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext
from itertools import chain
from pathlib import Path

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.graph import LocalGraph
from kg.core.namespaces import KG
from kg.core.snapshot import GRAPH_FOLDER, RECORDS_FILE, Snapshot
from kg.core.translation import _
from kg.store.building.coding import coding_aside, write_coding
from kg.store.building.writer import ColumnGraph, GraphWriter, without_collecting
from kg.store.index.gathering import Gathering
from kg.store.index.writing import build_index
from kg.store.references import RecordReader
from kg.subjects.notations.schemes import notation_facts
from kg.subjects.reform.facts import reform_facts
from kg.subjects.rvm.facts import rvm_facts

Announce = Callable[[str], None]

# From this size of records, in bytes (about 3,000 concepts), coding in another process saves time.
WORTH_A_PROCESS = 8_000_000


def build(folder: Path, *, on_disk: bool, announce: Announce, bare: bool = False) -> Snapshot:
    """Derive everything else from the records (and the user's rules) in `folder`.

    A `bare` snapshot has neither inferred codes nor a search index: the bundled shapes read none.
    """
    store = ox.Store(folder / GRAPH_FOLDER) if on_disk else ox.Store()
    with without_collecting():
        _fill(store, folder, announce, bare=bare)
    if not on_disk:
        return Snapshot(folder, LocalGraph(store))
    # pyoxigraph cannot be read while it is open for writing, and closes only when it is dropped.
    del store
    gc.collect()
    return Snapshot.on_disk(folder)


def _fill(store: ox.Store, folder: Path, announce: Announce, *, bare: bool) -> None:
    graph = ColumnGraph(store, folder)
    writer = GraphWriter(graph, folder)
    is_large = (folder / RECORDS_FILE).stat().st_size > WORTH_A_PROCESS
    with Snapshot(folder, graph) as snapshot:
        announce(_("Building the graph"))
        _load_inference_input(snapshot, writer)
        if bare:
            _queue_rameau_facts(snapshot, writer)
            writer.finish()
        else:
            announce(_("Inferring codes"))
            is_aside = is_large and snapshot.graph_folder.exists()
            _add_codes_and_index(snapshot, writer, aside=store if is_aside else None)
    graph.discard()


def _load_inference_input(snapshot: Snapshot, writer: GraphWriter) -> None:
    with closing(RecordReader(snapshot.folder)) as records:
        writer.load_records(records)
    for path in knowledge.ontology_files():
        writer.queue(quad.triple for quad in ox.parse(path=path, rename_blank_nodes=True))
    writer.load()
    writer.derive("1")
    writer.load()
    writer.queue(chain(notation_facts(snapshot), rvm_facts(snapshot)))
    writer.load()


def _queue_rameau_facts(snapshot: Snapshot, writer: GraphWriter) -> None:
    """Derive the facts that inference neither reads nor writes, so that it can run meanwhile."""
    writer.derive("[2-8]")
    writer.load()
    writer.queue(reform_facts(snapshot))


def _add_codes_and_index(
    snapshot: Snapshot, writer: GraphWriter, *, aside: ox.Store | None
) -> None:
    with coding_aside(aside, snapshot.folder) if aside is not None else nullcontext() as result:
        _queue_rameau_facts(snapshot, writer)
        gathered = Gathering(snapshot.graph)
        writer.queue_file(result() if result else write_coding(snapshot))
    writer.graph.load_column(KG.inferredCode)
    writer.derive("9")
    with ThreadPoolExecutor(1) as other_core:
        finished = other_core.submit(writer.finish)
        build_index(snapshot, gathered)
        del gathered  # Freeing it takes a while, so do it while the other thread is still busy.
        finished.result()
