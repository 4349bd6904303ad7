"""The plan's view: the feasible region or a slice of it, the plan, and the efficient plans."""

from __future__ import annotations

from functools import partial

import numpy as np

from solver.analyses.explanation.verdicts import has_shortfall
from solver.base.arrays import Floats
from solver.base.cancel import NEVER, CancelToken
from solver.base.phrases import counted
from solver.figures.constraint_marks import constraint_marks
from solver.figures.efficiency import solve_faces
from solver.figures.efficiency_marks import efficient_marks, map_marks
from solver.figures.figure import (
    FAR,
    Figure,
    Handle,
    Mark,
    box_around,
    brief,
    pair_text,
    points,
    sentences,
    size_of,
)
from solver.figures.lattice import lattice_marks, snap_whole, whole_axes
from solver.figures.moment import Moment
from solver.figures.region import Region
from solver.figures.slices import Pair, Slice, roomy_pair, slice_through
from solver.figures.snapping import snap
from solver.model.problem import Problem
from solver.model.result import Result

_MOST_HEADINGS = 12
_LONGEST_LABEL = 15
# A slice of variables in very different units would be a sliver at equal scales.
_SLIVER = 25
# The view of an unbounded region spans at least this share of its distance from the origin.
_LEAST_OPEN_VIEW = 0.5
# From back to front. Other roles lie on layer 2, and dots one layer above their role's lines.
_LAYERS = {"region": -4, "efficient_after": -2, "efficient": 0, "map": 3, "unreachable": 3, "binding": 3.5}


class Atlas:
    """Draws the plan's view. It keeps the last region and map of ρ*, which moving the plan leaves alone."""

    def __init__(self) -> None:
        self._slice: tuple[Problem, Pair, float, Slice] | None = None
        self._map: tuple[Moment, Region, list[Result]] | None = None

    def figure(
        self, moment: Moment, pair: Pair | None = None, *, mapped: bool = False, cancel: CancelToken = NEVER
    ) -> Figure:
        """A model with more than two variables is sliced through `pair`, by default one that has room."""
        problem = moment.problem
        pair = (0, 1) if problem.n <= 2 else pair or self._default_pair(moment, cancel)
        cut = self._slice_for(moment, pair, cancel)
        focus = _focus(cut, problem)
        reach = FAR * size_of(focus)
        efficiency, caption = self._efficiency(moment, cut, focus, mapped, cancel)
        marks = [*_region_marks(cut.region, reach), *efficiency, *constraint_marks(moment, cut, focus)]
        marks.sort(key=lambda mark: _LAYERS.get(mark.role, 2) + (mark.shape == "dots"))
        plan = None if problem.point is None else cut.flatten(problem.point)
        handle = Handle(plan, None, partial(_landing, problem, cut))
        names = [brief(problem.variable_names[j]) for j in cut.variables] + [""]
        return Figure(
            title="Slice" if problem.n > 2 else "The plan",
            caption=sentences(caption, _shape_note(problem, cut.region), _plan_note(moment, cut.region)),
            marks=marks if plan is None else marks + _plan_marks(moment, cut, plan),
            focus=focus,
            axes=(names[0], names[1]),
            equal_scales=problem.n <= 2 or not _is_sliver(focus),
            variables=pair if problem.n > 2 else None,
            handles=[handle] if _can_move(moment, cut.region) else [],
            numbers=moment.numbers,
        )

    def _efficiency(
        self, moment: Moment, cut: Slice, focus: Floats, mapped: bool, cancel: CancelToken
    ) -> tuple[list[Mark], str]:
        """A slice shows none: a plan that is efficient within it need not be so in the model."""
        reach = FAR * size_of(focus)
        if moment.problem.has_integers and cut.region.dimension >= 0:
            marks, caption = lattice_marks(moment, cut, focus)
            return marks, sentences(
                _slice_caption(moment, cut.region) if moment.problem.n > 2 else "", caption
            )
        if moment.problem.n > 2:
            return [], _slice_caption(moment, cut.region)
        if cut.region.dimension < 0:
            return [], "No plan meets every constraint: the small arrows show the side that each allows."
        if not mapped or not cut.region.cones:
            return efficient_marks(moment, cut, reach)
        least = "least cost of a change" if moment.settings.is_priced else "smallest change"
        caption = f"Each edge and corner shows ρ*: the {least} that makes a plan there weakly efficient."
        if has_shortfall(moment.settings):
            caption += " The map leaves out the shortfall."
        return map_marks(moment, cut.region, self._map_for(moment, cut.region, cancel), reach), caption

    def _default_pair(self, moment: Moment, cancel: CancelToken) -> Pair:
        """The last pair for as long as it has room, so that the axes do not change as the plan moves."""
        kept = self._slice
        if (
            kept is not None
            and kept[0].variable_names == moment.problem.variable_names
            and self._slice_for(moment, kept[1], cancel).region.dimension > 0
        ):
            return kept[1]
        return roomy_pair(moment.problem, moment.settings.tolerance, cancel)

    def _slice_for(self, moment: Moment, pair: Pair, cancel: CancelToken) -> Slice:
        problem, tolerance, kept = moment.problem, moment.settings.tolerance, self._slice
        fields = ["constraints", "row_lower", "row_upper", "lower", "upper"] + (
            ["point"] if problem.n > 2 else []
        )
        if kept is None or kept[1:3] != (pair, tolerance) or not _share(kept[0], problem, fields):
            kept = self._slice = (problem, pair, tolerance, slice_through(problem, pair, tolerance, cancel))
        return kept[3]

    def _map_for(self, moment: Moment, region: Region, cancel: CancelToken) -> list[Result]:
        kept = self._map
        if (
            kept is None
            or (kept[1], kept[0].settings) != (region, moment.settings)
            or not _share(kept[0].problem, moment.problem, ["objectives", "maximize", "objective_names"])
        ):
            kept = self._map = (moment, region, solve_faces(moment.problem, moment.settings, region, cancel))
        return kept[2]


def _landing(problem: Problem, cut: Slice, spot: Floats, pixel: Floats) -> Floats:
    landed, whole = snap(cut.region, spot, pixel), whole_axes(problem, cut)
    if whole.any():
        landed = snap_whole(cut.region, whole, spot if cut.region.holds(spot) else landed, pixel)
    return cut.plan_at(landed)


def _share(first: Problem, second: Problem, fields: list[str]) -> bool:
    return all(getattr(first, field) is getattr(second, field) for field in fields)


def _can_move(moment: Moment, region: Region) -> bool:
    """A slice that is a point or empty offers nowhere to go."""
    return moment.problem.n <= 2 or region.dimension > 0


def _focus(cut: Slice, problem: Problem) -> Floats:
    region = cut.region
    spots = region.ends.reshape(-1, 2)
    if region.dimension < 0:
        spots = region.halves.landmarks()
    if problem.point is not None or not len(spots):
        spots = points(spots, cut.flatten(cut.held if problem.point is None else problem.point))
    box = box_around(spots)
    if region.is_unbounded:
        # A plan a rounding away from the only corner says nothing of the scale that matters.
        reach = max(size_of(box), _LEAST_OPEN_VIEW * float(np.abs(box).max()))
        box = box_around(points(spots, region.segments(reach / 2)))
    return box


def _is_sliver(box: Floats) -> bool:
    """A box that is flat but for round-off is a line, and needs no stretching."""
    extent = box[1] - box[0]
    return bool(1e-9 * np.abs(box).max() < extent.min() < extent.max() / _SLIVER)


def _region_marks(region: Region, reach: float) -> list[Mark]:
    if region.dimension < 0:
        return []
    hover = "The plans that meet every constraint"
    return [Mark("area", "region", region.outline(reach), hover=hover, legend="feasible")]


def _plan_marks(moment: Moment, cut: Slice, plan: Floats) -> list[Mark]:
    problem, marks = moment.problem, []
    values = problem.values_at(problem.require_point())
    before, after = cut.flatten(problem.minimized), cut.flatten(moment.minimized_after)
    for i in np.flatnonzero(before.any(axis=1))[:_MOST_HEADINGS]:
        name = problem.objective_names[i]
        hover = f"{name}, now {moment.numbers.short(values[i], 6)}, improves this way"
        marks.append(Mark("heading", "objective", points(plan, -before[i]), brief(name), hover, "improves"))
    noise = 1e-9 * np.abs(moment.after).max(axis=1)
    for i in [i for i in moment.changed if np.abs(after[i]).max() > noise[i]][:_MOST_HEADINGS]:
        name = problem.objective_names[i]
        hover = f"After the change, {name} improves this way"
        marks.append(Mark("heading", "changed", points(plan, -after[i]), f"new {brief(name)}", hover))
    if moment.better is not None and problem.n <= 2:
        hover = f"The better plan: {pair_text(moment.better, moment.numbers)}"
        marks.append(Mark("dots", "better", points(cut.flatten(moment.better)), "better plan", hover))
    shown = plan[: len(cut.variables)]
    hover = "The plan: " + ", ".join(
        f"{problem.variable_names[j]} = {moment.numbers.short(value, 6)}"
        for j, value in zip(cut.variables, shown, strict=True)
    )
    label = f"plan {pair_text(shown, moment.numbers)}"
    return [
        *marks,
        Mark("dots", "plan", points(plan), label if len(label) <= _LONGEST_LABEL else "plan", hover),
    ]


def _slice_caption(moment: Moment, region: Region) -> str:
    others = counted(moment.problem.n - 2, "other variable")
    held = "at the plan" if moment.problem.point is not None else "at 0, or at the nearest bound"
    room = {
        -1: "no values of these two are feasible",
        0: "these two cannot move at all",
        1: "these two can move only along a line",
        2: "these two can move in the shaded region",
    }
    return f"A slice: with {others} held {held}, {room[region.dimension]}."


def _shape_note(problem: Problem, region: Region) -> str:
    if problem.n > 2 or not 0 <= region.dimension < problem.n:
        return ""
    return "The feasible plans lie on one line." if region.dimension else "Only one plan is feasible."


def _plan_note(moment: Moment, region: Region) -> str:
    if moment.binding is None:
        return "There is no plan yet" + (": double-click to place one." if _can_move(moment, region) else ".")
    if moment.binding.feasible:
        return ""
    if moment.binding.fractional is not None:
        return "The plan is infeasible: it has a fraction where a whole number belongs."
    return "The plan is infeasible" + (": it breaks the dashed lines." if region.dimension >= 0 else ".")
