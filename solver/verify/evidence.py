"""What a support or a direction proves, from the raw data and matrix products alone."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.base.arrays import Floats, dual_exponent, from_entries, greatest, norm, row_entries
from solver.model.binding import Binding
from solver.model.change_rules import ChangeRules
from solver.model.problem import Problem
from solver.model.result import Certificate, Support
from solver.verify.slacks import Slacks

# A distance counts as 0 at or below this share of its objective's size.
ZERO = 1e-7
# Bounds meet when they differ by this share of the value, plus the second share of the objective's size.
GAP = 3e-7
_GAP_FLOOR = 1e-11
# A direction may cross a row by this share of the row's terms, plus the second share of ‖a_r‖∞ ‖d‖∞.
_CROSSING = 1e-9
_CROSSING_FLOOR = 1e-12
_EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True, eq=False)
class Gains:
    """How fast a feasible direction of unit length improves each objective, give or take `noise`."""

    direction: Floats
    rates: Floats
    noise: Floats
    crossings: Floats

    @property
    def harmless(self) -> bool:
        return not np.count_nonzero(self.rates < -self.noise)


class _Balance(NamedTuple):
    """What follows from a support, whatever the objectives. The arrays have an entry for each variable."""

    support: Support
    valid: bool
    point: Floats
    terms: Floats
    absorbed: Floats
    rounding: Floats


def bounds_meet(lower: float, upper: float, size: float) -> bool:
    return upper < np.inf and abs(upper - lower) <= GAP * upper + _GAP_FLOOR * size


class Evidence:
    """Its dense products use `dot`, which takes half the time of `@` on short vectors."""

    def __init__(self, problem: Problem, binding: Binding, rules: ChangeRules) -> None:
        self.problem, self.binding, self.rules = problem, binding, rules
        self._q = dual_exponent(rules.p)
        self.slacks = None if rules.allowances is None else Slacks(problem, binding, rules.allowances)
        self._rows = rows = np.arange(problem.m) if self.slacks else binding.rows.binds.nonzero()[0]
        places, columns, values = row_entries(problem.constraints, rows)
        self._matrix = from_entries(places, columns, values, (len(rows), problem.n))
        self._transposed, self._magnitudes = self._matrix.T, abs(self._matrix)
        self._magnitudes_transposed = self._magnitudes.T
        self._row_sizes = np.zeros(len(rows))
        np.maximum.at(self._row_sizes, places, np.abs(values) * rules.scale[columns])
        self._objective_magnitudes = np.abs(problem.minimized)
        self._objective_sizes = (self._objective_magnitudes * rules.scale).max(axis=1)
        # Weights, rows, then bounds: where a multiplier may be positive, and where negative.
        if self.slacks:
            rising, falling = [self.slacks.below < np.inf], [self.slacks.above < np.inf]
        else:
            rising = [binding.rows.at_lower, binding.bounds.at_lower]
            falling = [binding.rows.at_upper, binding.bounds.at_upper]
        always = np.ones(problem.k, dtype=bool)
        self._most = np.where(np.concatenate((always, *rising)), np.inf, 0.0)
        self._least = np.where(np.concatenate((~always, *falling)), -np.inf, 0.0)
        self._last_balance: _Balance | None = None
        matrix = problem.constraints
        self._singles = ((matrix.indptr[1:] - matrix.indptr[:-1] == 1) & binding.rows.binds).nonzero()[0]
        self._at_lower, self._at_upper = binding.rows.at_lower[rows], binding.rows.at_upper[rows]

    def combine_rows(self, multipliers: Floats) -> Floats:
        """multipliers·A, over the rows that may have one."""
        return self._transposed @ multipliers[self._rows]

    def cone_point(self, support: Support) -> Floats:
        return self._balance(support).point

    def residual(self, support: Support, objectives: Floats) -> Floats:
        """From w·objectives to the support's point of K̂. A bound's multiplier takes up its own round-off."""
        balance = self._balance(support)
        residual = balance.point - support.weights.dot(objectives)
        residual[np.abs(residual) <= balance.absorbed] = 0.0
        return residual

    def errors(self, support: Support, objectives: Floats) -> tuple[Floats, Floats] | None:
        """For each variable, how far w·objectives may be from the support's point, and the terms' size.

        None if a sign is wrong, or the multipliers leave more than the allowances to gain.
        """
        if not (balance := self._balance(support)).valid:
            return None
        return np.abs(self.residual(support, objectives)) + balance.rounding, balance.terms

    def _balance(self, support: Support) -> _Balance:
        """One support is asked about several times in a row, under different objectives."""
        if (last := self._last_balance) is not None and last.support is support:
            return last
        weights, rows, matrix = support.weights, support.rows[self._rows], self.problem.constraints
        multipliers = np.concatenate((weights, support.rows, support.bounds))
        valid = (
            not np.count_nonzero((multipliers > self._most) | (multipliers < self._least))
            and abs(sum(weights.tolist()) - 1) <= _CROSSING
        )
        if valid and self.slacks:
            valid = self.slacks.gap(support) <= (1 + _CROSSING) * (weights @ self.slacks.allowances)
        # A binding row of one entry is a bound too.
        on_bounds = np.abs(support.bounds)
        if len(self._singles):
            at = matrix.indptr[self._singles]
            np.maximum.at(
                on_bounds, matrix.indices[at], np.abs(matrix.data[at] * support.rows[self._singles])
            )
        # Huge multipliers can cancel by luck of rounding, so the most that it could hide is added.
        terms = self._magnitudes_transposed @ np.abs(rows) + weights.dot(self._objective_magnitudes)
        rounding = np.maximum(_EPSILON * terms - on_bounds, 0.0)
        point = self._transposed @ rows + support.bounds
        balance = self._last_balance = _Balance(
            support, valid, point, terms, 4 * _EPSILON * on_bounds, rounding
        )
        return balance

    def distance(self, support: Support, objectives: Floats) -> float:
        """An upper bound on the distance from w·objectives to K̂. Infinite if the support is not valid."""
        if (errors := self.errors(support, objectives)) is None:
            return np.inf
        distance = norm(errors[0] * self.rules.scale, self.rules.p)
        return distance if distance < np.inf else np.inf

    def size(self, support: Support) -> float:
        """The size against which the distance of a weighting is judged."""
        return greatest(support.weights * self.rules.sizes)

    def proves_efficient(self, support: Support, objectives: Floats) -> bool:
        return self.distance(support, objectives) <= ZERO * self.size(support)

    def unit(self, direction: Floats) -> Floats:
        length = norm(direction / self.rules.scale, self._q)
        return direction / length if 0 < length < np.inf else np.zeros_like(direction)

    def gains(self, direction: Floats) -> Gains | None:
        """None if the direction leaves the feasible region."""
        d = self.unit(direction)
        bounds, steps, sizes = self.binding.bounds, self._matrix @ d, np.abs(d)
        crossings = np.abs(steps) * np.where(steps < 0, self._at_lower, self._at_upper)
        floor = _CROSSING_FLOOR * greatest(sizes / self.rules.scale)
        allowed = _CROSSING * (self._magnitudes @ sizes) + floor * self._row_sizes
        outside = ((d < 0) & bounds.at_lower) | ((d > 0) & bounds.at_upper)
        if np.count_nonzero(outside) or np.count_nonzero(crossings > allowed):
            return None
        noise = _CROSSING * self._objective_magnitudes.dot(sizes) + floor * self._objective_sizes
        rates = -self.problem.minimized.dot(d)
        if self.slacks:
            losses = self.slacks.losses(d)
            rates, noise = rates - losses, noise + _CROSSING * losses
        return Gains(d, rates, noise, crossings)

    def reach(self, ray: Floats, direction: Floats, support: Support) -> float:
        """A lower bound on max s such that some unit direction gains at least s·ray."""
        gains = self.gains(direction)
        if gains is None or not gains.harmless:
            return 0.0
        along = ray > 0
        reached = (np.maximum(gains.rates, gains.noise) + gains.noise / 1000)[along] / ray[along]
        # What the tolerated crossings could have bought, at the multipliers' prices, is taken off again.
        priced = support.weights.dot(gains.rates) - np.abs(support.rows[self._rows]).dot(gains.crossings)
        weight = support.weights.dot(ray)
        return max(float(min(reached[reached.argmin()], priced / weight)), 0.0) if weight > 0 else 0.0

    def certify_ray(self, ray: Floats, support: Support, direction: Floats) -> Certificate:
        """Bounds on that s, which also equals the least dist(wC, K̂) / (w·ray)."""
        weight = float(support.weights.dot(ray))
        if not weight > 0:
            return Certificate(0.0, np.inf, False)
        upper = self.distance(support, self.problem.minimized) / weight
        size = greatest((support.weights * self.rules.sizes)[ray > 0]) / weight
        if upper <= ZERO * size:
            return Certificate(0.0, upper, True)
        lower = self.reach(ray, direction, support)
        return Certificate(lower, upper, bounds_meet(lower, upper, size))
