"""`kg rvm check` and `kg rvm build`."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kg.cli import options
from kg.cli.output import print_json, warn
from kg.core.errors import InputError, OnProblem, refuse

if TYPE_CHECKING:
    from kg.subjects.rvm.check import FieldToCheck
    from kg.subjects.rvm.judgement import Judgement

app = typer.Typer()
rvm = typer.Typer(help="RVM theme headings: check them, or build them.", no_args_is_help=True)
app.add_typer(rvm, name="rvm")

WithCodes = Annotated[
    bool, typer.Option("--codes", help="Add domain codes, inferred from the RAMEAU form.")
]

_LIKE_A_FIELD = re.compile(r"[$|‡ǂ]|^\s*=?[0-9]{3}\s")


@rvm.command()
def check(
    inputs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FIELD|FILE]...",
            help="Fields such as '650 #6 $aDésir au cinéma', lists of them, or MARC 21 files; "
            "- is standard input.",
            show_default=False,
        ),
    ] = None,
    output_format: options.Format = "text",
    lang: options.Lang = "en",
    codes: WithCodes = False,
    strict: options.Strict = False,
    store: options.StoreFolder = None,
) -> None:
    """Judge fields by the nine theme tables, and propose the right field."""
    from kg.subjects.rvm.check import check_fields

    if not inputs and sys.stdin.isatty():
        raise typer.BadParameter("give a field, a file, or - for standard input")
    problems: list[InputError] = []

    def report(problem: InputError) -> None:
        problems.append(problem)
        warn(problem)

    entries = _entries(inputs or ["-"], refuse if strict else report)
    verdicts = _show(check_fields(entries, lang=lang), output_format, codes, store)
    if verdicts.total() != 1:
        counts = ", ".join(f"{count:,} {verdict}" for verdict, count in verdicts.most_common())
        warn(f"Fields: {counts or 'none'}.")
    raise typer.Exit(2 if problems else 1 if verdicts["invalid"] else 0)


@rvm.command()
def build(
    subject: Annotated[
        str,
        typer.Argument(
            metavar="SUBJECT", help="'Femmes -- Conditions sociales', or with subfield codes."
        ),
    ],
    medium: Annotated[
        str,
        typer.Option(
            "--medium",
            metavar="NAME",
            help="literature, art, cinema..., or in French. A wrong name lists them.",
        ),
    ],
    kind: Annotated[
        str | None,
        typer.Option(
            "--kind",
            metavar="NAME",
            help="common-noun, person, place, conflict..., or in French. A wrong name lists them.",
        ),
    ] = None,
    places: Annotated[
        list[str] | None,
        typer.Option("--place", metavar="PLACE", help="A place to follow the theme; repeatable."),
    ] = None,
    forms: Annotated[
        list[str] | None,
        typer.Option("--form", metavar="FORM", help="A form to follow the theme; repeatable."),
    ] = None,
    term: Annotated[
        str | None,
        typer.Option(
            "--term", metavar="WORDS", help="What completes the subdivision: révolte, le Talmud."
        ),
    ] = None,
    as_form: Annotated[
        bool, typer.Option("--as-form", help="The item holds the works themselves: $v, not $x.")
    ] = False,
    output_format: options.Format = "text",
    lang: options.Lang = "en",
    codes: WithCodes = False,
    store: options.StoreFolder = None,
) -> None:
    """Build the MARC 21 field for a subject in a medium, and name the table that gives it."""
    from kg.subjects.rvm.build import build_field

    built = build_field(
        subject,
        medium=medium,
        kind=kind,
        places=places or (),
        forms=forms or (),
        term=term,
        as_form=as_form,
        lang=lang,
    )
    raise typer.Exit(1 if _show([built], output_format, codes, store)["invalid"] else 0)


def _entries(inputs: Iterable[str], on_problem: OnProblem) -> Iterator["FieldToCheck"]:
    from kg.subjects.rvm.check import typed_field
    from kg.subjects.rvm.inputs import fields_in_file

    for text in inputs:
        # os.path, unlike Path, answers False for text that is too long to be a file's name.
        if text == "-" or os.path.exists(text):  # noqa: PTH110
            yield from fields_in_file(Path(text), on_problem)
        elif not _LIKE_A_FIELD.search(text):
            cause = "neither a file nor a field such as '650 #6 $aDésir au cinéma'"
            on_problem(InputError(repr(text[:200]), cause))
        else:
            try:
                yield typed_field(text)
            except InputError as problem:
                on_problem(problem)


def _show(
    judgements: Iterable["Judgement"], output_format: str, codes: bool, store: Path | None
) -> Counter[str]:
    if codes:
        from kg.cli.data import open_data
        from kg.subjects.rvm.codes import with_codes

        with open_data(None, store) as snapshot:
            return _show(with_codes(judgements, snapshot), output_format, False, None)
    verdicts: Counter[str] = Counter()

    def counted() -> Iterator["Judgement"]:
        for judgement in judgements:
            verdicts[judgement.verdict] += 1
            yield judgement

    if output_format == "json":
        print_json(judgement.as_json() for judgement in counted())
    else:
        # Most of a catalogue's headings are not themes, and would bury those that are.
        for judgement in counted():
            if judgement.verdict != "not-theme" or not judgement.record:
                print(*_report(judgement), sep="\n")
    return verdicts


def _report(judged: "Judgement") -> Iterator[str]:
    record = f"  (record {judged.record})" if judged.record else ""
    yield f"{judged.verdict:<9} {judged.field or judged.subject}{record}"
    details = [
        *(("note", message) for message in judged.messages),
        ("fix", judged.fix),
        *(("choice", choice) for choice in judged.choices),
        ("table", judged.table and ", ".join(_table(judged))),
        ("request", judged.request != "none" and judged.request),
        ("RAMEAU", judged.rameau),
        ("codes", " ".join(judged.codes or ())),
    ]
    yield from (f"  {name:<7} {text}" for name, text in details if text)


def _table(judged: "Judgement") -> Iterator[str]:
    yield f"{judged.table} ({judged.medium})"
    if judged.construction:
        yield judged.construction
    if judged.place_may_follow:
        yield "a place may follow"
    if judged.restored:
        yield "tick restored from an example or a footnote"
