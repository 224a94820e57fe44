"""`kg infer`, `kg code` and `kg evaluate`."""

import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from kg.cli import options
from kg.cli.lists import names_list, read_file
from kg.cli.output import print_json, warn
from kg.core.errors import refuse

if TYPE_CHECKING:
    from kg.subjects.domains.evaluation import Score
    from kg.subjects.domains.proposals import Proposal

app = typer.Typer()

_PROPOSAL_KEYS = ("id", "label", "codes", "recorded", "confidence", "why")
_CODING_KEYS = ("heading", "codes", "confidence", "why")
_TITLES = ("concepts", "exact", "precision", "recall", "F1")


@app.command()
def infer(
    files: options.Files = None,
    audit: Annotated[
        bool, typer.Option("--all", help="Also audit coded concepts, each without its own codes.")
    ] = False,
    output_format: options.TableFormat = "text",
    lang: options.Lang = "en",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write a copy of the MARC file with the codes."
        ),
    ] = None,
    min_confidence: Annotated[
        Literal["high", "medium", "low"], typer.Option(help="The least that --output writes.")
    ] = "high",
    store: options.StoreFolder = None,
    strict: options.Strict = False,
    rules: options.Rules = None,
    library: options.Library = None,
) -> None:
    """Propose domain codes for the concepts that have none, each with its reason."""
    from kg.cli.data import open_data
    from kg.store.options import ReadOptions
    from kg.subjects.domains.proposals import propose_codes
    from kg.subjects.domains.writeback import write_codes

    if output and (str(output) == "-" or not files or len(files) > 1 or not files[0].is_file()):
        raise typer.BadParameter("give one MARC file, and a file to write", param_hint="--output")
    reading = ReadOptions(strict=strict, library=library)
    with open_data(files, store, rules=rules, options=reading) as snapshot:
        # Files were just coded with these rules; a store may have been with others.
        other_rules = None if files or snapshot.is_sample else rules
        proposals = propose_codes(snapshot, audit=audit, rules=other_rules, language=lang)
        if output and files:
            outcome = write_codes(
                snapshot,
                proposals,
                files[0],
                output,
                least=min_confidence,
                library=library,
                on_problem=refuse if strict else warn,
            )
            warn(
                f"Records given codes in {output}: {outcome.written:,}. "
                f"Left as they were, below {min_confidence} confidence: {outcome.unsure:,}."
            )
    shown = (p for p in proposals if output_format != "text" or not p.agrees)
    items = ({key: getattr(proposal, key) for key in _PROPOSAL_KEYS} for proposal in shown)
    _print(items, output_format, _PROPOSAL_KEYS)
    warn(_totals(proposals, audit))


@app.command()
def code(
    headings: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[HEADING]...",
            help="Headings, or lists of them; - is standard input.",
            show_default=False,
        ),
    ] = None,
    files: options.Lists = None,
    column: options.Column = None,
    broader: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADING", help="A broader term of every heading; repeatable."),
    ] = None,
    output_format: options.TableFormat = "text",
    lang: options.Lang = "en",
    store: options.StoreFolder = None,
    rules: options.Rules = None,
) -> None:
    """Propose domain codes for headings that are in no file."""
    from kg.cli.data import open_data
    from kg.subjects.domains.coder import Coder
    from kg.subjects.domains.lists import listed_headings, typed_heading

    if not headings and not files:
        raise typer.BadParameter("give a heading, - or --file", param_hint="HEADING")
    asked = []
    for text in headings or ():
        if names_list(text):
            asked += listed_headings(*read_file(Path(text)), column=column)
        else:
            asked.append(typed_heading(text))
    for path in files or ():
        asked += listed_headings(*read_file(path), column=column)
    with open_data(None, store, rules=rules) as snapshot:
        codings = Coder(snapshot, rules=rules).code_all(
            (heading, (*parents, *(broader or ()))) for heading, parents in asked
        )
        items = [coding.as_json(lang) for coding in codings]
    _print(items, output_format, _CODING_KEYS)


@app.command()
def evaluate(
    files: options.Files = None,
    folds: Annotated[
        int, typer.Option(min=2, max=100, help="The parts whose codes are hidden in turn.")
    ] = 10,
    output_format: options.TableFormat = "text",
    store: options.StoreFolder = None,
    strict: options.Strict = False,
    rules: options.Rules = None,
) -> None:
    """Hide the recorded codes fold by fold, and measure how well the rules find them again."""
    from kg.cli.data import open_data
    from kg.subjects.domains import evaluation

    with open_data(files, store, strict=strict, rules=rules) as snapshot:
        scores = evaluation.evaluate(snapshot, folds=folds, rules=rules)
    if output_format == "text":
        _print_scores(scores)
    else:
        _print(map(asdict, scores), output_format, list(asdict(scores[0])))


def _print(items: Iterable[Mapping[str, object]], output_format: str, keys: Sequence[str]) -> None:
    from kg.formats.tables.writing import write_csv

    if output_format == "json":
        print_json(items)
    elif output_format == "csv":
        write_csv(sys.stdout.buffer, keys, ([_cell(item[key]) for key in keys] for item in items))
    else:
        for item in items:
            name = item.get("heading") or item.get("label") or item.get("id")
            recorded = f", recorded {_cell(item['recorded'])}" if item.get("recorded") else ""
            print(f"{name}: {_cell(item['codes']) or 'no code'} ({item['confidence']}{recorded})")
            print(f"    {item['why']}")


def _cell(value: object) -> object:
    return " ".join(value) if isinstance(value, tuple | list) else "" if value is None else value


def _totals(proposals: Sequence["Proposal"], audit: bool) -> str:
    levels = Counter(str(p.confidence) for p in proposals if not p.recorded)
    counts = ", ".join(f"{level} {levels[level]:,}" for level in ("high", "medium", "low", "none"))
    totals = f"Uncoded concepts: {levels.total():,}" + (f" ({counts})." if levels else ".")
    if not audit:
        return totals
    audited = [p for p in proposals if p.recorded]
    agreed, silent = sum(p.agrees for p in audited), sum(not p.codes for p in audited)
    return (
        f"{totals} Audited: {len(audited):,} (agree {agreed:,}, "
        f"disagree {len(audited) - agreed - silent:,}, no evidence {silent:,})."
    )


def _print_scores(scores: Iterable["Score"]) -> None:
    group = ""
    for score in scores:
        if score.group != group:
            titles = ("codes", "", "precision") if score.group == "rule" else _TITLES
            print("\n" * bool(group) + _line(f"By {score.group}", titles))
            group = score.group
        shares = (score.exact, score.precision, score.recall, score.f1)
        cells = [f"{score.count:,}", *("" if share is None else f"{share:.1%}" for share in shares)]
        print(_line(f"  {score.name}", cells))


def _line(name: str, cells: Iterable[str]) -> str:
    return (f"{name:<28}" + "".join(f"{cell:>11}" for cell in cells)).rstrip()
