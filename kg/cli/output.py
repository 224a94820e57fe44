"""Printing in the language of the run: results on standard output, the rest on standard error."""

import json
import logging
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from kg.cli import language
from kg.cli.language import translated
from kg.core.translation import Message

T = TypeVar("T")


def say(message: object, *, indent: int = 0, flush: bool = False) -> None:
    print(" " * indent + translated(message), flush=flush)


def warn(message: object) -> None:
    print(translated(message), file=sys.stderr)


class WarningHandler(logging.Handler):
    """Prints what the lower layers log. A message that is logged by itself is translated."""

    def emit(self, record: logging.LogRecord) -> None:
        warn(self.format(record) if record.args or record.exc_info else record.msg)


def counted(items: Iterable[T], counts: Counter[Any], by: str) -> Iterator[T]:
    """Count the items by an attribute as they go by, so that none is kept for the totals."""
    for item in items:
        counts[getattr(item, by)] += 1
        yield item


def print_json(items: Iterable[Mapping[str, object]]) -> None:
    """Print one array, with an item on each line, as the items come."""
    separator = "\n"
    sys.stdout.write("[")
    for item in items if language.current == "en" else map(_values_translated, items):
        sys.stdout.write(separator + json.dumps(item, ensure_ascii=False))
        separator = ",\n"
    sys.stdout.write("]\n" if separator == "\n" else "\n]\n")


def print_csv(items: Iterable[Mapping[str, object]], keys: Sequence[str], separator: str) -> None:
    """Print a column for each key. Several values in one cell are joined by `separator`."""
    from kg.formats.tables.writing import write_csv

    def cell(value: object) -> object:
        value = _values_translated(value)
        return separator.join(value) if isinstance(value, list) else "" if value is None else value

    write_csv(sys.stdout.buffer, keys, ([cell(item[key]) for key in keys] for item in items))


def _values_translated(value: object) -> object:
    """Translate the messages at any depth. Keys stay in English, because programs read them."""
    if isinstance(value, dict):
        return {key: _values_translated(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_values_translated(inner) for inner in value]
    return translated(value) if isinstance(value, Message) else value
