"""`kg reform`."""

from pathlib import Path

import typer

from kg.cli import language, options
from kg.cli.inputs import existing_store
from kg.cli.options import REQUIRED, argument, flag, option
from kg.cli.output import warn
from kg.core.translation import _
from kg.subjects.reform.authorities import Authority
from kg.subjects.reform.editing import MigrationOptions
from kg.subjects.reform.files import migrate_file
from kg.subjects.reform.lexicon import ReformLexicon, read_reform_lexicon
from kg.subjects.reform.loaded import loaded_authorities
from kg.subjects.reform.migration import MigrationSummary


def reform(
    source: Path = argument(
        "IN", _("UNIMARC records, in ISO 2709 or XML; - is standard input."), REQUIRED
    ),
    output: Path | None = option("--output -o OUT", _("The new file; - is standard output.")),
    report: Path | None = option("--report CSV", _("List each change, and each field to review.")),
    dry_run: bool = flag("--dry-run", _("Write no records. Without --report, print the report.")),
    authorities: list[Path] | None = option(
        "--authorities FILE",
        _(
            "Authorities (MARC or SKOS) whose merges to follow; repeatable. "
            "With none: the store's, if there is one."
        ),
    ),
    unused: Path | None = option("--unused CSV", _("List the authorities that no record uses.")),
    subdivisions: Path | None = option(
        "--subdivisions FILE", _("More place subdivisions, as text, CSV or Excel.")
    ),
    mirror: bool = flag("--mirror", _("Also write a bi-localisation in its other order.")),
    genre_form: bool = flag("--genre-form", _("Move form subdivisions to field 608.")),
    marked_only: bool = flag("--marked-only", _("Leave alone a field with no $2 rameau.")),
    allow_truncated: bool = options.ALLOW_TRUNCATED,
    rules: Path | None = options.RULES,
    store: Path | None = options.STORE,
) -> None:
    if output is None and not dry_run:
        raise typer.BadParameter(_("give the new file's name, or --dry-run"), param_hint="-o")
    known, lexicon = _knowledge(authorities or [], store, rules, allow_truncated)
    if subdivisions:
        from kg.services.migration import with_place_subdivisions

        lexicon = with_place_subdivisions(lexicon, subdivisions, warn)
    summary = migrate_file(
        source,
        None if dry_run else output,
        report=report or (Path("-") if dry_run and str(unused) != "-" else None),
        unused=unused,
        options=MigrationOptions(
            mirror=mirror,
            genre_form=genre_form,
            marked_only=marked_only,
            language=language.current,
            allow_truncated=allow_truncated,
        ),
        authorities=known,
        lexicon=lexicon,
        on_problem=warn,
    )
    _summarise(summary, has_report=bool(report), dry_run=dry_run)
    if unused:
        warn(_("Authorities that no record uses: {count:,}.", count=len(summary.unused)))


def _knowledge(
    files: list[Path], folder: Path | None, rules: Path | None, allow_truncated: bool
) -> tuple[list[Authority], ReformLexicon]:
    """The authorities of the files, else of the store. The sample must not change a catalogue."""
    if files:
        from kg.services.migration import read_authority_files

        given = read_authority_files(files, warn, allow_truncated=allow_truncated)
        return list(given), read_reform_lexicon(rules)
    if store := existing_store(folder):
        with store.open() as snapshot:
            known = loaded_authorities(snapshot)
            notice = _("Using the authorities of the store in {path}: {count:,}.")
            warn(notice.fill(path=store.path, count=len(known)))
            return known, read_reform_lexicon(rules or snapshot.rules_folder)
    if folder:
        warn(_("There is no store in {path}: no loaded authority is used.", path=folder))
    return [], read_reform_lexicon(rules)


def _summarise(summary: MigrationSummary, *, has_report: bool, dry_run: bool) -> None:
    totals = _(
        "Records: {records:,}. Changed: {changed_records:,}. "
        "Changes: {changes:,}. To review: {to_review:,}."
    )
    warn(totals.fill(**vars(summary)))
    if summary.place_strings.total():
        counts = {action: summary.place_strings[action] for action in ("turn", "keep", "review")}
        warn(_("Places with a $x: {turn:,} turned, {keep:,} kept, {review:,} to review.", **counts))
    if summary.other_records:
        warn(_("Not UNIMARC, and copied unchanged: {count:,}.", count=summary.other_records))
    if summary.damaged_records:
        warn(_("Damaged, and copied unchanged: {count:,}.", count=summary.damaged_records))
    if dry_run:
        warn(_("This was a dry run: no record was written."))
    elif summary.to_review and not has_report:
        warn(_("--report FILE lists what is left to review."))
