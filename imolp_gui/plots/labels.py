"""Placing labels so that they neither overlap nor leave the view, and hide as little as they can."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF

from imolp_gui.plots.frame import Frame
from imolp_gui.plots.styles import STYLES, Hue
from solver.arrays import Floats
from solver.geometry.figure import Figure, Mark
from solver.geometry.planar import box_corners, clip_lines

_GAP = 4.0
_SHORT_LINE = 40
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_AROUND = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_ALONG = np.array([0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92])
_SAMPLE_PIXELS = 5.0
_MOST_SAMPLES = 1500
_FIRST_PLACED = ("changed", "objective", "distance", "plan", "plan_after", "violated", "binding", "map")
_HARMS = {"distance": 4.0, "faint": 0.3, "axis": 0.08, "constraint": 0.08}


@dataclass(frozen=True)
class Label:
    text: str
    rect: QRectF
    hue: Hue


def place_labels(
    figure: Figure, placed: Sequence[Floats], frame: Frame, metrics: QFontMetricsF
) -> list[Label]:
    """`placed` are the marks in pixels. A label with no free place is left out: hovering still shows it."""
    labels = _axis_labels(figure, frame, metrics)
    taken = [np.array(label.rect.getCoords()) for label in labels]
    for mark, pixels in zip(figure.marks, placed, strict=True):
        if mark.role in ("plan", "plan_after"):
            taken.append(np.append(pixels[0] - _GAP, pixels[0] + _GAP))
    ink = _ink(figure.marks, placed, frame)
    rank = {role: place for place, role in enumerate(_FIRST_PLACED)}
    labelled = [(mark, pixels) for mark, pixels in zip(figure.marks, placed, strict=True) if mark.label]
    for mark, pixels in sorted(labelled, key=lambda entry: rank.get(entry[0].role, len(rank))):
        half = np.array([metrics.horizontalAdvance(mark.label) + 3, metrics.height() - 3]) / 2
        anchors, sides, costs = _candidates(mark, pixels, frame)
        # The centre at which the label's edge clears the anchor in that direction.
        centres = anchors + sides * (half / np.maximum(np.abs(sides), 1e-9)).min(axis=1, keepdims=True)
        centres[:, 0] = centres[:, 0].clip(half[0] + 0.01, frame.size[0] - half[0] - 0.01)
        low, high = centres - half, centres + half
        free = ((low >= 0) & (high <= frame.size)).all(axis=1)
        if taken:
            others = np.array(taken)
            free &= ~((low[:, None] < others[:, 2:]) & (high[:, None] > others[:, :2])).all(axis=2).any(
                axis=1
            )
        if free.any():
            hidden = (np.abs(ink[:, 0] - centres[:, :1]) < half[0]) & (
                np.abs(ink[:, 1] - centres[:, 1:]) < half[1]
            )
            best = np.where(free, costs + hidden @ ink[:, 2], np.inf).argmin()
            taken.append(np.append(low[best], high[best]))
            hue = "text" if mark.shape == "bar" or mark.role == "map" else STYLES[mark.role].hue
            labels.append(Label(mark.label, QRectF(*low[best], *(2 * half)), hue))
    return labels


def _axis_labels(figure: Figure, frame: Frame, metrics: QFontMetricsF) -> list[Label]:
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
            labels.append(Label(text, rect, "grey"))
    return labels


def _candidates(mark: Mark, pixels: Floats, frame: Frame) -> tuple[Floats, Floats, Floats]:
    """Points beside the mark, the directions in which a label would extend from them, and how bad each is."""
    style, view = STYLES[mark.role], box_corners(np.array([[0.0, 0.0], frame.size]))
    nowhere = np.zeros((0, 2)), np.zeros((0, 2)), np.zeros(0)
    if mark.shape == "bar":
        if not frame.rect.contains(*pixels[1:3].mean(axis=0)):
            return nowhere
        outwards = np.array([[1.0, 0.0], [-1.0, 0.0]]) * (1 if pixels[1, 0] >= pixels[0, 0] else -1)
        return pixels[1:3].mean(axis=0) + _GAP * outwards, outwards, np.array([0.0, 100.0])
    ends = clip_lines(pixels[[0, -1]][None], view)[0]
    if not len(ends) or (mark.role in ("faint", "generator") and not frame.rect.contains(*pixels[-1])):
        return nowhere
    start, end = ends[0]
    length = np.hypot(*(end - start))
    forwards = (end - start) / length if length > 1 else np.array([0.7, -0.7])
    if mark.shape == "lines" and length > _SHORT_LINE:
        sides = np.repeat(np.outer([1, -1], forwards[::-1] * [-1, 1]), len(_ALONG), axis=0)
        anchors = start + np.tile(_ALONG, 2)[:, None] * (end - start) + sides * (_GAP + style.width / 2)
        return anchors, sides, np.tile(np.arange(len(_ALONG)), 2) * 0.4 + np.repeat([0, 1], len(_ALONG))
    sides, gaps = np.tile(_AROUND, (2, 1)), np.repeat([_GAP, 3.5 * _GAP], len(_AROUND))
    centre, reach = end, gaps + style.radius * (mark.shape == "dots")
    if mark.shape == "lines":
        centre, reach = (start + end) / 2, gaps + np.abs(sides @ forwards) * length / 2
        forwards = forwards[::-1] * [-1, 1]
    return centre + sides * reach[:, None], sides, 1 - sides @ forwards + gaps / 4


def _ink(marks: Sequence[Mark], placed: Sequence[Floats], frame: Frame) -> Floats:
    """Points along what is drawn, as x, y and the harm in hiding each."""
    lines, harms = [np.zeros((0, 2, 2))], [np.zeros(0)]
    for mark, pixels in zip(marks, placed, strict=True):
        if mark.shape in ("area", "bar"):
            ends, harm = np.stack([pixels, np.roll(pixels, 1, axis=0)], axis=1), 0.25
        else:
            ends = (np.repeat(pixels, 2, axis=0) if mark.shape == "dots" else pixels).reshape(-1, 2, 2)
            harm = _HARMS.get(mark.role, 1.0)
        lines.append(ends)
        harms.append(np.full(len(ends), harm))
    ends, kept = clip_lines(np.concatenate(lines), box_corners(np.array([[0.0, 0.0], frame.size])))
    steps = ends[:, 1] - ends[:, 0]
    counts = (np.hypot(*steps.T) / _SAMPLE_PIXELS).astype(int) + 1
    line = np.repeat(np.arange(len(ends)), counts)
    shares = (np.cumsum(counts)[line] - np.arange(len(line))) / counts[line]
    samples = np.column_stack(
        [ends[line, 0] + shares[:, None] * steps[line], np.concatenate(harms)[kept][line]]
    )
    return samples[:: len(samples) // _MOST_SAMPLES + 1]
