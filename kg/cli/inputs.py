"""The lists and the store that a command line names. This module must stay quick to import."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from kg.cli.options import DEFAULT_STORE
from kg.core.translation import _

if TYPE_CHECKING:
    from kg.store.store import Store

T = TypeVar("T")

_LIST_ENDINGS = (".txt", ".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def gather(
    arguments: Sequence[str] | None,
    files: Sequence[Path] | None,
    typed: Callable[[str], T],
    listed: Callable[[bytes, str], Iterable[T]],
) -> list[T]:
    """The items in the arguments and in the files, or on standard input if there are neither.

    `typed` makes an item of an argument, and `listed` reads a list from its content and its name.
    """
    items: list[T] = []
    given: list[str | Path] = [*(arguments or ()), *(files or ())]
    for each in given or ["-"]:
        if isinstance(each, Path) or _names_list(each):
            items += listed(*read_file(Path(each)))
        else:
            items.append(typed(each))
    return items


def _names_list(argument: str) -> bool:
    """Whether an argument is the name of a list, rather than a notation or a heading.

    "621" is a notation even if a file has that name, and "Musique" a heading even if a folder has.
    """
    if argument == "-" or argument.lower().endswith(_LIST_ENDINGS):
        return True
    # Unlike Path, os.path takes any text, however long.
    is_file = os.path.exists(argument) and not os.path.isdir(argument)  # noqa: PTH110, PTH112
    return is_file and any(map(str.isalpha, argument))


def read_file(path: Path) -> tuple[bytes, str]:
    """The content of a list, and its name for messages."""
    from kg.formats.tables.grid import MAX_BYTES

    if str(path) == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1), _("standard input")
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1), str(path)


def existing_store(folder: Path | None) -> "Store | None":
    """The store, if there is one. Its code is slow to import, so its folder is looked for first."""
    if not (folder or DEFAULT_STORE).is_dir():
        return None
    from kg.store.store import Store

    store = Store(folder or DEFAULT_STORE)
    return store if store.exists else None
