"""What a picture consists of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solver.base.arrays import Floats
from solver.base.phrases import POINT, Numbers

# An unbounded shape ends this many times the picture's size away, further than anyone can zoom out.
FAR = 1e6

# area: a convex polygon. bar: a rectangle whose second corner is at its value. lines: pairs of ends.
# arrow: tail and tip. heading: a point and a direction, drawn at one length whatever the zoom. dots: points.
Shape = Literal["area", "bar", "lines", "arrow", "heading", "dots"]
Role = Literal[
    "axis",
    "region",
    "constraint",
    "edge",
    "binding",
    "touching",
    "violated",
    "plan",
    "better",
    "picked",
    "lattice",
    "efficient",
    "efficient_after",
    "map",
    "unreachable",
    "objective",
    "hull",
    "faint",
    "changed",
    "changed_hull",
    "cone",
    "generator",
    "distance",
    "ball",
    "limit",
    "frontier",
    "frontier_after",
    "weak_frontier",
    "weak_frontier_after",
    "plan_after",
    "bar",
    "changed_bar",
    "ruled_out",
]


@dataclass(frozen=True, eq=False)
class Mark:
    """One shape. `role` decides its look. `hover` has one text for all of it, or one for each line or dot.

    `shades`, from 0 to 1, colour the lines or dots one by one. A label may be left out for want of room.
    """

    shape: Shape
    role: Role
    points: Floats
    label: str = ""
    hover: str | Sequence[str] = ""
    legend: str = ""
    shades: Floats | None = None


@dataclass(frozen=True, eq=False)
class Handle:
    """A point that can be dragged: the tip of an objective or, with `objective` None, the plan.

    `move(position, pixel)` gives the new row or plan, for a pointer there and a pixel of that size.
    """

    position: Floats | None
    objective: int | None
    move: Callable[[Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Figure:
    """Marks from back to front. `focus` is the box to show, as its lower left and upper right corners.

    A figure without marks is only its caption. A chart names its `rows`, which lie at y = 0, −1, −2...
    """

    title: str
    caption: str
    marks: Sequence[Mark] = ()
    focus: Floats = field(default_factory=lambda: np.array([[-1.0, -1.0], [1.0, 1.0]]))
    axes: tuple[str, str] = ("", "")
    equal_scales: bool = True
    other_view: tuple[str, Floats] | None = None  # a name for a menu, and a box
    rows: Sequence[str] | None = None
    handles: Sequence[Handle] = ()
    variables: tuple[int, int] | None = None  # those of a slice
    numbers: Numbers = POINT  # for the ticks
    plans: Floats | None = None  # the whole plan at each dot of a frontier

    def having(self, role: Role, shape: Shape | None = None) -> list[Mark]:
        return [mark for mark in self.marks if mark.role == role and shape in (None, mark.shape)]


def points(*rows: ArrayLike) -> Floats:
    """Points and lists of points, as one list."""
    return np.concatenate([np.asarray(row, dtype=float).reshape(-1, 2) for row in rows])


def box_around(spots: Floats, *, equal_scales: bool = True) -> Floats:
    """The least box that holds the points, widened where it would have no extent."""
    low, high = spots.min(axis=0), spots.max(axis=0)
    extent, size = high - low, np.maximum(np.abs(low), np.abs(high))
    if equal_scales:
        extent, size = np.full(2, extent.max()), np.full(2, size.max())
    widening = np.where(extent > 1e-9 * size, 0.0, np.where(size > 0, size / 2, 1.0))
    return np.array([low - widening, high + widening])


def size_of(box: Floats) -> float:
    return float((box[1] - box[0]).max())


def pair_text(point: Floats, numbers: Numbers) -> str:
    separator = ", " if numbers.decimal == "." else "; "
    return f"({separator.join(numbers.short(float(value)) for value in point)})"


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def brief(name: str, most: int = 28) -> str:
    """A name on one line, short enough for a label or caption. Hover texts give it in full."""
    name = " ".join(name.split())
    return name if len(name) <= most else f"{name[: most - 9]}…{name[-8:]}"
