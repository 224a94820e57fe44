"""`kg udc parse`, `kg udc sort` and `kg udc build`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from kg.cli import options
from kg.cli.lists import read_file
from kg.cli.output import print_json, warn
from kg.core.errors import InputError

if TYPE_CHECKING:
    from kg.subjects.udc.explain import NotationJson

udc = typer.Typer(help="UDC and BHAP notations: explain, shelve and build.", no_args_is_help=True)
app = typer.Typer()
app.add_typer(udc, name="udc")

# An auxiliary such as -053.2 is a notation, not an option.
_HYPHENS_ALLOWED = {"ignore_unknown_options": True}
_SCHEME_HELP = "General UDC, or the BHAP philosophy library's variant."

TypedNotations = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[NOTATION]...",
        help="Notations, or lists of them; - or nothing for standard input.",
        show_default=False,
    ),
]
SchemeOption = Annotated[
    Literal["udc", "bhap"], typer.Option(case_sensitive=False, help=_SCHEME_HELP)
]
UdcSchedules = Annotated[
    list[Path] | None,
    typer.Option(
        "--schedule",
        metavar="FILE",
        help="Your own classes, authors or works (SKOS, CSV or Excel); repeatable. "
        "Without it, those of the store.",
    ),
]


@udc.command(context_settings=_HYPHENS_ALLOWED)
def parse(
    notations: TypedNotations = None,
    scheme: SchemeOption = "udc",
    files: options.Lists = None,
    column: options.Column = None,
    output_format: options.Format = "text",
    lang: options.Lang = "en",
    schedules: UdcSchedules = None,
    store: options.StoreFolder = None,
) -> None:
    """Take notations apart and explain them. Status 1 if one is bad."""
    from kg.cli.udc_input import open_schedule, read_notations
    from kg.subjects.udc.explain import explain
    from kg.subjects.udc.notation import Scheme
    from kg.subjects.udc.parser import parse_notation

    items = list(read_notations(notations or (), files or (), Scheme(scheme), column))
    schedule = open_schedule(schedules or (), store, Scheme(scheme))
    parsed = [parse_notation(item.notation, scheme) for item in items]
    results = (explain(notation, schedule).as_json(lang) for notation in parsed)
    if output_format == "json":
        print_json(results)
    else:
        for item, result in zip(items, results, strict=True):
            print(_laid_out(result, item.place))
    if not all(notation.ok for notation in parsed):
        raise typer.Exit(1)


@udc.command(context_settings=_HYPHENS_ALLOWED)
def sort(
    notations: TypedNotations = None,
    scheme: SchemeOption = "udc",
    files: options.Lists = None,
    column: options.Column = None,
    output_format: options.Format = "text",
) -> None:
    """Print the lines in shelf order, under their header. Bad notations come last: status 1."""
    from kg.cli.udc_input import read_notations
    from kg.subjects.udc.notation import Scheme
    from kg.subjects.udc.order import shelve

    items = list(read_notations(notations or (), files or (), Scheme(scheme), column))
    shelf = shelve(items, scheme, text=lambda item: item.notation)
    if output_format == "json":
        from kg.subjects.udc.explain import explain

        print_json({**explain(notation).as_json(), "line": item.line} for item, notation in shelf)
    else:
        headers = dict.fromkeys(item.header for item in items if item.header)
        sys.stdout.writelines(f"{line}\n" for line in (*headers, *(item.line for item, _ in shelf)))
    bad = [(item, notation.error) for item, notation in shelf if notation.error]
    for item, error in bad:
        warn(InputError(item.place, f"{item.notation.strip()[:80]}: {error}"))
    if bad:
        raise typer.Exit(1)


@udc.command()
def build(
    scheme: Annotated[
        Literal["udc", "bhap"] | None,
        typer.Option(case_sensitive=False, help="Default: bhap with an author or a height."),
    ] = None,
    classes: Annotated[
        list[str] | None,
        typer.Option("--class", metavar="NOTATION", help="A class; several are related by colons."),
    ] = None,
    auxiliaries: Annotated[
        list[str] | None,
        typer.Option("--add", metavar="AUXILIARY", help="(082), =111, Brazil…; repeatable."),
    ] = None,
    century: Annotated[str, typer.Option(help="19, -4 (BC), 7/16, or antiquity.")] = "",
    year: Annotated[str, typer.Option(help="137, -44 (BC) or 1914/1918.")] = "",
    author: Annotated[str, typer.Option(metavar="NAME", help="Surname first.")] = "",
    born: Annotated[int | None, typer.Option(metavar="YEAR", help="Negative for BC.")] = None,
    kind: Annotated[
        str,
        typer.Option(
            help="complete, selected, letters, work, studies, manuscripts, context, text, "
            "themes, influence, scholia, reference, or the section's digits."
        ),
    ] = "",
    title: Annotated[str, typer.Option(help="In the original language; Latin for Greek.")] = "",
    nouns: Annotated[
        list[str] | None,
        typer.Option("--noun", help="A noun of the title, if the guess is wrong; repeatable."),
    ] = None,
    published: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Of the work. Default: birth + 30.")
    ] = None,
    established: Annotated[
        bool | None,
        typer.Option(help="From 1900: whether the author is translated and studied."),
    ] = None,
    height: Annotated[
        float | None, typer.Option(metavar="CM", help="Adds the management mark.")
    ] = None,
    periodical: Annotated[bool, typer.Option("--periodical", help="For the mark: TZ.")] = False,
    number: Annotated[int | None, typer.Option(min=0, help="The mark's running number.")] = None,
    file: Annotated[
        Path | None,
        typer.Option("--file", "-f", metavar="FILE", help="A list of authors and works to number."),
    ] = None,
    output_format: Annotated[
        Literal["text", "json", "turtle"],
        typer.Option("--format", help="turtle: the authors and works, for `kg load`."),
    ] = "text",
    lang: options.Lang = "en",
    schedules: UdcSchedules = None,
    store: options.StoreFolder = None,
) -> None:
    """Build a notation: from classes and auxiliaries, or BHAP's for an author or a work."""
    from kg.cli.udc_input import open_schedule
    from kg.subjects.udc.authors import Register
    from kg.subjects.udc.build import NotationRequest, build_into
    from kg.subjects.udc.notation import Scheme

    request = NotationRequest(
        scheme=Scheme(scheme) if scheme else None,
        classes=tuple(classes or ()),
        auxiliaries=tuple(auxiliaries or ()),
        century=century,
        year=year,
        author=author,
        born=born,
        kind=kind,
        title=title,
        nouns=tuple(nouns or ()),
        published=published,
        established=established,
        height=height,
        periodical=periodical,
        number=number,
    )
    listed_scheme = request.scheme or (Scheme.BHAP if file or author else Scheme.UDC)
    register = Register(open_schedule(schedules or (), store, listed_scheme))
    if file is None:
        results = [build_into(register, request)]
    elif request != NotationRequest(scheme=request.scheme):
        raise InputError("--file", "the list describes each document: give no other facts")
    else:
        from kg.subjects.udc.own_lists import register_rows

        results = register_rows(register, *read_file(file), listed_scheme)

    if output_format == "json":
        print_json(built.as_json(register.schedule, lang) for built in results)
        return
    if output_format == "turtle":
        from kg.subjects.udc.own_lists import as_turtle

        sys.stdout.buffer.write(as_turtle(register.added))
    for built in results:
        if output_format == "text":
            print(built.notation)
        for note in built.notes:
            warn(f"{built.notation}: {note}")


def _laid_out(result: "NotationJson", place: str) -> str:
    """A bad notation has a caret under the character; a good one, a line for each part."""
    notation = "".join(sign if sign.isprintable() else " " for sign in result["notation"])
    if position := result["position"]:
        where = f"{place}, " if place else ""
        return f"{notation[: position + 80]}\n{'^':>{position}} {where}{result['error']}"
    texts = [" ".join(part["text"].split()) for part in result["parts"]]
    width = max(map(len, texts))
    lines = [
        f"  {text:<{width}}  {part['kind']:<14}  {part['caption']}"
        for text, part in zip(texts, result["parts"], strict=True)
    ]
    warnings = [f"  warning: {warning}" for warning in result["warnings"]]
    return "\n".join([f"{notation}  {result['caption']}", *lines, *warnings])
