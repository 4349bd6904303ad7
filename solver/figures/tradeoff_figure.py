"""The trade-off view: the frontier of two objectives and the plan's outcome, before and after the change."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.analyses.trade_off.frontier import Frontier, trace_frontier
from solver.base.arrays import Floats
from solver.base.cancel import NEVER, Cancelled, CancelToken
from solver.base.phrases import Numbers
from solver.figures.figure import FAR, Figure, Mark, Role, box_around, brief, pair_text, points, sentences
from solver.figures.moment import Moment
from solver.figures.planar import path_lines
from solver.figures.slices import Pair

_TITLE = "The trade-off"
_SECONDS_BETWEEN_FIGURES = 0.2
_MOST_DOTS = 40
# The roles and legends of the frontier, its weak ends and the plan: before the change, then after it.
_ROLES: tuple[tuple[Role, Role, Role], ...] = (
    ("frontier", "weak_frontier", "plan"),
    ("frontier_after", "weak_frontier_after", "plan_after"),
)
_LEGENDS = (("frontier", "your plan"), ("frontier after the change", "your plan after the change"))


def tradeoff_figures(
    moment: Moment, pair: Pair, hold_others: bool = False, cancel: CancelToken = NEVER
) -> Iterator[Figure]:
    """A few figures a second as the frontiers refine. The last is exact, unless the time ran out."""
    problem = moment.problem
    if pair[0] == pair[1]:
        lack = "This model has one." if problem.k == 1 else "Pick two different ones."
        yield Figure(_TITLE, f"A trade-off takes two objectives. {lack}")
        return
    binding = moment.binding if moment.binding is not None and moment.binding.feasible else None
    hold_others = hold_others and problem.k > 2 and problem.point is not None
    versions = [problem.minimized]
    if moment.changed and (hold_others or set(pair) & set(moment.changed)):
        versions.append(moment.minimized_after)
    tolerance = moment.settings.tolerance
    traces = [
        trace_frontier(problem, rows, pair, binding, hold_others, cancel, tolerance) for rows in versions
    ]
    frontiers = [Frontier("refining", np.zeros((0, 2)), np.zeros((0, 2)))] * len(traces)
    due = time.monotonic()
    while refining := [at for at, frontier in enumerate(frontiers) if frontier.state == "refining"]:
        for at in refining:
            try:
                frontiers[at] = next(traces[at])
            except Cancelled:
                cancel.check_user()
                yield _figure(moment, pair, hold_others, versions, frontiers)
                return
            if time.monotonic() >= due:
                yield _figure(moment, pair, hold_others, versions, frontiers)
                due = time.monotonic() + _SECONDS_BETWEEN_FIGURES
    yield _figure(moment, pair, hold_others, versions, frontiers)


def _figure(
    moment: Moment, pair: Pair, held: bool, versions: list[Floats], frontiers: list[Frontier]
) -> Figure:
    problem, chosen = moment.problem, list(pair)
    signs, offsets = problem.signs[chosen], problem.offsets[chosen]
    caption = _caption(moment, held, frontiers)
    corners = [frontier.corners * signs + offsets for frontier in frontiers]
    plans = (
        [] if problem.point is None else [rows[chosen] @ problem.point * signs + offsets for rows in versions]
    )
    if not len(spots := points(*corners, *plans)):
        return Figure(_TITLE, caption)
    focus = box_around(spots, equal_scales=False)
    extent = focus[1] - focus[0]
    marks = []
    for version, frontier in reversed(list(enumerate(frontiers))):
        if frontier.plans is not None and len(frontier.corners):
            marks.append(_whole_points(corners[version], version, moment.numbers))
        elif len(frontier.corners):
            rays = frontier.rays * signs / np.abs(frontier.rays / extent).max(axis=1, keepdims=True)
            marks += _frontier_marks(corners[version], rays, version, moment.numbers)
            slanted = rays.all(axis=1)
            focus = box_around(
                points(focus, (corners[version][[0, -1]] + rays / 3)[slanted]), equal_scales=False
            )
    for version, plan in reversed(list(enumerate(plans))):
        legend = _LEGENDS[version][1]
        hover = f"{legend.capitalize()}: {pair_text(plan, moment.numbers)}"
        marks.append(
            Mark("dots", _ROLES[version][2], points(plan), ("your plan", "after")[version], hover, legend)
        )
    x, y = (
        f"{brief(problem.objective_names[i])} ({'more' if problem.maximize[i] else 'less'} is better)"
        for i in pair
    )
    margin = 0.06 * np.outer([-1, 1], focus[1] - focus[0])
    figure = Figure(
        _TITLE, caption, marks, focus + margin, (x, y), equal_scales=False, numbers=moment.numbers
    )
    return replace(figure, plans=frontiers[0].plans)


def _whole_points(spots: Floats, version: int, numbers: Numbers) -> Mark:
    legend = "best whole plans" + (" after the change" if version else "")
    hovers = [f"Whole plan: {pair_text(spot, numbers)}" for spot in spots]
    return Mark("dots", _ROLES[version][0], spots, hover=hovers, legend=legend)


def _frontier_marks(corners: Floats, rays: Floats, version: int, numbers: Numbers) -> list[Mark]:
    (role, weak_role, _), legend = _ROLES[version], _LEGENDS[version][0]
    hovers = [f"{legend.capitalize()}: {pair_text(corner, numbers)}" for corner in corners]
    spans = [f"{hovers[i]} to {pair_text(corners[i + 1], numbers)}" for i in range(len(corners) - 1)]
    marks = [Mark("lines", role, path_lines(corners), hover=spans, legend=legend)] if spans else []
    for end, ray in zip(corners[[0, -1]], rays, strict=True):
        line = points(end, end + FAR * ray)
        if ray.all():
            marks.append(Mark("lines", role, line, hover="The frontier goes on without end", legend=legend))
        else:
            hover = "No plan lies beyond this line: it is the best value of that objective"
            marks.append(Mark("lines", weak_role, line, hover=hover, legend="" if version else "best value"))
    if len(corners) <= _MOST_DOTS:
        marks.append(Mark("dots", role, corners, hover=hovers, legend=legend))
    return marks


def _caption(moment: Moment, held: bool, frontiers: list[Frontier]) -> str:
    problem, state = moment.problem, frontiers[0].state
    if state == "infeasible":
        return (
            "No feasible plan keeps the other objectives as good."
            if held
            else "No plan meets every constraint."
        )
    if state == "unbounded":
        lead = "There is no frontier: both objectives can improve together without end."
    elif _one_is_free(frontiers[0]):
        lead = "No plan is on a frontier: one objective can improve without end, at no loss to the other."
    elif problem.has_integers:
        lead = "Each dot is a whole plan at which neither objective can improve unless the other gets worse."
    else:
        lead = "On the frontier, neither objective can improve unless the other gets worse."
    open_ended = any(frontier.state in ("refining", "partial") for frontier in frontiers)
    notes = {
        "Not yet exact: the true frontier lies on or beyond the line.": open_ended
        and not problem.has_integers,
        "These are only some of those plans.": open_ended and problem.has_integers,
        "It runs on without end, as an objective is unbounded.": bool(frontiers[0].rays.all(axis=1).any()),
        "After the change, both can improve without end.": frontiers[-1].state == "unbounded" != state,
        "The change moves neither of these two.": bool(moment.changed) and len(frontiers) == 1,
        "The other objectives are kept at least as good as at the plan.": held,
        "The other objectives are ignored, so a plan off this frontier may still be efficient.": (
            problem.k > 2 and not held
        ),
        "There is no plan yet.": moment.binding is None,
        "The plan is infeasible.": moment.binding is not None and not moment.binding.feasible,
    }
    return sentences(lead, *(note for note, applies in notes.items() if applies))


def _one_is_free(frontier: Frontier) -> bool:
    return bool((frontier.rays.max(axis=1) == 0).any())
