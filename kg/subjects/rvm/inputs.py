"""Reads the fields to check from MARC 21 files, lines of text, CSV or Excel."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from kg.core.errors import InputError, OnProblem, refuse
from kg.core.text import fold
from kg.core.translation import _, joined
from kg.formats.encodings.text import decode_text
from kg.formats.inputs import InputFile, open_inputs
from kg.formats.marc.blocks import tolerating_cut
from kg.formats.marc.reader import looks_like_marc, read_marc
from kg.formats.marc.record import RecordKind
from kg.formats.tables.grid import MAX_BYTES
from kg.formats.tables.headers import MAX_TITLE_ROWS
from kg.formats.tables.reading import Row, read_rows
from kg.formats.tables.workbooks import is_workbook
from kg.subjects.rvm.check import FieldToCheck, typed_field
from kg.subjects.rvm.facts import fields_of
from kg.subjects.rvm.lines import has_tag, write_field

_COLUMNS = {
    "field": ("heading", "vedette", "field", "zone", "champ"),
    "tag": ("tag", "étiquette"),
    "first": ("ind1", "ind 1", "indicator 1", "indicateur 1"),
    "second": ("ind2", "ind 2", "indicator 2", "indicateur 2"),
}
_HEADER = re.compile(rf"(^|[\t;,|])\W*({'|'.join(_COLUMNS['field'])})s?\W*($|[\t;,|])")
_NOT_A_FIELD = re.compile(r"\s*(#|$|=?(LDR|00[0-9])\s)")
_DECIMALS = re.compile(r"[.,]0+$")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls")


def fields_in_file(
    path: Path, on_problem: OnProblem = refuse, *, allow_truncated: bool = False
) -> Iterator[FieldToCheck]:
    """The fields in a file, folder or archive. Bad lines and records go to `on_problem`."""
    # A workbook is a zip archive, and must not be unpacked.
    if path.suffix.lower() in _WORKBOOKS and path.is_file():
        with path.open("rb") as stream:
            yield from fields_in_list(stream.read(MAX_BYTES + 1), str(path), on_problem)
        return
    for file in open_inputs([path]):
        if looks_like_marc(file.head):
            with tolerating_cut(allow_truncated, on_problem):
                yield from _marc_fields(file, on_problem)
        else:
            yield from fields_in_list(file.stream.read(MAX_BYTES + 1), file.name, on_problem)


def fields_in_list(
    data: bytes, name: str, on_problem: OnProblem = refuse
) -> Iterator[FieldToCheck]:
    """Read one field a line, or a table in which tags and indicators may have their own columns."""
    for text, place in _lines(data, name):
        try:
            given = typed_field(text)
        except InputError as problem:
            on_problem(InputError(name, str(problem), place))
        else:
            yield given


def _lines(data: bytes, name: str) -> Iterable[tuple[str, str]]:
    """The text of each field in a list, and its place there."""
    if len(data) > MAX_BYTES:
        raise InputError(name, _("a list may not be larger than {most:,} bytes", most=MAX_BYTES))
    if not is_workbook(data) and not name.lower().endswith(".csv"):
        lines = decode_text(data, name).split("\n")
        if not any(_HEADER.search(_as_header(line)) for line in lines[: MAX_TITLE_ROWS + 1]):
            numbered = (each for each in enumerate(lines, 1) if not _NOT_A_FIELD.match(each[1]))
            return ((line, _("line {number}", number=at)) for at, line in numbered)
    return ((_field_text(row), row.place) for row in read_rows(data, name, columns=_COLUMNS))


def _as_header(line: str) -> str:
    """The line folded for `_HEADER`. A field gives nothing, as it may hold a header's word."""
    return "" if has_tag(line) else fold(line[:500].replace("\t", ";"))


def _field_text(row: Row) -> str:
    if not row["tag"] or has_tag(row["field"]):
        return row["field"]
    # A spreadsheet or a data frame may have written 650 as 650.0.
    tag, first, second = (_DECIMALS.sub("", row[key]) for key in ("tag", "first", "second"))
    indicators = f"{first or '#'}{second or '#'} " if first or second else ""
    return f"{tag} {indicators}{row['field']}"


def _marc_fields(file: InputFile, on_problem: OnProblem) -> Iterator[FieldToCheck]:
    kinds = set()
    for record in read_marc(file.stream, file.name, on_problem):
        kinds.add(record.kind)
        if record.kind is RecordKind.MARC21_BIBLIOGRAPHIC:
            name = record.control("001").strip() or record.place
            yield from (
                FieldToCheck(field, write_field(field), name) for field in fields_of(record)
            )
    if kinds and RecordKind.MARC21_BIBLIOGRAPHIC not in kinds:
        found = joined(sorted(kind.value for kind in kinds))
        cause = _("no MARC 21 bibliographic record, only: {kinds}", kinds=found)
        on_problem(InputError(file.name, cause))
