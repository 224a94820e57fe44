"""What the `kg udc` commands read. Typed notations load no more than the parser needs."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from kg.cli.lists import names_list, read_file
from kg.cli.options import DEFAULT_STORE
from kg.cli.output import warn
from kg.core.errors import InputError
from kg.subjects.udc.notation import Item, Scheme

if TYPE_CHECKING:
    from kg.subjects.udc.schedule import UdcSchedule


def read_notations(
    arguments: Sequence[str], files: Sequence[Path], scheme: Scheme, column: str | None
) -> Iterator[Item]:
    """Arguments are notations, or lists. With neither argument nor file: standard input."""
    if not arguments and not files and sys.stdin.isatty():
        raise InputError("", "give notations, a list (--file), or - for standard input")
    for argument in arguments if arguments or files else ["-"]:
        if argument.startswith("--"):
            raise InputError("", f"no such option: {argument}")
        if names_list(argument):
            yield from _listed(Path(argument), scheme, column)
        else:
            # Bytes that the terminal's encoding cannot explain could not be printed back.
            text = argument.encode(errors="backslashreplace").decode()
            yield Item(text, text)
    for path in files:
        yield from _listed(path, scheme, column)


def open_schedule(paths: Sequence[Path], store: Path | None, scheme: Scheme) -> "UdcSchedule":
    """The user's lists if any are named, else the store's, else the bundled classes."""
    from kg.subjects.udc.schedule import bundled_schedule, loaded_schedule

    schedule = bundled_schedule()
    if paths:
        from kg.services.schedules import read_schedule

        for path in paths:
            schedule = read_schedule(read_file(path)[0], path, scheme, schedule)
    elif (store or DEFAULT_STORE).is_dir():
        from kg.store.store import Store

        stored = Store(store or DEFAULT_STORE)
        if stored.exists:
            with stored.open() as snapshot:
                schedule = loaded_schedule(snapshot)
    return schedule


def _listed(path: Path, scheme: Scheme, column: str | None) -> list[Item]:
    from kg.subjects.udc.lists import read_items

    data, name = read_file(path)
    items = read_items(data, name, scheme, column=column)
    if not items:
        warn(f"{name} holds no notation")
    if numbers := [item for item in items if item.was_number]:
        warn(
            f"{name}, {numbers[0].place}: the spreadsheet holds {len(numbers)} of the notations as "
            "numbers, and may have dropped zeros (004 becomes 4): format the column as text"
        )
    return [item._replace(place=f"{name}, {item.place}") for item in items]
