"""`kg load`, `kg backup` and `kg restore`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from kg.cli import options
from kg.cli.output import print_json

app = typer.Typer()


@app.command()
def load(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="FILE...",
            help="RDF or MARC files, archives or folders; - is standard input.",
            show_default=False,
        ),
    ] = None,
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="Add no file: only infer again from what is stored.")
    ] = False,
    store: options.StoreFolder = None,
    strict: options.Strict = False,
    rules: options.Rules = None,
    library: options.Library = None,
    notations: options.Notations = None,
    column: options.Column = None,
    output_format: options.Format = "text",
) -> None:
    """Add files to the store and infer the missing codes."""
    from kg.cli.progress import shown_progress
    from kg.store.options import ReadOptions
    from kg.store.store import Store
    from kg.store.summary import summarise

    target = Store(store or options.DEFAULT_STORE)
    if not files and not (rebuild and target.exists):
        raise typer.BadParameter("name a file to load, or --rebuild an existing store")
    reading = ReadOptions(strict=strict, library=library, notations=notations, column=column)
    with shown_progress() as progress:
        report = target.load(files or [], rules=rules, options=reading, progress=progress)
    with target.open() as snapshot:
        summary = summarise(snapshot)
    if output_format == "json":
        problems = [vars(problem) for problem in report.problems]
        print_json([vars(report) | {"problems": problems} | asdict(summary)])
        return
    print(
        f"Resources: {report.added:,} added, {report.replaced:,} replaced, "
        f"{report.unchanged:,} unchanged, {report.older:,} older than the stored ones."
    )
    if report.problem_count:
        print(f"Faults stepped over: {report.problem_count:,} (--strict refuses them).")
    print(f"{target.path} holds {summary}.")


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(help="The archive to write; it must not exist.")],
    store: options.StoreFolder = None,
) -> None:
    """Write the store's records and rules to one file."""
    from kg.store.backup import write_backup
    from kg.store.store import Store

    write_backup(Store(store or options.DEFAULT_STORE), file)
    print(f"Backup written to {file}.")


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="An archive from `kg backup`.")],
    store: options.StoreFolder = None,
) -> None:
    """Make a new store from a backup."""
    from kg.cli.progress import shown_progress
    from kg.store.backup import restore_backup
    from kg.store.store import Store
    from kg.store.summary import summarise

    target = Store(store or options.DEFAULT_STORE)
    with shown_progress() as progress:
        restore_backup(target, file, progress)
    with target.open() as snapshot:
        print(f"{target.path} holds {summarise(snapshot)}.")
