"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from kg.core.translation import Language

DEFAULT_STORE = Path("kg-store")

Files = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[FILE]...",
        help="Files, archives or folders to work on alone; - is standard input. "
        "With none: the store, or else the bundled sample.",
        show_default=False,
    ),
]
StoreFolder = Annotated[
    Path | None,
    typer.Option(
        "--store",
        envvar="KG_STORE",
        metavar="DIR",
        help=f"The store's folder.  [default: ./{DEFAULT_STORE}]",
        show_default=False,
    ),
]
Strict = Annotated[
    bool, typer.Option("--strict", help="Refuse a file with a bad record instead of skipping it.")
]
Rules = Annotated[
    Path | None,
    typer.Option(
        "--rules",
        envvar="KG_RULES",
        metavar="DIR",
        exists=True,
        file_okay=False,
        help="A folder of your own word lists (.ttl) and rules (.rq).",
    ),
]
Library = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The library whose local record numbers these are, for MARC records without an ARK.",
    ),
]
Notations = Annotated[
    Literal["udc", "bhap", "dewey"] | None,
    typer.Option(help="Read the files as lists (text, CSV, Excel) of this scheme's notations."),
]
Column = Annotated[
    str | None, typer.Option(metavar="NAME", help="The list's column, by its header or its number.")
]
Lists = Annotated[
    list[Path] | None,
    typer.Option("--file", "-f", metavar="LIST", help="A list: text, CSV or Excel; repeatable."),
]
Format = Annotated[Literal["text", "json"], typer.Option("--format")]
TableFormat = Annotated[Literal["text", "json", "csv"], typer.Option("--format")]
Lang = Annotated[Language, typer.Option("--lang", help="The language of the results.")]
