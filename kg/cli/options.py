"""How arguments and options are declared, and those that several commands share."""

from pathlib import Path
from typing import Any, Literal

import typer

from kg.core.translation import _

DEFAULT_STORE = Path("kg-store")
REQUIRED = ...  # The default of an argument or an option that must be given.


def option(synopsis: str, help: str = "", default: object = None, **settings: Any) -> Any:
    """`synopsis` has the option's flags, then any name for its value: "--file -f LIST"."""
    flags = synopsis.split()
    metavar = None if flags[-1].startswith("-") else flags.pop()
    return typer.Option(default, *flags, metavar=metavar, help=help, **settings)


def flag(name: str, help: str, **settings: Any) -> Any:
    return option(name, help, default=False, **settings)


def argument(name: str, help: str, default: object = None) -> Any:
    return typer.Argument(default, metavar=name, help=help)


FILES = argument(
    "[FILE]...",
    _(
        "Files, archives or folders to work on alone; - is standard input. "
        "With none: the store, or else the bundled sample."
    ),
)
STORE = option("--store DIR", _("The store's folder.  [default: ./kg-store]"), envvar="KG_STORE")
STRICT = flag("--strict", _("Refuse a file with a bad record instead of skipping it."))
ALLOW_TRUNCATED = flag(
    "--allow-truncated", _("Take the whole records of a MARC file that is cut short.")
)
REPLACE = flag("--replace", _("Also drop the records that the source no longer has."))
DRY_RUN = flag("--dry-run", _("List what would change, and leave the store as it is."))
RULES = option(
    "--rules DIR",
    _("A folder of your own word lists (.ttl) and rules (.rq)."),
    envvar="KG_RULES",
    exists=True,
    file_okay=False,
)
LIBRARY = option(
    "--library NAME",
    _("The library whose local record numbers these are, for MARC records without an ARK."),
)
NOTATIONS = option(
    "--notations", _("Read the files as lists (text, CSV, Excel) of this scheme's notations.")
)
COLUMN = option("--column NAME", _("The list's column, by its header or its number."))
LISTS = option("--file -f LIST", _("A list: text, CSV or Excel; repeatable."))
FORMAT = option("--format", default="text")  # Its choices are those of the parameter's type.

Format = Literal["text", "json"]
TableFormat = Literal["text", "json", "csv"]
SchemeName = Literal["udc", "bhap", "dewey"]
