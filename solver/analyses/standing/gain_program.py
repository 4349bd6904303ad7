"""The linear program of the plans that beat x̂, and the check of what it finds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.analyses.repair.conflict import conflict
from solver.analyses.repair.least_move import repaired
from solver.analyses.standing.endless import endless_ray
from solver.base.arrays import Flags, Floats, unit_vector
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.base.highs import LinearProgram, LpSolution, copy_basis, linear_program
from solver.base.parallel import child_token, in_order, lanes_for
from solver.engines.scaled_region import ScaledRegion
from solver.model.binding import Binding, find_binding
from solver.model.problem import Problem
from solver.verify.optimality import ACCURACY, duality_gap

# A gain counts as none at this share of its terms, as a ρ_j does at this share of its objective.
_NO_GAIN = 1e-7

# In the total gain, a smaller share would let the solver overlook an objective in small units.
_LEAST_SHARE = 1e-5


class GainProgram:
    """The LP in (u, t): u in the region, and each objective gains at least t of its unit, which may be 0."""

    def __init__(self, region: ScaledRegion, units: Floats, tolerance: float, cancel: CancelToken) -> None:
        if region.crossed:
            raise conflict(region, cancel)
        self.problem, self.units, self.tolerance = region.problem, units, tolerance
        self._region, self._cancel = region, cancel
        stepped = region.problem.minimized * region.steps
        sizes = np.abs(stepped).max(axis=1)
        per_step = np.divide(sizes, units, out=np.zeros(len(units)), where=units > 0)
        gap_step = per_step[per_step > 0].min() if per_step.any() else 1.0
        self._sizes = np.where(sizes > 0, sizes, gap_step * np.where(units > 0, units, 1.0))
        self._losses = stepped / self._sizes[:, None]
        self._shares = np.maximum(per_step / (per_step.max() or 1.0), _LEAST_SHARE)
        self._gap_column = gap_step * units / self._sizes

    @cached_property
    def _program(self) -> LinearProgram:
        capped = self._region.capped(np.column_stack((self._losses, self._gap_column)), 0 * self._sizes)
        return linear_program(*capped, self._cancel, solver=self._region.method)

    @classmethod
    def at_plan(cls, problem: Problem, units: Floats, tolerance: float, cancel: CancelToken) -> GainProgram:
        problem.require_point()
        return cls(ScaledRegion.around_plan(problem, tolerance), units, tolerance, cancel)

    def greatest_gap(self) -> LpSolution:
        solution = self._program.minimize(np.append(np.zeros(self.problem.n), -1.0))
        if solution.status == "infeasible":
            raise conflict(self._region, self._cancel)
        return solution

    def greatest_total(self, first: LpSolution) -> LpSolution | None:
        """The greatest total gain at the gap of `first`, or None if that total has no end."""
        solution = self._greatest(self._shares, first.x[-1])
        if solution.status == "unbounded":
            return None
        # Round-off can leave no room at all at that gap. The first plan is then the only one.
        return solution if solution.status == "optimal" else first

    def free_gains(self) -> Iterator[tuple[float, bool]]:
        """Each objective's `free_gain`, on all cores where that pays."""
        k, stop = self.problem.k, child_token(self._cancel)
        lanes = lanes_for(k, self._region.matrix.nnz) if self._region.is_large else 1
        if lanes == 1:
            return map(self.free_gain, range(k))
        programs = [GainProgram(self._region, self.units, self.tolerance, stop) for _ in range(lanes)]
        if self._region.method == "simplex":
            for program in programs:
                copy_basis(self._program, program._program)
        return in_order([program.free_gain for program in programs], range(k), stop)

    def quick_far_plan(self, binding: Binding) -> Floats | None:
        """For a dense model, a plan on a ray along which every objective gains, if there is one."""
        if not self._region.is_dense or (ray := endless_ray(self.problem, binding, self._cancel)) is None:
            return None
        far = self._region.origin + ray / np.abs(ray / self._region.steps).max()
        feasible = find_binding(self.problem.with_point(far), self.tolerance).feasible
        return far if feasible and (self.gains(far) > 0).all() else None

    def free_gain(self, j: int) -> tuple[float, bool]:
        """The most that objective j gains while no other loses, and whether that passed the check."""
        alone = unit_vector(self.problem.k, j)
        solution = self._greatest(alone, 0.0)
        if solution.status == "unbounded":
            rays = self._rays()
            gains = rays.gains(rays.plan(rays._greatest(alone, 0.0)))
            return math.inf, bool(gains[j] > 0 and gains.min() >= 0)
        if solution.status != "optimal":
            return 0.0, False
        solution.row_duals[j - self.problem.k] -= 1.0
        point = self.plan(solution)
        gain = max(float(self.gains(point)[j]), 0.0)
        return gain, self.is_best(point, gain * alone, *self.duals(solution))

    def _greatest(self, shares: Floats, gap: float) -> LpSolution:
        self._program.set_bounds(self.problem.n, gap, gap)
        return self._program.minimize(np.append(shares @ self._losses, 0.0))

    def plan(self, solution: LpSolution) -> Floats:
        return repaired(self.problem, self._region.plan(solution.x[:-1]), self.tolerance, self._cancel)

    def gains(self, point: Floats) -> Floats:
        plan = self._region.origin
        gains = self.problem.minimized @ (plan - point)
        noise = np.abs(self.problem.objectives) @ (_NO_GAIN * np.abs(point - plan) + 1e-12 * np.abs(plan))
        return np.where(np.abs(gains) > noise, gains, 0.0)

    def duals(self, solution: LpSolution) -> tuple[Floats, Floats]:
        """The weights, summing to 1, and the rows' multipliers, both in the user's units."""
        rows, objectives = np.split(solution.row_duals, [len(self._region.row_sizes)])
        weights = np.where(objectives < 1e-12 * objectives.min(), -objectives, 0.0) / self._sizes
        return weights / weights.sum(), rows / self._region.row_sizes / weights.sum()

    def is_best(self, point: Floats, claimed: Floats, weights: Floats, multipliers: Floats) -> bool:
        """From the raw data: `point` gains what is claimed, and under these weights no plan gains more."""
        problem, plan, gains = self.problem, self._region.origin, self.gains(point)
        terms = np.abs(problem.objectives) @ (np.abs(point - plan) + ACCURACY * np.abs(plan))
        excess = weights @ (gains - claimed)
        excess += duality_gap(
            problem.with_point(point), weights, multipliers, self._region.steps, self.tolerance
        )
        return bool(excess <= ACCURACY * (weights @ terms) and (gains >= claimed - ACCURACY * terms).all())

    def far_plan(self, start: Floats) -> tuple[Floats, Flags]:
        """A plan on the best endless ray from near `start`, and the objectives that gain along that ray."""
        problem, rays = self.problem, self._rays()
        start = repaired(problem, start, self.tolerance, self._cancel)
        best = rays.greatest_total(rays.greatest_gap())
        ray = np.zeros(problem.n) if best is None else rays.plan(best)
        rates, losses = rays.gains(ray), problem.minimized @ (start - self._region.origin)
        endless = rates > 0
        if not endless.any():
            raise SolverError("The objectives seem to gain without end, but no direction shows it.")
        far = start + ray * (2 * losses[endless] / rates[endless]).max(initial=1.0)
        return repaired(problem, far, self.tolerance, self._cancel), endless

    def _rays(self) -> GainProgram:
        """The same program over the directions in which a plan can go on for ever, cut to one step."""
        problem, steps = self.problem, self._region.steps
        directions = replace(
            problem,
            row_lower=np.where(np.isinf(problem.row_lower), -np.inf, 0.0),
            row_upper=np.where(np.isinf(problem.row_upper), np.inf, 0.0),
            lower=np.where(np.isinf(problem.lower), -steps, 0.0),
            upper=np.where(np.isinf(problem.upper), steps, 0.0),
        )
        return GainProgram(
            ScaledRegion(directions, np.zeros(problem.n), steps), self.units, self.tolerance, self._cancel
        )
