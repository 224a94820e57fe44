"""`kg export` and `kg diff`."""

import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from kg.cli import options
from kg.cli.output import print_json, warn

if TYPE_CHECKING:
    from kg.services.export.diff import Difference

app = typer.Typer()

Output = Annotated[
    Path,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write there, all or nothing.", show_default=False
    ),
]


@app.command()
def export(
    files: options.Files = None,
    output_format: Annotated[
        Literal["turtle", "ntriples", "rdfxml", "jsonld", "csv", "marcxml"],
        typer.Option("--format"),
    ] = "turtle",
    domain: Annotated[
        list[str] | None,
        typer.Option(metavar="CODE", help="Only the concepts with this domain code; repeatable."),
    ] = None,
    inferred: Annotated[
        bool, typer.Option("--inferred", help="Add the inferred codes, marked as such.")
    ] = False,
    output: Output = Path("-"),
    store: options.StoreFolder = None,
    strict: options.Strict = False,
    rules: options.Rules = None,
    library: options.Library = None,
) -> None:
    """Write the data in data.bnf.fr's shape, as CSV or as UNIMARC authorities."""
    from kg.cli.data import open_data
    from kg.formats.marc.rewrite import safe_output
    from kg.services.export import writing
    from kg.store.options import ReadOptions

    reading = ReadOptions(strict=strict, library=library)
    with (
        open_data(files, store, rules=rules, options=reading) as snapshot,
        safe_output(output, inputs=files or ()) as stream,
    ):
        concepts = writing.export(
            snapshot, stream, format=output_format, domains=domain or (), inferred=inferred
        )
    warn(f"Concepts exported: {concepts:,}")


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(help="The earlier release: a file, a folder or a store.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    output_format: Annotated[Literal["text", "json", "csv"], typer.Option("--format")] = "text",
    strict: options.Strict = False,
    library: options.Library = None,
) -> None:
    """List what changed between two releases."""
    from kg.cli.progress import shown_progress
    from kg.services.export.diff import diff as compare
    from kg.store.options import ReadOptions

    reading = ReadOptions(strict=strict, library=library)
    with shown_progress() as progress:
        changes = list(compare(old, new, options=reading, progress=progress))
    if output_format == "json":
        print_json(map(asdict, changes))
    elif output_format == "csv":
        _print_csv(changes)
    else:
        _print_text(changes)
    totals = Counter(kind for _, kind in {(change.id, change.change) for change in changes})
    warn(", ".join(f"{totals[kind]:,} {kind}" for kind in ("added", "removed", "changed")))


def _print_csv(changes: Iterable["Difference"]) -> None:
    from kg.formats.tables.writing import write_csv

    rows = (
        (c.id, c.label, c.change, c.property, " | ".join(c.before), " | ".join(c.after))
        for c in changes
    )
    write_csv(sys.stdout.buffer, ("id", "label", "change", "property", "before", "after"), rows)


def _print_text(changes: Iterable["Difference"]) -> None:
    previous = None
    for change in changes:
        if change.id != previous:
            print(f"{change.change:8} {change.label} <{change.id}>")
        previous = change.id
        for sign, values in (("-", change.before), ("+", change.after)):
            for value in values:
                print(f"  {sign} {change.property}: {value}")
