"""The ways to cut a text into cells.

Headings hold commas and semicolons, and UDC notations hold quotes, so a text is a plain list
unless it shows itself to be more.
"""

import csv
import io
import re
from collections.abc import Iterator

from kg.formats.tables.grid import MAX_CELL_LENGTH, Line

DELIMITERS = "\t;,|"
_NO_DELIMITER = "\x1f"
_QUOTED = r'"(?:[^"]++|"")*+"'
_WHOLLY_QUOTED = re.compile(_QUOTED)
_BROKEN_CELL = re.compile(r'^"[^"\n]*$', re.MULTILINE)
_TIME_AUXILIARY = re.compile(r'"[-+\d./]*"')
_STATED_DELIMITER = re.compile(r'"?sep=([^\w"\n])"?[;,\t]*(?=\n|\Z)', re.IGNORECASE)
# "Guides, manuels", "(Oise ; mont)" and the decimal "843,914" separate no columns.
_SEPARATES = {
    "\t": re.compile("\t"),
    ";": re.compile(r"(?<![ \xa0]);(?![^()]{0,200}\))"),
    ",": re.compile(r"(?<!\d),(?! )|,(?![ \d])"),
}


def stated_delimiter(text: str) -> tuple[str | None, str]:
    """The delimiter that Excel's `sep=;` line names, and the text without it."""
    stated = _STATED_DELIMITER.match(text)
    return (stated[1], text[stated.end() :]) if stated else (None, text)


def evident_delimiter(text: str) -> str | None:
    """The delimiter of a table without a header: the one that cuts nearly every line."""
    lines = [_WHOLLY_QUOTED.sub("x", line) for line in text[:100_000].split("\n") if line.strip()]
    for delimiter, separates in _SEPARATES.items():
        if lines and sum(bool(separates.search(line)) for line in lines) >= 0.6 * len(lines):
            return delimiter
    # Columns of figures, under a header that has none.
    is_regular = len(lines) > 1 and len({line.count(",") for line in lines[:100]}) == 1
    return "," if is_regular and re.search(r"[^\W\d],[^\W\d]", lines[0]) else None


def split_list(text: str, *, is_csv: bool) -> Iterator[Line]:
    """One cell a line. A spreadsheet quotes the lines that hold a comma or a quote."""
    if is_csv and _BROKEN_CELL.search(text) and _is_sound_csv(text, _NO_DELIMITER):
        yield from split_table(text, _NO_DELIMITER)
        return
    lines = [line.strip() for line in text.split("\n")]
    all_quoted = is_csv and all(_WHOLLY_QUOTED.fullmatch(line) for line in lines if line)
    for number, line in enumerate(lines, start=1):
        if line.strip(";,\t"):
            yield Line(number, [_unquote(line, even_times=all_quoted)], line)


def split_table(text: str, delimiter: str) -> Iterator[Line]:
    lines = text.split("\n")
    if _is_sound_csv(text, delimiter):
        reader = csv.reader(io.StringIO(text), delimiter=delimiter)
        number = 1
        for cells in reader:
            yield Line(number, cells, "\n".join(lines[number - 1 : reader.line_num]))
            number = reader.line_num + 1
        return
    # No CSV writer made this, so a quote is mostly just a quote, and never spans lines.
    mark = re.escape(delimiter)
    loose = re.compile(f"(?:^|{mark})( *{_QUOTED} *(?={mark}|$)|[^{mark}]*)")
    for number, line in enumerate(lines, start=1):
        cells = loose.findall(" " + line) if '"' in line else line.split(delimiter)
        yield Line(number, [_unquote(cell.strip()) for cell in cells], line)


def _is_sound_csv(text: str, delimiter: str) -> bool:
    mark = re.escape(delimiter)
    cell = f'(?:{_QUOTED}|[^"\n{mark}]*+)'
    if not re.fullmatch(f"{cell}(?:[\n{mark}]{cell})*+", text):
        return False
    # The csv module gives up on a very long cell, without saying where it is.
    stretches = (*text.split("\n"), *_WHOLLY_QUOTED.findall(text))
    return max(map(len, stretches)) <= 3 * MAX_CELL_LENGTH


def _unquote(cell: str, *, even_times: bool = False) -> str:
    if _WHOLLY_QUOTED.fullmatch(cell) and (even_times or not _TIME_AUXILIARY.fullmatch(cell)):
        return cell[1:-1].replace('""', '"')
    return "" if cell == '""' else cell
