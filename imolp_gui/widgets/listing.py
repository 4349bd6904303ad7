"""A read-only table of text and numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Signal

from imolp_gui.support.notation import Notation, shown
from imolp_gui.support.theme import Tone
from imolp_gui.widgets.cells import CENTRE, LEFT, Cell, CellModel
from imolp_gui.widgets.grid import Grid
from solver.formats.common.numbers import format_number

Value = str | int | float | None


class _ListedCells(CellModel):
    def __init__(self, notation: Notation) -> None:
        super().__init__()
        self.notation = notation
        self.header: list[tuple[str, str]] = []
        self.rows: Sequence[Sequence[Value]] = ()
        self.tones: Mapping[int, Tone] = {}

    def cell(self, row: int, column: int) -> Cell:
        value, tone = self.value(row, column), self.tones.get(row)
        if isinstance(value, str):
            return Cell(value, tone, align=LEFT)
        return Cell(shown(value, self.notation.decimal), tone, faint=value == 0)

    def value(self, row: int, column: int) -> str | float:
        value = self.rows[row][column]
        return "" if value is None else value

    def exact(self, row: int, column: int) -> str:
        value = self.value(row, column)
        return value if isinstance(value, str) else format_number(value, self.notation.decimal)

    def column_header(self, column: int) -> tuple[str, str]:
        return self.header[column]


class Listing(Grid):
    """`picked` tells of the row that the user goes to, and not of one that `pick` selects."""

    picked = Signal(int)

    cells: _ListedCells

    def __init__(self, notation: Notation, name: str, tip: str, *, whole_rows: bool = False) -> None:
        super().__init__(_ListedCells(notation), name, tip)
        self.cells.setParent(self)
        self.verticalHeader().hide()
        if whole_rows:
            self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
            self.setShowGrid(False)
        self.selectionModel().selectionChanged.connect(self._selection_changed)
        notation.changed.connect(self.viewport().update)

    def fill(
        self,
        header: Mapping[str, str],
        rows: Sequence[Sequence[Value]],
        tones: Mapping[int, Tone] | None = None,
    ) -> None:
        """`header` has each column's title and tooltip."""
        cells, scrolled = self.cells, self.verticalScrollBar().value()
        cells.beginResetModel()
        cells.header, cells.rows, cells.tones = list(header.items()), rows, tones or {}
        cells.shape = (len(rows), len(header))
        cells.endResetModel()
        self.horizontalHeader().setStretchLastSection(bool(rows) and isinstance(rows[0][-1], str))
        self.horizontalHeader().setDefaultAlignment(
            LEFT if self.horizontalHeader().stretchLastSection() else CENTRE
        )
        for column, title in enumerate(header):
            texts = [title, *(cells.cell(row, column).text for row in range(min(len(rows), 30)))]
            self.setColumnWidth(column, self.width_for(texts, 6, 26))
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)

    def pick(self, row: int | None) -> None:
        if self.selected_lines()[0] != [row] or not self.selectionModel().hasSelection():
            with QSignalBlocker(self):
                if row is None:
                    self.selectionModel().clear()
                else:
                    self.setCurrentIndex(self.cells.index(row, 0))

    def _selection_changed(self) -> None:
        rows = self.selected_lines()[0]
        if self.selectionModel().hasSelection() and len(rows) == 1:
            self.picked.emit(rows[0])
