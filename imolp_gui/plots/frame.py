"""From a figure's coordinates to pixels, and the ticks of its axes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from solver.base.arrays import Floats
from solver.figures.figure import Figure, Mark

HEADING_PIXELS = 36

_MARGIN = np.array([24.0, 20.0])
_CHART_MARGIN = np.array([6.0, 16.0])
_TICK_SPACING = (62, 36)
_ROW_SPACING = 12
_LETTER_PIXELS = 6.5


@dataclass(frozen=True, eq=False)
class Frame:
    """`box` fills a rectangle of that `size`, whose pixels count from its top left corner."""

    box: Floats
    size: Floats

    @classmethod
    def fitting(cls, figure: Figure, size: Floats, equal_scales: bool, box: Floats | None = None) -> Frame:
        """The closest view of the box, by default the figure's focus with the arrows that start in it."""
        margin = np.minimum(_MARGIN if figure.rows is None else _CHART_MARGIN, size / 4)
        headings = [mark for mark in figure.marks if mark.shape == "heading" and box is None]
        wanted = figure.focus if box is None else box
        frame = cls._around(wanted, size, margin, equal_scales)
        for _ in range(4 if headings and size.min() > 3 * HEADING_PIXELS else 0):
            spots = np.vstack([wanted, *(frame._label_end(mark) for mark in headings)])
            frame = cls._around(np.array([spots.min(axis=0), spots.max(axis=0)]), size, margin, equal_scales)
        return frame

    @classmethod
    def _around(cls, box: Floats, size: Floats, margin: Floats, equal_scales: bool) -> Frame:
        pixel = (box[1] - box[0]) / (size - 2 * margin)
        flat = box[1] - box[0] <= 1e-10 * np.abs(box).max(axis=0)
        pixel = np.where(flat | equal_scales, pixel.max(), pixel)
        return cls(box.mean(axis=0) + np.outer([-0.5, 0.5], pixel * size), size)

    @cached_property
    def pixel(self) -> Floats:
        """The width and height of a pixel, in the figure's units."""
        return (self.box[1] - self.box[0]) / self.size

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, *self.size)

    @cached_property
    def bounds(self) -> Floats:
        """The rectangle as a box of pixels."""
        return np.array([[0.0, 0.0], self.size])

    def to_pixels(self, spots: Floats) -> Floats:
        return (spots - [self.box[0, 0], self.box[1, 1]]) / (self.pixel * [1, -1])

    def to_data(self, pixels: Floats) -> Floats:
        return pixels * self.pixel * [1, -1] + [self.box[0, 0], self.box[1, 1]]

    def place(self, mark: Mark) -> Floats:
        """The mark's points in pixels. A heading becomes its tail and tip."""
        pixels = self.to_pixels(mark.points)
        if mark.shape == "heading":
            direction = mark.points[1] / self.pixel * [1, -1]
            pixels[1] = pixels[0] + direction * (HEADING_PIXELS / np.hypot(*direction))
        return pixels

    def _label_end(self, heading: Mark) -> Floats:
        """Roughly where the label beyond a heading's tip ends, less what the margin holds."""
        tail, tip = self.place(heading)
        width = min(max(_LETTER_PIXELS * len(heading.label) - _MARGIN[0], 0.0), self.size[0] / 4)
        return self.to_data(tip + (tip - tail) * [width / HEADING_PIXELS, 0.0])

    def shows(self, box: Floats) -> bool:
        return bool((self.box[0] <= box[0]).all() and (box[1] <= self.box[1]).all())

    def ticks(self, axis: int, figure: Figure) -> list[tuple[float, str]]:
        low, high = self.box[:, axis].tolist()
        if axis == 1 and figure.rows is not None:
            return _row_ticks(figure.rows, low, high, self.size[1])
        ticks = _number_ticks(low, high, self.size[axis], axis) if figure.axes[axis] else []
        return [(value, text.replace(".", figure.numbers.decimal)) for value, text in ticks]


def _row_ticks(rows: Sequence[str], low: float, high: float, pixels: float) -> list[tuple[float, str]]:
    every = math.ceil(_ROW_SPACING * (high - low) / pixels)
    return [(-place, rows[place]) for place in range(0, len(rows), every) if low <= -place <= high]


def _number_ticks(low: float, high: float, pixels: float, axis: int) -> list[tuple[float, str]]:
    largest = max(abs(low), abs(high))
    digits = math.ceil(math.log10(largest / (high - low))) + 2
    spacing = _TICK_SPACING[axis] + (8 * max(digits - 4, 0) if axis == 0 else 0)
    least = (high - low) * min(spacing / pixels, 0.4)
    decade = 10.0 ** math.floor(math.log10(least))
    step = decade * next(factor for factor in (1, 2, 5, 10) if decade * factor >= least)
    values = [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
    precision = max(digits + 1, 6)
    return [(value, f"{value:.{precision}g}".replace("e+0", "e").replace("e-0", "e-")) for value in values]
