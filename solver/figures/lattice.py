"""The whole plans of a plane: drawing them, and landing a dragged plan on one."""

from __future__ import annotations

import numpy as np

from solver.base.arrays import Flags, Floats
from solver.figures.figure import Mark, Role, pair_text, points, size_of
from solver.figures.moment import Moment
from solver.figures.planar import clip_lines
from solver.figures.region import Region
from solver.figures.slices import Slice
from solver.figures.snapping import to_round_numbers
from solver.model.problem import Problem

_MOST_POINTS, _MOST_LINES = 1600, 60
_NEARBY = 12.0
_ROUND_OFF = 1e-9
# A change leaves rivals exactly tied with the plan.
_TIE = 1e-6


def whole_axes(problem: Problem, cut: Slice) -> Flags:
    """Which of the plane's axes take only whole numbers. A lone variable's second axis is always 0."""
    if problem.integer is None:
        return np.zeros(2, dtype=bool)
    own = problem.integer[cut.variables]
    return own if len(own) == 2 else np.repeat(own, 2)


def lattice_marks(moment: Moment, cut: Slice, focus: Floats) -> tuple[list[Mark], str]:
    """The whole plans in view and, where all of them are in view, those that none beats."""
    whole, region = whole_axes(moment.problem, cut), cut.region
    if not whole.any():
        return [], ""
    low, high = np.ceil(focus[0] - _ROUND_OFF), np.floor(focus[1] + _ROUND_OFF)
    if (high - low + 1)[whole].prod() > (_MOST_POINTS if whole.all() else _MOST_LINES):
        return [], "The whole plans lie too close together to draw, and so do the efficient ones."
    if not whole.all():
        return _lines(region, int(whole.argmax()), low, high, focus), "The plans lie on the grey lines."
    spots = _feasible(region, _grid(low, high))
    if not len(spots):
        return [], "No whole plan is in view."
    hovers = [f"Whole plan {pair_text(spot[: len(cut.variables)], moment.numbers)}" for spot in spots]
    marks = [Mark("dots", "lattice", spots, hover=hovers, legend="whole plan")]
    if moment.problem.n > 2:
        return marks, "The dots are the whole plans."
    if region.is_unbounded:
        return marks, "The dots are the whole plans. They go on without end, so the efficient are not marked."
    versions: list[tuple[Role, str, Floats]] = [("efficient", "weakly efficient", moment.problem.minimized)]
    caption = "The dots are the whole plans. No other beats a marked one in every objective."
    if moment.changed:
        versions.insert(0, ("efficient_after", "after the change", moment.minimized_after))
        name = f'"{moment.name(moment.changed[0])}"'
        caption += f" The larger marks are for the new {name if len(moment.changed) == 1 else 'objectives'}."
    for role, legend, rows in versions:
        marks.insert(-1, Mark("dots", role, spots[_unbeaten(spots @ cut.flatten(rows).T)], legend=legend))
    return marks, caption


def snap_whole(region: Region, whole: Flags, spot: Floats, pixel: Floats) -> Floats:
    """The feasible whole plan nearest to `spot`, which is feasible in fractions, if there is one nearby."""
    centre = np.where(whole, np.rint(spot), spot) + 0.0
    reach = np.where(whole, _NEARBY, 0.0)
    others = _grid(-reach, reach) + centre
    if not whole.all():
        rounded = np.where(whole, centre, to_round_numbers(spot, pixel))
        others = points(rounded, others, _crossings(region, int(whole.argmax()), others))
    feasible = _feasible(region, others)
    return feasible[np.hypot(*((feasible - spot) / pixel).T).argmin()] if len(feasible) else centre


def _grid(low: Floats, high: Floats) -> Floats:
    axes = (np.arange(start, end + 1, dtype=float) for start, end in zip(low, high, strict=True))
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2) + 0.0


def _feasible(region: Region, spots: Floats) -> Floats:
    normals, offsets = region.halves.normals, region.halves.offsets
    noise = _ROUND_OFF * (np.abs(spots) @ np.abs(normals).T + np.abs(offsets))
    return spots[(spots @ normals.T >= offsets - noise).all(axis=1)]


def _crossings(region: Region, axis: int, spots: Floats) -> Floats:
    """Where the lines of whole values through those spots meet the region's edges."""
    edges = [lines[0] for lines in region.binding[: region.edge_count]]
    normals, offsets = region.halves.normals[edges], region.halves.offsets[edges]
    slanted, values = normals[:, 1 - axis] != 0, spots[:, axis, None]
    free = (offsets[slanted] - values * normals[slanted, axis]) / normals[slanted, 1 - axis]
    pairs = np.stack(np.broadcast_arrays(values, free), axis=-1).reshape(-1, 2)
    return pairs[:, ::-1] if axis else pairs


def _lines(region: Region, axis: int, low: Floats, high: Floats, focus: Floats) -> list[Mark]:
    if region.dimension < 2:
        return []
    reach = 100 * size_of(focus)
    values = np.arange(low[axis], high[axis] + 1)
    ends = np.empty((len(values), 2, 2))
    ends[:, :, axis], ends[:, :, 1 - axis] = values[:, None], focus[:, 1 - axis] + [-reach, reach]
    inside = clip_lines(ends, region.outline(reach))[0].reshape(-1, 2)
    return [Mark("lines", "lattice", inside, hover="Plans", legend="whole values")] if len(inside) else []


def _unbeaten(values: Floats) -> Flags:
    """Of minimised outcomes, those that no other is below in every objective."""
    beaten, tie = np.zeros(len(values), dtype=bool), _TIE * np.abs(values).max(axis=0)
    for best in np.argsort(values.sum(axis=1)):
        if not beaten[best]:
            beaten |= (values[best] < values - tie).all(axis=1)
    return ~beaten
