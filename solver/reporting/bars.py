"""A small table with a bar in each row, for the window, the PDF and the workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from solver.base.phrases import Numbers
from solver.base.table import Cell

# A "change" is a share with its sign.
Kind = Literal["text", "number", "weight", "change"]


@dataclass(frozen=True)
class Row:
    """`bar` runs from one value to another. `outline` is a second, hollow bar that starts at 0."""

    cells: Sequence[Cell]
    bar: tuple[float, float] | None = None
    outline: float | None = None


@dataclass(frozen=True)
class Bars:
    """`columns` has each title with its kind. `span` is the bars' scale, where the rows do not set it.

    The `optional` columns are left out where they would cut the names short.
    """

    title: str
    columns: Sequence[tuple[str, Kind]]
    rows: Sequence[Row]
    span: tuple[float, float] | None = None
    optional: tuple[int, ...] = ()

    @property
    def header(self) -> list[str]:
        return [title for title, _ in self.columns]

    def texts(self, numbers: Numbers) -> list[list[str]]:
        return [
            [_text(cell, kind, numbers) for cell, (_, kind) in zip(row.cells, self.columns, strict=True)]
            for row in self.rows
        ]


def _text(cell: Cell, kind: Kind, numbers: Numbers) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if kind == "change":
        return numbers.signed_percent(cell)
    return numbers.short(cell, 3 if kind == "weight" else 4)
