"""`kg query`."""

import sys
from typing import Annotated, Literal

import typer

from kg.cli import options
from kg.cli.output import print_json

app = typer.Typer()

FormatName = Literal[
    "table", "csv", "tsv", "json", "xml", "spreadsheet", "turtle", "ntriples", "rdfxml", "jsonld"
]


@app.command()
def query(
    files: options.Files = None,
    wanted: Annotated[
        str | None,
        typer.Option(
            "--query",
            "-q",
            metavar="QUERY",
            help="A query's text, its file (- is standard input), or a stored query's name.",
        ),
    ] = None,
    parameters: Annotated[
        list[str] | None,
        typer.Option("--param", "-p", metavar="NAME=VALUE", help="A parameter; may be repeated."),
    ] = None,
    output_format: Annotated[
        FormatName | None,
        typer.Option("--format", help="[default: table, or turtle for CONSTRUCT and DESCRIBE]"),
    ] = None,
    list_stored: Annotated[bool, typer.Option("--list", help="List the stored queries.")] = False,
    store: options.StoreFolder = None,
    strict: options.Strict = False,
    rules: options.Rules = None,
) -> None:
    """Run a SPARQL query."""
    from kg.cli.data import open_data
    from kg.cli.querying import find_query, print_result
    from kg.cli.signals import interrupted_by_termination

    if list_stored:
        _list(as_json=output_format == "json")
        return
    if not wanted:
        raise typer.BadParameter("give a query with -q, or see the stored ones with --list")
    if wanted == "-" and "-" in map(str, files or ()):
        raise typer.BadParameter("standard input cannot hold both the query and the data")
    found = find_query(wanted)
    text = found.text(**dict(map(_name_and_value, parameters or ())))
    with (
        interrupted_by_termination(),
        open_data(files, store, strict=strict, rules=rules) as snapshot,
    ):
        print_result(snapshot, found.name, text, output_format)


def _name_and_value(parameter: str) -> tuple[str, str]:
    name, equals, value = parameter.partition("=")
    if not equals:
        raise typer.BadParameter(f"write a parameter as NAME=VALUE, not “{parameter}”")
    return name.strip(), value


def _list(*, as_json: bool) -> None:
    from kg.cli.querying import table_lines
    from kg.services.sparql.stored import stored_queries

    queries = stored_queries().values()
    if as_json:
        print_json(
            {"name": each.name, "title": each.titles, "parameters": each.defaults}
            for each in queries
        )
        return
    rows = [
        (each.name, " ".join(map("=".join, each.defaults.items())), each.titles["en"])
        for each in queries
    ]
    sys.stdout.writelines(table_lines(("name", "parameters", "title"), rows))
