"""One editable table, with the keys of a spreadsheet and its last columns always in view."""

from __future__ import annotations

from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QFrame,
    QLineEdit,
    QMenu,
    QScrollBar,
    QStyleOptionViewItem,
    QWidget,
)

from imolp_gui.editors.model import ContentModel
from imolp_gui.editors.name_editor import ENTER_KEYS
from imolp_gui.support import theme
from imolp_gui.widgets.cells import CellDelegate, Index
from imolp_gui.widgets.grid import Grid

_Trigger = QAbstractItemView.EditTrigger
_Hint = QAbstractItemView.ScrollHint
_CELL_MARGIN = 2
_ALWAYS_LEAVE = (*ENTER_KEYS, Qt.Key.Key_Tab, Qt.Key.Key_Backtab, Qt.Key.Key_Up, Qt.Key.Key_Down)
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)


class _TypingDelegate(CellDelegate):
    """As in a spreadsheet, arrows leave a cell that was typed over, and move the caret after F2."""

    def __init__(self, table: EditorTable) -> None:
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


class _Gutter(QScrollBar):
    """Blank while there is nothing to scroll. It keeps its room, so that the tables' columns stay in line."""

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.maximum():
            super().paintEvent(event)
        else:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), self.palette().base())


class _Pinned(Grid):
    """A second view of the last columns, laid over the right edge while the variables do not all fit."""

    def __init__(self, table: EditorTable) -> None:
        super().__init__(
            table.cells, f"{table.accessibleName()}: last columns", table.accessibleDescription(), table
        )
        self.setSelectionModel(table.selectionModel())
        self.unlink_headers()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a click passes the focus on to the table
        self.setEditTriggers(_Trigger.NoEditTriggers)
        self.setAutoScroll(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.verticalHeader().hide()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        across.rangeChanged.connect(self._scroll_to_the_end)
        across.valueChanged.connect(self._scroll_to_the_end)
        table.verticalScrollBar().valueChanged.connect(down.setValue)
        down.valueChanged.connect(table.verticalScrollBar().setValue)
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(0, 0, 1, self.height(), theme.muted())

    def _scroll_to_the_end(self) -> None:
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().maximum())


class EditorTable(Grid):
    clear_requested = Signal()
    left_by_edge = Signal(int)  # 1 past the last row, −1 before the first

    cells: ContentModel

    def __init__(self, cells: ContentModel, name: str, tip: str) -> None:
        self.pinned: _Pinned | None = None
        super().__init__(cells, name, tip)
        self._delegate = _TypingDelegate(self)
        self._tabbed_from: int | None = None
        self._side_width = 0
        self._resized: set[int] = set()  # Qt leaves these alone when the default width changes
        self.setItemDelegate(self._delegate)
        self.setEditTriggers(_Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self.setTabKeyNavigation(True)
        self.setVerticalScrollBar(_Gutter(self))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.pinned = _Pinned(self)
        for view in self.views:
            view.doubleClicked.connect(self._open_by_mouse)
            view.pressed.connect(self._forget_tabbing)

    @property
    def views(self) -> tuple[Grid, ...]:
        return (self,) if self.pinned is None else (self, self.pinned)

    def showing(self, index: Index) -> Grid:
        """The view in which that cell is seen."""
        pinned = (
            self.pinned is not None and self.pinned.isVisible() and index.column() >= self.cells.content.n
        )
        return self.views[pinned]

    def set_widths(self, variable: int, beside: int) -> None:
        """The last column takes what is left of `beside`, so that all three tables are equally wide."""
        content = self.cells.content
        widths = [self.digits_wide(side.width) for side in content.sides[:-1]]
        self._side_width = beside
        resized = [column for column in self._resized if column < content.shape[1]]
        for view in self.views:
            header = view.horizontalHeader()
            header.setDefaultSectionSize(variable)
            for column in resized:
                header.resizeSection(column, variable)
                header.setSectionResizeMode(column, header.ResizeMode.Interactive)
            for column, width in enumerate((*widths, beside - sum(widths)), start=content.n):
                header.resizeSection(column, width)
                header.setSectionResizeMode(column, header.ResizeMode.Fixed)
        self._resized = set(range(content.n, content.shape[1]))
        self.wrap_titles(content.state.problem.variable_names)

    def set_width(self, column: int, width: int) -> None:
        self._resized.add(column)
        self.setColumnWidth(column, width)

    def commit(self) -> None:
        """Finish a half-typed cell."""
        if (editor := self._delegate.editor) is not None:
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def go_to(self, row: int, column: int) -> None:
        rows, columns = self.cells.shape
        self.setFocus()
        if rows:
            index = self.cells.index(min(row, rows - 1), min(column, columns - 1))
            self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.ClearAndSelect)
            self.scrollTo(index)

    def edit(  # type: ignore[override]
        self, index: Index, trigger: Any = _Trigger.AllEditTriggers, event: QEvent | None = None
    ) -> bool:
        opening = self._delegate.editor is None
        accepted = super().edit(index, trigger, event)  # type: ignore[arg-type]
        if opening and self._delegate.editor is not None:
            self._delegate.typed_over = trigger == _Trigger.AnyKeyPressed
            self._delegate.editor.end(False)
        return accepted

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, current = event.key(), self.currentIndex()
        plain = event.modifiers() in (Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.KeypadModifier)
        if key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            self._tab(-1 if key == Qt.Key.Key_Backtab else 1)
        elif key in ENTER_KEYS:
            self._enter(1 if plain else -1)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_requested.emit()
        elif key == Qt.Key.Key_Escape and self.cells.rejections:
            here = (current.row(), current.column()) in self.cells.rejections
            self.cells.drop_rejections(self.selected_blocks() if here else None)
        elif key == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self._offer_choices(current)
        else:
            if not event.text() and key != Qt.Key.Key_Shift and key != Qt.Key.Key_F2:
                self._forget_tabbing()
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        if not self.hasFocus():
            return QFrame.focusNextPrevChild(self, forward)
        self._tab(1 if forward else -1)
        return True

    def scrollTo(self, index: Index, hint: _Hint = _Hint.EnsureVisible) -> None:
        across = self.horizontalScrollBar()
        before = across.value()
        if self.showing(index) is not self:
            leftmost = self.cells.index(index.row(), max(self.columnAt(0), 0))
            super().scrollTo(leftmost, hint)
            across.setValue(before)
            return
        super().scrollTo(index, hint)
        if self.pinned is not None and self.pinned.isVisible():
            hidden = self.visualRect(index).right() + 1 + self._side_width - self.viewport().width()
            across.setValue(across.value() + max(hidden, 0))
            if across.value() != before:
                self._start_at_a_whole_column(index.column())

    def paintEvent(self, event: QPaintEvent) -> None:
        """Blank the column that the pinned ones cut off, or its -1.06 would pass for -1."""
        super().paintEvent(event)
        if self.pinned is not None and self.pinned.isVisible():
            edge = self.viewport().width() - self._side_width
            start = self.columnViewportPosition(self.columnAt(edge + _CELL_MARGIN))
            if 0 < start < edge:
                with QPainter(self.viewport()) as painter:
                    painter.fillRect(start, 0, edge - start, self.height(), self.palette().window())

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:  # the blank must not move along
            self.viewport().update()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if self.pinned is not None:
            area, header = self.viewport().geometry(), self.horizontalHeader()
            left = area.right() + 1 - self._side_width
            self.pinned.horizontalHeader().setFixedHeight(header.height())
            self.pinned.setGeometry(left, header.y(), self._side_width, header.height() + area.height())
            self.pinned.setVisible(header.length() > area.width() > self._side_width + self.digits_wide(6))

    def _start_at_a_whole_column(self, latest: int) -> None:
        first = self.columnAt(0)
        if 0 <= first < latest and self.columnViewportPosition(first) < 0:
            self.horizontalScrollBar().setValue(self.horizontalHeader().sectionPosition(first + 1))

    def _tab(self, step: int) -> None:
        """To the next cell that can be typed in, then the next row, then out of the table."""
        row, column, content = self.currentIndex().row(), self.currentIndex().column(), self.cells.content
        last = content.n + sum(side.editable for side in content.sides) - 1
        if self._tabbed_from is None:
            self._tabbed_from = max(column, 0)
        column = min(column, last + 1) + step
        if not 0 <= column <= last:
            row, column, self._tabbed_from = row + step, 0 if step > 0 else last, None
        if 0 <= row < self.cells.shape[0]:
            self.go_to(row, column)
        else:
            self._forget_tabbing()
            self.left_by_edge.emit(step)

    def _enter(self, step: int) -> None:
        """Down, and back to the column where a run of Tabs began."""
        current = self.currentIndex()
        column = current.column() if self._tabbed_from is None else self._tabbed_from
        self._forget_tabbing()
        self.go_to(max(current.row() + step, 0), max(column, 0))

    def _forget_tabbing(self) -> None:
        self._tabbed_from = None

    def _open_by_mouse(self, index: QModelIndex) -> None:
        if not self._offer_choices(index):
            self.edit(index)

    def _offer_choices(self, index: QModelIndex) -> bool:
        side = self.cells.content.side_at(index.column())
        if side is None or not side.choices:
            return False
        menu, view = QMenu(self), self.showing(index)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for choice in side.choices:
            menu.addAction(choice, partial(self.cells.setData, index, choice))
        menu.popup(view.viewport().mapToGlobal(view.visualRect(index).bottomLeft()))
        return True
