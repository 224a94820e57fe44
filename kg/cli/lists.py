"""Lists that are named on the command line."""

import os
import sys
from pathlib import Path

_LIST_ENDINGS = (".txt", ".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def names_list(argument: str) -> bool:
    """A file called 621 does not hide the notation, nor a folder called Musique the heading."""
    if argument == "-" or argument.lower().endswith(_LIST_ENDINGS):
        return True
    # Unlike Path, os.path takes any text, however long.
    is_file = os.path.exists(argument) and not os.path.isdir(argument)  # noqa: PTH110, PTH112
    return is_file and any(map(str.isalpha, argument))


def read_file(path: Path) -> tuple[bytes, str]:
    """The content of a list, and its name for messages."""
    from kg.formats.tables.grid import MAX_BYTES

    if str(path) == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1), "standard input"
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1), str(path)
