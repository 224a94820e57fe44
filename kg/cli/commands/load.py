"""`kg load`, `kg backup` and `kg restore`."""

from functools import partial
from pathlib import Path

import typer

from kg.cli import options
from kg.cli.changes import change_store
from kg.cli.data import shown_progress, store_at
from kg.cli.options import argument, flag, option
from kg.cli.output import say
from kg.core.translation import _
from kg.store.backup import restore_backup, write_backup
from kg.store.options import ReadOptions
from kg.store.store import Store
from kg.store.summary import summarise


def load(
    files: list[Path] | None = argument(
        "FILE...", _("RDF or MARC files, archives or folders; - is standard input.")
    ),
    rebuild: bool = flag("--rebuild", _("Add no file: only infer again from what is stored.")),
    source: str | None = option(
        "--source NAME", _("The source that the files belong to.  [default: each file's name]")
    ),
    replace: bool = options.REPLACE,
    dry_run: bool = options.DRY_RUN,
    force: bool = flag("--force", _("Go on with a load that was stopped as a likely mistake.")),
    store: Path | None = options.STORE,
    strict: bool = options.STRICT,
    allow_truncated: bool = options.ALLOW_TRUNCATED,
    rules: Path | None = options.RULES,
    library: str | None = options.LIBRARY,
    notations: options.SchemeName | None = options.NOTATIONS,
    column: str | None = options.COLUMN,
    output_format: options.Format = options.FORMAT,
) -> None:
    target = store_at(store)
    if not files and not (rebuild and target.exists):
        raise typer.BadParameter(_("name a file to load, or --rebuild an existing store"))
    reading = ReadOptions(
        strict=strict,
        allow_truncated=allow_truncated,
        library=library,
        notations=notations,
        column=column,
    )
    if not files and (source or replace):
        raise typer.BadParameter(_("--source and --replace need a file"))
    change = partial(
        Store.load,
        paths=files or [],
        rules=rules,
        options=reading,
        source=source,
        replace=replace,
        force=force,
    )
    change_store(target, change, dry_run=dry_run, as_json=output_format == "json")


def backup(
    file: Path = typer.Argument(help=_("The archive to write; it must not exist.")),
    store: Path | None = options.STORE,
) -> None:
    write_backup(store_at(store), file)
    say(_("Backup written to {file}.", file=file))


def restore(
    file: Path = typer.Argument(help=_("An archive from `kg backup`.")),
    store: Path | None = options.STORE,
) -> None:
    target = store_at(store)
    with shown_progress() as progress:
        restore_backup(target, file, progress)
    with target.open() as snapshot:
        say(_("{store} holds {summary}.", store=target.path, summary=summarise(snapshot)))
