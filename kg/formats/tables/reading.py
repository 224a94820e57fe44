"""Finds the wanted columns in a list, a CSV file or a spreadsheet."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import islice

from kg.core.errors import InputError
from kg.core.text import fold
from kg.formats.encodings.charsets import tidy
from kg.formats.encodings.text import decode_text
from kg.formats.tables.delimited import (
    DELIMITERS,
    evident_delimiter,
    split_list,
    split_table,
    stated_delimiter,
)
from kg.formats.tables.grid import (
    MAX_BYTES,
    MAX_CELL_LENGTH,
    MAX_ROWS,
    Grid,
    Line,
    Number,
    Spoilt,
    Uncalculated,
)
from kg.formats.tables.headers import HeaderLayout, WantedColumns
from kg.formats.tables.workbooks import is_workbook, read_workbook
from kg.formats.tables.writing import unprotect

_NOTES = re.compile(r"(lisez.?moi|read.?me|notes?|legende|aide|help|instructions?)\b")
_UNCALCULATED = "a formula with no saved result (open the file in a spreadsheet, and save it)"
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_SPACE = re.compile("[\n\xa0\u202f]")
_SHORT_CODE = re.compile(r"([0-9]{1,3})(?:[.,]0+)?")

_Skipped = defaultdict[str, list[tuple[str, str]]]  # by reason: places and texts


@dataclass(frozen=True, slots=True)
class Cell:
    """`was_number` warns that a spreadsheet may have dropped zeros at either end."""

    text: str
    place: str
    was_number: bool = False


@dataclass(frozen=True, slots=True)
class Row:
    """`cells` has every key that was asked for; a missing column gives empty cells.

    `line` is the whole row, and `header` the one that it stands under, as the file has them.
    """

    cells: Mapping[str, Cell]
    place: str
    line: str
    header: str

    def __getitem__(self, key: str) -> str:
        return self.cells[key].text


def read_column(
    data: bytes, name: str, *, headers: Sequence[str], column: str | None = None
) -> list[Cell]:
    """The cells that are not empty, under the first of `headers` that the file has.

    A file of one column needs no header. `column` is the user's choice: a header, or a number.
    """
    rows = read_rows(data, name, columns={"": headers}, column=column)
    return [row.cells[""] for row in rows]


def read_rows(
    data: bytes,
    name: str,
    *,
    columns: Mapping[str, Sequence[str]],
    column: str | None = None,
    keep_blank: bool = False,
) -> list[Row]:
    """The rows that are not empty. `columns` gives each key the headers that it may have.

    The first key's column is found as in `read_column`; the others are optional.
    `keep_blank` keeps the rows that have values in other columns only. Whatever is left out is
    named in a warning.
    """
    if len(data) > MAX_BYTES:
        raise InputError(name, f"a list may not be larger than {MAX_BYTES:,} bytes")
    wanted = WantedColumns(columns, column)
    if is_workbook(data):
        grids = read_workbook(data, name)
    else:
        grids = [_text_grid(decode_text(data, name), name, wanted)]
    rows, skipped = [], _Skipped(list)
    for grid, layout in _layouts([grid for grid in grids if grid.lines], wanted, name):
        titles = grid.lines[: max(layout.start - 1, 0)]
        skipped["a title above the header"] += [(grid.place(line), line.text) for line in titles]
        for row in _rows(grid, layout, name, skipped):
            if keep_blank or any(cell.text for cell in row.cells.values()):
                rows.append(row)
            else:
                skipped["a row with no value in the column"].append((row.place, row.line))
    skipped["a hidden sheet"] = [(f"sheet {grid.sheet!r}", "") for grid in grids if grid.is_hidden]
    for why, things in skipped.items():
        report_skipped(name, why, things)
    return rows


def restore_code(text: str) -> str:
    """Give a domain code back the zeros that a spreadsheet took.

    >>> restore_code("20"), restore_code("0"), restore_code("780,0"), restore_code("78a")
    ('020', '000', '780', '78a')
    """
    short = _SHORT_CODE.fullmatch(text.strip())
    return short[1].zfill(3) if short else text


def _layouts(
    grids: Sequence[Grid], wanted: WantedColumns, name: str
) -> list[tuple[Grid, HeaderLayout]]:
    """The sheets to read. One without a header is read if there is no doubt about its column."""
    if len(grids) == 1:
        return [(grids[0], wanted.find_header(grids[0]) or wanted.without_header(grids[0], name))]
    headed = [(grid, wanted.find_header(grid)) for grid in grids]
    beside_table = any(layout and len(grid.used_columns) > 1 for grid, layout in headed)
    layouts, unread = [], []
    for grid, layout in headed:
        if layout or _is_bare_list(grid, wanted, beside_table=beside_table):
            layouts.append((grid, layout or wanted.without_header(grid, name)))
        else:
            unread.append((f"sheet {grid.sheet!r}", grid.lines[0].text))
    if grids and not layouts:
        sheets = ", ".join(repr(grid.sheet) for grid in grids)
        raise InputError(name, f"none of the sheets ({sheets}) has {wanted.description}")
    report_skipped(name, "a sheet without the header", unread)
    return layouts


def _is_bare_list(grid: Grid, wanted: WantedColumns, *, beside_table: bool) -> bool:
    if wanted.is_named or _NOTES.match(fold(grid.sheet or "")):
        return False
    if wanted.number:
        return wanted.number - 1 in grid.used_columns
    return len(grid.used_columns) == 1 and not beside_table


def _text_grid(text: str, name: str, wanted: WantedColumns) -> Grid:
    if text.count("\n") > MAX_ROWS:
        raise InputError(name, f"a list may not have more than {MAX_ROWS:,} lines")
    delimiter, text = stated_delimiter(text)
    delimiter = delimiter or _header_delimiter(text, wanted) or evident_delimiter(text)
    if delimiter:
        return Grid(_filled(split_table(text, delimiter)))
    is_csv = name.lower().endswith((".csv", ".tsv"))
    return Grid(_filled(split_list(text, is_csv=is_csv)))


def _filled(lines: Iterable[Line]) -> list[Line]:
    """Without empty lines, nor the fence around a table that was pasted from Markdown."""
    return [line for line in lines if line.width and not line.source.startswith("```")]


def _header_delimiter(text: str, wanted: WantedColumns) -> str | None:
    """The delimiter that cuts a known header out of one of the first lines."""
    head = text[:100_000]
    for delimiter in DELIMITERS:
        grid = Grid(_filled(islice(split_table(head, delimiter), 200)))
        layout = wanted.find_header(grid)
        if not layout or not layout.header or len(layout.header.cells) < 2:
            continue
        body = grid.lines[layout.start :]
        if layout.start == 1 or 2 * sum(len(line.cells) > 1 for line in body) >= len(body):
            return delimiter
    return None


def _rows(grid: Grid, layout: HeaderLayout, name: str, skipped: _Skipped) -> Iterator[Row]:
    header, header_text = (layout.header.cells, layout.header.text) if layout.header else ([], "")
    for line in grid.lines[layout.start :]:
        place = grid.place(line)
        if len(line.cells) > 1 and line.cells == header:  # as on each printed page
            skipped["a repeated header"].append((place, ""))
            continue
        surplus = line.cells[len(header) :] if header and grid.sheet is None else ()
        if any(map(str.strip, surplus)):
            cause = "more cells than the header has; quote a cell that holds the separator"
            raise InputError(name, cause, place)
        texts = {key: _text_at(line, at) for key, at in layout.positions.items()}
        # The formula ="020" is only a way to write 020.
        formulas = [
            k for k, t in texts.items() if isinstance(t, Uncalculated) and unprotect(t) == t
        ]
        for key in formulas:
            skipped[_UNCALCULATED].append((place, str(texts[key])))
            texts[key] = ""
        if not formulas or any(texts.values()):
            cells = {key: _cell(text, name, place) for key, text in texts.items()}
            yield Row(cells, place, line.text, header_text)


def _text_at(line: Line, position: int | None) -> str:
    return line.cells[position] if position is not None and position < len(line.cells) else ""


def _cell(text: str, name: str, place: str) -> Cell:
    if isinstance(text, Spoilt):
        cause = f"the spreadsheet turned a cell into {str(text)!r}; format the column as text"
        raise InputError(name, f"{cause} and type it again", place)
    if len(text) > MAX_CELL_LENGTH:
        raise InputError(name, f"a cell is longer than {MAX_CELL_LENGTH:,} characters", place)
    clean = _INVISIBLE.sub("", tidy(unprotect(text.strip())))
    return Cell(_SPACE.sub(" ", clean).strip(), place, isinstance(text, Number))


MOST_NAMED = 20
_log = logging.getLogger("kg.tables")
_collected: ContextVar[list[InputError] | None] = ContextVar("skipped", default=None)


def report_skipped(name: str, why: str, skipped: Sequence[tuple[str, str]]) -> None:
    """`skipped` holds the place and the text of each thing that is left out for this reason."""
    for place, text in skipped[:MOST_NAMED]:
        shown = f": {text[:80]!r}" if text else ""
        _tell(InputError(name, f"skipped {why}{shown}", place))
    if more := len(skipped[MOST_NAMED:]):
        _tell(InputError(name, f"skipped {why}, {more:,} more times"))


@contextmanager
def collecting_skipped() -> Iterator[list[InputError]]:
    """For a caller whose user does not see standard error."""
    skipped: list[InputError] = []
    token = _collected.set(skipped)
    try:
        yield skipped
    finally:
        _collected.reset(token)


def _tell(skipped: InputError) -> None:
    if (collected := _collected.get()) is None:
        _log.warning("%s", skipped)
    else:
        collected.append(skipped)
