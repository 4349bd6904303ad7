"""The parts of which the objectives' pictures are made."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.analyses.explanation.verdicts import has_shortfall
from solver.base.arrays import Floats
from solver.figures.figure import (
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
from solver.figures.moment import Moment
from solver.figures.planar import PlanarCone, convex_hull
from solver.figures.projection import Plane, side_name
from solver.figures.snapping import to_round_numbers
from solver.methods.percent.leeway import PercentRules
from solver.model.binding import Binding
from solver.model.change_rules import ChangeRules

ORIGIN = np.zeros(2)

_MOST_ARROWS = 30
_MOST_GENERATORS = 8
# Shares of the picture's size.
_GENERATOR_LENGTH, _LONG_GENERATOR_LENGTH, _CROWDED = 0.4, 0.62, 0.08
_CLOSE_UP = 0.07


class Scene:
    """Collects the marks of one picture. Objective i is drawn as minimised, times `factors[i]`."""

    def __init__(
        self, moment: Moment, rules: ChangeRules, plane: Plane, factors: Floats | None = None
    ) -> None:
        self.moment, self.problem, self.rules, self.plane = moment, moment.problem, rules, plane
        self.numbers, self.names = moment.numbers, moment.problem.objective_names
        self.norm_name = moment.numbers.norm_name(rules.p)
        self.factors = np.ones(self.problem.k) if factors is None else factors
        self.tips = plane.shadow(self.problem.minimized) * self.factors[:, None]
        self.marks: list[Mark] = []
        self.essentials = [ORIGIN]
        self._gaps: list[Floats] = []
        self._balls: list[Floats] = []
        self._cone_note = ""
        self._cone_marks: list[Mark] = []

    @property
    def size(self) -> float:
        return size_of(box_around(points(*self.essentials)))

    def label(self, i: int, opposite: bool = False) -> str:
        name = self.moment.name(i)
        return f"−{name}" if self.problem.maximize[i] != opposite else name

    def add_objectives(self, faint: Collection[int] = (), changing: int | None = None) -> None:
        """In a projection only the `changing` one is an arrow: the others' shafts would cross the gap."""
        stressed = [i for i in range(self.problem.k) if i not in faint]
        shown = [*stressed, *faint][:_MOST_ARROWS]
        if len(shown) < self.problem.k:
            self.marks.append(Mark("dots", "faint", self.tips, hover=self.names))
        for i in reversed(shown):
            label = f"{self.label(i)} (locked)" if self.rules.limits[i] == 0 else self.label(i)
            role: Role = "faint" if i in faint else "objective"
            hover = self._describe(i, self.problem.objectives[i])
            mark = Mark(
                "arrow", role, points(ORIGIN, self.tips[i]), label, hover, "" if i in faint else "objective"
            )
            as_dot = self.plane.is_projection and i != changing
            self.marks.append(replace(mark, shape="dots", points=self.tips[[i]]) if as_dot else mark)
        alone = self.plane.is_projection and changing is not None
        self.essentials.append(self.tips[changing] if alone else self.tips)

    def add_hull(self, tips: Floats, role: Role, legend: str) -> None:
        if self.problem.k > 1:
            hover = f"{legend.capitalize()}: every weighted average of the objectives"
            self.marks.append(Mark("area", role, convex_hull(tips), hover=hover, legend=legend))

    def add_move(self, i: int, tip: Floats, length: float) -> None:
        """The changed objective, and the way there."""
        hover = f"New {self._describe(i, self.moment.after[i])}"
        self.marks.append(
            Mark("arrow", "changed", points(ORIGIN, tip), f"new {self.label(i)}", hover, "changed")
        )
        hover = f"{self.names[i]} moves by {self.moment.amount(length, 6)}"
        self.add_distance(self.tips[i], tip, self.moment.amount(length), hover, "move")

    def add_distance(self, start: Floats, end: Floats, label: str, hover: str, legend: str) -> None:
        ends = points(start, end)
        self.marks += [Mark("lines", "distance", ends, label, hover, legend), Mark("dots", "distance", ends)]
        self.essentials.append(ends)
        self._gaps.append(ends)

    def add_boxes(
        self, rules: PercentRules, level: float, objectives: Iterable[int], boxed: bool = True
    ) -> None:
        """Around each objective, the numbers that it may have at that percentage."""
        falls, rises = rules.leeway(1.0 if boxed else np.inf, boxed).at(level)
        legend = f"within {self.numbers.percent(level)}"
        for i in list(objectives)[:_MOST_ARROWS]:
            hover = f"{self.names[i]}, with its numbers {legend}"
            outline = self.tips[i] + self.plane.box(falls[i], rises[i])
            self.marks.insert(0, Mark("area", "ball", outline, hover=hover, legend=legend))
            self.essentials.append(outline)

    def add_ball(self, i: int, radius: float) -> None:
        name = f"{self.norm_name} ball"
        hover = f"{name}: every change of {self.names[i]} by at most {self.numbers.short(radius, 6)}"
        outline = self.tips[i] + radius * self._unit_ball
        self.marks.insert(0, Mark("area", "ball", outline, hover=hover, legend=name))
        self.essentials.append(outline)
        self._balls.append(outline)

    def add_limits(self, objectives: Iterable[int]) -> None:
        """A ball around each that has a limit. One that dwarfs the picture may reach beyond it."""
        size = self.size
        for i in [i for i in objectives if 0 < self.rules.limits[i] < np.inf][:_MOST_ARROWS]:
            hover = f"{self.names[i]} may move by at most {self.moment.amount(self.rules.limits[i], 6)}"
            reach = np.abs(self.problem.objectives[i]) * self.rules.limits[i]
            in_percent = isinstance(self.rules, PercentRules)
            shape = self.plane.box(reach, reach) if in_percent else self.rules.limits[i] * self._unit_ball
            outline = self.tips[i] + shape
            self.marks.insert(0, Mark("area", "limit", outline, hover=hover, legend="limit"))
            if np.ptp(outline, axis=0).max() <= 3 * size:
                self.essentials.append(outline)

    def add_cone(self, changing: int | None = None, weights: Floats | None = None) -> None:
        """K̂ or, with the other objectives reversed, K_j. Call it last: it takes its size from the rest.

        A shortfall widens it, by an amount that depends on the objectives' `weights`.
        """
        binding = self.moment.binding
        if binding is None or not binding.feasible or self.problem.has_integers:
            return
        normals, sources, upper = self.plane.binding_normals(self.problem, binding)
        others = [] if changing is None else [i for i in range(self.problem.k) if i != changing]
        generators = np.vstack([normals, self.plane.cone_shadow(-self.problem.minimized[others])])
        cone, size = PlanarCone.spanned_by(generators), self.size
        made_of = "the binding constraints" + (" and the other objectives, reversed" if others else "")
        legend = "cone to reach" if others else "binding cone"
        outline = cone.outline(self._reach())
        self._cone_marks = [Mark("area", "cone", outline, hover=f"The cone of {made_of}", legend=legend)]
        if has_shortfall(self.moment.settings):
            self._widen(binding, generators, changing, weights)
        busy = points(*(mark.points for mark in self.marks if mark.shape in ("arrow", "dots")))
        crowded = self.plane.is_projection and len(generators) > _MOST_GENERATORS
        for g in [] if crowded else _telling_generators(generators, cone):
            tip = _generator_tip(generators[g], size, busy)
            if g < len(normals):
                name = side_name(self.problem, sources[g], upper[g], self.numbers)
                label, hover = brief(name), f"{name} binds at the plan: this is its inward normal"
            else:
                i = others[g - len(normals)]
                label, hover = self.label(i, opposite=True), f"{self.names[i]}, reversed"
            self._cone_marks.append(Mark("arrow", "generator", points(ORIGIN, tip), label, hover))
            self.essentials.append(tip)
        if has_shortfall(self.moment.settings):
            drawn = changing is not None or weights is not None
            self._cone_note = "The shortfall widens the cone" + (
                "." if drawn else ", which is not drawn here."
            )
        elif not len(generators):
            self._cone_note = "Nothing binds, so the cone is only the origin."
        elif cone.kind != "wedge" and not self.plane.is_projection:
            shapes = {"origin": "only the origin", "plane": "the whole plane"}
            self._cone_note = f"Here the cone is {shapes.get(cone.kind, f'a {cone.kind}')}."

    def _widen(
        self, binding: Binding, generators: Floats, changing: int | None, weights: Floats | None
    ) -> None:
        """The set of every yG with y·σ ≤ w·a. For one objective alone, the others' weights are free."""
        allowances, steps = self.rules.allowances, self.plane.slack_normals(self.problem, binding)
        if allowances is None or not len(steps):
            return
        steps = convex_hull(points(ORIGIN, steps))
        if changing is not None:
            budget = allowances[changing]
            others = np.delete(np.arange(self.problem.k), changing)
            generators = points(generators, *(allowances[i] * steps - self.tips[i] for i in others))
        elif weights is not None:
            budget = weights @ allowances
        else:
            return
        rim = PlanarCone.spanned_by(generators).outline(self._reach())
        outline = convex_hull((budget * steps[:, None] + rim).reshape(-1, 2))
        hover = "The cone, widened by the shortfall" + ("" if changing is not None else " at these weights")
        self._cone_marks = [Mark("area", "cone", outline, hover=hover, legend="cone with the shortfall")]

    def figure(self, title: str, *caption: str) -> Figure:
        whole, detail, close = box_around(points(*self.essentials)), self._detail(), self._starts_close()
        axes = Mark("lines", "axis", self._reach() * points((-1, 0), (1, 0), (0, -1), (0, 1)))
        areas_first = sorted([*self._cone_marks, *self.marks], key=lambda mark: mark.shape != "area")
        negated = "Max objectives are drawn negated." if self.problem.maximize.any() else ""
        other_view = None if detail is None else ("Zoom to the change", detail)
        return Figure(
            title=title,
            caption=sentences(*caption, self._cone_note, self._projection_note(close), negated),
            marks=[axes, *areas_first],
            focus=detail if detail is not None and close else whole,
            axes=self.plane.axes,
            other_view=("Show the whole projection", whole) if close else other_view,
            handles=self._handles(),
            numbers=self.numbers,
        )

    def _starts_close(self) -> bool:
        """In a projection the gap is often tiny beside the objectives."""
        if not (self._gaps and self.plane.is_projection):
            return False
        return size_of(box_around(points(*self._gaps))) < _CLOSE_UP * self.size

    def _reach(self) -> float:
        """How far unbounded shapes go. Much further than that, their round-off would show in a close-up."""
        detail = self._detail()
        if detail is None or not self._starts_close():
            return FAR * self.size
        return max(FAR * size_of(detail), 100 * self.size)

    def _detail(self) -> Floats | None:
        if not self._gaps:
            return None
        box = box_around(points(*self._gaps, *self._balls))
        return box + 0.6 * size_of(box) * points((-1, -1), (1, 1))

    def _projection_note(self, close: bool) -> str:
        if not self.plane.is_projection:
            return ""
        lead = f"{'Close-up of a' if close else 'A'} projection from {self.problem.n}"
        if isinstance(self.rules, PercentRules):
            return f"{lead} dimensions, not to scale."
        note = f"{lead} {'weighted ' if (self.rules.scale != 1).any() else ''}dimensions"
        if self._gaps and self.rules.p != 2:
            return f"{note}: {self.norm_name} lengths are not to scale."
        return f"{note}."

    @cached_property
    def _unit_ball(self) -> Floats:
        return self.plane.unit_ball(self.rules.p)

    def _describe(self, i: int, row: Floats) -> str:
        text = f"{self.names[i]} ({'max' if self.problem.maximize[i] else 'min'})"
        if self.plane.is_projection and isinstance(self.rules, PercentRules):
            return text
        if self.plane.is_projection:
            return f"{text}, of {self.norm_name} size {self.numbers.short(self.rules.length(row))}"
        return f"{text}: {pair_text(row, self.numbers)}"

    def _handles(self) -> list[Handle]:
        if self.plane.is_projection or (self.factors != 1).any():
            return []
        n = self.problem.n

        def handle(i: int, sign: float) -> Handle:
            return Handle(self.tips[i], i, lambda spot, pixel: sign * to_round_numbers(spot, pixel)[:n] + 0.0)

        return [handle(i, sign) for i, sign in enumerate(self.problem.signs[:_MOST_ARROWS])]


def _generator_tip(generator: Floats, size: float, busy: Floats) -> Floats:
    """Its length means nothing, so it reaches past any of the `busy` points that would hide its tip."""
    full = generator * (size / np.hypot(*generator))
    hidden = np.hypot(*(busy - _GENERATOR_LENGTH * full).T).min() < _CROWDED * size
    return full * (_LONG_GENERATOR_LENGTH if hidden else _GENERATOR_LENGTH)


def _telling_generators(generators: Floats, cone: PlanarCone) -> list[int]:
    """All of a few generators. Of many, the one nearest to each of the cone's sides."""
    visible = np.flatnonzero(generators.any(axis=1))
    if len(visible) <= _MOST_GENERATORS:
        return visible.tolist()
    if cone.kind == "plane":
        return []
    angles = np.arctan2(generators[visible, 1], generators[visible, 0])
    return sorted({int(visible[np.cos(angles - cone.start - side).argmax()]) for side in (0.0, cone.width)})
