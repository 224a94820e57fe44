"""The sheets of Excel (.xlsx, .xls) and OpenDocument (.ods) files."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import islice, repeat

from lxml import etree

from kg.core.causes import library_cause
from kg.core.errors import InputError
from kg.core.translation import _
from kg.formats.tables.grid import MAX_ROWS, Grid, Line

MAX_UNPACKED_BYTES = 256 << 20
MAX_COLUMNS = 256
MAX_CELLS = 20_000_000

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FIXED_DIGITS = re.compile(r"(0+)(?:\.(0*)#*)?")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


# A sheet's title, its rows, and whether it is hidden.
_Sheet = tuple[str, Iterable[list[str]], bool]


class Number(str):
    """The digits of a cell that a spreadsheet held as a number."""


class Spoilt(str):
    """A cell that a spreadsheet turned into a date or an error, losing what was typed."""


class Uncalculated(str):
    """A formula whose result was not saved, as in a sheet that a script wrote."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes, name: str) -> list[Grid]:
    """The sheets that are not empty, and the hidden ones, which are left unread."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles, which are not read.
            grids = [_grid(sheet, name) for sheet in _sheets(data, name)]
    except InputError:
        raise
    except Exception as error:  # The libraries raise all kinds of exception for a damaged file.
        cause = _("the spreadsheet is damaged or protected by a password ({detail})")
        raise InputError(name, cause.fill(detail=library_cause(error))) from error
    return [grid for grid in grids if grid.lines or grid.is_hidden]


def _grid(sheet: _Sheet, name: str) -> Grid:
    title, rows, is_hidden = sheet
    if is_hidden:
        return Grid(sheet=title, is_hidden=True)
    grid, size = Grid(sheet=title), 0
    for number, cells in enumerate(islice(rows, MAX_ROWS), start=1):
        size += len(cells)
        if size > MAX_CELLS:
            raise InputError(name, _("more than {limit:,} cells", limit=MAX_CELLS), grid.place())
        if any(cells):
            grid.lines.append(Line(number, cells))
    return grid


def _sheets(data: bytes, name: str) -> Iterator[_Sheet]:
    if data.startswith(_COMPOUND):
        return _xls_sheets(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            cause = _("the spreadsheet unpacks to over {limit:,} bytes", limit=MAX_UNPACKED_BYTES)
            raise InputError(name, cause)
        members = archive.namelist()
        if "content.xml" in members:
            return _ods_sheets(archive.read("content.xml"))
        sheets = (member for member in members if member.startswith("xl/worksheets/"))
        has_formulas = any(_FORMULA.search(archive.read(sheet)) for sheet in sheets)
    if not any(member.startswith("xl/") for member in members):
        raise InputError(name, _("this zip archive is not a spreadsheet; unpack it first"))
    return _xlsx_sheets(data, has_formulas=has_formulas)


def _number(value: float, number_format: str = "") -> str:
    """The digits of a number, with the zeros that its format adds but without its rounding."""
    whole, _point, decimals = format(Decimal(f"{value:.15g}"), "f").partition(".")
    if fixed := _FIXED_DIGITS.fullmatch(number_format):
        whole, decimals = whole.zfill(len(fixed[1])), decimals.ljust(len(fixed[2] or ""), "0")
    return Number(f"{whole}.{decimals}" if decimals else whole)


def _xlsx_sheets(data: bytes, *, has_formulas: bool) -> Iterator[_Sheet]:
    import openpyxl  # slow to import

    # openpyxl gives the results or the formulas, never both at once.
    books = [
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
        for results in ((True, False) if has_formulas else (True,))
    ]
    for views in zip(*(book.worksheets for book in books), strict=True):
        for view in views:
            view.reset_dimensions()  # Files often state the size of a sheet wrongly.
        rows = (
            [
                _xlsx_cell(cell.value, cell.data_type, cell.number_format, typed.value)
                for cell, typed in zip(row[0][:MAX_COLUMNS], row[-1], strict=False)
            ]
            for row in zip(*(view.iter_rows() for view in views), strict=True)
        )
        yield views[0].title, rows, views[0].sheet_state != "visible"


def _xlsx_cell(value: object, kind: str, number_format: str | None, typed: object) -> str:
    if value is None:
        # "str" marks a formula that was calculated, and gave empty text.
        return "" if typed is None or kind == "str" else Uncalculated(getattr(typed, "text", typed))
    if kind in ("d", "e"):  # A date or an error.
        return Spoilt(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, number_format or "")
    return str(value)


def _xls_sheets(data: bytes) -> Iterator[_Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _number(cell.value, (style and style.format_str) or "")
        is_spoilt = cell.ctype in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_ERROR)
        return Spoilt(cell.value) if is_spoilt else str(cell.value)

    for sheet in book.sheets():
        yield sheet.name, (list(map(text, row)) for row in sheet.get_rows()), bool(sheet.visibility)


def _ods_sheets(content: bytes) -> Iterator[_Sheet]:
    root = etree.fromstring(content, etree.XMLParser(resolve_entities=False, no_network=True))
    for table in root.iter(f"{_TABLE}table"):
        yield table.get(f"{_TABLE}name", ""), _ods_rows(table), False


def _ods_rows(table: etree._Element) -> Iterator[list[str]]:
    for row in table.iter(f"{_TABLE}table-row"):
        cells: list[str] = []
        for cell in row:
            times = int(cell.get(f"{_TABLE}number-columns-repeated", "1"))
            cells += [_ods_cell(cell)] * min(times, MAX_COLUMNS - len(cells))
        while cells and not cells[-1]:
            cells.pop()
        yield from repeat(cells, int(row.get(f"{_TABLE}number-rows-repeated", "1")))


def _ods_cell(cell: etree._Element) -> str:
    for space in cell.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        space.text = " "
    shown = "\n".join("".join(map(str, part.itertext())) for part in cell.findall(f"{_TEXT}p"))
    kind = cell.get(f"{_OFFICE}value-type")
    if not kind and not shown and (formula := cell.get(f"{_TABLE}formula")):
        return Uncalculated(formula.removeprefix("of:"))
    if kind == "float":
        value, shown = float(cell.get(f"{_OFFICE}value", "")), shown.replace(",", ".")
        is_exact = re.fullmatch(r"\d+(\.\d+)?", shown) and float(shown) == value
        return Number(shown) if is_exact else _number(value)
    return Spoilt(shown) if kind in ("date", "time") else shown
