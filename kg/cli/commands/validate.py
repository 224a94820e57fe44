"""`kg validate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from kg.cli import options
from kg.cli.output import warn
from kg.core.errors import InputError

app = typer.Typer()


@app.command()
def validate(
    files: options.Files = None,
    output_format: Annotated[
        Literal["text", "turtle", "json", "csv", "junit", "html"], typer.Option("--format")
    ] = "text",
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Where the report goes.")
    ] = Path("-"),
    profile: Annotated[
        Literal["before-2019", "2019-01", "2019-05", "genre-form"],
        typer.Option(help="The stage of the RAMEAU reform to check against."),
    ] = "2019-05",
    fail_on: Annotated[
        Literal["violation", "warning", "info", "never"],
        typer.Option(case_sensitive=False, help="The least severity that gives status 1."),
    ] = "violation",
    shapes: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Your own SHACL shapes, a file or a folder; repeatable."),
    ] = None,
    baseline: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="An earlier JSON or Turtle report; only new findings count."
        ),
    ] = None,
    lang: options.Lang = "en",
    limit: Annotated[
        int, typer.Option(min=0, help="Findings shown for each rule in a text report; 0 for all.")
    ] = 20,
    store: options.StoreFolder = None,
    strict: options.Strict = False,
    rules: options.Rules = None,
    library: options.Library = None,
    notations: options.Notations = None,
    column: options.Column = None,
) -> None:
    """Check the data against the SHACL shapes."""
    from kg.cli.data import open_data
    from kg.formats.marc.rewrite import safe_output
    from kg.services.validation import engine, formats
    from kg.services.validation.baseline import only_new, read_baseline
    from kg.store.options import ReadOptions
    from kg.store.summary import SnapshotSummary, summarise

    known = read_baseline(baseline) if baseline else None
    reading = ReadOptions(strict=strict, library=library, notations=notations, column=column)
    with open_data(files, store, rules=rules, options=reading, bare=not shapes) as snapshot:
        checked = summarise(snapshot)
        if checked == SnapshotSummary() and not shapes:
            names = ", ".join(map(str, files)) if files else "the store"
            raise InputError(names, "no SKOS concept, notation or record to check")
        report = engine.validate(snapshot, profile=profile, shapes=shapes or ())
    if known is not None:
        report = only_new(report, known)

    with safe_output(output, inputs=[*(files or ()), *(shapes or ())]) as out:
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
    warn(f"Checked {checked.sizes}.")
    if output_format != "text" or str(output) != "-":
        warn(formats.totals(report, lang))
    if report.fails(fail_on):
        raise typer.Exit(1)
