"""`kg serve`."""

from contextlib import ExitStack, suppress
from typing import Annotated

import typer

from kg.cli import options

app = typer.Typer()


def _megabytes(help: str, least: int = 1) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar="MB", min=least, max=1 << 20, help=help)
    return option


@app.command()
def serve(
    files: options.Files = None,
    host: Annotated[str, typer.Option(help="0.0.0.0 opens it to other machines.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    base_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The public address, behind a proxy.")
    ] = None,
    allow_origin: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ORIGIN", help="A site whose scripts may read replies.  [default: any]"
        ),
    ] = None,
    endpoint: Annotated[
        str | None, typer.Option(metavar="URL", help="Serve from another SPARQL store.")
    ] = None,
    graph: Annotated[
        str | None, typer.Option(metavar="IRI", help="The named graph of that store.")
    ] = None,
    query_timeout: Annotated[
        float, typer.Option(metavar="SECONDS", min=0.1, help="The time that a query may take.")
    ] = 30,
    query_memory: Annotated[
        int, _megabytes("The memory that a query worker may take.", 200)
    ] = 1024,
    max_result: Annotated[int, _megabytes("The size of a query's result.")] = 100,
    max_upload: Annotated[int, _megabytes("The size of an uploaded file.")] = 50,
    query_workers: Annotated[
        int, typer.Option(metavar="N", min=1, help="Queries evaluated at once.")
    ] = 4,
    store: options.StoreFolder = None,
    strict: options.Strict = False,
    rules: options.Rules = None,
) -> None:
    """Serve the SPARQL endpoint, the API and the pages."""
    from kg.cli.data import open_data
    from kg.cli.serving import open_endpoint, print_summary, show_notices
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
        raise typer.BadParameter("give files or --endpoint, not both")
    if graph and not endpoint:
        raise typer.BadParameter("--graph goes with --endpoint")
    public = f", as {Site.at(base_url).url('/')}" if base_url else ""
    per_query = QueryLimits(
        seconds=query_timeout, memory_mb=query_memory, result_mb=max_result, workers=query_workers
    )
    with suppress(KeyboardInterrupt), interrupted_by_termination(), ExitStack() as cleanup:
        listener = cleanup.enter_context(reserve_port(host, port))
        follow: RemoteStore | Store | None
        if endpoint:
            login = Credentials.from_environment("KG_ENDPOINT")
            remote = Endpoint(endpoint, graph=graph, credentials=login, retries=1)
            snapshot, follow = open_endpoint(remote, rules)
        else:
            snapshot = open_data(files, store, strict=strict, rules=rules, on_disk=True)
            follow = None if files else Store(store or options.DEFAULT_STORE)
        cleanup.enter_context(snapshot)
        print_summary(snapshot)
        show_notices()
        application = create_app(
            snapshot,
            base_url=base_url,
            limits=Limits(query=per_query, upload_mb=max_upload),
            origins=[origin.rstrip("/") for origin in allow_origin or ["*"]],
            follow=follow,
        )
        ready = f"Serving on {local_url(listener)}/{public} (SPARQL at /sparql). Ctrl-C stops it."
        run(application, listener, on_start=lambda: print(ready, flush=True))
