"""Placing labels so that they neither overlap nor leave the view, and hide as little as they can."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF

from imolp_gui.plots.frame import Frame
from imolp_gui.plots.shapes import line_ends
from imolp_gui.plots.styles import STYLES, Hue
from solver.base.arrays import Floats
from solver.figures.figure import Figure, Mark
from solver.figures.planar import clip_to_box

_GAP = 4.0
_SHORT_LINE = 40
# The places tried for a label: two rings around a point, or some shares of the way along a line on each hand.
_ANGLES = np.linspace(0, 4 * np.pi, 32, endpoint=False)
_AROUND, _AROUND_GAPS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), np.repeat([_GAP, 3.5 * _GAP], 16)
_ALONG = np.tile([0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92], 2)[:, None]
_HANDS = np.repeat([1.0, -1.0], 7)[:, None]
_ALONG_COSTS = 4 * np.abs(_ALONG[:, 0] - 0.5) + (_HANDS[:, 0] < 0)
_CELL = 4.0
_FIRST_PLACED = ("changed", "objective", "distance", "plan", "plan_after", "violated", "binding", "map")
_HARMS = {"distance": 4.0, "faint": 0.3, "axis": 0.08, "constraint": 0.08}


@dataclass(frozen=True)
class PlotLabel:
    text: str
    rect: QRectF
    hue: Hue


def place_labels(
    figure: Figure, placed: Sequence[Floats], frame: Frame, metrics: QFontMetricsF
) -> list[PlotLabel]:
    """`placed` are the marks in pixels. A label with no free place is left out: hovering still shows it."""
    labels = _axis_labels(figure, frame, metrics)
    marks = list(zip(figure.marks, placed, strict=True))
    tips = [pixels[-1] for mark, pixels in marks if mark.shape in ("arrow", "heading") or "plan" in mark.role]
    taken = np.array([label.rect.getCoords() for label in labels] + [(*tip - 3, *tip + 3) for tip in tips])
    taken, ink = taken.reshape(-1, 4), _Ink(marks, frame)
    rank = {role: place for place, role in enumerate(_FIRST_PLACED)}
    for mark, pixels in sorted(marks, key=lambda entry: rank.get(entry[0].role, len(rank))):
        if not mark.label:
            continue
        half = np.array([metrics.horizontalAdvance(mark.label) + 3, metrics.height() - 3]) / 2
        anchors, sides, costs = _candidates(mark, pixels, frame)
        # How far the centre must lie from the anchor for the label to clear a whole line, or just a point.
        reach = np.abs(sides) @ half if mark.shape == "lines" else (half / (np.abs(sides) + 1e-9)).min(axis=1)
        centres = anchors + sides * reach[:, None]
        centres[:, 0] = np.minimum(np.maximum(centres[:, 0], half[0] + 0.01), frame.size[0] - half[0] - 0.01)
        boxes = np.hstack([centres - half, centres + half])
        left, top, right, bottom = boxes.T[:, :, None]
        clash = (left < taken[:, 2]) & (top < taken[:, 3]) & (right > taken[:, 0]) & (bottom > taken[:, 1])
        free = ~(clash.any(axis=1) | ((left < 0) | (top < 0) | (bottom > frame.size[1]))[:, 0])
        if free.any():
            best = boxes[free][(costs[free] + ink.under(boxes[free])).argmin()]
            taken = np.vstack([taken, best])
            hue = "text" if mark.shape == "bar" or mark.role == "map" else STYLES[mark.role].hue
            labels.append(PlotLabel(mark.label, QRectF(*best[:2], *(2 * half)), hue))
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


def _candidates(mark: Mark, pixels: Floats, frame: Frame) -> tuple[Floats, Floats, Floats]:
    """Points beside the mark, the directions in which a label would extend from them, and how bad each is."""
    style = STYLES[mark.role]
    nowhere = np.zeros((0, 2)), np.zeros((0, 2)), np.zeros(0)
    if mark.shape == "bar":
        if not frame.rect.contains(*pixels[1:3].mean(axis=0)):
            return nowhere
        outwards = np.array([[1.0, 0.0], [-1.0, 0.0]]) * (1 if pixels[1, 0] >= pixels[0, 0] else -1)
        return pixels[1:3].mean(axis=0) + _GAP * outwards, outwards, np.array([0.0, 100.0])
    ends = clip_to_box(pixels[[0, -1]][None], frame.bounds)[0]
    if not len(ends) or (mark.role in ("faint", "generator") and not frame.rect.contains(*pixels[-1])):
        return nowhere
    start, end = ends[0]
    length = np.hypot(*(end - start))
    forwards = (end - start) / length if length > 1 else np.array([0.7, -0.7])
    if mark.shape == "lines" and length > _SHORT_LINE:
        sides = _HANDS * forwards[::-1] * [-1, 1]
        anchors = start + _ALONG * (end - start) + sides * (_GAP + style.width / 2)
        return anchors, sides, _ALONG_COSTS
    sides, gaps = _AROUND, _AROUND_GAPS
    centre, reach = end, gaps + style.radius * (mark.shape == "dots")
    if mark.shape == "lines":
        centre, reach = (start + end) / 2, gaps + np.abs(sides @ forwards) * length / 2
        forwards = forwards[::-1] * [-1, 1]
    return centre + sides * reach[:, None], sides, 1 - sides @ forwards + gaps / 4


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
