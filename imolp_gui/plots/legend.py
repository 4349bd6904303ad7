"""The key to a figure, which flows over as many lines as it needs."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from imolp_gui.plots.shapes import paint_mark
from imolp_gui.plots.styles import STYLES, Colours
from solver.figures.figure import Figure, Mark
from solver.figures.planar import path_lines

_SWATCH = 18.0
_GAP = 11.0
_BLOCK = np.array([[0, -5], [_SWATCH, -5], [_SWATCH, 5], [0, 5]])
_STROKE = np.array([[1, 0], [_SWATCH - 1, 0]])
_DOT = np.array([[_SWATCH / 2, 0]])
_RAMP_STEPS = 9


class Legend:
    def __init__(self, figure: Figure, width: float, font: QFont) -> None:
        metrics = QFontMetricsF(font)
        self._font, self.line_height = font, metrics.height() + 2
        firsts: dict[str, Mark] = {}
        for mark in figure.marks:
            if mark.legend:
                firsts.setdefault(mark.legend, mark)
        self.entries: list[tuple[Mark, QRectF]] = []
        x = y = 0.0
        for text, mark in reversed(firsts.items()):
            needed = _SWATCH + 4 + metrics.horizontalAdvance(text)
            if x and x + needed > width:
                x, y = 0.0, y + self.line_height
            self.entries.append((mark, QRectF(x, y, needed, self.line_height)))
            x += needed + _GAP
        self.height = y + self.line_height if self.entries else 0.0

    def paint(self, painter: QPainter, colours: Colours) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        for mark, rect in self.entries:
            swatch = _swatch(mark)
            corner = np.array([rect.left(), rect.center().y()])
            paint_mark(
                painter, swatch, swatch.points + corner, corner + np.array([[-1, -9], [30, 9]]), colours
            )
            painter.setPen(colours.text)
            flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
            painter.drawText(rect.adjusted(_SWATCH + 4, 0, 0, 0), flags, mark.legend)


def _swatch(mark: Mark) -> Mark:
    """A small mark that looks like this one."""
    if mark.shades is not None:
        strip = path_lines(np.linspace(_STROKE[0] + [2, 0], _STROKE[1] - [2, 0], _RAMP_STEPS + 1))
        return replace(mark, shape="lines", points=strip, shades=np.linspace(0, 1, _RAMP_STEPS))
    if mark.shape == "dots" or len(mark.points) == 1:
        return replace(mark, points=_DOT)
    if STYLES[mark.role].tint < 1:  # its round caps are wide
        return replace(mark, shape="lines", points=_DOT + np.array([[-3, 0], [3, 0]]))
    return replace(mark, points=_BLOCK if mark.shape in ("area", "bar") and len(mark.points) > 2 else _STROKE)
