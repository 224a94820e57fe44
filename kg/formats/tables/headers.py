"""Which row is the header, and which columns are the wanted ones."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from kg.core.errors import InputError
from kg.core.text import fold
from kg.core.translation import _, joined, pgettext
from kg.formats.tables.grid import Grid, Line

MAX_TITLE_ROWS = 20
_MAX_TITLE_ROWS_IN_A_LIST = 4
# "Vedette RAMEAU" and "Terme retenu" name the columns "vedette" and "terme".
_QUALIFIERS = frozenset({"rameau", "rvm", "bnf", "matiere", "retenu", "retenue", "preferred"})
_TITLE = re.compile(r"#|.*:$|(liste?|export|exporte|exported|extraction|tableau|report)\b")


class HeaderLayout(NamedTuple):
    start: int  # The index of the first line of data.
    positions: Mapping[str, int | None]
    header: Line | None = None


class WantedColumns:
    """The columns that a command asks for. The first is the main one, which a user may choose."""

    def __init__(self, columns: Mapping[str, Sequence[str]], column: str | None) -> None:
        self.main = next(iter(columns))
        choice = (column or "").strip()
        self.number = int(choice) if re.fullmatch("[1-9][0-9]{0,3}", choice) else None
        self.is_named = bool(choice) and self.number is None
        names = {**columns, self.main: [choice]} if self.is_named else columns
        self._keys = {key: [_key(name) for name in names[key]] for key in names}
        self.main_headers = quoted(names[self.main], pgettext("between two headers", " or "))

    def find_header(self, grid: Grid) -> HeaderLayout | None:
        for index, line in enumerate(grid.lines[: MAX_TITLE_ROWS + 1]):
            header = [_key(cell) for cell in line.cells]
            positions = {key: _position(header, names) for key, names in self._keys.items()}
            is_sure = self.is_named or len(set(positions.values()) - {None}) > 1
            if positions[self.main] is None or not _is_header(grid, index, is_sure=is_sure):
                continue
            if self.number:
                positions[self.main] = self.number - 1
            return HeaderLayout(index + 1, positions, line)
        return None

    def without_header(self, grid: Grid, name: str) -> HeaderLayout:
        used, first = grid.used_columns, grid.lines[0]
        if self.number and self.number - 1 not in used:
            raise InputError(name, _("column {number} is empty", number=self.number))
        if self.is_named or (len(used) > 1 and not self.number):
            cause = _(
                "expected a column headed {headers}, and found {found}; "
                "add that header, or choose a column by its name or number",
                headers=self.main_headers,
                found=quoted(cell[:40] for cell in first.cells[:12] if cell),
            )
            raise InputError(name, cause, grid.place(first))
        position = self.number - 1 if self.number else min(used, default=0)
        return HeaderLayout(0, dict.fromkeys(self._keys) | {self.main: position})


def quoted(texts: Iterable[object], separator: str = ", ") -> str:
    return joined((pgettext("quoted name", "{text!r}", text=text) for text in texts), separator)


def _key(header: str) -> str:
    """A header as it is compared: without case, accents, punctuation or plurals."""
    words = re.findall(r"[^\W_]+", fold(header[:200]).replace("(s)", ""))
    return " ".join(word.removesuffix("s") for word in words)


def _position(header: list[str], names: Sequence[str]) -> int | None:
    bare = [" ".join(word for word in cell.split() if word not in _QUALIFIERS) for cell in header]
    found = (cells.index(n) for n in names for cells in (header, bare) if n and n in cells)
    return next(found, None)


def _is_header(grid: Grid, index: int, *, is_sure: bool) -> bool:
    """Whether a line that reads like a header is one. It may be data: "Sujet" is a heading too."""
    line, above, below = grid.lines[index], grid.lines[:index], grid.lines[index + 1 : index + 3]
    if line.width == 1 and below and all(other.width > 1 for other in below):
        return False  # One cell above wider rows is the title of a table.
    like_data = [other for other in above if other.width >= line.width]
    if not like_data:
        return True
    if len(like_data) > _MAX_TITLE_ROWS_IN_A_LIST:
        return False
    follows_gap = line.number > above[-1].number + 1
    is_set_apart = follows_gap and bool(below) and below[0].number == line.number + 1
    heads_figures = (
        bool(below) and all(map(_is_words, like_data)) and not any(map(_is_words, below))
    )
    return is_sure or is_set_apart or heads_figures or all(map(_is_title, like_data))


def _is_words(line: Line) -> bool:
    return "".join(line.cells).lstrip()[:1].isalpha()


def _is_title(line: Line) -> bool:
    return bool(_TITLE.match(fold(" ".join(line.cells)[:200])))
