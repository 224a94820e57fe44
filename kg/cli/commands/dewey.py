"""`kg dewey analyse` and `kg dewey build`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kg.cli import options
from kg.cli.lists import names_list, read_file
from kg.cli.output import print_json, warn
from kg.core.errors import InputError

if TYPE_CHECKING:
    from kg.core.translation import Language
    from kg.subjects.dewey.analysis import Analysis, Reading
    from kg.subjects.dewey.schedule import DeweySchedule

app = typer.Typer()
dewey = typer.Typer(help="Dewey numbers: take them apart, or build them.", no_args_is_help=True)
app.add_typer(dewey, name="dewey")

Schedules = Annotated[
    list[Path] | None,
    typer.Option(
        "--schedule",
        metavar="FILE",
        help="Your own classes and areas in SKOS; repeatable. With none: those in the store.",
    ),
]


@dewey.command()
def analyse(
    numbers: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NUMBER]...",
            help="Numbers as catalogues spell them; - is a list on standard input.",
            show_default=False,
        ),
    ] = None,
    files: options.Lists = None,
    column: options.Column = None,
    output_format: options.Format = "text",
    lang: options.Lang = "en",
    schedules: Schedules = None,
    store: options.StoreFolder = None,
) -> None:
    """Take numbers apart: base, area and what follows, with every reading."""
    from kg.subjects.dewey.analysis import analyse as analyse_number

    if not numbers and not files and sys.stdin.isatty():
        raise typer.BadParameter("give a number, --file, or - for standard input")
    texts = list(_texts(numbers or ([] if files else ["-"]), files or [], column))
    schedule = _schedule(schedules, store)
    invalid = 0

    def analyses() -> Iterator["Analysis"]:
        nonlocal invalid
        for text in texts:
            analysis = analyse_number(text, schedule=schedule)
            invalid += not analysis.ok
            yield analysis

    if output_format == "json":
        print_json(analysis.as_json(lang) for analysis in analyses())
    else:
        for analysis in analyses():
            print(*_report(analysis, lang), sep="\n")
    if len(texts) != 1:
        warn(f"Numbers: {len(texts):,}, of which {invalid:,} invalid.")
    raise typer.Exit(1 if invalid else 0)


@dewey.command()
def build(
    areas: Annotated[
        list[str],
        typer.Option(
            "--area",
            metavar="AREA",
            help="A Table 2 notation (81) or a name (Brazil). A second one is a second place.",
        ),
    ],
    base: Annotated[
        str | None,
        typer.Argument(
            metavar="[BASE]", help="Without one, the result is Table 1 notation: —0981."
        ),
    ] = None,
    aspects: Annotated[
        list[str] | None,
        typer.Option(
            "--aspect",
            metavar="NAME[=VALUE]",
            help="statistics, museums=748, period=1914-1918, place=Canada...; repeatable. "
            "A wrong name lists them all.",
        ),
    ] = None,
    history_option: Annotated[
        bool,
        typer.Option(
            "--history-option", help="Take periods from 930-990 (period=973.8), with extra zeros."
        ),
    ] = False,
    output_format: options.Format = "text",
    lang: options.Lang = "en",
    schedules: Schedules = None,
    store: options.StoreFolder = None,
) -> None:
    """Build a number from a base, an area and aspects, and say which aspects were dropped."""
    from kg.subjects.dewey.building import build as build_number

    schedule = _schedule(schedules, store)
    area, *others = dict.fromkeys(areas)
    wanted = [*(f"place={other}" for other in others), *(aspects or ())]
    built = build_number(base, area, wanted, history_option=history_option, schedule=schedule)
    if output_format == "json":
        print_json([built.as_json(lang)])
        return
    print(*_report(built.analysis, lang), sep="\n")
    for dropped in built.dropped:
        print(f"  dropped {dropped.aspect}: {dropped.why.get(lang)}")


def _texts(numbers: Iterable[str], files: Iterable[Path], column: str | None) -> Iterator[str]:
    for number in numbers:
        yield from _listed(Path(number), column) if names_list(number) else [number]
    for path in files:
        yield from _listed(path, column)


def _listed(path: Path, column: str | None) -> Iterator[str]:
    from kg.subjects.notations.lists import read_list

    return (row.text for row in read_list(*read_file(path), scheme="dewey", column=column))


def _schedule(files: list[Path] | None, store: Path | None) -> "DeweySchedule":
    from kg.subjects.dewey.schedule import bundled_schedule, read_schedule

    if files:
        return _schedule_in(files)
    folder = store or options.DEFAULT_STORE
    # Importing the store is slow, so look for its folder first.
    if folder.exists():
        from kg.store.store import Store

        if (stored := Store(folder)).exists:
            with stored.open() as snapshot:
                return read_schedule(snapshot.graph)
    return bundled_schedule()


def _schedule_in(files: list[Path]) -> "DeweySchedule":
    from kg.store.options import ReadOptions
    from kg.store.transient import open_files
    from kg.subjects.dewey.schedule import bundled_schedule, read_schedule

    with open_files(files, options=ReadOptions(strict=True)) as snapshot:
        schedule = read_schedule(snapshot.graph, trusted=True)
    if schedule == bundled_schedule():
        cause = "no concept has a skos:prefLabel and a skos:notation such as 629.22 or T2--81"
        raise InputError(", ".join(map(str, files)), cause)
    return schedule


def _report(analysis: "Analysis", lang: "Language") -> Iterator[str]:
    yield analysis.number
    if analysis.error:
        yield f"  error: {analysis.error}"
    for index, reading in enumerate(analysis.readings):
        if index:
            yield "  or, by an option or an older rule:" if reading.unusual else "  or:"
        yield from _lines(reading, lang)
    yield from (f"  warning: {warning.get(lang)}" for warning in analysis.warnings)
    yield from (f"  note: {note.get(lang)}" for note in analysis.notes)


def _lines(reading: "Reading", lang: "Language") -> Iterator[str]:
    for part in reading.parts:
        is_shortened = part.kind in ("base", "area") and part.notation != part.text
        kind = f"{part.kind} {part.notation}" if is_shortened else part.kind
        yield f"  {part.text:<10} {kind:<15} {part.caption.get(lang)}"
