"""Notations from a list, a CSV file or a spreadsheet."""

from kg.core.errors import InputError
from kg.core.translation import _
from kg.formats.encodings.text import decode_text
from kg.formats.tables.grid import MAX_BYTES
from kg.formats.tables.reading import Row, read_rows
from kg.formats.tables.workbooks import is_workbook
from kg.subjects.udc.notation import Item, Scheme, find_mark
from kg.subjects.udc.parser import parse_notation

NOTATION_HEADERS = (
    *("udc", "cdu", "udk", "bhap", "notation", "indice", "indice cdu", "cote cdu", "udc number"),
    *("cote de classification", "cote", "class number", "call number", "classification", "class"),
)
TITLE_HEADERS = ("title", "titre", "work", "œuvre", "ouvrage")
CAPTION_HEADERS = ("caption", "label", "libellé", "intitulé")
_COLUMNS = {
    "notation": NOTATION_HEADERS,
    "mark": ("cote de gestion", "gestion", "management mark", "mark"),
    "title": (*TITLE_HEADERS, *CAPTION_HEADERS),
}


def read_items(data: bytes, name: str, scheme: Scheme, *, column: str | None = None) -> list[Item]:
    """A text file that starts with a notation is not read as CSV: notations hold , and " too."""
    is_table = bool(column) or name.lower().endswith(".csv") or is_workbook(data)
    if is_table or len(data) > MAX_BYTES:
        return _table_items(data, name, scheme, column)
    lines = enumerate(decode_text(data, name).split("\n"), start=1)
    items = [_line_item(line, number, scheme) for number, line in lines if line.strip()]
    if not items or parse_notation(items[0].notation, scheme).ok:
        return items
    try:
        rows = _table_items(data, name, scheme, None)
    except InputError:
        return items  # It is no table after all, so each bad line will get its own message.
    # Without a header, the first line is just a bad notation.
    return items if rows and rows[0].place == items[0].place else rows


def _line_item(line: str, number: int, scheme: Scheme) -> Item:
    """After a tab, only a management mark counts: the rest of the line is carried along."""
    notation, *others = [cell for cell in line.split("\t") if cell.strip()] or [line]
    if scheme is Scheme.BHAP:
        marks = [cell for cell in others if _is_mark(cell)]
        if others and not marks and _is_mark(notation):
            notation, marks = others[0], [notation]
        notation = " ".join([notation, *marks[:1]])
    return Item(line, notation, _("line {number}", number=number))


def _is_mark(cell: str) -> bool:
    found = find_mark(cell)
    return found is not None and found[0] == 0


def _table_items(data: bytes, name: str, scheme: Scheme, column: str | None) -> list[Item]:
    rows = read_rows(data, name, columns=_COLUMNS, column=column, keep_blank=True)
    return [_row_item(row, scheme) for row in rows]


def _row_item(row: Row, scheme: Scheme) -> Item:
    mark = row["mark"] if scheme is Scheme.BHAP else ""
    notation = f"{row['notation']} {mark}".strip()
    return Item(row.line, notation, row.place, row.cells["notation"].was_number, row.header)
