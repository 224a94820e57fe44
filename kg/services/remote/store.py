"""Snapshots of a graph that was published to another store, for a server to serve."""

import hashlib
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from kg.core.snapshot import Snapshot
from kg.core.translation import _
from kg.services.remote.client import Client
from kg.services.remote.endpoint import Endpoint, RemoteError
from kg.services.remote.graph import RemoteGraph
from kg.services.remote.publish import publications
from kg.store.index.writing import build_index

SECONDS_BETWEEN_LOOKS = 5.0


class RemoteStore:
    """The graph stays where it is. Only its search index is built here, at each publication."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self._client = Client(endpoint)
        self._id: str | None = None
        self._next_look = 0.0

    @classmethod
    def find(cls, endpoint: Endpoint) -> "RemoteStore | None":
        """The published graph that the endpoint names, or the only one that it holds."""
        graphs = sorted(publications(Client(endpoint)))
        if endpoint.graph:
            return cls(endpoint) if endpoint.graph in graphs else None
        if len(graphs) > 1:
            cause = _("choose a graph among {graphs}", graphs=", ".join(graphs))
            raise RemoteError(endpoint.url, cause)
        return cls(replace(endpoint, graph=graphs[0])) if graphs else None

    def current_id(self) -> str | None:
        """Identifies the publication. Every server of a cluster gets the same, so ETags agree."""
        if time.monotonic() >= self._next_look:
            state = publications(self._client).get(self.endpoint.graph or "")
            self._id = hashlib.sha256(state.encode()).hexdigest()[:16] if state else None
            self._next_look = time.monotonic() + SECONDS_BETWEEN_LOOKS
        return self._id

    def open(self) -> Snapshot:
        current = self.current_id()
        if current is None:
            cause = _("{graph} is no longer there", graph=self.endpoint.graph)
            raise RemoteError(self.endpoint.url, cause)
        temporary = tempfile.TemporaryDirectory(prefix="kg-")
        snapshot = Snapshot(Path(temporary.name) / current, RemoteGraph(self.endpoint))
        snapshot.on_close.enter_context(temporary)
        try:
            snapshot.folder.mkdir()
            build_index(snapshot)
        except BaseException:
            snapshot.close()
            raise
        return snapshot

    def clear_unused(self) -> None:
        """There is nothing to clear: each snapshot removes its own folder when it is closed."""
