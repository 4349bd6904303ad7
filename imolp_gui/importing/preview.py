"""The file's sheets as a spreadsheet shows them, with the picked ranges tinted."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    QSignalBlocker,
    Qt,
    Signal,
)
from PySide6.QtWidgets import QTabBar, QTableView, QWidget

from imolp_gui.support import theme
from imolp_gui.support.notation import Notation
from imolp_gui.widgets.cells import RIGHT, Index, ShapedModel
from imolp_gui.widgets.layouts import column
from imolp_gui.widgets.text import caption, described, plain_tip
from solver.formats.grids.blocks import range_name
from solver.formats.grids.cells import is_number
from solver.formats.grids.sheet import Sheet, at, column_name, text_of

# The rows and columns of a picked range, its colour, and its part's title.
Tint = tuple[range, range, theme.Tone, str]

_LONGEST_TEXT = 200
_ROWS_MEASURED, _COLUMNS_MEASURED = 150, 40
_WIDEST = 170


class PreviewModel(ShapedModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._numbers = Notation().numbers
        self.marks: list[Tint] = []
        self.set_sheet(Sheet("", []))

    def set_sheet(self, sheet: Sheet) -> None:
        self.beginResetModel()
        self.shape, self._row = (sheet.height, sheet.width), lru_cache(maxsize=64)(sheet.row)
        self.endResetModel()

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return column_name(section) if orientation == Qt.Orientation.Horizontal else str(section + 1)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        r, c = index.row(), index.column()
        if role == Qt.ItemDataRole.DisplayRole:
            cell = at(self._row(r), c)
            return self._numbers.short(cell, 6) if isinstance(cell, float) else text_of(cell)[:_LONGEST_TEXT]
        if role == Qt.ItemDataRole.TextAlignmentRole and is_number(at(self._row(r), c)):
            return RIGHT
        if role in (Qt.ItemDataRole.BackgroundRole, Qt.ItemDataRole.ToolTipRole):
            for rows, columns, tone, title in self.marks:
                if r in rows and c in columns:
                    return theme.tint(tone) if role == Qt.ItemDataRole.BackgroundRole else title
        if role == Qt.ItemDataRole.ToolTipRole and not isinstance(cell := at(self._row(r), c), float):
            return plain_tip(text_of(cell)[:_LONGEST_TEXT])
        return None


class Preview(QWidget):
    """`picked` gives the sheet's number and the range, whenever the user selects cells."""

    picked = Signal(int, str)
    sheet_shown = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._sheets: Sequence[Sheet] = ()
        self._model = PreviewModel(self)
        self.table = described(
            QTableView(),
            "Preview of the sheet",
            "Drag, or hold Shift and use the arrow keys, to pick the chosen part's cells.",
        )
        self.table.setModel(self._model)
        self.table.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.horizontalHeader().setDefaultSectionSize(76)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.selectionModel().selectionChanged.connect(self._report_selection)
        self.tabs = described(QTabBar(expanding=False), "Sheets", "Show another sheet.")
        self.tabs.setShape(QTabBar.Shape.RoundedSouth)
        self.tabs.currentChanged.connect(self._show_sheet)
        column(self.table, self.tabs, on=self, spacing=0)

    def set_sheets(self, sheets: Sequence[Sheet]) -> None:
        self._sheets = sheets
        with QSignalBlocker(self.tabs):
            while self.tabs.count():
                self.tabs.removeTab(0)
            for sheet in sheets:
                self.tabs.addTab(caption(sheet.name, 40))
        self._show_sheet(0)

    def set_marks(self, marks: list[Tint]) -> None:
        self._model.marks = marks
        self.table.viewport().update()

    def reveal(self, sheet: int | None, cells: tuple[range, range] | None) -> None:
        """Show a part's range as the selection, without reporting it as a new pick."""
        if sheet is not None:
            self.tabs.setCurrentIndex(sheet)
        selection = QItemSelection()
        if cells is not None:
            rows, columns = cells
            first = self._model.index(rows[0], columns[0])
            last = self._model.index(
                min(rows[-1], self._model.rowCount() - 1), min(columns[-1], self._model.columnCount() - 1)
            )
            selection.select(first, last)
            self.table.scrollTo(first)
        with QSignalBlocker(self):
            self.table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _show_sheet(self, number: int) -> None:
        self._model.set_sheet(self._sheets[number])
        self._widen_labels(self._sheets[number])
        self.sheet_shown.emit()

    def _widen_labels(self, sheet: Sheet) -> None:
        """Only for text with a filled cell beside it, since a title may be of any length."""
        widths = [self.table.horizontalHeader().defaultSectionSize()] * _COLUMNS_MEASURED
        for r in range(min(sheet.height, _ROWS_MEASURED) if sheet.width < 1000 else 0):
            for c, (cell, beside) in enumerate(pairwise(sheet.row(r)[:_COLUMNS_MEASURED])):
                if isinstance(cell, str) and len(cell) > 8 and beside != "":
                    widths[c] = max(widths[c], self.fontMetrics().horizontalAdvance(cell[:40]) + 12)
        for c, width in enumerate(widths):
            self.table.setColumnWidth(c, min(width, _WIDEST))

    def scroll_to(self, sheet: int, r: int, c: int) -> None:
        """Show the cell with the labels above and before it."""
        self.tabs.setCurrentIndex(sheet)
        self.table.scrollTo(self._model.index(max(r - 4, 0), 0), QTableView.ScrollHint.PositionAtTop)
        self.table.scrollTo(self._model.index(r, min(c + 2, self._model.columnCount() - 1)))

    def _report_selection(self) -> None:
        spans = self.table.selectionModel().selection().toList()
        if spans:
            top, left = min(span.top() for span in spans), min(span.left() for span in spans)
            bottom, right = max(span.bottom() for span in spans), max(span.right() for span in spans)
            self.picked.emit(self.tabs.currentIndex(), range_name(top, left, bottom, right))
