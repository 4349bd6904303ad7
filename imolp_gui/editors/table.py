"""One editable table, with the keys of a spreadsheet and its last columns always in view."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QFrame,
    QMenu,
    QScrollBar,
    QWidget,
)

from imolp_gui.editors.cell_editor import TypingDelegate
from imolp_gui.editors.model import ContentModel
from imolp_gui.editors.name_editor import ENTER_KEYS
from imolp_gui.support import theme
from imolp_gui.widgets.cells import Index
from imolp_gui.widgets.grid import Grid

_Trigger = QAbstractItemView.EditTrigger
_Hint = QAbstractItemView.ScrollHint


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
    column_dragged = Signal(int, int)  # with the variable and its new width
    left_by_edge = Signal(int)  # 1 past the last row, −1 before the first

    cells: ContentModel

    def __init__(self, cells: ContentModel, name: str, tip: str) -> None:
        self.pinned: _Pinned | None = None
        super().__init__(cells, name, tip)
        self._delegate = TypingDelegate(self)
        self._tabbed_from: int | None = None
        self._side_width = self._wanted = 0
        self._fixed: dict[int, int] = {}
        self._resized: set[int] = set()  # by the user
        self.setItemDelegate(self._delegate)
        self.setEditTriggers(_Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self.setTabKeyNavigation(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # a number that is cut keeps its exponent
        self.setVerticalScrollBar(_Gutter(self))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerItem)
        self._cover = QWidget(self, autoFillBackground=True)
        self.pinned = _Pinned(self)
        self.horizontalHeader().sectionResized.connect(self._follow_drag)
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

    def side_widths(self) -> list[int]:
        return [self.width_for([side.title], side.width, 30) for side in self.cells.content.sides]

    def scroll_bar_height(self) -> int:
        return self.horizontalScrollBar().sizeHint().height() if self.horizontalScrollBar().maximum() else 0

    def set_widths(self, usual: int, beside: int) -> None:
        """Columns are about `usual` wide, but the last ones share `beside`, unless that is 0."""
        content = self.cells.content
        widths = self.side_widths()[:-1] if beside else []
        fixed = dict(enumerate((*widths, beside - sum(widths)), start=content.n)) if beside else {}
        stale, self._resized = self._resized | self._fixed.keys(), set()
        self._wanted, self._side_width, self._fixed = usual, beside, fixed
        self._fit_columns(stale)
        titles = (
            [side.title for side in content.sides]
            if content.summary
            else content.state.problem.variable_names
        )
        self.wrap_titles(titles if usual else (), usual)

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
        while (
            self.columnAt(0) < index.column()
            and across.value() < across.maximum()
            and self._is_cut(index.column())
        ):
            across.setValue(across.value() + 1)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:
            self._place_overlays()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self._place_overlays()

    def _edge(self) -> int:
        """Where the columns that scroll go out of sight."""
        return self.viewport().width() - (self._side_width if self.pinned and self.pinned.isVisible() else 0)

    def _is_cut(self, column: int) -> bool:
        return self.columnViewportPosition(column) + self.columnWidth(column) > self._edge()

    def _fit_columns(self, stale: Iterable[int] = ()) -> None:
        """Columns that do not all fit grow until a whole number of them fills the room.

        The `stale` ones go back to the usual width.
        """
        room, usual = self.viewport().width() - self._side_width, self._wanted
        crowded = usual * (self.cells.shape[1] - len(self._fixed)) > room >= usual
        width = room // (room // usual) if crowded else usual
        # A new default width is announced once for every column.
        self.horizontalHeader().sectionResized.disconnect(self._follow_drag)
        for view in self.views:
            header = view.horizontalHeader()
            if width and width != header.defaultSectionSize():
                header.setDefaultSectionSize(width)
            for column, own in (dict.fromkeys(stale, width) | self._fixed).items():
                if column < header.count():  # a table that has just lost it will be measured again
                    mode = header.ResizeMode.Fixed if column in self._fixed else header.ResizeMode.Interactive
                    header.resizeSection(column, own)
                    header.setSectionResizeMode(column, mode)
        self.horizontalHeader().sectionResized.connect(self._follow_drag)

    def _follow_drag(self, column: int, _: int, width: int) -> None:
        if column not in self._fixed:
            self._resized.add(column)
            self.column_dragged.emit(column, width)

    def _place_overlays(self) -> None:
        """A column that is cut off is covered, title and all, or its -1.06 would pass for -1."""
        if self.pinned is None:
            return
        area, header, n = self.viewport().geometry(), self.horizontalHeader(), self.cells.content.n
        height, left = header.height() + area.height(), area.right() + 1 - self._side_width
        self.pinned.horizontalHeader().setFixedHeight(header.height())
        self.pinned.setGeometry(left, header.y(), self._side_width, height)
        pins = n > 0 and header.length() > area.width() > self._side_width + self.digits_wide(6)
        self.pinned.setVisible(pins)
        edge = area.width() - (self._side_width if pins else 0)
        cut = min(self.columnAt(edge), n) if pins else self.columnAt(edge)
        start = self.columnViewportPosition(cut) if cut >= 0 else 0
        self._cover.setGeometry(area.left() + start, header.y(), edge - start, height)
        self._cover.setVisible(0 < start < edge)

    def _tab(self, step: int) -> None:
        """To the next cell that can be typed in, then the next row, then out of the table."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        rows, columns = self.cells.shape
        if self._tabbed_from is None:
            self._tabbed_from = max(column, 0)
        column += step
        while not (0 <= column < columns and self.cells.content.is_editable(column)):
            column += step
            if not 0 <= column < columns:
                row, column, self._tabbed_from = row + step, 0 if step > 0 else columns - 1, None
        if 0 <= row < rows:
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
        choices = self.cells.content.choices(index.row(), index.column()) if index.isValid() else ()
        if not choices:
            return False
        menu, view = QMenu(self), self.showing(index)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for choice in choices:
            menu.addAction(choice, partial(self.cells.setData, index, choice))
        menu.popup(view.viewport().mapToGlobal(view.visualRect(index).bottomLeft()))
        return True
