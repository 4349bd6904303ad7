"""The look and manners that all tables share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QItemSelectionModel, QSize, Qt
from PySide6.QtGui import QFontMetrics, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from imolp_gui.widgets.cells import LEFT, CellDelegate, CellModel
from imolp_gui.widgets.text import described, two_lines

_NAMES_MEASURED = 60
_PADDING = 7


class _Header(QHeaderView):
    lines = 1

    def initStyleOptionForIndex(self, option: Any, section: int) -> None:
        super().initStyleOptionForIndex(option, section)
        if self.lines > 1:
            room = self.sectionSize(section) - _PADDING
            option.text = two_lines(option.text, self.fontMetrics(), room)

    def sizeHint(self) -> QSize:
        """Qt's own would measure two hundred titles at each change. A column of names is given its width."""
        return QSize(0, self.lines * self.fontMetrics().height() + _PADDING)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)  # see Grid.paintEvent


class Grid(QTableView):
    """Never measures all its cells, so its size costs nothing."""

    def __init__(self, cells: CellModel, name: str, tip: str, parent: QWidget | None = None) -> None:
        super().__init__(parent, wordWrap=False)
        self.cells = cells
        self._titles = _Header(Qt.Orientation.Horizontal, self)
        self.setHorizontalHeader(self._titles)
        self.setVerticalHeader(_Header(Qt.Orientation.Vertical, self))
        self.setModel(cells)
        self.setItemDelegate(CellDelegate(self))
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionsClickable(True)
            header.setTextElideMode(Qt.TextElideMode.ElideRight)
            header.setResizeContentsPrecision(0)
        self.unlink_headers()
        self.verticalHeader().setDefaultAlignment(LEFT)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _PADDING)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        described(self, name, tip)

    def unlink_headers(self) -> None:
        """A header that follows the selection asks about every cell of a selected row, at each paint."""
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSelectionModel(QItemSelectionModel(self.cells, header))

    def wrap_titles(self, titles: Sequence[str], width: int | None = None) -> None:
        """Give the columns' titles two lines, if any of these does not fit on one."""
        header = self._titles
        wrapped = self._widest(titles) > (width or header.defaultSectionSize()) - _PADDING
        header.lines = 1 + wrapped
        header.setTextElideMode(Qt.TextElideMode.ElideNone if wrapped else Qt.TextElideMode.ElideRight)
        self.updateGeometries()

    def _widest(self, names: Sequence[str]) -> int:
        return max(map(self.fontMetrics().horizontalAdvance, _longest(names)), default=0)

    def digits_wide(self, count: float) -> int:
        return round(self.fontMetrics().horizontalAdvance("0") * count)

    def width_for(self, names: Sequence[str], least: float, most: float) -> int:
        """Room for those names, between two widths that are counted in digits."""
        return min(
            max(self._widest(names) + self.digits_wide(2), self.digits_wide(least)), self.digits_wide(most)
        )

    def width_for_titles(self, titles: Sequence[str], least: float, most: float) -> int:
        """As `width_for`, for titles that may take two lines."""
        return self.width_for(
            [_longer_half(title, self.fontMetrics()) for title in _longest(titles)], least, most
        )

    def height_for(self, rows: int) -> int:
        frame = self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth()
        return frame + rows * self.verticalHeader().defaultSectionSize()

    def selected_blocks(self) -> list[tuple[range, range]]:
        """The rows and columns of each selected rectangle, or else of the current cell."""
        selection = self.selectionModel().selection()
        blocks = [
            (range(part.top(), part.bottom() + 1), range(part.left(), part.right() + 1))
            for part in map(selection.at, range(selection.count()))
        ]
        row, column = self.currentIndex().row(), self.currentIndex().column()
        return blocks or ([(range(row, row + 1), range(column, column + 1))] if row >= 0 else [])

    def selected_lines(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that the selection touches."""
        blocks = self.selected_blocks()
        return sorted({r for rows, _ in blocks for r in rows}), sorted({c for _, cs in blocks for c in cs})

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entered from Python, the whole paint holds the GIL. Otherwise each cell would queue for it anew.
        super().paintEvent(event)


def _longest(names: Sequence[str]) -> list[str]:
    return sorted(names, key=len)[-_NAMES_MEASURED:]


def _longer_half(title: str, metrics: QFontMetrics) -> str:
    """The wider of its two lines, under the best break between words."""
    breaks = [at + 1 for at, letter in enumerate(title[:80]) if letter in " _-"]
    halves = (max(title[:at], title[at:], key=metrics.horizontalAdvance) for at in breaks)
    return min([title, *halves], key=metrics.horizontalAdvance)
