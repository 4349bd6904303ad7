"""How far the plan is from efficient: the share that all objectives can gain at once, and each one alone."""

import contextlib
import math
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.repair.offers import describe_move
from solver.analyses.standing.better import BetterPlan, best_of, best_whole, rests_on, so_far, whole_gains
from solver.analyses.standing.gain_program import GainProgram
from solver.base.arrays import Floats
from solver.base.cancel import NEVER, Cancelled, CancelToken
from solver.base.phrases import POINT, Numbers, largest_first, listed, named, quoted
from solver.base.table import Cell, Table
from solver.model.allowances import value_sizes
from solver.model.binding import find_binding, require_feasible
from solver.model.problem import Problem
from solver.model.settings import Settings
from solver.model.whole import relaxation_remark

_MOST_NAMED = 6

OBJECTIVES = Table(
    "standing",
    "How good the plan is",
    ["Objective", "Goal", "Your plan", "Better plan", "Gain (%)", "Could gain alone", "Alone (%)", "Unit"],
)
VARIABLES = Table(
    "standing_plan",
    "The better plan",
    ["Variable", "Your plan", "Better plan", "Difference", "Unit", "Cell"],
)


@dataclass(frozen=True, eq=False)
class Standing(Finding):
    """`gap` is the share by which all objectives can improve at once, and `better` is a plan that does it.

    An objective whose value is 0 must not worsen, and is left out of the gap. If all are 0, `gap` is None and
    `better` has the absolute gap. `free_gains` are the most that each objective can improve, in its own
    units, while no other gets worse. A gap or a gain without end is infinite.
    """

    key, topic = "standing", "How good is the plan?"

    better: BetterPlan
    free_gains: Floats | None  # None where only the gap was asked for, or the search for them has not ended
    verified: bool

    @property
    def gap(self) -> float | None:
        return self.better.gap if self.better.relative else None

    def shares(self, gains: Floats) -> list[float | None]:
        """Gains as shares of the objectives' values. None where the value is 0."""
        sizes = value_sizes(self.better.problem).tolist()
        return [gain / size if size else None for gain, size in zip(gains.tolist(), sizes, strict=True)]

    def headline(self, numbers: Numbers = POINT) -> str:
        said = self._headline(numbers) if self.better.bound is None else so_far(self.better, numbers)
        return said + relaxation_remark(self.better.problem)

    def _headline(self, numbers: Numbers) -> str:
        better, single = self.better, self.better.problem.k == 1
        aim = "optimal" if single else "efficient"
        if not better.verified:
            found = "No better plan was found" if better.point is None else "A better plan was found"
            return f"{found}, but how far your plan is from {aim} did not pass the check, and is unverified."
        if better.point is None or better.gains is None:
            reason = "no plan does better" if single else "no objective can improve unless another gets worse"
            return f"Your plan is {aim}: {reason}."
        if math.isinf(better.gap):
            what = "The objective" if single else "Every objective"
            return f"{what} can improve without end, so the model probably lacks a constraint."
        if better.gap == 0:
            names = named(better.problem.objective_names[i] for i in np.flatnonzero(better.gains))
            return f"Your plan is not fully efficient: {names} can still improve, and nothing need get worse."
        amount = numbers.percent(better.gap) if better.relative else numbers.short(better.gap)
        which = (
            "every objective"
            if self.gap is None or value_sizes(better.problem).all()
            else "every objective that is not 0"
        )
        gain = "that much better" if single else f"at least that much better in {which}"
        return f"Your plan is {amount} short of {aim}: another plan is {gain}."

    def describe(self, numbers: Numbers = POINT) -> tuple[str, ...]:
        details = (*self._better_plan(numbers), *self._free_gains(numbers), *rests_on(self.better))
        return (self.headline(numbers), *details)

    def _better_plan(self, numbers: Numbers) -> Iterator[str]:
        problem, point, gains = self.better.problem, self.better.point, self.better.gains
        if point is None or gains is None:
            return
        before, after = problem.values_at(problem.require_point()), problem.values_at(point)
        shares, outcomes = self.shares(gains), []
        for i in np.flatnonzero(gains).tolist():
            old, new = numbers.told_apart(before[i], after[i])
            share = "" if shares[i] is None else f" ({numbers.percent(shares[i] or 0.0)})"
            name, verb = quoted(problem.objective_names[i]), "rises" if problem.maximize[i] else "falls"
            outcomes.append(f"{name} {verb} from {old} to {f'{new} {problem.unit_of(i)}'.rstrip()}{share}")
        yield f"In the better plan, {listed(outcomes, _MOST_NAMED)}."
        yield describe_move(problem, point, numbers)
        if len(zero := np.flatnonzero(value_sizes(problem) == 0)):
            names = named(problem.objective_names[i] for i in zero)
            yield f"The value of {names} is 0, so a gain there has no percentage. It does not get worse."

    def _free_gains(self, numbers: Numbers) -> Iterator[str]:
        problem, gains = self.better.problem, self.free_gains
        if gains is None and self.better.verified and not self.verified:
            yield "The search for what each objective can gain alone has not ended."
        if gains is None or problem.k == 1:
            return
        shares, phrases = self.shares(gains), []
        extents = [math.inf if gain and not s else s or 0.0 for gain, s in zip(gains, shares, strict=True)]
        for i in largest_first(np.array(extents)):
            extent = f"by {numbers.amount(gains[i], problem.unit_of(i))}"
            if math.isinf(gains[i]):
                extent = "without end"
            elif shares[i]:
                extent += f" ({numbers.percent(shares[i] or 0.0)})"
            phrases.append(
                f"{quoted(problem.objective_names[i])} can {'rise' if problem.maximize[i] else 'fall'} "
                f"{extent}"
            )
        if phrases:
            yield (
                f"Taken one at a time, with no other objective getting worse, {listed(phrases, _MOST_NAMED)}."
            )
        if self.better.verified and not self.verified:
            yield "What one objective can gain alone did not pass the check, so it is unverified."

    def tables(self) -> list[Table]:
        better, problem, plan = self.better, self.better.problem, self.better.problem.require_point()
        none: list[Any] = [None] * problem.k

        def percentages(gains: Floats | None) -> list[Cell]:
            return none if gains is None else [share and 100 * share for share in self.shares(gains)]

        objectives = zip(
            problem.objective_names,
            ["max" if up else "min" for up in problem.maximize],
            problem.values_at(plan).tolist(),
            none if better.point is None else problem.values_at(better.point).tolist(),
            percentages(better.gains),
            none if self.free_gains is None else self.free_gains.tolist(),
            percentages(self.free_gains),
            problem.objective_units or none,
            strict=True,
        )
        if better.point is None:
            return [OBJECTIVES.filled(objectives), VARIABLES]
        figures = (values.tolist() for values in (plan, better.point, better.point - plan))
        labels = (texts or [None] * problem.n for texts in (problem.variable_units, problem.variable_cells))
        return [
            OBJECTIVES.filled(objectives),
            VARIABLES.filled(zip(problem.variable_names, *figures, *labels, strict=True)),
        ]

    def as_json(self) -> dict[str, Any]:
        return {
            "gap": self.gap,
            "free_gains": self.free_gains,
            "verified": self.verified,
            "better_plan": self.better.as_json(),
            "explanation": self.sentences,
        }


def standing(
    problem: Problem, settings: Settings, cancel: CancelToken = NEVER, *, free_gains: bool = True
) -> Standing:
    return deque(standing_steps(problem, settings, cancel, free_gains=free_gains), 1)[0]


def standing_steps(
    problem: Problem,
    settings: Settings,
    cancel: CancelToken = NEVER,
    *,
    free_gains: bool = True,
    gap_first: bool = False,
) -> Iterator[Standing]:
    """The standing, after the bounds of a search among whole plans or, with `gap_first`, the gap alone."""
    require_feasible(problem, find_binding(problem, settings.tolerance))
    sizes = value_sizes(problem)
    units, relative = sizes if sizes.any() else sizes + 1, bool(sizes.any())
    if not problem.has_integers:
        program = GainProgram.at_plan(problem, units, settings.tolerance, cancel)
        better = best_of(program, relative)
        if not free_gains:
            yield Standing(better, None, better.verified)
        elif better.endless.all():
            yield Standing(better, np.full(problem.k, math.inf), better.verified)
        elif problem.k == 1:
            yield Standing(better, np.zeros(1) if better.gains is None else better.gains, better.verified)
        else:
            if gap_first:
                yield Standing(better, None, better.verified)
            yield _with_free_gains(better, program.free_gains())
        return
    search = whole_gains(problem, settings, units, cancel)
    for better in best_whole(search, relative):
        yield Standing(better, None, better.verified and not free_gains)
    if not (free_gains and better.verified):
        return
    if better.gains is None or (problem.k == 1 and math.isfinite(better.gap)):
        yield Standing(better, np.zeros(problem.k) if better.gains is None else better.gains, True)
        return
    with contextlib.suppress(Cancelled):
        yield _with_free_gains(better, map(search.free_gain, range(problem.k)))
    cancel.check_user()


def _with_free_gains(better: BetterPlan, found: Iterable[tuple[float, bool]]) -> Standing:
    gains, checks = zip(*found, strict=True)
    return Standing(better, np.array(gains), better.verified and all(checks))


STANDING = Analysis(
    "standing", "Say how far the plan is from efficient, and what each objective can gain", standing
)
# The first sentence of a large model need not wait for the k programs of the free gains.
GAP = Analysis("gap", "Say how far the plan is from efficient", partial(standing, free_gains=False))
