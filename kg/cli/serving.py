"""Before `kg serve` starts: opening another store's data, and printing a summary of the data."""

import tempfile
from pathlib import Path

from kg.cli import language
from kg.cli.data import open_data
from kg.cli.harvesting import harvest_to
from kg.cli.output import say, warn
from kg.core.background import in_background
from kg.core.graph import LocalGraph
from kg.core.snapshot import Snapshot
from kg.core.translation import _
from kg.services.remote.endpoint import Endpoint
from kg.services.remote.store import RemoteStore
from kg.services.validation.engine import default_report
from kg.services.validation.formats import totals
from kg.store.summary import summarise

MAX_VALIDATED_BEFORE_START = 10_000


def open_endpoint(endpoint: Endpoint, rules: Path | None) -> tuple[Snapshot, RemoteStore | None]:
    """The data to serve, and the store to watch for changes if `kg publish` wrote that data."""
    if store := RemoteStore.find(endpoint):
        warn(_("Indexing {graph} at {url}.", graph=store.endpoint.graph, url=endpoint.url))
        return store.open(), store
    notice = _("{url} holds no graph from `kg publish`: serving a copy of its SKOS instead.")
    warn(notice.fill(url=endpoint.url))
    with tempfile.TemporaryDirectory(prefix="kg-") as folder:
        copy = Path(folder) / "harvest.nt"
        harvest_to(copy, endpoint)
        return open_data([copy], None, rules=rules, on_disk=True), None


def print_summary(snapshot: Snapshot) -> None:
    summary = summarise(snapshot)
    say(_("{summary}.", summary=summary), flush=True)
    if not isinstance(snapshot.graph, LocalGraph):
        return
    if summary.concepts + summary.notations + summary.records <= MAX_VALIDATED_BEFORE_START:
        _print_findings(snapshot)
    else:
        say(_("Validating in the background."), flush=True)
        in_background(lambda: _print_findings(snapshot))


def _print_findings(snapshot: Snapshot) -> None:
    print(totals(snapshot.cached(default_report), language.current), flush=True)
