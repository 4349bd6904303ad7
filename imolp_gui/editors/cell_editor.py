"""The line in which a cell or a name is typed."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QStyleOptionViewItem, QWidget

from imolp_gui.widgets.cells import CellDelegate, Index

if TYPE_CHECKING:
    from imolp_gui.editors.table import SheetTable

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_ALWAYS_LEAVE = (*ENTER_KEYS, Qt.Key.Key_Tab, Qt.Key.Key_Backtab, Qt.Key.Key_Up, Qt.Key.Key_Down)
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)


class SheetDelegate(CellDelegate):
    """As in a spreadsheet, arrows leave a cell that was typed over, and move the caret after F2."""

    def __init__(self, table: SheetTable) -> None:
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
            table.cells.sheet.place(index.row(), table.cells.sheet.title(index.column()))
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


class NameEditor(QLineEdit):
    """Lies over one section of a header. `rename` may refuse the name, which then stays to be corrected."""

    def __init__(
        self,
        header: QHeaderView,
        section: int,
        name: str,
        rename: Callable[[str], bool],
        then: Callable[[int | None], None],
    ) -> None:
        """`then` hears of the end: 1 or −1 after Tab, 0 after Enter or Escape, None if the focus left."""
        super().__init__(name, header.viewport())
        self.setAccessibleName(f"New name for {name}")
        self._rename, self._then, self._open = rename, then, True
        start, size = header.sectionViewportPosition(section), header.sectionSize(section)
        across = header.orientation() == Qt.Orientation.Horizontal
        self.setGeometry(
            QRect(start, 0, size, header.height()) if across else QRect(0, start, header.width(), size)
        )
        self.selectAll()
        self.show()
        self.setFocus()

    def commit(self, step: int | None = None) -> None:
        if self._open and (self._rename(self.text()) or step is None):
            self._close(step)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            steps = {Qt.Key.Key_Tab: 1, Qt.Key.Key_Backtab: -1, **dict.fromkeys(ENTER_KEYS, 0)}
            if event.key() in steps:
                self.commit(steps[Qt.Key(event.key())])
            elif event.key() == Qt.Key.Key_Escape:
                self._close(0)
            else:
                super().event(event)
            event.accept()
            return True
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.commit()

    def _close(self, step: int | None) -> None:
        self._open = False
        self._then(step)
        self.hide()
        self.deleteLater()
