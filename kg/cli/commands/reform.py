"""`kg reform`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kg.cli.options import DEFAULT_STORE, Rules, StoreFolder
from kg.cli.output import warn
from kg.core.translation import Language

if TYPE_CHECKING:
    from kg.subjects.reform.authorities import Authority
    from kg.subjects.reform.lexicon import ReformLexicon
    from kg.subjects.reform.migration import MigrationSummary

app = typer.Typer()


@app.command()
def reform(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="IN", help="UNIMARC records, in ISO 2709 or XML; - is standard input."
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="The new file; - is standard output."),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="CSV", help="List each change, and each field to review.")
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Write no records. Without --report, print the report."),
    ] = False,
    authorities: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Authorities (MARC or SKOS) whose merges to follow; repeatable. "
            "With none: the store's, if there is one.",
        ),
    ] = None,
    unused: Annotated[
        Path | None, typer.Option(metavar="CSV", help="List the authorities that no record uses.")
    ] = None,
    subdivisions: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="More place subdivisions, as text, CSV or Excel."),
    ] = None,
    mirror: Annotated[
        bool, typer.Option("--mirror", help="Also write a bi-localisation in its other order.")
    ] = False,
    genre_form: Annotated[
        bool, typer.Option("--genre-form", help="Move form subdivisions to field 608.")
    ] = False,
    marked_only: Annotated[
        bool, typer.Option("--marked-only", help="Leave alone a field with no $2 rameau.")
    ] = False,
    lang: Annotated[Language, typer.Option(help="The language of the notes.")] = "en",
    rules: Rules = None,
    store: StoreFolder = None,
) -> None:
    """Migrate UNIMARC records to the 2019 RAMEAU reform."""
    from kg.subjects.reform.editing import MigrationOptions
    from kg.subjects.reform.files import migrate_file

    if output is None and not dry_run:
        raise typer.BadParameter("give the new file's name, or --dry-run", param_hint="-o")
    known, lexicon = _knowledge(authorities or [], store, rules)
    if subdivisions:
        from kg.services.migration import with_place_subdivisions

        lexicon = with_place_subdivisions(lexicon, subdivisions, warn)
    summary = migrate_file(
        source,
        None if dry_run else output,
        report=report or (Path("-") if dry_run and str(unused) != "-" else None),
        unused=unused,
        options=MigrationOptions(
            mirror=mirror, genre_form=genre_form, marked_only=marked_only, language=lang
        ),
        authorities=known,
        lexicon=lexicon,
        protected=[*(authorities or []), *filter(None, [subdivisions])],
        on_problem=warn,
    )
    _summarise(summary, has_report=bool(report), dry_run=dry_run)
    if unused:
        warn(f"Authorities that no record uses: {len(summary.unused):,}.")


def _knowledge(
    files: list[Path], folder: Path | None, rules: Path | None
) -> "tuple[list[Authority], ReformLexicon]":
    """The bundled sample has no say in a catalogue. A plain run is spared the store's imports."""
    from kg.subjects.reform.lexicon import read_reform_lexicon
    from kg.subjects.reform.loaded import loaded_authorities

    if files:
        from kg.services.migration import read_authority_files

        return list(read_authority_files(files, warn)), read_reform_lexicon(rules)
    if (folder or DEFAULT_STORE).is_dir():
        from kg.store.store import Store

        store = Store(folder or DEFAULT_STORE)
        if store.exists:
            with store.open() as snapshot:
                known = loaded_authorities(snapshot)
                warn(f"Using the authorities of the store in {store.path}: {len(known):,}.")
                return known, read_reform_lexicon(rules or snapshot.rules_folder)
    if folder:
        warn(f"There is no store in {folder}: no loaded authority is used.")
    return [], read_reform_lexicon(rules)


def _summarise(summary: "MigrationSummary", *, has_report: bool, dry_run: bool) -> None:
    strings = summary.place_strings
    warn(
        f"Records: {summary.records:,}. Changed: {summary.changed_records:,}. "
        f"Changes: {summary.changes:,}. To review: {summary.to_review:,}."
    )
    if strings.total():
        warn(
            f"Places with a $x: {strings['turn']:,} turned, {strings['keep']:,} kept, "
            f"{strings['review']:,} to review."
        )
    if summary.other_records:
        warn(f"Not UNIMARC, and copied unchanged: {summary.other_records:,}.")
    if summary.damaged_records:
        warn(f"Damaged, and copied unchanged: {summary.damaged_records:,}.")
    if dry_run:
        warn("This was a dry run: no record was written.")
    elif summary.to_review and not has_report:
        warn("--report FILE lists what is left to review.")
