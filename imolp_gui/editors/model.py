"""A table's content as a Qt model."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal

from imolp_gui.editors.content import Key, TableContent
from imolp_gui.editors.entry import enter, typed
from imolp_gui.state.document import Document
from imolp_gui.widgets.cells import LEFT, ROOT, Cell, CellModel, Index
from solver.base.errors import InputError
from solver.base.phrases import Numbers
from solver.formats.common.numbers import try_number

_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable


class Rejection(NamedTuple):
    text: str
    reason: str


class ContentModel(CellModel):
    """An entry that the model cannot take stays in its cell, marked, until it is corrected or dropped."""

    rejections_changed = Signal()

    def __init__(self, document: Document, content: TableContent, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.content, self.shape = content, content.shape
        self.sorted_by: tuple[int, bool] | None = None  # the column, and whether it falls
        self.rejections: dict[tuple[int, int], Rejection] = {}

    def show_content(self, content: TableContent) -> None:
        """Rows and columns come and go at the end, so that the selection and the scrolling stay."""
        (rows, columns), (new_rows, new_columns) = self.shape, content.shape
        if new_rows < rows:
            self.beginRemoveRows(ROOT, new_rows, rows - 1)
            self.shape = (new_rows, columns)
            self.endRemoveRows()
        if new_columns < columns:
            self.beginRemoveColumns(ROOT, new_columns, columns - 1)
            self.shape = (self.shape[0], new_columns)
            self.endRemoveColumns()
        old, self.content = self.content, content
        if new_rows > rows:
            self.beginInsertRows(ROOT, rows, new_rows - 1)
            self.shape = (new_rows, self.shape[1])
            self.endInsertRows()
        if new_columns > columns:
            self.beginInsertColumns(ROOT, columns, new_columns - 1)
            self.shape = content.shape
            self.endInsertColumns()
        self._move_rejections(old)
        self._announce()

    def drop_rejections(self, blocks: list[tuple[range, range]] | None = None) -> None:
        """Those in the given rectangles, or all."""
        self._drop(lambda r, c: blocks is None or any(r in rows and c in columns for rows, columns in blocks))

    def drop_rejections_in(self, rows: Container[Key], columns: Container[Key]) -> None:
        self._drop(lambda r, c: self.content.row_key(r) in rows and self.content.column_key(c) in columns)

    def _drop(self, goes: Callable[[int, int], bool]) -> None:
        kept = {cell: rejection for cell, rejection in self.rejections.items() if not goes(*cell)}
        if kept != self.rejections:
            self.rejections = kept
            self._announce()
            self.rejections_changed.emit()

    def cell(self, row: int, column: int) -> Cell:
        if self.rejections and (rejection := self.rejections.get((row, column))):
            return Cell(f"✗ {rejection.text}", "bad", align=LEFT)
        return self.content.cell(row, column)

    def exact(self, row: int, column: int) -> str:
        rejection = self.rejections.get((row, column))
        return self.content.exact(row, column) if rejection is None else rejection.text

    def value(self, row: int, column: int) -> str | float:
        text = self.content.exact(row, column)
        number = None if text.endswith("%") else try_number(text, self.content.decimal)
        return text if number is None else number

    def tip(self, row: int, column: int) -> str:
        if rejection := self.rejections.get((row, column)):
            return rejection.reason
        return self.content.tip(row, column)

    def row_header(self, row: int) -> tuple[str, str]:
        return self.content.row_names[row], self.content.row_tip(row)

    def column_header(self, column: int) -> tuple[str, str]:
        title, side = self.content.title(column), self.content.side_at(column)
        if self.sorted_by is not None and self.sorted_by[0] == column:
            title += " ▾" if self.sorted_by[1] else " ▴"
        return title, self.content.variable_tip(column) if side is None else side.tip

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.content.is_editable(index.column()) else _READ_ONLY

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        row, column, text = index.row(), index.column(), str(value)
        block = (range(row, row + 1), range(column, column + 1))
        try:
            if text != self.content.exact(row, column):
                content = self.content
                self._document.edit(
                    "Typing", enter(content, typed(content, *block, text)), (self, row, column)
                )
        except InputError as error:
            place = self.content.place(row, self.content.title(column))
            reason = error.describe(Numbers(self.content.decimal))
            reason = reason if reason.startswith('Row "') else f"{place}: {reason}"
            self.rejections.pop((row, column), None)
            self.rejections[row, column] = Rejection(text, reason)
            self._announce()
            self.rejections_changed.emit()
            return False
        self.drop_rejections([block])
        return True

    def _move_rejections(self, old: TableContent) -> None:
        """Each follows its cell. Only one whose row or column was deleted goes with it."""
        moved = {}
        for (row, column), (text, reason) in self.rejections.items():
            if (cell := self.content.counterpart(old, row, column)) is not None:
                was = old.place(row, old.title(column))
                now = self.content.place(cell[0], self.content.title(cell[1]))
                moved[cell] = Rejection(text, reason.replace(was, now, 1))
        if moved != self.rejections:
            self.rejections = moved
            self.rejections_changed.emit()

    def _announce(self) -> None:
        rows, columns = self.shape
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
        if rows:
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))
