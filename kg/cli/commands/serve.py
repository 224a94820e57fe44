"""`kg serve`."""

import logging
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import typer

from kg.cli import options
from kg.cli.options import option
from kg.cli.output import say
from kg.core.translation import _
from kg.store.options import ReadOptions


def _megabytes(name: str, help: str, default: int, least: int = 1) -> Any:
    return option(f"{name} MB", help, default, min=least, max=1 << 20)


def serve(
    files: list[Path] | None = options.FILES,
    host: str = option("--host", _("0.0.0.0 opens it to other machines."), "127.0.0.1"),
    port: int = option("--port", _("0 takes any free port."), 8000, min=0, max=65535),
    base_url: str | None = option("--base-url URL", _("The public address, behind a proxy.")),
    allow_origin: list[str] | None = option(
        "--allow-origin ORIGIN", _("A site whose scripts may read replies.  [default: any]")
    ),
    endpoint: str | None = option("--endpoint URL", _("Serve from another SPARQL store.")),
    graph: str | None = option("--graph IRI", _("The named graph of that store.")),
    query_timeout: float = option(
        "--query-timeout SECONDS", _("The time that a query may take."), 30, min=0.1
    ),
    query_memory: int = _megabytes(
        "--query-memory", _("The memory that a query worker may take."), 1024, least=200
    ),
    max_result: int = _megabytes("--max-result", _("The size of a query's result."), 100),
    max_upload: int = _megabytes("--max-upload", _("The size of an uploaded file."), 50),
    query_workers: int = option("--query-workers N", _("Queries evaluated at once."), 4, min=1),
    store: Path | None = options.STORE,
    strict: bool = options.STRICT,
    allow_truncated: bool = options.ALLOW_TRUNCATED,
    rules: Path | None = options.RULES,
) -> None:
    # These are slow to import, and `kg serve --help` needs none of them.
    from kg.cli.data import open_data, store_at
    from kg.cli.serving import open_endpoint, print_summary
    from kg.cli.signals import interrupted_by_termination
    from kg.services.remote.endpoint import Credentials, Endpoint
    from kg.services.remote.store import RemoteStore
    from kg.services.sparql.limits import QueryLimits
    from kg.store.store import Store
    from kg.web.app import create_app
    from kg.web.context import Site
    from kg.web.limits import Limits
    from kg.web.server import local_url, reserve_port, run

    if endpoint and files:
        raise typer.BadParameter(_("give files or --endpoint, not both"))
    if graph and not endpoint:
        raise typer.BadParameter(_("--graph goes with --endpoint"))
    ready = _("Serving on {url}/ (SPARQL at /sparql). Ctrl-C stops it.")
    if base_url:
        ready = _("Serving on {url}/, as {public} (SPARQL at /sparql). Ctrl-C stops it.")
        ready = ready.fill(public=Site.at(base_url).url("/"))
    per_query = QueryLimits(
        seconds=query_timeout, memory_mb=query_memory, result_mb=max_result, workers=query_workers
    )
    reading = ReadOptions(strict=strict, allow_truncated=allow_truncated)
    with suppress(KeyboardInterrupt), interrupted_by_termination(), ExitStack() as cleanup:
        listener = cleanup.enter_context(reserve_port(host, port))
        follow: RemoteStore | Store | None
        if endpoint:
            login = Credentials.from_environment("KG_ENDPOINT")
            remote = Endpoint(endpoint, graph=graph, credentials=login, retries=1)
            snapshot, follow = open_endpoint(remote, rules)
        else:
            snapshot = open_data(files, store, options=reading, rules=rules, on_disk=True)
            follow = None if files else store_at(store)
        cleanup.enter_context(snapshot)
        print_summary(snapshot)
        logging.getLogger("kg").setLevel(logging.INFO)  # The server logs each new snapshot.
        logging.getLogger("kg").propagate = False  # No library's handler prints it a second time.
        application = create_app(
            snapshot,
            base_url=base_url,
            limits=Limits(query=per_query, upload_mb=max_upload),
            origins=[origin.rstrip("/") for origin in allow_origin or ["*"]],
            follow=follow,
        )
        ready = ready.fill(url=local_url(listener))
        run(application, listener, on_start=lambda: say(ready, flush=True))
