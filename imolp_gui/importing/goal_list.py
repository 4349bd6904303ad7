"""The cells that are linear in the variables, each to be ticked as min or max."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from imolp_gui.support.notation import Notation
from imolp_gui.widgets.cells import RIGHT, Index, ShapedModel
from imolp_gui.widgets.text import described, plain_tip
from solver.formats.solver_sheets.book import Cell
from solver.formats.solver_sheets.model import SheetModel
from solver.formats.solver_sheets.statement import Goal

MIN, MAX, LABEL, ADDRESS, VALUE = range(5)
_TITLES = ("Min", "Max", "Label", "Cell", "Value")
_Role = Qt.ItemDataRole


class _GoalCells(ShapedModel):
    source: SheetModel
    label: Callable[[Cell], str]

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self._numbers = Notation().numbers
        self.shape = (0, len(_TITLES))
        self.cells: list[Cell] = []
        self.ticked: dict[Cell, bool] = {}

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        return (
            _TITLES[section]
            if (role, orientation) == (_Role.DisplayRole, Qt.Orientation.Horizontal)
            else None
        )

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        cell, column = self.cells[index.row()], index.column()
        if column in (MIN, MAX):
            if role == _Role.CheckStateRole:
                is_ticked = self.ticked.get(cell) == (column == MAX)
                return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
            if role == _Role.AccessibleTextRole:
                return f"{_TITLES[column]}imise {self._text(cell, LABEL)} {self._text(cell, ADDRESS)}"
        elif role == _Role.DisplayRole:
            return self._text(cell, column)
        elif role == _Role.ToolTipRole:
            return plain_tip(self.source.reading.described(cell))
        return RIGHT if (role, column) == (_Role.TextAlignmentRole, VALUE) else None

    def _text(self, cell: Cell, column: int) -> str:
        book = self.source.book
        if column == VALUE:
            return self._numbers.short(value, 6) if isinstance(value := book.stored(cell), float) else ""
        return self.label(cell) if column == LABEL else book.address(cell, self.source.statement.sheet)


class GoalList(QTableView):
    """A click anywhere in a Min or Max cell ticks it, and so does Space."""

    changed = Signal()
    pointed = Signal(tuple)

    def __init__(self) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setTabKeyNavigation(False)
        described(self, "Objectives", "Tick Min or Max beside each cell that is an objective.")
        self._rows = _GoalCells(self)
        self.setModel(self._rows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        digit = self.fontMetrics().horizontalAdvance("0")
        for column, digits in ((MIN, 5), (MAX, 5), (ADDRESS, 8), (VALUE, 10)):
            self.setColumnWidth(column, digits * digit)
        self.horizontalHeader().setSectionResizeMode(LABEL, QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.clicked.connect(self._toggle)
        self.selectionModel().currentRowChanged.connect(self._point)

    @property
    def goals(self) -> list[Goal]:
        return [Goal(*entry) for entry in self._rows.ticked.items()]

    def show_cells(self, model: SheetModel | None, goals: list[Goal]) -> None:
        self._rows.beginResetModel()
        self._rows.cells, self._rows.ticked = [], dict(goals)
        if model is not None:
            self._rows.source, self._rows.label = model, cache(model.label)
            self._rows.cells = list(dict.fromkeys((*self._rows.ticked, *model.candidates)))
        self._rows.shape = (len(self._rows.cells), len(_TITLES))
        self._rows.endResetModel()

    def go_to(self, cell: Cell) -> None:
        if cell in self._rows.cells:
            self.setCurrentIndex(self._rows.index(self._rows.cells.index(cell), LABEL))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._toggle(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _toggle(self, index: QModelIndex) -> None:
        if index.isValid() and index.column() in (MIN, MAX):
            cell, maximize, ticked = self._rows.cells[index.row()], index.column() == MAX, self._rows.ticked
            if ticked.get(cell) == maximize:
                del ticked[cell]
            else:
                ticked[cell] = maximize
            self._rows.dataChanged.emit(index.siblingAtColumn(MIN), index.siblingAtColumn(MAX))
            self.changed.emit()

    def _point(self, index: QModelIndex) -> None:
        if index.isValid():
            self.pointed.emit(self._rows.cells[index.row()])
