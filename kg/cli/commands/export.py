"""`kg export` and `kg diff`."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Literal

import typer

from kg.cli import options
from kg.cli.data import open_data, shown_progress
from kg.cli.language import translated
from kg.cli.options import flag, option
from kg.cli.output import print_csv, print_json, warn
from kg.core.translation import _, pgettext
from kg.formats.outputs import safe_output
from kg.services.export import writing
from kg.services.export.diff import Difference
from kg.services.export.diff import diff as compare
from kg.store.options import ReadOptions

_DIFF_KEYS = ("id", "label", "change", "property", "before", "after")
_CHANGES = {
    "added": pgettext("change", "added"),
    "removed": pgettext("change", "removed"),
    "changed": pgettext("change", "changed"),
}


def export(
    files: list[Path] | None = options.FILES,
    output_format: Literal["turtle", "ntriples", "rdfxml", "jsonld", "csv", "marcxml"] = option(
        "--format", default="turtle"
    ),
    domain: list[str] | None = option(
        "--domain CODE", _("Only the concepts with this domain code; repeatable.")
    ),
    inferred: bool = flag("--inferred", _("Add the inferred codes, marked as such.")),
    output: Path = option(
        "--output -o FILE", _("Write there, all or nothing."), Path("-"), show_default=False
    ),
    store: Path | None = options.STORE,
    strict: bool = options.STRICT,
    allow_truncated: bool = options.ALLOW_TRUNCATED,
    rules: Path | None = options.RULES,
    library: str | None = options.LIBRARY,
) -> None:
    reading = ReadOptions(strict=strict, allow_truncated=allow_truncated, library=library)
    with (
        open_data(files, store, rules=rules, options=reading) as snapshot,
        safe_output(output) as stream,
    ):
        concepts = writing.export(
            snapshot, stream, format=output_format, domains=domain or (), inferred=inferred
        )
    warn(_("Concepts exported: {count:,}", count=concepts))


def diff(
    old: Path = typer.Argument(help=_("The earlier release: a file, a folder or a store.")),
    new: Path = typer.Argument(help=_("The later one.")),
    output_format: options.TableFormat = options.FORMAT,
    strict: bool = options.STRICT,
    allow_truncated: bool = options.ALLOW_TRUNCATED,
    library: str | None = options.LIBRARY,
) -> None:
    reading = ReadOptions(strict=strict, allow_truncated=allow_truncated, library=library)
    with shown_progress() as progress:
        changes = list(compare(old, new, options=reading, progress=progress))
    if output_format == "json":
        print_json(map(asdict, changes))
    elif output_format == "csv":
        print_csv(map(asdict, changes), _DIFF_KEYS, " | ")
    else:
        _print_text(changes)
    counts: Counter[str] = Counter(
        kind for iri, kind in {(change.id, change.change) for change in changes}
    )
    totals = _("{added:,} added, {removed:,} removed, {changed:,} changed")
    warn(totals.fill(**{kind: counts[kind] for kind in _CHANGES}))


def _print_text(changes: Iterable[Difference]) -> None:
    previous = None
    for change in changes:
        if change.id != previous:
            print(f"{translated(_CHANGES[change.change]):8} {change.label} <{change.id}>")
        previous = change.id
        for sign, values in (("-", change.before), ("+", change.after)):
            for value in values:
                print(f"  {sign} {change.property}: {value}")
