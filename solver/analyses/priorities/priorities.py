"""What a plan says about its maker's priorities."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.priorities.weight_program import Extreme, WeightProgram
from solver.analyses.standing.standing import GAP
from solver.base.arrays import Floats
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError, SolverError
from solver.base.parallel import child_token, in_order, lanes_for
from solver.base.phrases import POINT, Numbers, quoted
from solver.base.table import Table
from solver.engines.oracle import ConeOracle
from solver.methods.paper.phases import phase_one
from solver.model.allowances import allowances, value_sizes
from solver.model.binding import Binding, find_binding, require_feasible
from solver.model.change_rules import change_rules
from solver.model.problem import Problem
from solver.model.result import TIE
from solver.model.settings import Settings
from solver.model.whole import RELAX

_MOST_SENTENCES = 6
# At exactly the gap W is often one point, which round-off may miss.
_WIDENINGS = (1e-13, 1e-11, 1e-9, 1e-7)
# A weight whose objective makes up less of the weighted sum is round-off.
_NO_WEIGHT = 1e-9
# So is one that only the widening lets in.
_AMPLIFIED = 100
_SAME = 1e-4

RANGES = Table(
    "weight_ranges",
    "The weights under which the plan is optimal",
    ["Objective", "Least weight", "Greatest weight"],
)
RATES = Table(
    "exchange_rates", "Exchange rates", ["One unit of", "Is worth, in units of", "At least", "At most"]
)


@dataclass(frozen=True, eq=False)
class Priorities(Finding):
    """The weights, summing to 1, under which the plan is optimal or within its `allowances`.

    `weight_ranges` has the least and the greatest weight of each objective. `rates[i, j]` has the least and
    the greatest w_i / w_j: what one unit of objective i is worth in units of j. An open end is infinite, and
    both are NaN where neither objective has any weight. If no weights fit the shortfall that was asked for,
    the plan's gap takes its place and `used_gap` is true.
    """

    key, topic = "priorities", "What does the plan say about your priorities?"

    weight_ranges: Floats
    rates: Floats
    allowances: Floats
    used_gap: bool
    verified: bool
    problem: Problem = field(repr=False)

    @property
    def yardstick(self) -> int:
        """The objective in whose units the others are priced: the first that can have weight."""
        return int(np.argmax(self.weight_ranges[:, 1] > 0))

    def describe(self, numbers: Numbers = POINT) -> tuple[str, ...]:
        if self.problem.k == 1:
            return ("With one objective there are no priorities to weigh. Add a second one to see them.",)
        rates = [
            self.rate_sentence(i, self.yardstick, numbers)
            for i in range(self.problem.k)
            if i != self.yardstick
        ]
        if len(rates) > _MOST_SENTENCES:
            rates[_MOST_SENTENCES - 1 :] = ["The table of exchange rates has the other objectives."]
        return (*self._premise(numbers), *rates)

    def _premise(self, numbers: Numbers) -> Iterator[str]:
        if not self.verified:
            yield "Some of these ranges did not pass the check against the raw data, so they are unverified."
        sizes = value_sizes(self.problem)
        if self.used_gap:
            gap = (
                numbers.percent((self.allowances[sizes > 0] / sizes[sizes > 0])[0])
                if sizes.any()
                else numbers.short(self.allowances[0])
            )
            yield (
                "No weighting makes your plan the best one. With the weights below it comes nearest, within "
                f"{gap}."
            )
        elif self.allowances.any():
            yield "With the weights below, your plan is within the allowed shortfall of the best one."
        else:
            yield "With the weights below, your plan is the best one."

    def rate_sentence(self, i: int, j: int, numbers: Numbers = POINT) -> str:
        problem, (low, high) = self.problem, self.rates[i, j]
        name, other = quoted(problem.objective_names[i]), quoted(problem.objective_names[j])
        if not high > 0:
            return f"{name} counts for nothing."
        if low == 0 and math.isinf(high):
            return f"The plan says nothing about what {name} is worth against {other}."
        ends = numbers.told_apart(low, high, 3)
        if math.isinf(high):
            worth = f"at least {ends[0]}"
        elif low == 0:
            worth = f"at most {ends[1]}"
        else:
            worth = (
                numbers.short(high, 3) if high - low <= _SAME * high else f"between {ends[0]} and {ends[1]}"
            )
        worth = f"{worth} {problem.unit_of(j)}".rstrip()
        one = f"One {problem.unit_of(i) or 'unit'}{'' if problem.maximize[i] else ' less'}"
        return f"{one} of {name} is worth {worth} of {other} to you."

    def tables(self) -> list[Table]:
        names = self.problem.objective_names
        pairs = [pair for pair in permutations(range(len(names)), 2) if not np.isnan(self.rates[pair]).any()]
        return [
            RANGES.filled(
                [name, *ends] for name, ends in zip(names, self.weight_ranges.tolist(), strict=True)
            ),
            RATES.filled([names[i], names[j], *self.rates[i, j].tolist()] for i, j in pairs),
        ]

    def as_json(self) -> dict[str, Any]:
        values = ("weight_ranges", "rates", "allowances", "used_gap", "verified")
        return {name: getattr(self, name) for name in values} | {"explanation": self.sentences}


def priorities(problem: Problem, settings: Settings, cancel: CancelToken = NEVER) -> Priorities:
    if problem.has_integers:
        raise InputError(
            "With whole numbers, an efficient plan need not be the best under any weights, so none are "
            f"given. To see weights and exchange rates, {RELAX}."
        )
    binding = find_binding(problem, settings.tolerance)
    require_feasible(problem, binding)
    asked = allowances(problem, settings)
    # W is empty exactly when Phase I finds a distance.
    rules = change_rules(problem, Settings(relative=True, shortfall=settings.shortfall))
    proved = phase_one(ConeOracle(problem, binding, rules, cancel)).certificate.lower > 0
    if found := None if proved else _ranges(problem, binding, asked, cancel):
        return Priorities(
            *found[:2], np.zeros(problem.k) if asked is None else asked, False, found[2], problem
        )
    better = GAP.run(problem, settings, cancel).better
    if math.isinf(better.gap):
        raise InputError(
            "No priorities come near this plan, because every objective can improve without end. "
            "Add the constraint or bound that the model lacks."
        )
    gaps = better.gap * (value_sizes(problem) if better.relative else np.ones(problem.k))
    for widening in _WIDENINGS:
        found = (
            _ranges(problem, binding, gaps * (1 + widening), cancel, max(_NO_WEIGHT, _AMPLIFIED * widening))
            or found
        )
        if found and found[2]:
            break
    if found:
        return Priorities(*found[:2], gaps, True, found[2] and proved and better.verified, problem)
    raise SolverError("No weights were found that pass the check. Rescale the rows or the variables.")


def _ranges(
    problem: Problem, binding: Binding, allowed: Floats | None, cancel: CancelToken, noise: float = _NO_WEIGHT
) -> tuple[Floats, Floats, bool] | None:
    """The ranges of the weights and of their ratios, and whether all passed the check. None if W is empty."""
    k, program = problem.k, WeightProgram(problem, binding, allowed, cancel)
    units, ones, verified = np.eye(k), np.ones(k), True
    found: list[Floats] = []

    def keep(extremes: Iterable[Extreme]) -> None:
        nonlocal verified
        for extreme in extremes:
            verified &= extreme.verified
            if extreme.weights is not None:
                shares = extreme.weights / program.factors
                weights = np.where(shares > noise * shares.max(), extreme.weights, 0.0)
                found.append(weights / weights.sum())

    def each(questions: list[tuple[Floats, Floats]]) -> Iterator[Extreme]:
        stop = child_token(cancel)
        lanes = lanes_for(len(questions), problem.constraints.nnz) if program.is_large else 1
        programs = [program.fork(stop) for _ in range(lanes)] if lanes > 1 else [program]
        return in_order([partial(_answer, own) for own in programs], questions, stop)

    def is_one_point() -> bool:
        """The greatest weights leave the least no room, since all sum to 1."""
        greatest = np.max(found, axis=0)
        return bool(greatest.sum() - 1 <= TIE * greatest[greatest > 0].min())

    keep([program.greatest(units[0], ones)])
    if not found:
        return None
    keep(each([(above, ones) for above in units[1:]]))
    if not is_one_point():
        # A weight that was already 0 somewhere has its least value.
        keep(each([(-units[i], ones) for i in np.flatnonzero(np.min(found, axis=0))]))
    # With two objectives, the ratios follow from those extremes.
    if k > 2 and not is_one_point():
        pairs = permutations(np.flatnonzero(np.max(found, axis=0)), 2)
        open_pairs = [(i, j) for i, j in pairs if not any(w[i] > 0 and w[j] == 0 for w in found)]
        # The share of i in the pair, in like units, stays finite where their ratio does not.
        like = units / program.factors
        keep(each([(like[i], like[i] + like[j]) for i, j in open_pairs]))
    weights = np.array(found)
    with np.errstate(all="ignore"):
        ratios = weights[:, :, None] / weights[:, None, :]
    rates = np.stack((np.fmin.reduce(ratios), np.fmax.reduce(ratios)), axis=-1)
    return np.stack((weights.min(axis=0), weights.max(axis=0)), axis=-1), rates, verified


def _answer(program: WeightProgram, question: tuple[Floats, Floats]) -> Extreme:
    return program.greatest(*question)


PRIORITIES = Analysis(
    "priorities", "Give the range of each objective's weight, and the exchange rates", priorities
)
