"""The intersection of half-planes, with its edges and vertices, whatever its shape."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Flags, Floats, Indices
from solver.base.cancel import NEVER, CancelToken
from solver.figures.planar import PlanarCone

_EXACT = 1e-9
_PARALLEL = 1e-11
# The most pairs of lines that are crossed at once.
_PAIRS = 200_000
_LANDMARK_LINES = 12


@dataclass(frozen=True, eq=False)
class HalfPlanes:
    """normals · x ≥ offsets, with no zero normal. They keep the model's digits, for exact vertices."""

    normals: Floats
    offsets: Floats

    def __len__(self) -> int:
        return len(self.offsets)

    def units(self) -> tuple[Floats, Floats]:
        """The same half-planes with normals of length 1."""
        lengths = np.hypot(*self.normals.T)
        return self.normals / lengths[:, None], self.offsets / lengths

    def lines(self) -> tuple[Floats, Floats]:
        """Each line's point nearest to the origin, and its direction, with the half-plane on the left."""
        normals, offsets = self.units()
        return normals * offsets[:, None], normals[:, ::-1] * [1.0, -1.0]

    def landmarks(self) -> Floats:
        """Where a few of the lines cross, or else where they pass the origin: something to look at."""
        feet, directions = (part[:_LANDMARK_LINES] for part in self.lines())
        sines = np.outer(directions[:, 0], directions[:, 1])
        crossings = [self.crossing(*pair) for pair in np.argwhere(sines - sines.T > 0.01)]
        return np.array(crossings) if len(crossings) > 1 else np.vstack([feet, *crossings])

    def crossing(self, first: int, second: int) -> Floats:
        (a, b), (c, d) = self.normals[[first, second]]
        e, f = self.offsets[[first, second]]
        spot = np.array([e * d - b * f, a * f - e * c]) / (a * d - b * c)
        for line in (first, second):
            if not self.normals[line].all():
                spot = self.onto(line, spot)
        return spot + 0.0

    def onto(self, line: int, spot: Floats) -> Floats:
        """The point of that line which shares one coordinate with `spot`."""
        normal, moved = self.normals[line], spot.copy()
        axis = int(np.abs(normal).argmax())
        moved[axis] = (self.offsets[line] - normal[1 - axis] * spot[1 - axis]) / normal[axis]
        return moved + 0.0


@dataclass(frozen=True, eq=False)
class Region:
    """A convex set by its faces: first the edges, anticlockwise, and then the vertices.

    Face f runs between the two points `ends[f]`, and on for ever along `rays[f]` where those are not zero.
    `binding[f]` are the half-planes whose lines hold it, and `cones[f]` is the cone of their normals.
    """

    halves: HalfPlanes
    dimension: int  # −1 if empty
    edge_count: int
    ends: Floats
    rays: Floats
    binding: tuple[Indices, ...]
    cones: tuple[PlanarCone, ...]

    @classmethod
    def empty(cls, halves: HalfPlanes) -> Region:
        return cls(halves, -1, 0, np.zeros((0, 2, 2)), np.zeros((0, 2, 2)), (), ())

    @property
    def vertices(self) -> Floats:
        return self.ends[self.edge_count :, 0]

    @property
    def is_unbounded(self) -> bool:
        return bool(self.rays.any()) or (self.dimension == 2 and not self.edge_count)

    def segments(self, reach: float) -> Floats:
        """The two ends of each face, with rays cut off at that length."""
        return self.ends + reach * self.rays

    def outline(self, reach: float) -> Floats:
        """The region as a polygon, a segment or a point, cut off at about that distance."""
        edges = self.segments(reach)[: self.edge_count]
        if self.dimension < 2:
            return edges[0] if self.dimension == 1 else self.vertices
        if not self.edge_count:
            return PlanarCone("plane", 0.0, 2 * np.pi).outline(reach)
        open_ended = self.rays[: self.edge_count, 1].any(axis=1)
        corners = edges[np.column_stack([np.ones_like(open_ended), open_ended])]
        first, last = self.halves.units()[0][[self.binding[0][0], self.binding[self.edge_count - 1][0]]]
        if open_ended.any() and first @ last > 0:  # the two rays alone would enclose too little
            return np.vstack([corners, self.ends[0, 0] + reach * (first + last) / np.hypot(*(first + last))])
        return corners

    def holds(self, spot: Floats) -> bool:
        return self.dimension == 2 and bool((self.halves.normals @ spot >= self.halves.offsets).all())


def intersect(halves: HalfPlanes, tolerance: float = _EXACT, cancel: CancelToken = NEVER) -> Region:
    """A region that is empty only by less than the relative `tolerance` counts as a segment or point."""
    if not len(halves):
        return Region(halves, 2, 0, np.zeros((0, 2, 2)), np.zeros((0, 2, 2)), (), ())
    for attempt in sorted({_EXACT, max(tolerance, _EXACT)}):
        stretches = _Stretches(halves, attempt, cancel)
        if len(stretches.lines):
            return _assemble(halves, stretches, attempt, cancel)
    return Region.empty(halves)


class _Stretches:
    """The lines that touch the region, each with the stretch of it that every half-plane allows.

    Line `lines[i]` is allowed from `limits[i, 0]` to `−limits[i, 1]`, where it meets `stoppers[i]`.
    """

    def __init__(self, halves: HalfPlanes, tolerance: float, cancel: CancelToken) -> None:
        self._normals, self._offsets = halves.units()
        self._feet, self._directions = halves.lines()
        self._tolerance = tolerance
        self.lines = np.arange(len(halves))
        self.limits = np.full((len(halves), 2), -np.inf)
        self.stoppers = np.zeros((len(halves), 2), dtype=np.intp)
        self._play = np.zeros((len(halves), 2))
        # In a random order, the first few half-planes already rule out most lines.
        waiting = np.random.default_rng(0).permutation(len(halves))
        while len(waiting) and len(self.lines):
            cancel.check()
            count = max(_PAIRS // len(self.lines), 1)
            self._cut(waiting[:count])
            waiting = waiting[count:]

    @property
    def have_length(self) -> Flags:
        return -self.limits.sum(axis=1) > self._play.sum(axis=1)

    def _cut(self, cutters: Indices) -> None:
        normals, offsets = self._normals[cutters].T, self._offsets[cutters]
        feet, directions = self._feet[self.lines], self._directions[self.lines]
        slack, rate = feet @ normals - offsets, directions @ normals
        margin = self._tolerance * (np.abs(feet) @ np.abs(normals) + np.abs(offsets))
        rate[np.abs(rate) <= _PARALLEL * (np.abs(directions) @ np.abs(normals))] = 0.0
        each = np.arange(len(self.lines))
        for end, sign in enumerate((1.0, -1.0)):
            limits = np.divide(-slack, np.abs(rate), out=np.full(rate.shape, -np.inf), where=sign * rate > 0)
            best = limits.argmax(axis=1)
            tighter = limits[each, best] > self.limits[:, end]
            at = each[tighter], best[tighter]
            self.limits[tighter, end], self.stoppers[tighter, end] = limits[at], cutters[at[1]]
            self._play[tighter, end] = margin[at] / np.maximum(np.abs(rate[at]), 1e-3)
        outside = ((rate == 0) & (slack < -margin)).any(axis=1)
        kept = ~outside & (self.limits.sum(axis=1) <= self._play.sum(axis=1))
        self.lines, self.limits = self.lines[kept], self.limits[kept]
        self.stoppers, self._play = self.stoppers[kept], self._play[kept]


def _assemble(halves: HalfPlanes, stretches: _Stretches, tolerance: float, cancel: CancelToken) -> Region:
    normals, offsets = (part[stretches.lines] for part in halves.units())
    edges = _one_per_direction(normals, np.flatnonzero(stretches.have_length))
    # An unbounded outline starts with the edge that comes from infinity.
    edges = np.roll(edges, -int(np.isinf(stretches.limits[edges, 0]).argmax()) if len(edges) else 0)
    feet, directions = (part[stretches.lines] for part in halves.lines())

    def stretch(i: int) -> tuple[Floats, Floats]:
        closed = np.isfinite(stretches.limits[i])
        ends = [halves.crossing(stretches.lines[i], j) for j in stretches.stoppers[i, closed]] or [feet[i]]
        return np.array([ends[0], ends[-1]]), np.outer(~closed * [-1.0, 1.0], directions[i])

    def lines_through(spot: Floats, own: int, parallel_only: bool) -> Indices:
        cancel.check()
        sizes = np.abs(normals) @ np.abs(spot) + np.abs(offsets) + 1e-6 * np.abs(spot).max()
        through = np.abs(normals @ spot - offsets) <= 2 * tolerance * sizes
        if parallel_only:
            through &= np.abs(normals @ directions[own]) <= 1e-9
        through[own] = False
        return stretches.lines[np.append(own, np.flatnonzero(through))]

    faces = [(*stretch(i), i) for i in edges]
    binding = [lines_through(ends.mean(axis=0), i, True) for ends, _, i in faces]
    flat = bool(binding) and PlanarCone.spanned_by(halves.normals[binding[0]]).kind == "line"
    if flat:
        faces, binding = faces[:1], binding[:1]
    edge_count = len(faces)
    for ends, rays, i in faces[:] or [(*stretch(0), 0)]:
        for end in range(2 if flat else 1):
            if not rays[end].any():
                faces.append((ends[[end, end]], np.zeros((2, 2)), i))
                binding.append(lines_through(ends[end], i, False))
    return Region(
        halves,
        dimension=1 if flat else 2 if edge_count else 0,
        edge_count=edge_count,
        ends=np.array([ends for ends, _, _ in faces]),
        rays=np.array([rays for _, rays, _ in faces]),
        binding=tuple(binding),
        cones=tuple(PlanarCone.spanned_by(halves.normals[lines]) for lines in binding),
    )


def _one_per_direction(normals: Floats, edges: Indices) -> Indices:
    """The edges anticlockwise, without those that repeat another."""
    edges = edges[np.argsort(np.arctan2(normals[edges, 1] + 0.0, normals[edges, 0]), kind="stable")]
    distinct = np.ones(len(edges), dtype=bool)
    distinct[1:] = np.abs(np.diff(normals[edges], axis=0)).max(axis=1) > _PARALLEL
    return edges[distinct]
