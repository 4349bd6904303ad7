"""Keep the objectives and question the plan (Chan, Craig, Lee and Sharpe 2014)."""

from __future__ import annotations

import contextlib
import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.repair.offers import describe_move
from solver.analyses.standing.gain_program import GainProgram
from solver.analyses.standing.whole_gains import Best, WholeGains
from solver.base.arrays import Flags, Floats
from solver.base.cancel import NEVER, Cancelled, CancelToken
from solver.base.errors import InputError
from solver.base.phrases import POINT, Numbers, listed, named
from solver.base.table import Table, differences
from solver.engines.whole_region import WholeRegion
from solver.model.allowances import value_sizes
from solver.model.binding import find_binding
from solver.model.problem import Problem
from solver.model.settings import Settings
from solver.model.whole import relaxation_remark, timed_for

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
NOT_ENDED = "The search among whole plans has not ended. "


@dataclass(frozen=True, eq=False)
class BetterPlan(Finding):
    """The feasible plan whose least gain over x̂, `gap`, is greatest. `point` is None if none beats x̂.

    `gains` are positive where the objective is better. `gap` is a share of each objective's value if
    `relative`, negative if x̂ is infeasible and out of reach, and infinite if the gain has no end: `point` is
    then one plan of many. Under `weights`, x̂ is nearest to optimal. If a search among whole plans has
    not ended, `bound` is set: the greatest gap then lies between `gap` and it.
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
    bound: float | None = None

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
        if self.bound is not None:
            values["bound"] = self.bound
        return values | {"unbounded": self.gap == math.inf, "explanation": self.sentences}


def better_plan(
    problem: Problem, settings: Settings, cancel: CancelToken = NEVER, *, relative: bool = False
) -> BetterPlan:
    units = value_sizes(problem) if relative else np.ones(problem.k)
    if not units.all():
        names = named(problem.objective_names[i] for i in np.flatnonzero(units == 0))
        raise InputError(
            f"The relative gap is undefined, as {names} has the value 0 at the plan. Use the absolute gap."
        )
    if problem.has_integers:
        return deque(best_whole(whole_gains(problem, settings, units, cancel), relative), 1)[0]
    return best_of(GainProgram.at_plan(problem, units, settings.tolerance, cancel), relative)


def whole_gains(problem: Problem, settings: Settings, units: Floats, cancel: CancelToken) -> WholeGains:
    return WholeGains(WholeRegion(problem, settings.tolerance, timed_for(problem, settings, cancel)), units)


def best_whole(program: WholeGains, relative: bool) -> Iterator[BetterPlan]:
    """Ever closer answers. When the time is up, the last one stands."""
    region = program.region

    def better(best: Best) -> BetterPlan:
        gains = None if best.point is None else region.gains(best.point)
        point, gains = (
            (None, None) if gains is None or (region.feasible and not gains.any()) else (best.point, gains)
        )
        rest = (region.problem, region.feasible, best.endless, None if best.proved else best.bound)
        return BetterPlan(point, best.gap, gains, None, relative, best.proved, *rest)

    with contextlib.suppress(Cancelled):
        yield from map(better, program.best())
    region.cancel.check_user()


def so_far(better: BetterPlan, numbers: Numbers) -> str:
    """The headline of a search among whole plans that has not ended."""
    assert better.bound is not None
    amount = numbers.percent if better.relative else numbers.short
    aim = "optimal" if better.problem.k == 1 else "efficient"
    if not better.feasible:
        found = "no whole plan was found" if better.point is None else "this is the best whole plan found"
    elif better.gap > 0 and better.gap == better.bound:
        found = (
            f"your plan is {amount(better.gap)} short of {aim}, and a still better plan than this may exist"
        )
    elif better.gap > 0:
        most = f" and at most {amount(better.bound)}" if better.bound < math.inf else ""
        found = f"your plan is at least {amount(better.gap)}{most} short of {aim}"
    else:
        found = (
            "no better whole plan was found"
            if better.point is None
            else "some objectives can improve at no loss"
        )
        if better.bound < math.inf:
            found += f", and your plan is at most {amount(better.bound)} short of {aim}"
    return f"{NOT_ENDED}So far, {found}."


def rests_on(better: BetterPlan) -> Iterator[str]:
    if better.problem.has_integers and better.verified:
        checked = "" if better.point is None else "That plan is whole, and was checked from the raw data. "
        yield f"{checked}A search (branch and bound) showed that no whole plan does better."


def best_of(program: GainProgram, relative: bool) -> BetterPlan:
    """The plan with the greatest gap and, among those, the greatest total gain."""
    problem, units = program.problem, program.units
    binding = find_binding(problem, program.tolerance)
    feasible, every = binding.feasible, np.ones(problem.k, dtype=bool)
    if feasible and (far := program.quick_far_plan(binding)) is not None:
        return BetterPlan(far, math.inf, program.gains(far), None, relative, True, problem, True, every)
    first = program.greatest_gap()
    bounded = first.status == "optimal"
    total = program.greatest_total(first) if bounded else None
    if total is None:
        point, endless = program.far_plan(program.plan(first) if bounded else problem.require_point())
    else:
        point, endless = program.plan(total), ~every
    gains, counted = program.gains(point), units > 0
    gap, weights, verified = math.inf, None, bool(endless[counted].all())
    if bounded:
        gap = float((gains[counted] / units[counted]).min())
        weights, multipliers = program.duals(first)
        verified = program.is_best(point, gap * units, weights, multipliers) and (gap >= 0 or not feasible)
    if feasible and (gap < 0 or not gains.any()):
        return BetterPlan(None, 0.0, None, weights, relative, verified, problem, True, endless)
    return BetterPlan(point, gap, gains, weights, relative, verified, problem, feasible, endless)


BETTER_PLAN = Analysis("better_plan", "Keep the objectives, and show a plan that beats this one", better_plan)
RELATIVE_GAP = Analysis(
    "relative_gap",
    "Show that plan, with its gains as shares of the objectives' values",
    partial(better_plan, relative=True),
)


def _sentences(better: BetterPlan, numbers: Numbers) -> Iterator[str]:
    problem, endless, feasible = better.problem, better.endless, better.feasible
    names = problem.objective_names
    headline = _headline(better, feasible, numbers) if better.bound is None else so_far(better, numbers)
    yield headline + relaxation_remark(problem)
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
    yield from rests_on(better)
    if not better.verified and better.bound is None:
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
