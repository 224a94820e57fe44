"""`kg dewey analyse` and `kg dewey build`."""

import sys
from collections import Counter
from functools import partial
from pathlib import Path

import typer

from kg.cli import language, options
from kg.cli.inputs import existing_store, gather
from kg.cli.options import REQUIRED, argument, flag, option
from kg.cli.output import counted, print_json, say, warn
from kg.core.errors import InputError
from kg.core.translation import _
from kg.subjects.dewey import building
from kg.subjects.dewey.analysis import Analysis, analyse
from kg.subjects.dewey.schedule import DeweySchedule, bundled_schedule, read_schedule

dewey = typer.Typer()

_SCHEDULES = option(
    "--schedule FILE",
    _("Your own classes and areas in SKOS; repeatable. With none: those in the store."),
)


@dewey.command(
    "analyse", help=_("Take numbers apart: base, area and what follows, with every reading.")
)
def analyse_numbers(
    numbers: list[str] | None = argument(
        "[NUMBER]...", _("Numbers as catalogues spell them; - is a list on standard input.")
    ),
    files: list[Path] | None = options.LISTS,
    column: str | None = options.COLUMN,
    output_format: options.Format = options.FORMAT,
    schedules: list[Path] | None = _SCHEDULES,
    store: Path | None = options.STORE,
) -> None:
    if not numbers and not files and sys.stdin.isatty():
        raise typer.BadParameter(_("give a number, --file, or - for standard input"))
    texts = gather(numbers, files, str, partial(_listed, column=column))
    schedule = _schedule(schedules, store)
    validity: Counter[bool] = Counter()
    analyses = counted((analyse(text, schedule=schedule) for text in texts), validity, by="ok")
    if output_format == "json":
        print_json(analysis.as_json(language.current) for analysis in analyses)
    else:
        for analysis in analyses:
            _print(analysis)
    invalid = validity[False]
    if len(texts) != 1:
        warn(_("Numbers: {count:,}, of which {bad:,} invalid.", count=len(texts), bad=invalid))
    raise typer.Exit(1 if invalid else 0)


@dewey.command(
    help=_("Build a number from a base, an area and aspects, and say which aspects were dropped.")
)
def build(
    areas: list[str] = option(
        "--area AREA",
        _("A Table 2 notation (81) or a name (Brazil). A second one is a second place."),
        REQUIRED,
    ),
    base: str | None = argument("[BASE]", _("Without one, the result is Table 1 notation: —0981.")),
    aspects: list[str] | None = option(
        "--aspect NAME[=VALUE]",
        _(
            "statistics, museums=748, period=1914-1918, place=Canada...; repeatable. "
            "A wrong name lists them all."
        ),
    ),
    history_option: bool = flag(
        "--history-option", _("Take periods from 930-990 (period=973.8), with extra zeros.")
    ),
    output_format: options.Format = options.FORMAT,
    schedules: list[Path] | None = _SCHEDULES,
    store: Path | None = options.STORE,
) -> None:
    schedule = _schedule(schedules, store)
    area, *others = dict.fromkeys(areas)
    wanted = [*(f"place={other}" for other in others), *(aspects or ())]
    built = building.build(base, area, wanted, history_option=history_option, schedule=schedule)
    if output_format == "json":
        print_json([built.as_json(language.current)])
        return
    _print(built.analysis)
    for dropped in built.dropped:
        why = dropped.why.get(language.current)
        say(_("dropped {aspect}: {why}", aspect=dropped.aspect, why=why), indent=2)


def _listed(data: bytes, name: str, column: str | None) -> list[str]:
    from kg.subjects.notations.lists import read_list

    return [row.text for row in read_list(data, name, scheme="dewey", column=column)]


def _schedule(files: list[Path] | None, folder: Path | None) -> DeweySchedule:
    """The classes and areas of the user's files, else of the store, else the bundled ones."""
    if files:
        return _schedule_in(files)
    if store := existing_store(folder):
        with store.open() as snapshot:
            return read_schedule(snapshot.graph)
    return bundled_schedule()


def _schedule_in(files: list[Path]) -> DeweySchedule:
    from kg.store.options import ReadOptions
    from kg.store.transient import open_files

    with open_files(files, options=ReadOptions(strict=True)) as snapshot:
        schedule = read_schedule(snapshot.graph, trusted=True)
    if schedule == bundled_schedule():
        cause = _("no concept has a skos:prefLabel and a skos:notation such as 629.22 or T2--81")
        raise InputError(", ".join(map(str, files)), cause)
    return schedule


def _print(analysis: Analysis) -> None:
    lang = language.current
    print(analysis.number)
    if analysis.error:
        say(_("error: {text}", text=analysis.error), indent=2)
    for index, reading in enumerate(analysis.readings):
        if index:
            say(_("or, by an option or an older rule:") if reading.unusual else _("or:"), indent=2)
        for part in reading.parts:
            is_shortened = part.kind in ("base", "area") and part.notation != part.text
            kind = f"{part.kind} {part.notation}" if is_shortened else part.kind
            print(f"  {part.text:<10} {kind:<15} {part.caption.get(lang)}")
    for warning in analysis.warnings:
        say(_("warning: {text}", text=warning.get(lang)), indent=2)
    for note in analysis.notes:
        say(_("note: {text}", text=note.get(lang)), indent=2)
