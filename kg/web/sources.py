"""What the query workers of a snapshot read."""

import tempfile
from pathlib import Path

import pyoxigraph as ox

from kg.core.graph import LocalGraph
from kg.core.snapshot import Snapshot
from kg.services.remote.graph import RemoteDataset, RemoteGraph
from kg.services.sparql.worker import DatabaseFolder, Dataset


def worker_dataset(snapshot: Snapshot) -> Dataset:
    graph = snapshot.graph
    if isinstance(graph, RemoteGraph):
        return RemoteDataset(graph.endpoint)
    assert isinstance(graph, LocalGraph)
    if snapshot.graph_folder.is_dir():
        return DatabaseFolder(snapshot.graph_folder.resolve())
    # Another process cannot see a graph that is in memory.
    folder = snapshot.on_close.enter_context(tempfile.TemporaryDirectory(prefix="kg-"))
    copy = ox.Store(folder)
    copy.bulk_extend(graph.store)
    copy.flush()
    return DatabaseFolder(Path(folder))
