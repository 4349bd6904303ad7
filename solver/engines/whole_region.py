"""The whole plans of a model, and searches among them. Every plan found is checked from the raw data."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Flags, Floats
from solver.base.cancel import CancelToken
from solver.base.highs import linear_program
from solver.base.mip import MipStatus, branch_and_bound
from solver.engines.scaled_region import ScaledRegion
from solver.model.binding import Binding, Sides, find_binding
from solver.model.problem import Problem
from solver.model.whole import LEAST_GAIN, rounded, whole_flags, whole_steps

# The largest cost. With HiGHS's absolute gap, it resolves a hundredth of the least gain that counts.
_COST_SIZE = 1e3
_PROPAGATIONS = 3


@dataclass(frozen=True, eq=False)
class WholeGoal:
    """With d = x − origin: losses·d + t·rates ≤ ceilings. Minimise cost·d or, without one, maximise t."""

    losses: Floats
    ceilings: Floats
    cost: Floats | None = None
    rates: Floats | None = None
    levels: tuple[float, float] = (-np.inf, np.inf)  # of t


@dataclass(frozen=True, eq=False)
class WholePlans:
    """`plans` are whole, feasible and ever better. No plan's −cost·d, or t, is above `bound`.

    The status is "stopped" also if HiGHS's best plan fails the check.
    """

    status: MipStatus
    plans: list[Floats]
    bound: float


class WholeRegion:
    """Plans are counted from `origin`: the model's plan with its whole numbers rounded, or zero."""

    def __init__(self, problem: Problem, tolerance: float, cancel: CancelToken) -> None:
        self.problem, self.tolerance, self.cancel = problem, tolerance, cancel
        self.whole, self.steps = whole_flags(problem), whole_steps(problem)
        self.origin = rounded(problem, problem.reference_point)
        self.feasible = problem.point is not None and find_binding(problem, tolerance).feasible
        self._model = replace(
            problem,
            lower=np.where(self.whole, np.ceil(problem.lower - 1e-9) + 0.0, problem.lower),
            upper=np.where(self.whole, np.floor(problem.upper + 1e-9) + 0.0, problem.upper),
            point=self.origin,
        )
        self.binding = self._held_sides() if self.feasible else None
        self.scaled = ScaledRegion(self._model, self.origin, self.steps, self.binding)

    def _held_sides(self) -> Binding:
        """A slack of whole numbers is no noise, however small beside the row: a plan may use it."""
        model, found = self._model, find_binding(self._model, self.tolerance)
        mixed = abs(model.constraints) @ ~self.whole > 0
        noise = 1e-12 * (abs(model.constraints) @ np.abs(self.origin))

        def held(sides: Sides, lower: Floats, upper: Floats, loose: Flags, noise: Floats | float) -> Sides:
            at_lower = (sides.at_lower & loose) | (sides.values <= lower + noise)
            at_upper = (sides.at_upper & loose) | (sides.values >= upper - noise)
            return replace(sides, at_lower=at_lower, at_upper=at_upper, violated=np.zeros_like(loose))

        return Binding(
            held(found.rows, model.row_lower, model.row_upper, mixed, noise),
            held(found.bounds, model.lower, model.upper, ~self.whole, 0.0),
        )

    def sizes(self, rows: Floats) -> Floats:
        """The most that one step of one variable does to each row, or 1 for a row of zeros."""
        sizes = np.abs(rows * self.steps).max(axis=-1)
        return np.where(sizes > 0, sizes, 1.0)

    def gains(self, point: Floats) -> Floats:
        """What each objective gains over the model's plan. Less than counts is 0."""
        problem = self.problem
        move = point - (self.origin if self.feasible else problem.require_point())
        gains = -(problem.minimized @ move)
        noise = (
            LEAST_GAIN / 2 * self.sizes(problem.minimized) * np.abs(problem.minimized[:, ~self.whole]).any(1)
        )
        noise += 1e-13 * (np.abs(problem.minimized) @ (np.abs(point) * (move != 0) + np.abs(move)))
        return np.where(np.abs(gains) > noise, gains, 0.0)

    @cached_property
    def reach(self) -> tuple[Floats, Floats]:
        """How many steps each variable can fall and rise at most, by its bounds and by single rows."""
        scaled, entries = self.scaled, self.scaled.matrix.tocoo()
        rows, columns = entries.row[entries.data != 0], entries.col[entries.data != 0]
        low, high = scaled.lower.copy(), scaled.upper.copy()
        for sign, sides in ((1.0, scaled.row_upper), (-1.0, -scaled.row_lower)) * _PROPAGATIONS:
            values = sign * entries.data[entries.data != 0]
            least = values * np.where(values > 0, low[columns], high[columns])
            endless = np.isinf(least)
            least[endless] = 0.0
            others = np.bincount(rows, least, len(sides))[rows] - least
            others[np.bincount(rows, endless, len(sides))[rows] > endless] = -np.inf
            ends = (sides[rows] - others) / values
            ends = np.where(
                self.whole[columns], np.sign(values) * np.floor(np.sign(values) * ends + 1e-6), ends
            )
            np.minimum.at(high, columns[values > 0], ends[values > 0])
            np.maximum.at(low, columns[values < 0], ends[values < 0])
        return -low, high

    @cached_property
    def ways(self) -> Floats:
        """1 for a variable that can only rise from the origin, −1 for one that can only fall, or else 0."""
        falls, rises = self.reach
        return (falls <= 1e-12) * 1.0 - (rises <= 1e-12)

    def search(
        self,
        goal: WholeGoal,
        start: Floats | None = None,
        *,
        radius: float = np.inf,
        patience: float = np.inf,
        **options: Any,
    ) -> Iterator[WholePlans]:
        """Progress, and last the outcome. `radius` keeps the search to that many whole steps."""
        if self.scaled.crossed:
            yield WholePlans("infeasible", [], -np.inf)
            return
        matrix, ends, cost, unit = self._program(goal, radius)
        first = None if start is None else self._start(start, matrix, ends[1])
        whole, plans, seen = np.append(self.whole, False), [], 0
        for state in branch_and_bound(matrix, ends, whole, cost, self.cancel, first, patience, **options):
            checked = [self._plan(u, matrix, ends, cost) for u in state.solutions[seen:]]
            plans += [plan for plan in checked if plan is not None]
            failed, seen = state.status == "optimal" and checked[-1] is None, len(state.solutions)
            yield WholePlans("stopped" if failed else state.status, list(plans), -state.bound * unit)

    def outcome(self, goal: WholeGoal, start: Floats | None = None, **options: Any) -> WholePlans:
        return deque(self.search(goal, start, **options), 1)[0]

    def relaxed_level(self, goal: WholeGoal) -> float:
        """The greatest t if fractions are allowed."""
        matrix, ends, cost, unit = self._program(goal, np.inf)
        if self.scaled.crossed:
            return -np.inf
        program = linear_program(matrix, *ends, self.cancel, solver=self.scaled.method)
        solution = program.minimize(cost / _COST_SIZE)
        if solution.status == "optimal":
            return -solution.value * unit * _COST_SIZE
        return np.inf if solution.status == "unbounded" else -np.inf

    def best_like(self, plan: Floats, goal: WholeGoal) -> Floats | None:
        """The goal's best plan with the same whole numbers, if there is a best."""
        return self._with_whole(plan - self.origin, *self._program(goal, np.inf)[:3])

    def best_ray(self, goal: WholeGoal) -> Floats | None:
        """The goal's best direction in which plans go on for ever, cut to one step."""
        matrix, ends, cost, _ = self._program(goal, np.inf)
        below, above, lower, upper = (np.where(np.isinf(end), end, 0.0) for end in ends)
        program = linear_program(matrix, below, above, lower.clip(-1), upper.clip(None, 1), self.cancel)
        solution = program.minimize(cost / _COST_SIZE)
        return solution.x[:-1] * self.steps if solution.value < -LEAST_GAIN else None

    def _program(
        self, goal: WholeGoal, radius: float
    ) -> tuple[csr_array, tuple[Floats, Floats, Floats, Floats], Floats, float]:
        """The rows, their ends and the columns', the cost, and what one unit of that cost is worth."""
        scaled, sizes = self.scaled, self.sizes(goal.losses)
        rates = np.zeros(len(sizes)) if goal.rates is None else goal.rates / sizes
        level = 1 / rates.max() if rates.any() else 1.0
        rows = np.column_stack((goal.losses * self.steps / sizes[:, None], rates * level))
        ceilings = goal.ceilings / sizes
        if radius < np.inf:
            rows = np.vstack((rows, np.append(self.ways * self.whole, 0)))
            ceilings = np.append(ceilings, radius)
        matrix, row_lower, row_upper, lower, upper = scaled.capped(rows, ceilings)
        farthest = np.append(np.where(self.whole, radius, np.inf), np.inf)
        lower, upper = np.maximum(lower, -farthest), np.minimum(upper, farthest)
        lower[-1], upper[-1] = np.divide(goal.levels, level) if rates.any() else (0.0, 0.0)
        if goal.cost is None:
            cost, unit = np.append(np.zeros(self.problem.n), -1.0), level
        else:
            unit = float(self.sizes(goal.cost))
            cost = np.append(goal.cost * self.steps / unit, 0.0)
        return matrix, (row_lower, row_upper, lower, upper), cost * _COST_SIZE, unit / _COST_SIZE

    def _start(self, plan: Floats, matrix: csr_array, row_upper: Floats) -> Floats:
        u, rates = np.append((plan - self.origin) / self.steps, 0.0), matrix[:, [-1]].toarray()[:, 0]
        if rates.any():
            u[-1] = ((row_upper - matrix @ u)[rates > 0] / rates[rates > 0]).min()
        return u

    def _plan(self, u: Floats, matrix: csr_array, ends: tuple[Floats, ...], cost: Floats) -> Floats | None:
        """A whole number that is off by a hair can carry a fraction with it, which is then found anew."""
        plan = self._checked(u[:-1])
        if plan is None and not self.whole.all() and not self.cancel.cancelled:
            return self._with_whole(np.rint(u[:-1]), matrix, ends, cost)
        return plan

    def _with_whole(
        self, move: Floats, matrix: csr_array, ends: tuple[Floats, ...], cost: Floats
    ) -> Floats | None:
        program, fixed = linear_program(matrix, ends[0], ends[1], ends[2], ends[3], self.cancel), self.whole
        program.set_bounds(np.flatnonzero(fixed), move[fixed], move[fixed])
        solution = program.minimize(cost / _COST_SIZE)
        return self._checked(solution.x[:-1]) if solution.status == "optimal" else None

    def _checked(self, u: Floats) -> Floats | None:
        plan = rounded(self.problem, self.scaled.plan(np.where(self.whole, np.rint(u), u)))
        usable = np.abs(plan).max() < 1e15 * self.steps.max()
        feasible = usable and find_binding(self.problem.with_point(plan), self.tolerance).feasible
        return plan if feasible else None
