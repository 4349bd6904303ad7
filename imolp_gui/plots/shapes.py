"""Painting one mark, given in pixels."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from imolp_gui.plots.styles import STYLES, Colours, Style, ramp
from solver.base.arrays import Flags, Floats
from solver.figures.figure import Mark
from solver.figures.planar import clip_lines, clip_polygon, clip_to_box

_HATCH_SPACING = 11
_HEAD_LENGTH = 8.5
_DIAMOND = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
# Above this many, lines are merged where they share pixels, and dots are thinned.
_CROWD = 200


def paint_mark(painter: QPainter, mark: Mark, pixels: Floats, bounds: Floats, colours: Colours) -> None:
    """Only the part within the box `bounds` is handed to Qt, which is slow on shapes far larger than it."""
    style = STYLES[mark.role]
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if mark.shape == "dots" or len(pixels) == 1:
        _paint_dots(painter, pixels, bounds, style, mark.shades, colours)
    elif mark.shape in ("arrow", "heading"):
        _paint_arrow(painter, pixels, bounds, style, colours)
    elif mark.shape == "lines" or len(pixels) == 2:
        pen = colours.pen(style)
        pen.setWidthF(style.width if mark.shape == "lines" else style.flat_width)
        _paint_lines(painter, pixels, bounds, pen, mark.shades)
    else:
        _paint_area(painter, clip_polygon(pixels, bounds), style, colours)


def line_ends(mark: Mark, pixels: Floats) -> Floats:
    """The mark as segments, (count, 2, 2): an area's outline, and a dot as a segment of no length."""
    if mark.shape in ("area", "bar"):
        return np.stack([pixels, np.roll(pixels, 1, axis=0)], axis=1)
    return (np.repeat(pixels, 2, axis=0) if mark.shape == "dots" else pixels).reshape(-1, 2, 2)


def _polygon(pixels: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in pixels.tolist()])


def _distinct(pixels: Floats, grain: float) -> Flags:
    """Which points of a path lie in another cell of that size than the point before."""
    cells = np.round(pixels / grain)
    return np.append(True, (cells[1:] != cells[:-1]).any(axis=1))


def _paint_lines(painter: QPainter, pixels: Floats, bounds: Floats, pen: QPen, shades: Floats | None) -> None:
    ends, kept = clip_to_box(pixels.reshape(-1, 2, 2), bounds)
    shades = None if shades is None else shades[kept]
    if len(ends) > _CROWD:
        joined = np.append(False, np.abs(ends[1:, 0] - ends[:-1, 1]).max(axis=1) < 0.5)
        firsts = np.flatnonzero(~joined | _distinct(ends[:, 0], 4.0))
        ends = np.stack([ends[firsts, 0], ends[np.append(firsts[1:], len(ends)) - 1, 1]], axis=1)
        shades = None if shades is None else shades[firsts]
    lines = [QLineF(*line) for line in ends.reshape(-1, 4).tolist()]
    if shades is None:
        painter.setPen(pen)
        painter.drawLines(lines)
        return
    for line, shade in zip(lines, shades, strict=True):
        pen.setColor(ramp(shade))
        painter.setPen(pen)
        painter.drawLine(line)


def _paint_dots(
    painter: QPainter, pixels: Floats, bounds: Floats, style: Style, shades: Floats | None, colours: Colours
) -> None:
    shown = ((bounds[0] <= pixels) & (pixels <= bounds[1])).all(axis=1)
    if len(pixels) > _CROWD:
        shown &= _distinct(pixels, 2 * style.radius)
    rim = colours.background if shades is None else colours.text
    painter.setPen(
        QPen(rim, 1) if style.opacity == style.tint == 1 and style.radius > 3 else Qt.PenStyle.NoPen
    )
    for i in np.flatnonzero(shown):
        painter.setBrush(colours.of_style(style) if shades is None else ramp(shades[i]))
        if style.diamond:
            painter.drawPolygon(_polygon(pixels[i] + style.radius * _DIAMOND))
        else:
            painter.drawEllipse(QPointF(*pixels[i]), style.radius, style.radius)


def _paint_arrow(painter: QPainter, pixels: Floats, bounds: Floats, style: Style, colours: Colours) -> None:
    tail, tip = pixels
    length = float(np.hypot(*(tip - tail)))
    if length < 2:
        _paint_dots(painter, pixels[1:], bounds, style, None, colours)
        return
    back = (tail - tip) * (min(_HEAD_LENGTH, 0.7 * length) / length)
    _paint_lines(painter, np.array([tail, tip + back]), bounds, colours.pen(style), None)
    if ((bounds[0] <= tip) & (tip <= bounds[1])).all():
        barb = 0.42 * back[::-1] * [1, -1]
        _fill(painter, np.array([tip, tip + back + barb, tip + back - barb]), colours.of_style(style))


def _fill(painter: QPainter, polygon: Floats, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(_polygon(polygon))


def _paint_area(painter: QPainter, polygon: Floats, style: Style, colours: Colours) -> None:
    if len(polygon) < 3:
        return
    polygon = polygon[_distinct(polygon, 3.0 if len(polygon) > _CROWD else 0.01)]
    painter.setPen(colours.pen(style) if style.outline else Qt.PenStyle.NoPen)
    painter.setBrush(colours.of_style(style, style.fill))
    painter.drawPolygon(_polygon(polygon))
    if style.hatched and len(polygon) > 2:
        # Drawn as lines, since a pattern brush turns into a bitmap in SVG and PDF.
        sums, (left, right) = polygon.sum(axis=1), (polygon[:, 0].min(), polygon[:, 0].max())
        levels = _HATCH_SPACING * np.arange(np.ceil(sums.min() / _HATCH_SPACING), sums.max() / _HATCH_SPACING)
        lines = np.stack(
            [np.column_stack([np.full_like(levels, x), levels - x]) for x in (left, right)], axis=1
        )
        painter.setPen(QPen(colours.colour(style.hue, 0.35), 1))
        painter.drawLines([QLineF(*line) for line in clip_lines(lines, polygon)[0].reshape(-1, 4).tolist()])
