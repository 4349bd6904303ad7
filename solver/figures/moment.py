"""The point in a solve that the pictures show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.base.arrays import Floats
from solver.base.phrases import POINT, Numbers
from solver.figures.figure import brief
from solver.model.binding import Binding, find_binding
from solver.model.problem import Problem
from solver.model.result import Change, PhaseOne, Result, Search, Step, Support
from solver.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Moment:
    """A model, the steps of its solve so far, and the one that is picked. Before a solve there are none.

    `better` is a plan that beats the model's, and `percent` the result under the percentage measure, where
    that is known beside another measure's steps.
    """

    problem: Problem
    settings: Settings
    steps: Sequence[Step] = ()
    step: Step | None = None
    numbers: Numbers = POINT
    better: Floats | None = None
    percent: Result | None = None

    @classmethod
    def of(cls, result: Result, step: Step | None = None, numbers: Numbers = POINT) -> Moment:
        return cls(result.problem, result.settings, result.steps, step or result, numbers)

    @property
    def in_percent(self) -> bool:
        return self.settings.measure == "percent"

    def name(self, objective: int) -> str:
        """Short enough for a label or caption."""
        return brief(self.problem.objective_names[objective])

    def amount(self, value: float, digits: int = 4) -> str:
        """The size of a change, in the measure's own terms."""
        if self.in_percent:
            return self.numbers.percent(value, 3 if digits <= 4 else digits)
        return self.numbers.short(value, digits)

    @cached_property
    def binding(self) -> Binding | None:
        return None if self.problem.point is None else find_binding(self.problem, self.settings.tolerance)

    @property
    def phase_one(self) -> PhaseOne | None:
        return next((step for step in self.steps if isinstance(step, PhaseOne)), None)

    @property
    def changes(self) -> list[Change]:
        return [step for step in self.steps if isinstance(step, Change)]

    @property
    def result(self) -> Result | None:
        """The picked step, if it is the result or the best answer so far."""
        step = self.step.so_far if isinstance(self.step, Search) else self.step
        return step if isinstance(step, Result) else None

    @property
    def support(self) -> Support | None:
        """The weights and multipliers that go with `after`."""
        answer = self.step if isinstance(self.step, Change) else self.result
        return None if answer is None else answer.support

    @cached_property
    def after(self) -> Floats:
        """The objectives once the picked step's change is made, in the user's signs."""
        if isinstance(self.step, Change):
            objectives = self.problem.objectives.copy()
            objectives[self.step.objective] = self.step.row
            return objectives
        if self.result is None or self.result.modified_objectives is None:
            return self.problem.objectives
        return self.result.modified_objectives

    @cached_property
    def minimized_after(self) -> Floats:
        """`after` as minimised. Round-off in a row that shrank to nothing would point anywhere: it is 0."""
        before, after = self.problem.minimized, self.after * self.problem.signs[:, None]
        vanished = np.abs(after).max(axis=1) <= 1e-8 * np.abs(before).max(axis=1)
        return np.where(vanished[:, None], 0.0, after)

    @cached_property
    def changed(self) -> list[int]:
        return np.flatnonzero((self.after != self.problem.objectives).any(axis=1)).tolist()
