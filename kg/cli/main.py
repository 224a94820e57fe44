"""The `kg` command. Command modules import the core inside their functions, to start quickly."""

import io
import os
import sys
from typing import Annotated

import typer

from kg.cli.commands import (
    codes,
    dewey,
    export,
    load,
    query,
    reform,
    remote,
    rvm,
    serve,
    udc,
    validate,
)
from kg.core.errors import KgError
from kg.core.version import __version__

app = typer.Typer(
    help="RAMEAU subject authorities as linked data: SKOS, domain codes, SHACL and SPARQL.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for family in (load, codes, validate, query, serve, reform, export, udc, dewey, rvm, remote):
    app.add_typer(family.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"rameau-kg {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # CI machines often have an ASCII locale, and every result is French text.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app(arguments, prog_name="kg")
    except BrokenPipeError:
        # The reader (`head`, say) has what it wanted; keep the final flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (KgError, OSError) as error:
        print(f"kg: {error}", file=sys.stderr)
        sys.exit(2)
