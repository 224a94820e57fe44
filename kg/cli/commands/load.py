"""`kg load`, `kg backup` and `kg restore`."""

from dataclasses import asdict
from pathlib import Path

import typer

from kg.cli import options
from kg.cli.data import shown_progress, store_at
from kg.cli.options import argument, flag
from kg.cli.output import print_json, say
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
    add_files(target, files or [], reading, rules, as_json=output_format == "json")


def add_files(
    target: Store, files: list[Path], reading: ReadOptions, rules: Path | None, *, as_json: bool
) -> None:
    with shown_progress() as progress:
        report = target.load(files, rules=rules, options=reading, progress=progress)
    with target.open() as snapshot:
        summary = summarise(snapshot)
    if as_json:
        problems = [vars(problem) for problem in report.problems]
        print_json([vars(report) | {"problems": problems} | asdict(summary)])
        return
    totals = _(
        "Resources: {added:,} added, {replaced:,} replaced, "
        "{unchanged:,} unchanged, {older:,} older than the stored ones."
    )
    say(totals.fill(**vars(report)))
    if faults := report.problem_count:
        say(_("Faults stepped over: {count:,} (--strict refuses them).", count=faults))
    say(_("{store} holds {summary}.", store=target.path, summary=summary))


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
