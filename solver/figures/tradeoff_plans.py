"""Other plans on the trade-off chart. They are added last, so that they need no new frontier."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.figures.figure import Figure, Mark, box_around, pair_text, points, sentences
from solver.figures.moment import Moment
from solver.figures.planar import nearest_on_lines, path_lines
from solver.figures.slices import Pair

_CLICK_PIXELS, _STEP_PIXELS = 14, 20
# Where the plan is nearer to the frontier than this share of the view, the chart starts close up.
_CLOSE = 0.03
# The two objectives' values, and the plan there if the figure has it.
FrontierPoint = tuple[Floats, Floats | None]


def with_plans(figure: Figure, moment: Moment, pair: Pair, picked: Floats | None = None) -> Figure:
    if not figure.marks:
        return figure
    problem, marks, chosen = moment.problem, list(figure.marks), list(pair)
    if moment.better is not None:
        ends = points(*(problem.values_at(plan)[chosen] for plan in (problem.require_point(), moment.better)))
        hover = f"The better plan: {pair_text(ends[1], moment.numbers)}"
        marks.insert(0, Mark("lines", "faint", ends))
        marks.append(Mark("dots", "better", ends[1:], "better plan", hover, "better plan"))
        figure = _close_up(figure, ends)
        if np.delete(problem.objectives @ (moment.better - problem.require_point()), chosen).any():
            note = "The better plan gains in those too, so it may lie short of this frontier."
            figure = replace(figure, caption=sentences(figure.caption, note))
    if picked is not None:
        spot = problem.values_at(picked)[chosen]
        hover = f"The plan that you picked: {pair_text(spot, moment.numbers)}"
        marks.append(Mark("dots", "picked", points(spot), "picked", hover))
    return replace(figure, marks=marks)


def point_near(figure: Figure, spot: Floats, pixel: Floats) -> FrontierPoint | None:
    """The frontier's point at a click. A corner draws the click."""
    for mark in figure.having("frontier", "dots"):
        gaps = np.hypot(*((mark.points - spot) / pixel).T)
        if gaps.min() <= (_CLICK_PIXELS / 2 if figure.plans is None else _CLICK_PIXELS):
            return mark.points[gaps.argmin()], None if figure.plans is None else figure.plans[gaps.argmin()]
    if lines := figure.having("frontier", "lines"):
        ends = points(*(mark.points for mark in lines)).reshape(-1, 2, 2)
        nearest = nearest_on_lines(ends / pixel, spot / pixel)
        gaps = np.hypot(*(nearest - spot / pixel).T)
        if gaps.min() <= _CLICK_PIXELS:
            return nearest[gaps.argmin()] * pixel, None
    return None


def next_point(figure: Figure, last: Floats | None, way: int, pixel: Floats) -> FrontierPoint:
    """A step along the frontier, to the right if `way` is 1 and to the left if −1. It skips no dot.

    The first step is to the point that is nearest to the plan.
    """
    own = figure.having("plan")
    start = last if last is not None else own[0].points[0] if own else figure.focus.mean(axis=0)
    dots = points((), *(mark.points for mark in figure.having("frontier", "dots")))
    if not (lines := figure.having("frontier", "lines")):
        order = np.argsort(dots[:, 0])
        place = np.hypot(*((dots[order] - start) / pixel).T).argmin() + (0 if last is None else way)
        dot = order[np.clip(place, 0, len(dots) - 1)]
        return dots[dot], None if figure.plans is None else figure.plans[dot]
    path = np.unique(points(*(mark.points for mark in lines)), axis=0)  # from left to right
    along = np.append(0.0, np.hypot(*(np.diff(path, axis=0) / pixel).T).cumsum())
    nearest = nearest_on_lines(path_lines(path).reshape(-1, 2, 2) / pixel, start / pixel)
    edge = np.hypot(*(nearest - start / pixel).T).argmin()
    here = along[edge] + np.hypot(*(nearest[edge] - path[edge] / pixel))
    if last is not None:
        ahead = way * (along - here)
        corners = np.flatnonzero((ahead > 0.5) & (ahead < 1.25 * _STEP_PIXELS))
        at_corner = len(dots) and len(corners)  # a crowd of corners has no dots, and is passed at a pace
        here = along[corners[ahead[corners].argmin()]] if at_corner else here + way * _STEP_PIXELS
    return np.array([np.interp(here, along, values) for values in path.T]), None


def _close_up(figure: Figure, ends: Floats) -> Figure:
    whole = box_around(points(figure.focus, ends), equal_scales=False)
    extent = whole[1] - whole[0]
    apart = float((np.abs(ends[1] - ends[0]) / extent).max())
    if not 0 < apart < _CLOSE:
        return replace(figure, focus=whole)
    reach = 4 * np.maximum(np.abs(ends[1] - ends[0]), apart * extent / 20)
    return replace(
        figure,
        focus=ends.mean(axis=0) + np.outer([-1, 1], reach),
        other_view=("Show the whole frontier", whole),
        caption=sentences("This is a close-up around your plan.", figure.caption),
    )
