"""`kg validate`."""

from pathlib import Path
from typing import Literal

import typer

from kg.cli import language, options
from kg.cli.data import open_data
from kg.cli.options import option
from kg.cli.output import warn
from kg.core.errors import InputError
from kg.core.translation import _
from kg.formats.outputs import safe_output
from kg.store.options import ReadOptions
from kg.store.summary import SnapshotSummary, summarise


def validate(
    files: list[Path] | None = options.FILES,
    output_format: Literal["text", "turtle", "json", "csv", "junit", "html"] = options.FORMAT,
    output: Path = option("--output -o FILE", _("Where the report goes."), Path("-")),
    profile: Literal["before-2019", "2019-01", "2019-05", "genre-form"] = option(
        "--profile", _("The stage of the RAMEAU reform to check against."), "2019-05"
    ),
    fail_on: Literal["violation", "warning", "info", "never"] = option(
        "--fail-on", _("The least severity that gives status 1."), "violation", case_sensitive=False
    ),
    shapes: list[Path] | None = option(
        "--shapes FILE", _("Your own SHACL shapes, a file or a folder; repeatable.")
    ),
    baseline: Path | None = option(
        "--baseline FILE", _("An earlier JSON or Turtle report; only new findings count.")
    ),
    limit: int = option(
        "--limit", _("Findings shown for each rule in a text report; 0 for all."), 20, min=0
    ),
    store: Path | None = options.STORE,
    strict: bool = options.STRICT,
    allow_truncated: bool = options.ALLOW_TRUNCATED,
    rules: Path | None = options.RULES,
    library: str | None = options.LIBRARY,
    notations: options.SchemeName | None = options.NOTATIONS,
    column: str | None = options.COLUMN,
) -> None:
    from kg.services.validation import engine, formats
    from kg.services.validation.baseline import only_new, read_baseline

    known = read_baseline(baseline) if baseline else None
    reading = ReadOptions(
        strict=strict,
        allow_truncated=allow_truncated,
        library=library,
        notations=notations,
        column=column,
    )
    with open_data(files, store, rules=rules, options=reading, bare=not shapes) as snapshot:
        checked = summarise(snapshot)
        if checked == SnapshotSummary() and not shapes:
            names = ", ".join(map(str, files)) if files else _("the store")
            raise InputError(names, _("no SKOS concept, notation or record to check"))
        report = engine.validate(snapshot, profile=profile, shapes=shapes or ())
    if known is not None:
        report = only_new(report, known)

    lang = language.current
    with safe_output(output) as out:
        match output_format:
            case "text":
                formats.write_text(report, out, language=lang, limit=limit)
            case "json":
                formats.write_json(report, out, language=lang)
            case "turtle":
                formats.write_turtle(report, out)
            case "csv":
                formats.write_table(report, out, language=lang)
            case "junit":
                formats.write_junit(report, out, language=lang, fail_on=fail_on)
            case "html":
                formats.write_html(report, out, language=lang)
    warn(_("Checked {sizes}.", sizes=checked.sizes))
    if output_format != "text" or str(output) != "-":
        warn(formats.totals(report, lang))
    if report.fails(fail_on):
        raise typer.Exit(1)
