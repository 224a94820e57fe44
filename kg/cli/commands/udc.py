"""`kg udc parse`, `kg udc sort` and `kg udc build`."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import typer

from kg.cli import language, options
from kg.cli.inputs import existing_store, gather, read_file
from kg.cli.language import translated
from kg.cli.options import argument, flag, option
from kg.cli.output import print_json, say, warn
from kg.core.errors import InputError
from kg.core.translation import _, joined
from kg.subjects.udc.notation import Item, Scheme
from kg.subjects.udc.order import shelve
from kg.subjects.udc.parser import parse_notation

if TYPE_CHECKING:  # These load pyoxigraph, which `kg udc sort` does without.
    from kg.subjects.udc.explain import NotationJson
    from kg.subjects.udc.schedule import UdcSchedule

udc = typer.Typer()

# An auxiliary such as -053.2 is a notation, not an option.
_HYPHENS_ALLOWED = {"ignore_unknown_options": True}
_NOTATIONS = argument(
    "[NOTATION]...", _("Notations, or lists of them; - or nothing for standard input.")
)
_SCHEME = option(
    "--scheme",
    _("General UDC, or the BHAP philosophy library's variant."),
    "udc",
    case_sensitive=False,
)
_SCHEDULES = option(
    "--schedule FILE",
    _(
        "Your own classes, authors or works (SKOS, CSV or Excel); repeatable. "
        "Without it, those of the store."
    ),
)


@udc.command(
    context_settings=_HYPHENS_ALLOWED,
    help=_("Take notations apart and explain them. Status 1 if one is bad."),
)
def parse(
    notations: list[str] | None = _NOTATIONS,
    scheme: Literal["udc", "bhap"] = _SCHEME,
    files: list[Path] | None = options.LISTS,
    column: str | None = options.COLUMN,
    output_format: options.Format = options.FORMAT,
    schedules: list[Path] | None = _SCHEDULES,
    store: Path | None = options.STORE,
) -> None:
    from kg.subjects.udc.explain import explain

    items = _read(notations, files, Scheme(scheme), column)
    schedule = _schedule(schedules, store, Scheme(scheme))
    parsed = [parse_notation(item.notation, scheme) for name, item in items]
    results = (explain(notation, schedule).as_json(language.current) for notation in parsed)
    if output_format == "json":
        print_json(results)
    else:
        for (name, item), result in zip(items, results, strict=True):
            _print(result, name, item.place)
    raise typer.Exit(0 if all(notation.ok for notation in parsed) else 1)


@udc.command(
    context_settings=_HYPHENS_ALLOWED,
    help=_(
        "Print the lines in shelf order, under their header. Bad notations come last: status 1."
    ),
)
def sort(
    notations: list[str] | None = _NOTATIONS,
    scheme: Literal["udc", "bhap"] = _SCHEME,
    files: list[Path] | None = options.LISTS,
    column: str | None = options.COLUMN,
    output_format: options.Format = options.FORMAT,
) -> None:
    items = _read(notations, files, Scheme(scheme), column)
    shelf = shelve(items, scheme, text=lambda pair: pair[1].notation)
    if output_format == "json":
        from kg.subjects.udc.explain import explain

        print_json(
            {**explain(notation).as_json(language.current), "line": item.line}
            for (name, item), notation in shelf
        )
    else:
        headers = dict.fromkeys(item.header for name, item in items if item.header)
        lines = (item.line for (name, item), notation in shelf)
        sys.stdout.writelines(f"{line}\n" for line in (*headers, *lines))
    bad = [(name, item, notation.error) for (name, item), notation in shelf if notation.error]
    for name, item, error in bad:
        cause = _("{where}: {cause}", where=item.notation.strip()[:80], cause=error)
        warn(InputError(name, cause, item.place))
    raise typer.Exit(1 if bad else 0)


@udc.command(
    help=_("Build a notation: from classes and auxiliaries, or BHAP's for an author or a work.")
)
def build(
    scheme: Literal["udc", "bhap"] | None = option(
        "--scheme", _("Default: bhap with an author or a height."), case_sensitive=False
    ),
    classes: list[str] | None = option(
        "--class NOTATION", _("A class; several are related by colons.")
    ),
    auxiliaries: list[str] | None = option(
        "--add AUXILIARY", _("(082), =111, Brazil…; repeatable.")
    ),
    century: str = option("--century", _("19, -4 (BC), 7/16, or antiquity."), ""),
    year: str = option("--year", _("137, -44 (BC) or 1914/1918."), ""),
    author: str = option("--author NAME", _("Surname first."), ""),
    born: int | None = option("--born YEAR", _("Negative for BC.")),
    kind: str = option(
        "--kind",
        _(
            "complete, selected, letters, work, studies, manuscripts, context, text, "
            "themes, influence, scholia, reference, or the section's digits."
        ),
        "",
    ),
    title: str = option("--title", _("In the original language; Latin for Greek."), ""),
    nouns: list[str] | None = option(
        "--noun", _("A noun of the title, if the guess is wrong; repeatable.")
    ),
    published: int | None = option("--published YEAR", _("Of the work. Default: birth + 30.")),
    established: bool | None = option(
        "--established/--no-established",
        _("From 1900: whether the author is translated and studied."),
    ),
    height: float | None = option("--height CM", _("Adds the management mark.")),
    periodical: bool = flag("--periodical", _("For the mark: TZ.")),
    number: int | None = option("--number", _("The mark's running number."), min=0),
    file: Path | None = option("--file -f FILE", _("A list of authors and works to number.")),
    output_format: Literal["text", "json", "turtle"] = option(
        "--format", _("turtle: the authors and works, for `kg load`."), "text"
    ),
    schedules: list[Path] | None = _SCHEDULES,
    store: Path | None = options.STORE,
) -> None:
    from kg.subjects.udc.authors import Register
    from kg.subjects.udc.build import NotationRequest, build_into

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
    register = Register(_schedule(schedules, store, listed_scheme))
    if file is None:
        results = [build_into(register, request)]
    elif request != NotationRequest(scheme=request.scheme):
        raise InputError("--file", _("the list describes each document: give no other facts"))
    else:
        from kg.subjects.udc.own_lists import register_rows

        results = register_rows(register, *read_file(file), listed_scheme)

    if output_format == "json":
        print_json(built.as_json(register.schedule, language.current) for built in results)
        return
    if output_format == "turtle":
        from kg.subjects.udc.own_lists import as_turtle

        sys.stdout.buffer.write(as_turtle(register.added))
    for built in results:
        if output_format == "text":
            print(built.notation)
        for note in built.notes:
            warn(_("{where}: {cause}", where=built.notation, cause=note))


def _read(
    arguments: list[str] | None, files: list[Path] | None, scheme: Scheme, column: str | None
) -> list[tuple[str, Item]]:
    """Each notation, with the name of its list. That name is empty for a typed notation."""
    if not arguments and not files and sys.stdin.isatty():
        raise InputError("", _("give notations, a list (--file), or - for standard input"))
    for text in arguments or ():
        if text.startswith("--"):
            raise InputError("", _("no such option: {name}", name=text))
    return gather(arguments, files, _typed, partial(_listed, scheme=scheme, column=column))


def _typed(typed: str) -> tuple[str, Item]:
    # Bytes that are not valid in the terminal's encoding are escaped, so that they can be printed.
    text = typed.encode(errors="backslashreplace").decode()
    return "", Item(text, text)


def _listed(data: bytes, name: str, scheme: Scheme, column: str | None) -> list[tuple[str, Item]]:
    from kg.subjects.udc.lists import read_items

    items = read_items(data, name, scheme, column=column)
    if not items:
        warn(_("{name} holds no notation", name=name))
    if numbers := [item for item in items if item.was_number]:
        cause = _(
            "the spreadsheet holds {count} of the notations as numbers, "
            "and may have dropped zeros (004 becomes 4): format the column as text"
        )
        warn(InputError(name, cause.fill(count=len(numbers)), numbers[0].place))
    return [(name, item) for item in items]


def _schedule(paths: list[Path] | None, folder: Path | None, scheme: Scheme) -> "UdcSchedule":
    """The bundled classes, with those of the user's lists, or else with those of the store."""
    from kg.subjects.udc.schedule import bundled_schedule, loaded_schedule

    schedule = bundled_schedule()
    if paths:
        from kg.services.schedules import read_schedule

        for path in paths:
            schedule = read_schedule(read_file(path)[0], path, scheme, schedule)
    elif store := existing_store(folder):
        with store.open() as snapshot:
            schedule = loaded_schedule(snapshot)
    return schedule


def _print(result: "NotationJson", name: str, place: str) -> None:
    """Print a line for each component, or else a caret under the character that is wrong."""
    notation = "".join(sign if sign.isprintable() else " " for sign in result["notation"])
    if position := result["position"]:
        error = joined(filter(None, (name, place, result["error"])))
        print(f"{notation[: position + 80]}\n{'^':>{position}} {translated(error)}")
        return
    print(f"{notation}  {result['caption']}")
    texts = [" ".join(part["text"].split()) for part in result["parts"]]
    width = max(map(len, texts))
    for text, part in zip(texts, result["parts"], strict=True):
        print(f"  {text:<{width}}  {part['kind']:<14}  {part['caption']}")
    for warning in result["warnings"]:
        say(_("warning: {text}", text=warning), indent=2)
