"""The lines of the constraints and bounds in the plan's view."""

import numpy as np

from solver.arrays import Flags, Floats
from solver.geometry.figure import FAR, Mark, Role, brief, points, size_of
from solver.geometry.moment import Moment
from solver.geometry.projection import side_name
from solver.geometry.slices import NO_SOURCE, Slice
from solver.reporting.phrases import short

_MOST_LABELLED = 24
_LEGENDS: dict[Role, str] = {"binding": "binding", "violated": "violated"}


def constraint_marks(moment: Moment, cut: Slice, focus: Floats) -> list[Mark]:
    """Each of a few constraints as a whole line, stressed along its edge. Of many, the edges and a few more."""
    region, count = cut.region, len(cut.region.halves)
    binds = violated = np.zeros(count, dtype=bool)
    if moment.binding is not None:
        binds, violated = cut.states(moment.binding)
    edge_of = {int(h): edge for edge in range(region.edge_count) for h in region.binding[edge]}
    has_edge = np.isin(np.arange(count), list(edge_of))
    drawn = (cut.sources != NO_SOURCE) & ~_second_sides(moment, cut, violated)
    order = np.lexsort((~has_edge, ~binds, ~violated))
    order = order[drawn[order]]
    labelled = order[:_MOST_LABELLED]
    if len(order) > _MOST_LABELLED and region.dimension >= 0:
        labelled = labelled[(binds | violated | (has_edge & (region.edge_count <= _MOST_LABELLED)))[labelled]]

    reach = FAR * size_of(focus)
    segments = region.segments(reach)
    feet, directions = region.halves.lines()
    marks = []
    if region.edge_count > _MOST_LABELLED:
        names = [_name(moment, cut, lines[0]) for lines in region.binding[: region.edge_count]]
        marks.append(Mark("lines", "edge", segments[: region.edge_count].reshape(-1, 2), hover=names))
    for h in labelled[::-1].tolist():
        name = _name(moment, cut, h)
        hover = name + _standing(moment, cut.sources[h], binds[h], violated[h])
        line = points(feet[h] - reach * directions[h], feet[h] + reach * directions[h])
        role: Role = "violated" if violated[h] else "binding" if binds[h] else "edge"
        if h in edge_of and not violated[h]:
            marks.insert(0, Mark("lines", "constraint", line, hover=hover))
            line = segments[edge_of[h]]
        elif role == "edge" and region.dimension >= 0:
            role = "constraint"
        marks.append(Mark("lines", role, line, brief(name), hover, _LEGENDS.get(role, "")))
        if region.dimension < 0:
            start = feet[h] + directions[h] * (directions[h] @ focus.mean(axis=0))
            marks.append(Mark("heading", "edge", points(start, region.halves.normals[h]), hover=hover))
    return marks


def _name(moment: Moment, cut: Slice, h: int) -> str:
    return side_name(moment.problem, int(cut.sources[h]), bool(cut.is_upper[h]))


def _second_sides(moment: Moment, cut: Slice, violated: Flags) -> Flags:
    """An equality is two half-planes on one line. This marks the one that need not be drawn."""
    problem = moment.problem
    equal = np.append(problem.row_lower == problem.row_upper, problem.lower == problem.upper)[cut.sources]
    return equal & np.where(np.isin(cut.sources, cut.sources[violated]), ~violated, cut.is_upper)


def _standing(moment: Moment, source: int, binds: bool, violated: bool) -> str:
    if moment.binding is None:
        return ""
    m = moment.problem.m
    sides, i = (moment.binding.rows, source) if source < m else (moment.binding.bounds, source - m)
    if violated:
        return f": violated by {short(-sides.slack[i], 6)}"
    if binds:
        return ": binds at the plan"
    return f": slack {short(sides.slack[i], 6)}" if sides.slack[i] > 0 and not sides.binds[i] else ""
