"""`kg harvest` and `kg publish`."""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from kg.cli import options
from kg.cli.output import warn

app = typer.Typer()

Url = Annotated[str, typer.Argument(metavar="URL", help="The other store's SPARQL endpoint.")]
Timeout = Annotated[
    float, typer.Option(metavar="SECONDS", min=0.1, max=86400, help="The wait for each reply.")
]
Retries = Annotated[int, typer.Option(metavar="N", min=0, help="Retries of a failed request.")]


@app.command()
def harvest(
    url: Url,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write to this file (- is standard output) instead of loading into the store.",
        ),
    ] = None,
    graph: Annotated[str | None, typer.Option(metavar="IRI", help="Read this named graph.")] = None,
    scheme: Annotated[
        list[str] | None,
        typer.Option(metavar="IRI", help="Take only this scheme's concepts; may be repeated."),
    ] = None,
    timeout: Timeout = 120,
    retries: Retries = 4,
    store: options.StoreFolder = None,
    strict: options.Strict = False,
) -> None:
    """Pull a SKOS vocabulary from another SPARQL store.

    A login comes from KG_ENDPOINT_USER and KG_ENDPOINT_PASSWORD, or KG_ENDPOINT_TOKEN.
    """
    from kg.cli.commands.load import load
    from kg.cli.harvesting import harvest_to
    from kg.cli.signals import interrupted_by_termination
    from kg.services.remote.endpoint import Credentials, Endpoint

    login = Credentials.from_environment("KG_ENDPOINT")
    endpoint = Endpoint(url, graph=graph, credentials=login, timeout=timeout, retries=retries)
    with interrupted_by_termination(), tempfile.TemporaryDirectory(prefix="kg-") as folder:
        path = output or Path(folder) / "harvest.nt"
        harvest_to(path, endpoint, schemes=scheme or (), strict=strict)
        if output is None:
            load([path], store=store, strict=strict)


@app.command()
def publish(
    url: Url,
    files: options.Files = None,
    graph: Annotated[
        str, typer.Option(metavar="IRI", help="The named graph to replace.")
    ] = "https://rameau-kg.example/graph",
    update_url: Annotated[
        str | None, typer.Option(metavar="URL", help="Where updates go, if not to URL.")
    ] = None,
    timeout: Timeout = 1800,
    retries: Retries = 4,
    store: options.StoreFolder = None,
    strict: options.Strict = False,
    rules: options.Rules = None,
) -> None:
    """Replace a named graph of another SPARQL store, in one step.

    A login comes from KG_PUBLISH_USER and KG_PUBLISH_PASSWORD, or KG_PUBLISH_TOKEN.
    """
    from kg.cli.data import open_data
    from kg.cli.progress import shown_progress
    from kg.cli.signals import interrupted_by_termination
    from kg.services.remote.endpoint import Credentials, Endpoint
    from kg.services.remote.publish import publish as publish_snapshot

    endpoint = Endpoint(
        url,
        graph=graph,
        update_url=update_url,
        credentials=Credentials.from_environment("KG_PUBLISH"),
        timeout=timeout,
        retries=retries,
    )
    with (
        interrupted_by_termination(),
        open_data(files, store, strict=strict, rules=rules) as snapshot,
        shown_progress() as progress,
    ):
        count = publish_snapshot(
            snapshot,
            endpoint,
            notify=warn,
            on_progress=lambda sent: progress.step(f"Sent {sent:,} triples"),
        )
    print(f"{graph} at {url} now holds {count:,} triples.")
