"""`kg sources`, `kg unload`, `kg history` and `kg undo`."""

from dataclasses import asdict
from functools import partial
from pathlib import Path

import typer

from kg.cli import options
from kg.cli.changes import change_store, print_effects
from kg.cli.data import opened_store, shown_progress, store_at
from kg.cli.language import translated
from kg.cli.options import REQUIRED, argument, option
from kg.cli.output import print_csv, print_json, warn
from kg.core.text import printable
from kg.core.translation import _, ngettext
from kg.services.changes import describe_change
from kg.store.records.history import read_changes, read_effects
from kg.store.records.sources import read_sources
from kg.store.store import Store

_SOURCE_KEYS = ("name", "records", "date", "origin", "library")
_CHANGE_KEYS = ("number", "date", "action", "sources", "undone_by", "undoes")


def sources(
    store: Path | None = options.STORE, output_format: options.TableFormat = options.FORMAT
) -> None:
    with opened_store(store) as snapshot:
        listed = read_sources(snapshot.folder)
    items = [{key: getattr(source, key) for key in _SOURCE_KEYS} for source in listed]
    if output_format == "json":
        print_json(items)
    elif output_format == "csv":
        print_csv(items, _SOURCE_KEYS, " | ")
    elif not listed:
        warn(_("The store has no source."))
    else:
        counts = [
            translated(ngettext("{count:,} record", "{count:,} records", s.records)) for s in listed
        ]
        names, figures = max(len(source.name) for source in listed), max(map(len, counts))
        for source, count in zip(listed, counts, strict=True):
            origin = (
                f"{source.origin} --library {source.library}" if source.library else source.origin
            )
            line = f"{source.name:{names}}  {count:>{figures}}  {source.date[:10]}  {origin}"
            print(printable(line.rstrip()))


def unload(
    names: list[str] = argument("NAME...", _("Sources, as `kg sources` lists them."), REQUIRED),
    dry_run: bool = options.DRY_RUN,
    store: Path | None = options.STORE,
    output_format: options.Format = options.FORMAT,
) -> None:
    change = partial(Store.unload, names=names)
    change_store(_existing(store), change, dry_run=dry_run, as_json=output_format == "json")


def undo(
    dry_run: bool = options.DRY_RUN,
    store: Path | None = options.STORE,
    output_format: options.Format = options.FORMAT,
) -> None:
    change_store(_existing(store), Store.undo, dry_run=dry_run, as_json=output_format == "json")


def _existing(folder: Path | None) -> Store:
    """The store. If there is none, the error names it rather than a dry run's copy."""
    if not (store := store_at(folder)).exists:
        opened_store(folder).close()
    return store


def history(
    number: int | None = argument("[N]", _("List what this change did.")),
    keep: int | None = option(
        "--keep N",
        _("Remember only the last N changes, from now on.  [at first: 52]"),
        min=1,
        max=10**6,
    ),
    store: Path | None = options.STORE,
    output_format: options.TableFormat = options.FORMAT,
) -> None:
    if keep and number is not None:
        raise typer.BadParameter(_("give a change's number or --keep, not both"))
    if keep:
        with shown_progress() as progress:
            store_at(store).trim_history(keep, progress=progress)
    with opened_store(store) as snapshot:
        if number is not None:
            print_effects(read_effects(snapshot.folder, number), output_format)
            return
        changes = read_changes(snapshot.folder)
    if output_format == "json":
        print_json(map(asdict, changes))
    elif output_format == "csv":
        print_csv(map(asdict, changes), _CHANGE_KEYS, " | ")
    else:
        for change in changes:
            when = f"{change.date[:16].replace('T', ' ')} UTC"
            print(printable(f"{change.number:>4}  {when}  {translated(describe_change(change))}"))
