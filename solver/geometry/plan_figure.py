"""The plan's view: the feasible region or a slice of it, the plan, and the efficient plans."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.arrays import Flags, Floats
from solver.cancel import NEVER, CancelToken
from solver.geometry.constraint_marks import constraint_marks
from solver.geometry.efficiency import solve_faces, weakly_efficient
from solver.geometry.figure import (
    FAR,
    Figure,
    Handle,
    Mark,
    Role,
    box_around,
    brief,
    pair_text,
    points,
    sentences,
    size_of,
)
from solver.geometry.moment import Moment
from solver.geometry.region import Region
from solver.geometry.slices import Pair, Slice, roomy_pair, slice_through
from solver.geometry.snapping import snap
from solver.problem import Problem
from solver.reporting.phrases import counted, short
from solver.result import Result

_MOST_HEADINGS = 12
_MOST_MAP_LABELS = 30
# Angles within which the objectives count as meeting a cone. A change leaves them on its very edge.
_MEETS, _MEETS_AFTER = 1e-7, 2e-6
# A slice of variables in very different units would be a sliver at equal scales.
_SLIVER = 25


class Atlas:
    """Draws the plan's view, and keeps the last region and map of ρ*, which a drag of the plan leaves alone."""

    def __init__(self) -> None:
        self._slice: tuple[Problem, Pair, float, Slice] | None = None
        self._map: tuple[Moment, Region, list[Result]] | None = None

    def figure(
        self, moment: Moment, pair: Pair | None = None, *, mapped: bool = False, cancel: CancelToken = NEVER
    ) -> Figure:
        """A model with more than two variables is sliced through `pair`, by default one that has room."""
        problem = moment.problem
        pair = (0, 1) if problem.n <= 2 else pair or roomy_pair(problem, moment.settings.tolerance, cancel)
        cut = self._slice_for(moment, pair, cancel)
        focus = _focus(cut, problem)
        reach = FAR * size_of(focus)
        marks = [*_region_marks(cut.region, reach), *constraint_marks(moment, cut, focus)]
        if problem.n > 2:
            caption = _slice_caption(moment, cut.region)
        elif cut.region.dimension < 0:
            caption = "No plan meets every constraint: the small arrows show the side that each allows."
        elif mapped:
            marks += _map_marks(cut.region, self._map_for(moment, cut.region, cancel), reach)
            caption = (
                "Each edge and corner shows ρ*, the smallest change that would make a plan there efficient."
            )
        else:
            efficient, caption = _efficient_marks(moment, cut, reach)
            marks[1:1] = efficient
        plan = None if problem.point is None else cut.flatten(problem.point)
        if plan is not None:
            marks += _plan_marks(moment, cut, plan)
        names = [brief(problem.variable_names[j]) for j in cut.variables] + [""]
        extent = focus[1] - focus[0]
        return Figure(
            title="Slice" if problem.n > 2 else "The plan",
            caption=sentences(caption, _plan_note(moment, cut.region)),
            marks=marks,
            focus=focus,
            axes=(names[0], names[1]),
            equal_scales=problem.n <= 2 or not 0 < _SLIVER * extent.min() < extent.max(),
            variables=pair if problem.n > 2 else None,
            handles=[Handle(plan, None, lambda spot, pixel: cut.plan_at(snap(cut.region, spot, pixel)))]
            if _can_move(moment, cut.region)
            else [],
        )

    def _slice_for(self, moment: Moment, pair: Pair, cancel: CancelToken) -> Slice:
        problem, tolerance, kept = moment.problem, moment.settings.tolerance, self._slice
        fields = ["constraints", "row_lower", "row_upper", "lower", "upper"] + ["point"] * (problem.n > 2)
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
        box = box_around(points(spots, region.segments(size_of(box) / 2)))
    return box


def _region_marks(region: Region, reach: float) -> list[Mark]:
    if region.dimension < 0:
        return []
    hover = "The plans that meet every constraint"
    return [Mark("area", "region", region.outline(reach), hover=hover, legend="feasible")]


def _efficient_marks(moment: Moment, cut: Slice, reach: float) -> tuple[list[Mark], str]:
    region = cut.region
    whole, faces = weakly_efficient(region, cut.flatten(moment.problem.minimized), _MEETS)
    marks = _face_marks(region, whole, faces, reach, "efficient", "weakly efficient")
    if moment.changed:
        whole, after = weakly_efficient(region, cut.flatten(moment.minimized_after), _MEETS_AFTER)
        marks = _face_marks(region, whole, after, reach, "efficient_after", "after the change") + marks
        if whole and region.dimension > 0:
            return (
                marks,
                "After the change the objectives cancel: every plan is weakly efficient, this one too.",
            )
        return (
            marks,
            "The change extends the weakly efficient plans, which no other plan beats, to this plan.",
        )
    if whole:
        return marks, "Every feasible plan is weakly efficient: no other is better in every objective."
    if not faces.any():
        return marks, "No plan is efficient: every objective can improve without end."
    return (
        marks,
        "The thick parts are the weakly efficient plans: no other plan is better in every objective.",
    )


def _face_marks(
    region: Region, whole: bool, faces: Flags, reach: float, role: Role, legend: str
) -> list[Mark]:
    hover = "Weakly efficient plans" + " after the change" * (role == "efficient_after")
    edges, vertices = np.split(faces, [region.edge_count])
    shapes = [
        Mark("area", role, region.outline(reach)[: None if whole and region.dimension == 2 else 0]),
        Mark("lines", role, region.segments(reach)[: region.edge_count][edges].reshape(-1, 2)),
        Mark("dots", role, region.vertices[vertices]),
    ]
    return [replace(mark, hover=hover, legend=legend) for mark in shapes if len(mark.points)]


def _map_marks(region: Region, results: list[Result], reach: float) -> list[Mark]:
    values = np.array([np.inf if result.rho is None else result.rho for result in results])
    texts = [_map_text(result) for result in results]
    hovers = np.array([f"ρ*: {text}" for text in texts])
    solved = np.isfinite(values)
    largest = values[solved].max(initial=0.0)
    legend = f"ρ* from 0 to {short(largest)}"
    segments, is_edge = region.segments(reach), np.arange(len(values)) < region.edge_count
    groups = [np.array([face]) for face in range(len(values))]
    if len(values) > _MOST_MAP_LABELS:
        groups = [np.flatnonzero(kind & state) for kind in (is_edge, ~is_edge) for state in (solved, ~solved)]
    return [
        Mark(
            shape="lines" if is_edge[faces[0]] else "dots",
            role="map" if solved[faces[0]] else "violated",
            points=segments[faces].reshape(-1, 2) if is_edge[faces[0]] else segments[faces, 0],
            label=texts[faces[0]] if len(faces) == 1 else "",
            hover=hovers[faces].tolist(),
            legend=legend if solved[faces[0]] else "no allowed change",
            shades=values[faces] / (largest or 1.0) if solved[faces[0]] else None,
        )
        for faces in groups
        if len(faces)
    ]


def _map_text(result: Result) -> str:
    if result.rho is None:
        return result.status
    return (
        "≤ " * (result.status == "bounded") + short(result.rho, 3) + "?" * (not result.certificate.verified)
    )


def _plan_marks(moment: Moment, cut: Slice, plan: Floats) -> list[Mark]:
    problem, marks = moment.problem, []
    values = problem.objectives @ problem.require_point() + problem.offsets
    before, after = cut.flatten(problem.minimized), cut.flatten(moment.minimized_after)
    for i in np.flatnonzero(before.any(axis=1))[:_MOST_HEADINGS]:
        name = problem.objective_names[i]
        hover = f"{name} improves this way. At the plan it is {short(values[i], 6)}"
        marks.append(Mark("heading", "objective", points(plan, -before[i]), brief(name), hover, "improves"))
    for i in [i for i in moment.changed if after[i].any()][:_MOST_HEADINGS]:
        name = problem.objective_names[i]
        hover = f"After the change, {name} improves this way"
        marks.append(Mark("heading", "changed", points(plan, -after[i]), f"new {brief(name)}", hover))
    shown = plan[: len(cut.variables)]
    hover = "The plan: " + ", ".join(
        f"{problem.variable_names[j]} = {short(value, 6)}"
        for j, value in zip(cut.variables, shown, strict=True)
    )
    return [*marks, Mark("dots", "plan", points(plan), f"plan {pair_text(shown)}", hover)]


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


def _plan_note(moment: Moment, region: Region) -> str:
    if moment.binding is None:
        return "There is no plan yet" + (": double-click to place one." if _can_move(moment, region) else ".")
    if not moment.binding.feasible and region.dimension >= 0:
        return "The plan is infeasible: it breaks the dashed constraints."
    return ""
