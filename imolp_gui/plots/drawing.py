"""A figure laid out in a frame, ready to paint on a screen, an image, an SVG file or a PDF page."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen

from imolp_gui.plots.frame import Frame
from imolp_gui.plots.labels import place_labels
from imolp_gui.plots.shapes import line_ends, paint_mark
from imolp_gui.plots.styles import Colours
from solver.base.arrays import Floats
from solver.figures.figure import Figure, Mark
from solver.figures.planar import clip_polygon, contains, nearest_on_lines

_HOVER_PIXELS = 6
_MOST_HOVER_LINES = 4


class Drawing:
    """`bleed` is how far beyond the frame shapes are painted, for a painter that clips."""

    def __init__(self, figure: Figure, frame: Frame, font: QFont, bleed: float = 0.0) -> None:
        self.figure, self.frame, self._font = figure, frame, font
        self._placed = [frame.place(mark) for mark in figure.marks]
        self._bounds = frame.bounds + np.array([[-bleed], [bleed]])
        self.labels = place_labels(figure, self._placed, frame, QFontMetricsF(font))

    def paint(self, painter: QPainter, colours: Colours) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for mark, pixels in zip(self.figure.marks, self._placed, strict=True):
            paint_mark(painter, mark, pixels, self._bounds, colours)
        painter.setFont(self._font)
        backing = colours.background.toRgb()
        backing.setAlphaF(0.7)
        for label in self.labels:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(backing)
            painter.drawRoundedRect(label.rect, 3, 3)
            if label.leader is not None:
                painter.setPen(QPen(colours.colour(label.hue, 0.7), 0.8))
                painter.drawLine(label.leader)
            painter.setPen(colours.colour(label.hue))
            painter.drawText(label.rect, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, label.text)

    def hover_text(self, spot: Floats) -> str:
        """What lies at that pixel: the dots near it, or else the lines, or else the topmost area."""
        dots: list[str] = []
        lines: list[str] = []
        areas: list[str] = []
        for mark, pixels in zip(self.figure.marks[::-1], self._placed[::-1], strict=True):
            if not mark.hover:
                continue
            if mark.shape in ("area", "bar") and len(pixels) > 2:
                visible = clip_polygon(pixels, self._bounds)
                areas += [_text(mark, 0)] if len(visible) > 2 and contains(visible, spot) else []
                continue
            gaps = np.hypot(*(nearest_on_lines(line_ends(mark, pixels), spot) - spot).T)
            if gaps.min() <= _HOVER_PIXELS:
                (dots if mark.shape == "dots" else lines).append(_text(mark, int(gaps.argmin())))
        return "\n".join(list(dict.fromkeys(dots or lines or areas[:1]))[:_MOST_HOVER_LINES])


def _text(mark: Mark, part: int) -> str:
    return mark.hover if isinstance(mark.hover, str) else mark.hover[part]
