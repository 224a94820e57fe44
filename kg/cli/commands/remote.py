"""`kg harvest` and `kg publish`."""

import tempfile
from functools import partial
from pathlib import Path

from kg.cli import options
from kg.cli.changes import change_store
from kg.cli.data import open_data, shown_progress, store_at
from kg.cli.harvesting import harvest_to
from kg.cli.options import REQUIRED, argument, option
from kg.cli.output import say, warn
from kg.cli.signals import interrupted_by_termination
from kg.core.translation import _
from kg.services.remote.endpoint import Credentials, Endpoint
from kg.services.remote.publish import publish as publish_snapshot
from kg.store.options import ReadOptions
from kg.store.store import Store

_URL = argument("URL", _("The other store's SPARQL endpoint."), REQUIRED)
_RETRIES = option("--retries N", _("Retries of a failed request."), 4, min=0)
_timeout = partial(option, "--timeout SECONDS", _("The wait for each reply."), min=0.1, max=86400)


def harvest(
    url: str = _URL,
    output: Path | None = option(
        "--output -o FILE",
        _("Write to this file (- is standard output) instead of loading into the store."),
    ),
    graph: str | None = option("--graph IRI", _("Read this named graph.")),
    scheme: list[str] | None = option(
        "--scheme IRI", _("Take only this scheme's concepts; may be repeated.")
    ),
    source: str | None = option("--source NAME", _("The source to load into.  [default: URL]")),
    replace: bool = options.REPLACE,
    timeout: float = _timeout(120),
    retries: int = _RETRIES,
    store: Path | None = options.STORE,
    strict: bool = options.STRICT,
) -> None:
    login = Credentials.from_environment("KG_ENDPOINT")
    endpoint = Endpoint(url, graph=graph, credentials=login, timeout=timeout, retries=retries)
    with interrupted_by_termination(), tempfile.TemporaryDirectory(prefix="kg-") as folder:
        path = output or Path(folder) / "harvest.nt"
        harvest_to(path, endpoint, schemes=scheme or (), strict=strict)
        if output is None:
            name = source or " ".join([endpoint.url, *filter(None, [graph]), *sorted(scheme or ())])
            reading = ReadOptions(strict=strict)
            load = partial(Store.load, paths=[path], options=reading, source=name, replace=replace)
            change_store(store_at(store), load)


def publish(
    url: str = _URL,
    files: list[Path] | None = options.FILES,
    graph: str = option(
        "--graph IRI", _("The named graph to replace."), "https://rameau-kg.example/graph"
    ),
    update_url: str | None = option("--update-url URL", _("Where updates go, if not to URL.")),
    timeout: float = _timeout(1800),
    retries: int = _RETRIES,
    store: Path | None = options.STORE,
    strict: bool = options.STRICT,
    allow_truncated: bool = options.ALLOW_TRUNCATED,
    rules: Path | None = options.RULES,
) -> None:
    login = Credentials.from_environment("KG_PUBLISH")
    endpoint = Endpoint(
        url, graph=graph, update_url=update_url, credentials=login, timeout=timeout, retries=retries
    )
    reading = ReadOptions(strict=strict, allow_truncated=allow_truncated)
    with (
        interrupted_by_termination(),
        open_data(files, store, options=reading, rules=rules) as snapshot,
        shown_progress() as progress,
    ):
        count = publish_snapshot(
            snapshot,
            endpoint,
            notify=warn,
            on_progress=lambda sent: progress.step(_("Sent {count:,} triples", count=sent)),
        )
    say(_("{graph} at {url} now holds {count:,} triples.", graph=graph, url=url, count=count))
