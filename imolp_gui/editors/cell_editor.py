"""The line in which a cell is typed."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QStyleOptionViewItem, QWidget

from imolp_gui.editors.name_editor import ENTER_KEYS
from imolp_gui.widgets.cells import CellDelegate, Index

_ALWAYS_LEAVE = (*ENTER_KEYS, Qt.Key.Key_Tab, Qt.Key.Key_Backtab, Qt.Key.Key_Up, Qt.Key.Key_Down)
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)


class TypingDelegate(CellDelegate):
    """As in a spreadsheet, arrows leave a cell that was typed over, and move the caret after F2."""

    def __init__(self, table: QWidget) -> None:
        super().__init__(table)
        self.editor: QLineEdit | None = None
        self.typed_over = False

    @property
    def _table(self) -> Any:
        return self.parent()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        table = self._table
        self.editor = QLineEdit(
            table.cells.exact(index.row(), index.column()), table.showing(index).viewport()
        )
        self.editor.setAccessibleName(
            table.cells.content.place(index.row(), table.cells.content.title(index.column()))
        )
        return self.editor

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if editor is self.editor:
            self.editor = None
        super().destroyEditor(editor, index)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The text was set on creation. Later news of the model must not overwrite what is being typed."""

    def setModelData(self, editor: Any, model: Any, index: Index) -> None:
        model.setData(index, editor.text())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(self._table.showing(index).visualRect(index))

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        leaving = _ALWAYS_LEAVE + _SIDEWAYS if self.typed_over else _ALWAYS_LEAVE
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in leaving:
            self._table.commit()
            self._table.keyPressEvent(event)
            return True
        return super().eventFilter(editor, event)
