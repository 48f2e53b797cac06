"""A sheet's cells, whatever kind of file they came from."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import islice

from blend.domain.errors import Place, Remark, refusal
from blend.i18n import Text
from blend.tables.cells import Cell, column_letters, is_blank

MAX_FILE_MB = 50
MAX_UNPACKED_MB = 400
MAX_ROWS = 500_000
MAX_CELLS = 15_000_000
SAMPLED = 200  # filled cells that tell what a column holds

Span = tuple[tuple[int, int], tuple[int, int]]  # first and last (row, column), from 0


@dataclass
class Sheet:
    file: str
    name: str  # empty for a text file
    rows: list[list[Cell]]
    merged: list[Span] = field(default_factory=list)
    hidden: bool = False
    saved: bool = False  # by this program
    hidden_rows: set[int] = field(default_factory=set)  # also those filtered out or of no height
    hidden_columns: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)  # some filled cell is struck through
    warnings: list[Remark] = field(default_factory=list)  # doubts about the file's text

    @property
    def container(self) -> str:
        """Its workbook. Text files have none, and belong together."""
        return self.file if self.name else ""

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return cells[column] if column < len(cells) else ""

    def filled_under(self, head: int, column: int) -> list[Cell]:
        """The first filled cells under a header."""
        cells = (row[column] for row in islice(self.rows, head + 1, None) if len(row) > column)
        return list(islice((cell for cell in cells if not is_blank(cell)), SAMPLED))

    def place(self, row: int | None = None, column: int = 0) -> Place:
        return Place(self.file, self.name, "" if row is None else f"{column_letters(column)}{row + 1}")


def check_extent(file: str, sheet: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        text = Text(
            "This is larger than the limit of {rows} rows and {cells} cells. Delete what is not needed, such as stray cells far below or to the right.",
            rows=MAX_ROWS,
            cells=MAX_CELLS,
        )
        raise refusal(file, text, sheet)
