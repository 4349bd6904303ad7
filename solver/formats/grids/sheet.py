"""A grid of cells, from separated text or from a workbook."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.base.errors import InputError
from solver.formats.common import size_limits
from solver.formats.common.numbers import format_number, try_number
from solver.formats.grids.delimited import BLANKS, find_separator, split_lines, unprotect
from solver.formats.grids.row_words import row_type


@dataclass(frozen=True)
class Odd:
    """A workbook cell that is neither text nor a number. `fault` says why it cannot serve as a number."""

    text: str
    fault: str
    is_name: bool = False


Cell = str | float | Odd
Row = Sequence[Cell]
# Sources refuse this character, so it can hold a row's cells together.
_GLUE = "\0"
# Beside its constraints and variables, a table has objectives, names and empty lines.
_ROOM = 20_000


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows may differ in length. Rows of text are kept glued, since millions of small strings are costly.

    `separator` is None in a workbook. `titled` says that messages must name the sheet.
    """

    name: str
    rows: Sequence[str | Row]
    separator: str | None = None
    titled: bool = False

    @property
    def height(self) -> int:
        return len(self.rows)

    @cached_property
    def width(self) -> int:
        return max(
            (row.count(_GLUE) + 1 if isinstance(row, str) else len(row) for row in self.rows), default=0
        )

    def row(self, r: int) -> Row:
        row = self.rows[r] if r < len(self.rows) else ()
        return row.split(_GLUE) if isinstance(row, str) else row

    def filled_rows(self, start: int = 0) -> Iterator[tuple[int, Row]]:
        for r in range(start, self.height):
            row = self.row(r)
            if not all(map(is_blank, row)):
                yield r, row

    def place(self, r: int, c: int | None = None) -> str:
        """Such as "Cell B3" or "Row 3", to start a message."""
        if self.separator == BLANKS:
            place = f"Line {r + 1}" + (f", item {c + 1}" if c else "")
        else:
            place = f"Row {r + 1}" if c is None else f"Cell {cell_name(r, c)}"
        return f'{place} of "{self.name}"' if self.titled else place

    def label(self, cell: Cell, r: int, c: int) -> str:
        """The cell as a name."""
        if isinstance(cell, Odd) and not cell.is_name:
            raise InputError(f"{self.place(r, c)}: {cell.fault}")
        return text_of(cell)


def text_sheet(name: str, lines: Iterable[str], separator: str | None = None) -> Sheet:
    found, lines = find_separator(lines)
    separator = separator or found
    rows = []
    most_rows, most_columns = size_limits.ROWS.most + _ROOM, size_limits.VARIABLES.most + _ROOM
    for number, cells in enumerate(split_lines(lines, separator), start=1):
        rows.append(row := _GLUE.join(cells))
        if "\n" in row and any(_swallows_cells(cell, separator) for cell in cells):
            raise InputError(f"Row {number} has a quotation mark that is not closed. Close or remove it.")
        if number > most_rows or len(cells) > most_columns:
            size_limits.check_shape(0, number, len(cells), "The file has at least")
    return Sheet(name, rows, separator)


def _swallows_cells(cell: str, separator: str) -> bool:
    """An open quotation mark draws the following rows into one cell, where they would pass for a name."""
    pieces = cell.replace("\n", separator).split(separator) if "\n" in cell and separator in cell else []
    return sum(bool(row_type(piece)) or try_number(piece) is not None for piece in pieces if piece) >= 2


def at(row: Row, c: int | None) -> Cell:
    return row[c] if c is not None and c < len(row) else ""


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return unprotect(cell.strip().strip("\u200b"))
    return cell.text if isinstance(cell, Odd) else format_number(cell)


def column_name(c: int) -> str:
    return (column_name(c // 26 - 1) if c >= 26 else "") + chr(ord("A") + c % 26)


def column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1


def cell_name(r: int, c: int) -> str:
    return f"{column_name(c)}{r + 1}"
