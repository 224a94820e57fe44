"""`kg query`: finding the query that was meant, and printing its result."""

import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import BinaryIO

import pyoxigraph as ox

from kg.core.background import in_background
from kg.core.errors import InputError
from kg.core.graph import LocalGraph
from kg.core.snapshot import Snapshot
from kg.formats.encodings.unicode import decode_unicode
from kg.services.sparql.formats import as_rows, format_named, formats_for, write_result
from kg.services.sparql.query import Query, QueryError, evaluate
from kg.services.sparql.stored import StoredQuery, stored_queries

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_LOOKS_LIKE_SPARQL = re.compile(r"[{<]|^\s*(?:describe|clear|drop|select)\s", re.IGNORECASE)
_WIDEST_PADDING = 60


def find_query(argument: str) -> StoredQuery:
    """A stored query's name, a file, `-` for standard input, or else the query itself."""
    if argument in stored_queries():
        return stored_queries()[argument]
    if argument == "-":
        return _read("standard input", sys.stdin.buffer.read())
    if _LOOKS_LIKE_SPARQL.search(argument):
        return _read("query", argument.encode(errors="surrogateescape"))
    if Path(argument).is_file() or Path(argument).is_fifo():
        return _read(argument, Path(argument).read_bytes())
    close = get_close_matches(argument, stored_queries(), n=1)
    hint = f"did you mean {close[0]}?" if close else "`kg query --list` names the stored ones"
    raise InputError(argument, f"neither a query, a file nor a stored query; {hint}")


def _read(name: str, data: bytes) -> StoredQuery:
    return StoredQuery.parse(name, re.sub(r"\r\n?", "\n", decode_unicode(data, name)))


def print_result(snapshot: Snapshot, name: str, text: str, format_name: str | None) -> None:
    with tempfile.TemporaryFile() as whole:
        try:
            # The engine does not heed Ctrl-C, so this thread only waits for it.
            in_background(lambda: _write(snapshot, text, format_name, whole)).result()
        except (QueryError, RuntimeError) as error:
            raise InputError(name, str(error)) from None
        whole.seek(0)
        sys.stdout.flush()
        shutil.copyfileobj(whole, sys.stdout.buffer)


def _write(snapshot: Snapshot, text: str, format_name: str | None, stream: BinaryIO) -> None:
    assert isinstance(snapshot.graph, LocalGraph)
    result = evaluate(snapshot.graph.store, Query(text))
    is_graph = isinstance(result, ox.QueryTriples)
    format_name = format_name or ("turtle" if is_graph else "table")
    if format_name == "table":
        stream.writelines(line.encode() for line in table_lines(*as_rows(result)))
    elif format := format_named(format_name, graph=is_graph):
        write_result(result, format, stream)
        if format.is_xml or "json" in format.name:
            stream.write(b"\n")
    else:
        known = ", ".join(each.name for each in formats_for(graph=is_graph))
        raise QueryError(f"this query's result comes as table, {known}; not as {format_name}")


def table_lines(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterable[str]:
    """Aligned columns. No value is cut or wrapped, so that an IRI can be copied."""
    table = [header, *([_CONTROLS.sub(" ", cell) for cell in row] for row in rows)]
    widths = [min(max(map(len, column)), _WIDEST_PADDING) for column in zip(*table, strict=True)]
    table.insert(1, ["─" * width for width in widths])
    return ("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in table)
