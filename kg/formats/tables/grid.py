"""What every kind of file is read into: numbered rows of cells."""

from dataclasses import dataclass, field
from typing import NamedTuple

from kg.core.translation import _

MAX_BYTES = 64 << 20
# These two are Excel's own limits.
MAX_ROWS = 1_048_576
MAX_CELL_LENGTH = 32_767


class Line(NamedTuple):
    """One row of cells. In a text file, `raw` is the line with its delimiters and quotes."""

    number: int
    cells: list[str]
    raw: str = ""

    @property
    def text(self) -> str:
        return self.raw or "\t".join(" ".join(cell.split()) for cell in self.cells).rstrip("\t")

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

    def place(self, line: Line | None = None) -> str:
        if line is None:
            return _("sheet {sheet!r}", sheet=self.sheet)
        if self.sheet is None:
            return _("line {number}", number=line.number)
        return _("sheet {sheet!r}, row {number}", sheet=self.sheet, number=line.number)
