"""Painting a table with bars, on the screen or on paper."""

from __future__ import annotations

import math

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from imolp_gui.plots.styles import Colours, Hue
from solver.base.phrases import Numbers
from solver.reporting.bars import Bars, Row

_GAP = 12.0
_SHORTEST_BAR, _LONGEST_BAR = 36.0, 220.0
_THINNEST = 2.0


class BarTable:
    """When room is short, the optional columns give way first, and then the names."""

    def __init__(self, bars: Bars, numbers: Numbers, font: QFont, hue: Hue = "blue") -> None:
        self._bars, self._font, self._hue, self._metrics = bars, font, hue, QFontMetricsF(font)
        self.lines = [bars.header, *bars.texts(numbers)]
        self._wanted = [
            max(map(self._metrics.horizontalAdvance, cells)) + _GAP for cells in zip(*self.lines, strict=True)
        ]
        self.line_height = math.ceil(self._metrics.height()) + 2
        self.height = self.line_height * len(self.lines)
        ends = [end for row in bars.rows for end in (*(row.bar or ()), row.outline) if end is not None]
        finite = [0.0, *filter(math.isfinite, ends)]
        self._span, self._has_bars = bars.span or (min(finite), max(finite)), bool(ends)

    def paint(self, painter: QPainter, area: QRectF, colours: Colours) -> None:
        crowded = sum(self._wanted) + _SHORTEST_BAR > area.width()
        shown = [i for i in range(len(self._wanted)) if not (crowded and i in self._bars.optional)]
        numbers = [self._wanted[i] for i in shown[1:]]
        spare = area.width() - sum(numbers)
        names = max(min(self._wanted[0], spare - (_SHORTEST_BAR if self._has_bars else 0)), 4 * _GAP)
        widths, room = [names, *numbers], min(spare - names - _GAP / 2, _LONGEST_BAR)
        painter.save()
        painter.setFont(self._font)
        for number, cells in enumerate(self.lines):
            left, top = area.left(), area.top() + number * self.line_height
            painter.setPen(colours.text if number else colours.colour("grey"))
            for place, width in zip(shown, widths, strict=True):
                side = Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
                text = self._metrics.elidedText(cells[place], Qt.TextElideMode.ElideRight, width)
                cell = QRectF(left, top, width, self.line_height)
                painter.drawText(cell, side | Qt.AlignmentFlag.AlignVCenter, text)
                left += width
            if number and room > _GAP and self._span[1] > self._span[0]:
                lane = QRectF(left + _GAP / 2, top + 4, room - 1, self.line_height - 8)
                self._paint_bar(painter, self._bars.rows[number - 1], lane, colours)
        painter.restore()

    def _paint_bar(self, painter: QPainter, row: Row, lane: QRectF, colours: Colours) -> None:
        low, high = self._span

        def between(*ends: float) -> QRectF:
            start, end = (lane.width() * (min(max(e, low), high) - low) / (high - low) for e in sorted(ends))
            return QRectF(lane.left() + start, lane.top(), max(end - start, _THINNEST), lane.height())

        if self._bars.span is not None:
            painter.fillRect(lane, colours.colour("grey", 0.15))
        if row.outline:
            painter.setPen(colours.colour(self._hue))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(between(0.0, row.outline).adjusted(0.5, 0.5, -0.5, -0.5))
        if row.bar is not None and any(row.bar):
            painter.fillRect(between(*row.bar), colours.colour(self._hue))
        if low < 0:
            zero = between(0.0, 0.0).left()
            painter.setPen(colours.colour("grey"))
            painter.drawLine(QLineF(zero, lane.top() - 4, zero, lane.bottom() + 4))
