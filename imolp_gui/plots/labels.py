"""Placing labels clear of arrows, dots and each other, in view, and hiding as little else as they can."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF

from imolp_gui.plots.frame import Frame
from imolp_gui.plots.shapes import line_ends
from imolp_gui.plots.styles import STYLES, Hue
from solver.base.arrays import Flags, Floats
from solver.figures.figure import Figure, Mark
from solver.figures.planar import clip_to_box

_GAP = 4.0
_SHORT_LINE = 40
# The room that a label leaves to arrows, dots and other labels.
_CLEARANCE = 2.0
# The places tried for a label: rings around a point, or some shares of the way along a line on each hand.
_RINGS = (_GAP, 2.25 * _GAP, 3.5 * _GAP, 6 * _GAP, 9 * _GAP)
_ANGLES = np.tile(np.linspace(0, 2 * np.pi, 16, endpoint=False), len(_RINGS))
_AROUND, _AROUND_GAPS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), np.repeat(_RINGS, 16)
_ALONG = np.tile([0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92], 2)[:, None]
_HANDS = np.repeat([1.0, -1.0], 7)[:, None]
_ALONG_COSTS = 4 * np.abs(_ALONG[:, 0] - 0.5) + (_HANDS[:, 0] < 0)
_AWAY_COST = 6.0
# A label that is further than this from its mark gets a thin line to it.
_FAR = 4 * _GAP
_ARROWHEAD_RADIUS = 2.0
_CELL = 4.0
_FIRST_PLACED = ("changed", "objective", "distance", "plan", "plan_after", "violated", "binding", "map")
_HARMS = {"distance": 4.0, "faint": 0.3, "axis": 0.08, "constraint": 0.08}


@dataclass(frozen=True)
class PlotLabel:
    text: str
    rect: QRectF
    hue: Hue
    leader: QLineF | None = None


class _Places(NamedTuple):
    """Points on a mark, the directions in which a label would lie from them, how far, and how bad each is."""

    roots: Floats
    sides: Floats
    gaps: Floats
    costs: Floats


def place_labels(
    figure: Figure, placed: Sequence[Floats], frame: Frame, metrics: QFontMetricsF
) -> list[PlotLabel]:
    """`placed` are the marks in pixels. A label with no free place is left out: hovering still shows it."""
    labels = _axis_labels(figure, frame, metrics)
    marks = list(zip(figure.marks, placed, strict=True))
    taken = np.array([label.rect.getCoords() for label in labels]).reshape(-1, 4)
    obstacles, ink = _Obstacles(marks), _Ink(marks, frame)
    rank = {role: place for place, role in enumerate(_FIRST_PLACED)}
    for mark, pixels in sorted(marks, key=lambda entry: rank.get(entry[0].role, len(rank))):
        if not mark.label or (places := _places(mark, pixels, frame)) is None:
            continue
        half = np.array([metrics.horizontalAdvance(mark.label) + 3, metrics.height() - 3]) / 2
        roots, sides, gaps, costs = places
        anchors = roots + sides * gaps[:, None]
        # How far the centre must lie from the anchor for the label to clear a whole line, or just a point.
        reach = np.abs(sides) @ half if mark.shape == "lines" else (half / (np.abs(sides) + 1e-9)).min(axis=1)
        centres = anchors + sides * reach[:, None]
        centres[:, 0] = np.minimum(np.maximum(centres[:, 0], half[0] + 0.01), frame.size[0] - half[0] - 0.01)
        boxes = np.hstack([centres - half, centres + half])
        # The values of neighbouring bars stand in rows, so they may touch.
        left, top, right, bottom = (boxes if mark.shape == "bar" else _padded(boxes)).T[:, :, None]
        clash = (left < taken[:, 2]) & (top < taken[:, 3]) & (right > taken[:, 0]) & (bottom > taken[:, 1])
        in_view = (boxes[:, :2] >= 0).all(axis=1) & (boxes[:, 3] <= frame.size[1])
        free = np.flatnonzero(in_view & ~(clash.any(axis=1) | obstacles.touch(boxes)))
        for best in free[np.argsort(costs[free] + ink.under(boxes[free]), kind="stable")]:
            box, root = boxes[best], roots[best]
            leader = np.array([[root, root.clip(box[:2], box[2:])]])
            if far := math.dist(*leader[0]) > _FAR:
                if _cross(taken, leader).any():
                    continue
                obstacles.lines = np.vstack([obstacles.lines, leader])
            taken = np.vstack([taken, box])
            hue = "text" if mark.shape == "bar" or mark.role == "map" else STYLES[mark.role].hue
            rect = QRectF(*box[:2], *(2 * half))
            labels.append(PlotLabel(mark.label, rect, hue, QLineF(*leader.ravel()) if far else None))
            break
    return labels


def _axis_labels(figure: Figure, frame: Frame, metrics: QFontMetricsF) -> list[PlotLabel]:
    """The axes' names lie in the corners of the plot, which leaves it more room than margins would."""
    labels, (width, height) = [], frame.size
    for axis, name in enumerate(figure.axes):
        if name and height > 2 * metrics.height() + 4:
            text = metrics.elidedText(
                ("{} →", "↑ {}")[axis].format(name), Qt.TextElideMode.ElideMiddle, width - 10
            )
            rect = QRectF(3, 1, metrics.horizontalAdvance(text) + 3, metrics.height())
            if axis == 0:
                rect.moveTo(width - rect.width() - 2, height - rect.height() - 1)
            labels.append(PlotLabel(text, rect, "grey"))
    return labels


def _places(mark: Mark, pixels: Floats, frame: Frame) -> _Places | None:
    """None if the mark is out of view."""
    style = STYLES[mark.role]
    if mark.shape == "bar":
        if not frame.rect.contains(*(end := pixels[1:3].mean(axis=0))):
            return None
        outwards = np.array([[1.0, 0.0], [-1.0, 0.0]]) * (1 if pixels[1, 0] >= pixels[0, 0] else -1)
        return _Places(np.array([end, end]), outwards, np.full(2, _GAP), np.array([0.0, 100.0]))
    ends = clip_to_box(pixels[[0, -1]][None], frame.bounds)[0]
    if not len(ends) or (mark.role in ("faint", "generator") and not frame.rect.contains(*pixels[-1])):
        return None
    start, end = ends[0]
    length = np.hypot(*(end - start))
    forwards = (end - start) / length if length > 1 else np.array([0.7, -0.7])
    across = forwards[::-1] * [-1, 1]
    if mark.shape == "lines" and length > _SHORT_LINE:
        sides = _HANDS * across
        roots = start + _ALONG * (end - start) + sides * style.width / 2
        # Only where there is no room right beside it, the rings around its middle are tried.
        return _Places(
            np.vstack([roots, np.broadcast_to((start + end) / 2, _AROUND.shape)]),
            np.vstack([sides, _AROUND]),
            np.append(np.full(len(sides), _GAP), _AROUND_GAPS),
            np.append(_ALONG_COSTS, _AWAY_COST + _AROUND_GAPS / 4),
        )
    sides, gaps = _AROUND, _AROUND_GAPS
    if mark.shape == "lines":
        roots = (start + end) / 2 + np.outer(sides @ forwards, end - start) / 2
        return _Places(roots, sides, gaps, 1 - sides @ across + gaps / 4)
    roots = end + sides * style.radius * (mark.shape == "dots")
    return _Places(roots, sides, gaps, 1 - sides @ forwards + gaps / 4)


class _Obstacles:
    """The arrows and the solid dots. A lattice and the pale bands are only a ground for labels."""

    def __init__(self, marks: Sequence[tuple[Mark, Floats]]) -> None:
        lines, dots = [np.zeros((0, 2, 2))], [np.zeros((0, 3))]
        for mark, pixels in marks:
            style = STYLES[mark.role]
            if mark.shape in ("arrow", "heading"):
                lines.append(pixels[None])
                dots.append(np.array([[*pixels[1], _ARROWHEAD_RADIUS]]))
            elif mark.shape == "dots" and mark.role != "lattice" and style.tint == 1:
                dots.append(np.column_stack([pixels, np.full(len(pixels), style.radius)]))
        self.lines, self._dots = np.concatenate(lines), np.concatenate(dots)

    def touch(self, boxes: Floats) -> Flags:
        """Which boxes come too near to any of them."""
        centres, radii = self._dots[:, :2], self._dots[:, 2]
        apart = centres.clip(boxes[:, None, :2], boxes[:, None, 2:]) - centres
        on_dot = np.hypot(apart[..., 0], apart[..., 1]) < radii + _CLEARANCE
        return on_dot.any(axis=1) | _cross(_padded(boxes), self.lines).any(axis=1)


def _padded(boxes: Floats) -> Floats:
    return boxes + _CLEARANCE * np.array([-1, -1, 1, 1])


def _cross(boxes: Floats, lines: Floats) -> Flags:
    """Which segments meet each box. One misses if it lies wholly beside it, or its line passes by."""
    left, top, right, bottom = boxes.T[:, :, None]
    (x, y), (dx, dy) = (lines[:, 0] + lines[:, 1]).T / 2, (lines[:, 1] - lines[:, 0]).T / 2
    x, y, width, height = (
        x - (left + right) / 2,
        y - (top + bottom) / 2,
        (right - left) / 2,
        (bottom - top) / 2,
    )
    beside = (abs(x) > width + abs(dx)) | (abs(y) > height + abs(dy))
    return ~(beside | (abs(x * dy - y * dx) > width * abs(dy) + height * abs(dx)))


class _Ink:
    """How much of the drawing a box would hide, from a summed-area table of points along its lines."""

    def __init__(self, marks: Sequence[tuple[Mark, Floats]], frame: Frame) -> None:
        lines = [line_ends(mark, pixels) for mark, pixels in marks]
        harms = [0.25 if mark.shape == "area" else _HARMS.get(mark.role, 1.0) for mark, _ in marks]
        ends, kept = clip_to_box(np.concatenate([np.zeros((0, 2, 2)), *lines]), frame.bounds)
        ends = ends.clip(0.0, frame.size)  # very distant ends leave round-off
        steps = ends[:, 1] - ends[:, 0]
        counts = (np.hypot(*steps.T) / _CELL).astype(int) + 1
        line = np.repeat(np.arange(len(ends)), counts)
        shares = (np.cumsum(counts)[line] - np.arange(len(line))) / counts[line]
        columns, rows = ((ends[line, 0] + shares[:, None] * steps[line]) / _CELL).astype(int).T + 1
        width, height = (frame.size / _CELL).astype(int) + 3
        weights = np.repeat(harms, [len(own) for own in lines])[kept][line]
        cells = np.bincount(columns * height + rows, weights, width * height).reshape(width, height)
        self._sums = cells.cumsum(axis=0).cumsum(axis=1)

    def under(self, boxes: Floats) -> Floats:
        left, top, right, bottom = np.rint(boxes.T / _CELL).astype(int)
        sums = self._sums
        return sums[right, bottom] - sums[left, bottom] - sums[right, top] + sums[left, top]
