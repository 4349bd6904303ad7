"""Hulls, cones and clipping in the plane."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.base.arrays import Flags, Floats

_TURN = 2 * math.pi

ConeKind = Literal["origin", "ray", "line", "wedge", "half-plane", "plane"]


@dataclass(frozen=True)
class PlanarCone:
    """A convex cone, which opens anticlockwise from the angle `start` by `width`."""

    kind: ConeKind
    start: float = 0.0
    width: float = 0.0

    @classmethod
    def spanned_by(cls, generators: Floats, tolerance: float = 1e-9) -> PlanarCone:
        """The cone's sides enclose the widest gap between its generators. `tolerance` is an angle."""
        generators = generators[generators.any(axis=1)]
        if not len(generators):
            return cls("origin")
        angles = np.sort(np.arctan2(generators[:, 1], generators[:, 0]))
        gaps = np.append(angles[1:], angles[0] + _TURN) - angles
        widest = int(gaps.argmax())
        start, width = float(angles[(widest + 1) % len(angles)]), _TURN - float(gaps[widest])
        if width <= tolerance:
            return cls("ray", start)
        if width < math.pi - tolerance:
            return cls("wedge", start, width)
        if width > math.pi + tolerance:
            return cls("plane", 0.0, _TURN)
        straight = np.count_nonzero(gaps >= math.pi - 2 * tolerance) == 2
        return cls("line" if straight else "half-plane", start, math.pi)

    @property
    def is_pointed(self) -> bool:
        return self.kind in ("origin", "ray", "wedge")

    @property
    def _arcs(self) -> list[tuple[float, float]]:
        if self.kind == "line":
            return [(self.start, 0.0), (self.start + math.pi, 0.0)]
        return [] if self.kind == "origin" else [(self.start, self.width)]

    def meets(self, other: PlanarCone, tolerance: float) -> bool:
        """Whether the two share a direction, to within that angle."""
        return any(
            (start - other_start + tolerance) % _TURN <= other_width + 2 * tolerance
            or (other_start - start + tolerance) % _TURN <= width + 2 * tolerance
            for start, width in self._arcs
            for other_start, other_width in other._arcs
        )

    def outline(self, reach: float) -> Floats:
        """The cone as a polygon, a segment or a point, cut off at about that distance."""
        origin = np.zeros((1, 2))
        if self.kind == "origin":
            return origin
        count = {"ray": 1, "line": 2}.get(self.kind, 5)
        angles = self.start + np.linspace(0.0, self.width, count)
        rim = reach * np.column_stack([np.cos(angles), np.sin(angles)])
        if self.kind == "plane":
            return rim[:4]
        return np.vstack([origin, rim]) if self.is_pointed else rim


def convex_hull(spots: Floats) -> Floats:
    """The corners, anticlockwise, by Andrew's monotone chain. Collinear points give the two ends."""
    ordered = sorted(set(map(tuple, spots.tolist())))
    if len(ordered) <= 2:
        return np.array(ordered)
    return np.array(_left_turns(ordered)[:-1] + _left_turns(ordered[::-1])[:-1])


def _left_turns(ordered: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
    chain: list[tuple[float, ...]] = []
    for x, y in ordered:
        while len(chain) > 1:
            (ax, ay), (bx, by) = chain[-2:]
            if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                break
            chain.pop()
        chain.append((x, y))
    return chain


def path_lines(path: Floats) -> Floats:
    """A path as pairs of ends."""
    return np.stack([path[:-1], path[1:]], axis=1).reshape(-1, 2)


def clip_polygon(polygon: Floats, box: Floats) -> Floats:
    """The part of a convex polygon inside a box."""
    for axis, bound, sign in ((0, box[0, 0], 1), (1, box[0, 1], 1), (0, box[1, 0], -1), (1, box[1, 1], -1)):
        depth = sign * (polygon[:, axis] - bound)
        inside = depth >= 0
        if inside.all():
            continue
        after = np.arange(1, len(polygon) + 1) % len(polygon)
        crosses = inside != inside[after]
        share = depth / np.where(crosses, depth - depth[after], 1.0)
        crossings = polygon + share[:, None] * (polygon[after] - polygon)
        polygon = np.stack([polygon, crossings], axis=1)[np.column_stack([inside, crosses])]
    return polygon


def box_corners(box: Floats) -> Floats:
    return np.column_stack([box[[0, 1, 1, 0], 0], box[[0, 0, 1, 1], 1]])


def clip_lines(ends: Floats, polygon: Floats) -> tuple[Floats, Flags]:
    """The parts of segments, given as (count, 2, 2), inside a convex polygon, and which have such a part."""
    normals = _inward_normals(polygon)
    starts, steps = ends[:, 0], ends[:, 1] - ends[:, 0]
    depth = starts @ normals.T - (normals * polygon).sum(axis=1)
    rate = steps @ normals.T
    crossing = -depth / np.where(rate == 0, 1.0, rate)
    enter = np.where(rate > 0, crossing, 0.0).max(axis=1, initial=0.0)
    leave = np.where(rate < 0, crossing, 1.0).min(axis=1, initial=1.0)
    kept = (enter <= leave) & ~((rate == 0) & (depth < 0)).any(axis=1)
    shares = np.column_stack([enter, leave])[kept]
    return starts[kept, None] + shares[:, :, None] * steps[kept, None], kept


def clip_to_box(ends: Floats, box: Floats) -> tuple[Floats, Flags]:
    """`clip_lines` for a box. One segment, the usual case, is many times quicker without arrays."""
    if len(ends) != 1:
        return clip_lines(ends, box_corners(box))
    enter, leave = 0.0, 1.0
    for (start, end), (low, high) in zip(ends[0].T.tolist(), box.T.tolist(), strict=True):
        if start != end:
            first, last = sorted(((low - start) / (end - start), (high - start) / (end - start)))
            enter, leave = max(enter, first), min(leave, last)
        elif not low <= start <= high:
            leave = -1.0
    if enter > leave:
        return ends[:0], np.array([False])
    return ends[:, :1] + np.array([[enter], [leave]]) * (ends[0, 1] - ends[0, 0]), np.array([True])


def contains(polygon: Floats, spot: Floats) -> bool:
    """Whether a convex polygon with an interior holds the point."""
    normals = _inward_normals(polygon)
    return bool(normals.any() and ((normals * (spot - polygon)).sum(axis=1) >= -1e-9).all())


def _inward_normals(polygon: Floats) -> Floats:
    sides = np.concatenate([polygon[1:], polygon[:1]]) - polygon
    left = sides[:, ::-1] * [-1.0, 1.0]
    return -left * np.sign((left * (polygon - polygon[:1])).sum())


def nearest_on_lines(ends: Floats, spot: Floats) -> Floats:
    """The point of each segment, given as (count, 2, 2), that is nearest to `spot`."""
    starts, steps = ends[:, 0], ends[:, 1] - ends[:, 0]
    lengths = (steps * steps).sum(axis=1)
    shares = ((spot - starts) * steps).sum(axis=1) / np.where(lengths > 0, lengths, 1.0)
    return starts + np.clip(shares, 0.0, 1.0)[:, None] * steps
