"""What every kind of file is read into: numbered rows of cells."""

from dataclasses import dataclass, field
from typing import NamedTuple

MAX_BYTES = 64 << 20
MAX_UNPACKED_BYTES = 256 << 20
MAX_ROWS = 1_048_576  # Excel's own
MAX_COLUMNS = 256
MAX_CELLS = 20_000_000
MAX_CELL_LENGTH = 32_767  # Excel's own


class Number(str):
    """The digits of a cell that a spreadsheet held as a number."""


class Spoilt(str):
    """A cell that a spreadsheet turned into a date or an error, losing what was typed."""


class Uncalculated(str):
    """A formula whose result was not saved, as in a sheet that a script wrote."""


class Line(NamedTuple):
    """`source` is the line as a text file has it, with its delimiters and quotes."""

    number: int
    cells: list[str]
    source: str = ""

    @property
    def text(self) -> str:
        return self.source or "\t".join(" ".join(cell.split()) for cell in self.cells).rstrip("\t")

    @property
    def width(self) -> int:
        return sum(bool(cell.strip()) for cell in self.cells)


@dataclass(frozen=True, slots=True)
class Grid:
    """The rows that are not empty. `sheet` is the sheet's name, or `None` in a text file."""

    lines: list[Line] = field(default_factory=list)
    sheet: str | None = None
    is_hidden: bool = False

    @property
    def used_columns(self) -> set[int]:
        return {at for line in self.lines for at, cell in enumerate(line.cells) if cell.strip()}

    def place(self, line: Line) -> str:
        if self.sheet is None:
            return f"line {line.number}"
        return f"sheet {self.sheet!r}, row {line.number}"
