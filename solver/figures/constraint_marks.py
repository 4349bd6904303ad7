"""The lines of the constraints and bounds in the plan's view."""

import numpy as np

from solver.base.arrays import Flags, Floats, Indices
from solver.figures.figure import FAR, Mark, Role, brief, points, size_of
from solver.figures.moment import Moment
from solver.figures.projection import side_name
from solver.figures.slices import NO_SOURCE, Slice

_MOST_LABELLED = 16
_MOST_OFF_EDGES = 10
_MOST_ON_ONE_LINE = 5
_LONGEST_LABEL = 20
_LEGENDS: dict[Role, str] = {"binding": "binding", "touching": "binding", "violated": "violated"}


def constraint_marks(moment: Moment, cut: Slice, focus: Floats) -> list[Mark]:
    """Each constraint as a whole line, stressed along its edge. Of many, only those that matter."""
    region, reach = cut.region, FAR * size_of(focus)
    binds = violated = np.zeros(len(region.halves), dtype=bool)
    if moment.binding is not None:
        binds, violated = cut.states(moment.binding)
    edges = np.full(len(region.halves), -1)
    for edge in range(region.edge_count):
        edges[region.binding[edge]] = edge
    segments, (feet, directions) = region.segments(reach), region.halves.lines()
    marks = []
    if region.edge_count:
        names = [_name(moment, cut, lines[0]) for lines in region.binding[: region.edge_count]]
        hover = names if region.edge_count > _MOST_LABELLED else ""
        marks.append(Mark("lines", "edge", segments[: region.edge_count].reshape(-1, 2), hover=hover))
    for group in _telling_lines(moment, cut, edges, binds, violated)[::-1]:
        h, named = group[0], group[:_MOST_ON_ONE_LINE]
        label = ", ".join(brief(_name(moment, cut, i)) for i in group[:2])
        if len(group) > 2 or len(label) > _LONGEST_LABEL:
            label = brief(_name(moment, cut, h)) + (f" and {len(group) - 1} more" if len(group) > 1 else "")
        hover = "\n".join(_describe(moment, cut, i, binds[i], violated[i]) for i in named)
        line = points(feet[h] - reach * directions[h], feet[h] + reach * directions[h])
        role: Role = "violated" if violated[h] else "binding" if binds[h] else "edge"
        if edges[h] >= 0 and not violated[h]:
            marks.insert(0, Mark("lines", "constraint", line, hover=hover))
            line = segments[edges[h]]
        elif role == "binding":
            role = "touching"
        elif role == "edge" and region.dimension >= 0:
            role = "constraint"
        marks.append(Mark("lines", role, line, label, hover, _LEGENDS.get(role, "")))
        if region.dimension < 0:
            start = feet[h] + directions[h] * (directions[h] @ focus.mean(axis=0))
            marks.append(Mark("heading", "edge", points(start, region.halves.normals[h]), hover=hover))
    return marks


def _telling_lines(
    moment: Moment, cut: Slice, edges: Indices, binds: Flags, violated: Flags
) -> list[list[int]]:
    """The half-planes to draw, the most important first. Those along one edge are in one group."""
    drawn = (cut.sources != NO_SOURCE) & ~_second_sides(moment, cut, violated)
    if (drawn.sum() > _MOST_LABELLED or moment.problem.n > 2) and cut.region.dimension >= 0:
        drawn &= binds | violated | ((edges >= 0) & (cut.region.edge_count <= _MOST_LABELLED))
    order = np.lexsort((edges < 0, ~binds, ~violated))
    groups: dict[int, list[int]] = {}
    for h in order[drawn[order]].tolist():
        groups.setdefault(edges[h] if edges[h] >= 0 else -1 - h, []).append(h)
    on_edges = [group for edge, group in groups.items() if edge >= 0]
    others = [group for edge, group in groups.items() if edge < 0]
    return on_edges[:_MOST_LABELLED] + others[:_MOST_OFF_EDGES]


def _second_sides(moment: Moment, cut: Slice, violated: Flags) -> Flags:
    """An equality is two half-planes on one line. This marks the one that need not be drawn."""
    problem = moment.problem
    equal = np.append(problem.row_lower == problem.row_upper, problem.lower == problem.upper)[cut.sources]
    return equal & np.where(np.isin(cut.sources, cut.sources[violated]), ~violated, cut.is_upper)


def _name(moment: Moment, cut: Slice, h: int) -> str:
    source = cut.sources[h]
    return "" if source == NO_SOURCE else side_name(moment.problem, source, cut.is_upper[h], moment.numbers)


def _describe(moment: Moment, cut: Slice, h: int, binds: bool, violated: bool) -> str:
    name, problem = _name(moment, cut, h), moment.problem
    if moment.binding is None:
        return name
    if binds:
        return f"{name}: binds at the plan"
    slack = cut.region.halves.normals[h] @ cut.flatten(problem.require_point()) - cut.region.halves.offsets[h]
    return f"{name}: {'violated by' if violated else 'slack'} {moment.numbers.short(abs(slack), 6)}"
