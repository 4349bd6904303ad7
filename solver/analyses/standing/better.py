"""Keep the objectives and question the plan (Chan, Craig, Lee and Sharpe 2014)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.repair.conflict import conflict
from solver.analyses.repair.least_move import repaired
from solver.analyses.repair.offers import describe_move
from solver.base.arrays import Flags, Floats
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError, SolverError
from solver.base.highs import LinearProgram, LpSolution
from solver.base.phrases import POINT, Numbers, listed, named
from solver.base.table import Table, differences
from solver.engines.scaled_region import ScaledRegion, natural_steps
from solver.model.binding import find_binding
from solver.model.problem import Problem
from solver.model.settings import Settings
from solver.verify.optimality import ACCURACY, duality_gap

# A gain counts as none at this share of its terms, as a ρ_j does at this share of its objective.
_NO_GAIN = 1e-7

# In the total gain, a smaller share would let the solver overlook an objective in small units.
_LEAST_SHARE = 1e-5

_GAINS = Table(
    "better_gains",
    "Keeping the objectives: what the other plan gains",
    ["Objective", "At the plan", "At the other plan", "Gain", "Weight"],
)
_MOVES = Table(
    "better_plan",
    "Keeping the objectives: the variables that differ",
    ["Variable", "Plan", "Other plan", "Difference"],
)
BLANK_TABLES = (_GAINS, _MOVES)


@dataclass(frozen=True, eq=False)
class BetterPlan(Finding):
    """The feasible plan whose least gain over x̂, `gap`, is greatest. `point` is None if none beats x̂.

    `gains` are positive where the objective is better. `gap` is a share of each objective's value if
    `relative`, negative if x̂ is infeasible and out of reach, and infinite if the gain has no end: `point` is
    then one plan of many. Under `weights`, x̂ is nearest to optimal.
    """

    key, topic = "better_plan", "Keeping the objectives"

    point: Floats | None
    gap: float
    gains: Floats | None
    weights: Floats | None
    relative: bool
    verified: bool
    problem: Problem = field(repr=False)
    feasible: bool = field(repr=False)  # whether x̂ is
    endless: Flags = field(repr=False)  # the objectives that can gain without end

    def describe(self, numbers: Numbers = POINT) -> tuple[str, ...]:
        return tuple(_sentences(self, numbers))

    def tables(self) -> list[Table]:
        if self.point is None or self.gains is None:
            return list(BLANK_TABLES)
        problem, plan = self.problem, self.problem.require_point()
        values = [problem.values_at(x).tolist() for x in (plan, self.point)]
        weights = [None] * problem.k if self.weights is None else self.weights.tolist()
        return [
            _GAINS.filled(zip(problem.objective_names, *values, self.gains.tolist(), weights, strict=True)),
            _MOVES.filled(differences(problem.variable_names, plan, self.point)),
        ]

    def as_json(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in ("point", "gap", "gains", "weights", "verified")}
        return values | {"unbounded": math.isinf(self.gap), "explanation": self.sentences}


def better_plan(
    problem: Problem, settings: Settings, cancel: CancelToken = NEVER, *, relative: bool = False
) -> BetterPlan:
    tolerance = settings.tolerance
    plan = problem.require_point()
    binding = find_binding(problem, tolerance)
    units = _gap_units(problem) if relative else np.ones(problem.k)
    region = ScaledRegion(problem, plan, natural_steps(problem), binding if binding.feasible else None)
    program = _GainProgram(region, units, cancel)
    first = program.greatest_gap()
    bounded = first.status == "optimal"
    total = program.greatest_total(first) if bounded else None
    if total is None:
        start = repaired(problem, region.plan(first.x[:-1]) if bounded else plan, tolerance, cancel)
        point, endless = _far_plan(region, start, units, tolerance, cancel)
    else:
        point, endless = region.plan(total), np.zeros(problem.k, dtype=bool)
    point = repaired(problem, point, tolerance, cancel)
    gains = _gains(problem, plan, point)
    gap, weights, verified = math.inf, None, bool(endless.all())
    if bounded:
        gap = float((gains / units).min())
        weights, multipliers = program.duals(first)
        terms = weights @ np.abs(problem.objectives) @ (np.abs(point - plan) + ACCURACY * np.abs(plan))
        excess = weights @ (gains - gap * units)
        excess += duality_gap(problem.with_point(point), weights, multipliers, region.steps, tolerance)
        verified = bool(excess <= ACCURACY * terms) and (gap >= 0 or not binding.feasible)
    if binding.feasible and (gap < 0 or not gains.any()):
        return BetterPlan(None, 0.0, None, weights, relative, verified, problem, True, endless)
    return BetterPlan(point, gap, gains, weights, relative, verified, problem, binding.feasible, endless)


BETTER_PLAN = Analysis("better_plan", "Keep the objectives, and show a plan that beats this one", better_plan)
RELATIVE_GAP = Analysis(
    "relative_gap",
    "Show that plan, with its gains as shares of the objectives' values",
    partial(better_plan, relative=True),
)


def _gap_units(problem: Problem) -> Floats:
    plan = problem.require_point()
    values = np.abs(problem.values_at(plan))
    zero = np.flatnonzero(values <= 1e-12 * (np.abs(problem.objectives) @ np.abs(plan)))
    if len(zero):
        names = named(problem.objective_names[i] for i in zero)
        raise InputError(
            f"The relative gap is undefined, as {names} has the value 0 at the plan. Use the absolute gap."
        )
    return values


def _far_plan(
    region: ScaledRegion, start: Floats, units: Floats, tolerance: float, cancel: CancelToken
) -> tuple[Floats, Flags]:
    """A plan on the best endless ray from `start`, and the objectives that gain along that ray."""
    problem, steps, zero = region.problem, region.steps, np.zeros(region.problem.n)
    directions = replace(
        problem,
        row_lower=np.where(np.isinf(problem.row_lower), -np.inf, 0.0),
        row_upper=np.where(np.isinf(problem.row_upper), np.inf, 0.0),
        lower=np.where(np.isinf(problem.lower), -steps, 0.0),
        upper=np.where(np.isinf(problem.upper), steps, 0.0),
    )
    rays = ScaledRegion(directions, zero, steps)
    program = _GainProgram(rays, units, cancel)
    best = program.greatest_total(program.greatest_gap())
    ray = zero if best is None else repaired(directions, rays.plan(best), tolerance, cancel)
    rates, losses = _gains(problem, zero, ray), problem.minimized @ (start - region.origin)
    endless = rates > 0
    if not endless.any():
        raise SolverError("The objectives seem to gain without end, but no direction shows it.")
    return start + ray * (2 * losses[endless] / rates[endless]).max(initial=1.0), endless


def _gains(problem: Problem, plan: Floats, point: Floats) -> Floats:
    gains = problem.minimized @ (plan - point)
    noise = np.abs(problem.objectives) @ (_NO_GAIN * np.abs(point - plan) + 1e-12 * np.abs(plan))
    return np.where(np.abs(gains) > noise, gains, 0.0)


class _GainProgram:
    """The LP in (u, t): u in the region, and each objective gains at least t of its unit."""

    def __init__(self, region: ScaledRegion, units: Floats, cancel: CancelToken) -> None:
        if region.crossed:
            raise conflict(region, cancel)
        self._region, self._cancel = region, cancel
        stepped = region.problem.minimized * region.steps
        sizes = np.abs(stepped).max(axis=1)
        per_step = sizes / units
        gap_step = per_step[per_step > 0].min(initial=np.inf) if per_step.any() else 1.0
        self._sizes = np.where(sizes > 0, sizes, gap_step * units)
        self._losses = stepped / self._sizes[:, None]
        self._shares = np.maximum(per_step / (per_step.max() or 1.0), _LEAST_SHARE)
        gap_column = csr_array((gap_step * units / self._sizes)[:, None])
        k = len(units)
        self._program = LinearProgram(
            block_array([[region.matrix, None], [csr_array(self._losses), gap_column]], format="csr"),
            np.append(region.row_lower, np.full(k, -np.inf)),
            np.append(region.row_upper, np.zeros(k)),
            np.append(region.lower, -np.inf),
            np.append(region.upper, np.inf),
            cancel,
            solver=region.method,
        )

    def greatest_gap(self) -> LpSolution:
        solution = self._program.minimize(np.append(np.zeros(len(self._region.steps)), -1.0))
        if solution.status == "infeasible":
            raise conflict(self._region, self._cancel)
        return solution

    def greatest_total(self, first: LpSolution) -> Floats | None:
        """The u with the greatest total gain at the gap of `first`, or None if that total has no end."""
        self._program.set_bounds(len(first.x) - 1, first.x[-1], first.x[-1])
        solution = self._program.minimize(np.append(self._shares @ self._losses, 0.0))
        if solution.status == "unbounded":
            return None
        # Round-off can leave no room at all at that gap. The first plan is then the only one.
        return (solution if solution.status == "optimal" else first).x[:-1]

    def duals(self, solution: LpSolution) -> tuple[Floats, Floats]:
        """The weights, summing to 1, and the rows' multipliers, both in the user's units."""
        rows, objectives = np.split(solution.row_duals, [len(self._region.row_sizes)])
        weights = np.where(objectives < 1e-12 * objectives.min(), -objectives, 0.0) / self._sizes
        return weights / weights.sum(), rows / self._region.row_sizes / weights.sum()


def _sentences(better: BetterPlan, numbers: Numbers) -> Iterator[str]:
    problem, endless, feasible = better.problem, better.endless, better.feasible
    names = problem.objective_names
    yield _headline(better, feasible, numbers)
    if endless.any() and math.isfinite(better.gap):
        growing = named(names[i] for i in np.flatnonzero(endless))
        yield f"The gain in {growing} is unbounded. The plan shown is one of many."
    if better.point is not None and better.gains is not None:
        values = problem.values_at(better.point)
        outcomes = (
            f'"{name}" {"gains" if gain > 0 else "loses"} {numbers.short(abs(gain))} (to '
            f"{numbers.short(value)})"
            for name, gain, value in zip(names, better.gains, values, strict=True)
            if gain
        )
        if better.gains.any():
            yield f"In that plan, {listed(outcomes)}."
        yield describe_move(problem, better.point, numbers)
    if better.weights is not None and problem.k > 1:
        standing = "is optimal" if feasible and better.gap == 0 else "is nearest to optimal"
        yield f"Your plan {standing} for {numbers.weighting(names, better.weights)}."
    if not better.verified:
        yield "That no plan does better than this did not pass the check, so it is unverified."


def _headline(better: BetterPlan, feasible: bool, numbers: Numbers) -> str:
    amount = numbers.percent(abs(better.gap)) if better.relative else numbers.short(abs(better.gap))
    gap = f"the {'relative' if better.relative else 'absolute'} gap"
    if better.point is None:
        return f"No feasible plan {'beats' if better.verified else 'was found that beats'} yours."
    if math.isinf(better.gap):
        return (
            "If the objectives are right, the gain is unbounded: all of them can improve without end, "
            "so the model probably lacks a constraint. The plan shown is one of many."
        )
    if better.gap > 0:
        return (
            "If the objectives are right, the plan is not: "
            f"another is better by at least {amount} in every objective ({gap})."
        )
    if better.gap < 0:
        return f"No feasible plan matches yours: the closest loses at most {amount} in any objective ({gap})."
    if feasible:
        return f"Another plan is better in some objectives and worse in none, though {gap} is 0."
    return f"A feasible plan does at least as well as yours in every objective ({gap} is 0)."
