"""What `kg serve` serves, and what it says of it."""

import logging
import tempfile
from pathlib import Path

from kg.cli.data import open_data
from kg.cli.harvesting import harvest_to
from kg.cli.output import warn
from kg.core.background import in_background
from kg.core.graph import LocalGraph
from kg.core.snapshot import Snapshot
from kg.services.remote.endpoint import Endpoint
from kg.services.remote.store import RemoteStore
from kg.services.validation.engine import default_report
from kg.services.validation.formats import totals
from kg.store.summary import summarise

MAX_VALIDATED_BEFORE_START = 10_000


def open_endpoint(endpoint: Endpoint, rules: Path | None) -> tuple[Snapshot, RemoteStore | None]:
    if store := RemoteStore.find(endpoint):
        warn(f"Indexing {store.endpoint.graph} at {endpoint.url}.")
        return store.open(), store
    warn(f"{endpoint.url} holds no graph from `kg publish`: serving a copy of its SKOS instead.")
    with tempfile.TemporaryDirectory(prefix="kg-") as folder:
        copy = Path(folder) / "harvest.nt"
        harvest_to(copy, endpoint)
        return open_data([copy], None, rules=rules, on_disk=True), None


def print_summary(snapshot: Snapshot) -> None:
    summary = summarise(snapshot)
    print(f"{summary}.", flush=True)
    if not isinstance(snapshot.graph, LocalGraph):
        return
    if summary.concepts + summary.notations + summary.records <= MAX_VALIDATED_BEFORE_START:
        _print_findings(snapshot)
    else:
        print("Validating in the background.", flush=True)
        in_background(lambda: _print_findings(snapshot))


def _print_findings(snapshot: Snapshot) -> None:
    print(totals(snapshot.cached(default_report)), flush=True)


def show_notices() -> None:
    """The server's word on new snapshots goes to standard error."""
    logger = logging.getLogger("kg")
    logger.setLevel(logging.INFO)
    logger.addHandler(logging.StreamHandler())
    logger.propagate = False
