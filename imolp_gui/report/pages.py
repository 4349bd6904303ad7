"""Text, tables and pictures that flow over A4 pages. All text is drawn as it is, never as markup."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPdfWriter, QTextLayout, QTextOption

from imolp_gui.plots.bars import BarTable
from imolp_gui.plots.poster import Poster, pixel_font
from imolp_gui.plots.styles import Colours, Hue
from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.base.phrases import Numbers
from solver.figures.figure import Figure, brief
from solver.reporting.bars import Bars

RESOLUTION = 96

_MARGIN = 60
_TEXT_PIXELS, _TABLE_PIXELS = 12, 11
_PADDING, _INDENT = 5, 12
_PICTURE_HEIGHT, _PICTURE_GAP = 312, 16
# A longer cell could be taller than a page.
_LONGEST_CELL = 400


class Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, cancel: CancelToken) -> None:
        self._writer, self._painter, self._cancel = writer, painter, cancel
        self._colours = Colours.on_paper()
        self._area = QRectF(0, 0, writer.width(), writer.height()).adjusted(
            _MARGIN, _MARGIN, -_MARGIN, -_MARGIN
        )
        self._y, self._number = self._area.top(), 1
        self._heading = ""
        self._sign_page()

    def heading(self, text: str) -> None:
        """It is drawn with whatever follows, so that it neither stands alone nor ends a page."""
        self._heading = text

    @property
    def room(self) -> float:
        """The height that is left on this page."""
        return self._area.bottom() - self._y

    def new_page(self) -> None:
        self._writer.newPage()
        self._y, self._number = self._area.top(), self._number + 1
        self._sign_page()

    def bars(self, bars: Bars, numbers: Numbers, hue: Hue) -> None:
        table = BarTable(bars, numbers, pixel_font(_TABLE_PIXELS), hue)
        self._make_room(table.height)
        area = QRectF(self._area.left(), self._y, self._area.width(), table.height).adjusted(_INDENT, 0, 0, 0)
        table.paint(self._painter, area, self._colours)
        self._y += table.height + _TEXT_PIXELS / 2

    def picture(self, figure: Figure, height: float) -> None:
        self._make_room(height)
        self._paint_figure(figure, 0, self._area.width(), height)
        self._y += height

    def footnote(self, text: str) -> None:
        """It stands in the margin below the text, beside the page's number."""
        width = self._area.width() - 110
        self._painter.setFont(pixel_font(9))
        self._painter.setPen(self._colours.colour("grey"))
        foot = QRectF(self._area.left(), self._area.bottom() + _MARGIN / 6, width, _MARGIN * 2 / 3)
        self._painter.drawText(foot, Qt.TextFlag.TextWordWrap, text)

    def paragraph(self, text: str, pixels: int = _TEXT_PIXELS, *, bold: bool = False) -> None:
        font = pixel_font(pixels, bold=bold)
        for line in _wrap(text, font, self._area.width()):
            self._make_room(1.35 * pixels)
            self._write([line], font, self._area.left(), self._area.width())
            self._y += 1.35 * pixels
        self._y += 0.5 * pixels

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> None:
        """The header repeats on each page. Numeric columns are aligned right."""
        rows = [[brief(cell, _LONGEST_CELL) for cell in row] for row in rows]
        widths = self._column_widths([header, *rows])
        head = _WrappedRow(header, widths, pixel_font(_TABLE_PIXELS, bold=True))
        for place, cells in enumerate(rows):
            row = _WrappedRow(cells, widths, pixel_font(_TABLE_PIXELS))
            if self._make_room(row.height + (0 if place else head.height + row.height)) or not place:
                self._paint_row(head, widths, numeric, rule=0.9)
            self._paint_row(row, widths, numeric, rule=0.2)
        self._y += _TEXT_PIXELS

    def pictures(self, figures: Sequence[Figure]) -> None:
        width = (self._area.width() - _PICTURE_GAP) / 2
        for first in range(0, len(figures), 2):
            self._make_room(_PICTURE_HEIGHT)
            for column, figure in enumerate(figures[first : first + 2]):
                self._paint_figure(figure, column * (width + _PICTURE_GAP), width, _PICTURE_HEIGHT)
            self._y += _PICTURE_HEIGHT + _PICTURE_GAP

    def _paint_figure(self, figure: Figure, indent: float, width: float, height: float) -> None:
        rect = QRectF(self._area.left() + indent, self._y, width, height)
        Poster(figure, self._colours, font_pixels=10).paint(self._painter, rect)

    def _make_room(self, height: float) -> bool:
        """Whether that took a new page."""
        self._cancel.check()
        heading, self._heading = self._heading, ""
        turns = self._y + height + 4 * _TEXT_PIXELS * bool(heading) > self._area.bottom()
        if turns:
            self.new_page()
        if heading:
            self._y += 0 if turns else _TEXT_PIXELS / 2
            self.paragraph(heading, _TEXT_PIXELS + 2, bold=True)
        return turns

    def _sign_page(self) -> None:
        self._painter.setFont(pixel_font(10))
        self._painter.setPen(self._colours.colour("grey"))
        foot = QRectF(self._area.left(), self._area.bottom() + _MARGIN / 3, self._area.width(), _MARGIN / 2)
        self._painter.drawText(foot, Qt.AlignmentFlag.AlignRight, f"IMOLP report, page {self._number}")

    def _column_widths(self, rows: Sequence[Sequence[str]]) -> Floats:
        """What each column wants, with the widest cut back to one width until the table fits."""
        metrics = QFontMetricsF(pixel_font(_TABLE_PIXELS, bold=True))
        wanted = np.array([[metrics.horizontalAdvance(cell) for cell in row] for row in rows]).max(axis=0)
        wanted += 2 * _PADDING + 1
        ordered = np.sort(wanted)
        caps = (self._area.width() - np.cumsum(ordered) + ordered) / np.arange(len(wanted), 0, -1)
        return np.minimum(wanted, caps.max())

    def _paint_row(self, row: _WrappedRow, widths: Floats, numeric: Sequence[bool], rule: float) -> None:
        left, top = self._area.left(), self._y
        self._y += _PADDING / 2
        for lines, width, right in zip(row.cells, widths, numeric, strict=True):
            self._write(lines, row.font, left + _PADDING, width - 2 * _PADDING, right=right)
            left += width
        self._y = top + row.height
        self._painter.setPen(self._colours.colour("grey", rule))
        self._painter.drawLine(QLineF(self._area.left(), self._y, left, self._y))

    def _write(
        self, lines: Sequence[str], font: QFont, left: float, width: float, right: bool = False
    ) -> None:
        self._painter.setFont(font)
        self._painter.setPen(self._colours.text)
        align = Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft
        for number, line in enumerate(lines):
            rect = QRectF(left, self._y + 1.3 * font.pixelSize() * number, width, 2 * font.pixelSize())
            self._painter.drawText(rect, align | Qt.TextFlag.TextDontClip, line)


class _WrappedRow:
    def __init__(self, cells: Sequence[str], widths: Floats, font: QFont) -> None:
        self.font = font
        self.cells = [
            _wrap(cell, font, width - 2 * _PADDING) for cell, width in zip(cells, widths, strict=True)
        ]
        self.height = 1.3 * font.pixelSize() * max(map(len, self.cells)) + _PADDING


def _wrap(text: str, font: QFont, width: float) -> list[str]:
    text = " ".join(text.split())
    layout, option = QTextLayout(text, font), QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout.setTextOption(option)
    # Qt counts in UTF-16 units.
    units, lines = text.encode("utf-16-le", "replace"), []
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        start = 2 * line.textStart()
        lines.append(units[start : start + 2 * line.textLength()].decode("utf-16-le", "replace").rstrip())
    layout.endLayout()
    return lines
