"""What a support or a direction proves, from the raw data and matrix products alone."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from solver.arrays import Floats, dual_exponent, norm, reduce_rows
from solver.binding import Binding
from solver.pricing import Pricing
from solver.problem import Problem
from solver.result import Certificate, Support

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
        return bool((self.rates >= -self.noise).all())


def bounds_meet(lower: float, upper: float, size: float) -> bool:
    return upper < np.inf and abs(upper - lower) <= GAP * upper + _GAP_FLOOR * size


class Evidence:
    def __init__(self, problem: Problem, binding: Binding, pricing: Pricing) -> None:
        self.problem, self.binding, self.pricing = problem, binding, pricing
        matrix = problem.constraints
        self._transposed = matrix.T
        entries = np.abs(matrix.data)
        self._magnitudes = csr_array((entries, matrix.indices, matrix.indptr), shape=matrix.shape)
        self._row_sizes = reduce_rows(np.maximum, matrix, entries * pricing.scale[matrix.indices])
        self._objective_magnitudes = np.abs(problem.minimized)
        self._objective_sizes = (self._objective_magnitudes * pricing.scale).max(axis=1)
        self._q = dual_exponent(pricing.p)
        # Rows, then bounds: a multiplier may be positive on the first set and negative on the second.
        self._at_lower = np.concatenate((binding.rows.at_lower, binding.bounds.at_lower))
        self._at_upper = np.concatenate((binding.rows.at_upper, binding.bounds.at_upper))

    def cone_point(self, support: Support) -> Floats:
        return self._transposed @ support.rows + support.bounds

    def distance(self, support: Support, objectives: Floats) -> float:
        """An upper bound on the distance from w·objectives to K̂. Infinite if a sign is wrong."""
        weights, multipliers = support.weights, np.concatenate((support.rows, support.bounds))
        rightly_signed = np.where(multipliers > 0, self._at_lower, self._at_upper) | (multipliers == 0)
        if not (rightly_signed.all() and weights.min() >= 0 and abs(weights.sum() - 1) <= _CROSSING):
            return np.inf
        residual = weights @ objectives - self.cone_point(support)
        # Huge multipliers can cancel by luck of rounding.
        rounding = _EPSILON * (weights @ self._objective_sizes + np.abs(support.rows) @ self._row_sizes)
        distance = norm(residual * self.pricing.scale, self.pricing.p) + float(rounding)
        return distance if distance < np.inf else np.inf

    def size(self, support: Support) -> float:
        """The size against which the distance of a weighting is judged."""
        return float((support.weights * self.pricing.sizes).max())

    def proves_efficient(self, support: Support, objectives: Floats) -> bool:
        return self.distance(support, objectives) <= ZERO * self.size(support)

    def unit(self, direction: Floats) -> Floats:
        length = norm(direction / self.pricing.scale, self._q)
        return direction / length if 0 < length < np.inf else np.zeros_like(direction)

    def gains(self, direction: Floats) -> Gains | None:
        """None if the direction leaves the feasible region."""
        d = self.unit(direction)
        steps = np.concatenate((self.problem.constraints @ d, d))
        crossings = np.abs(steps) * np.where(steps < 0, self._at_lower, self._at_upper)
        sizes, m = np.abs(d), self.problem.m
        floor = _CROSSING_FLOOR * (sizes / self.pricing.scale).max()
        allowed = _CROSSING * (self._magnitudes @ sizes) + floor * self._row_sizes
        if crossings[m:].any() or (crossings[:m] > allowed).any():
            return None
        noise = _CROSSING * (self._objective_magnitudes @ sizes) + floor * self._objective_sizes
        return Gains(d, -(self.problem.minimized @ d), noise, crossings[:m])

    def reach(self, ray: Floats, direction: Floats, support: Support) -> float:
        """A lower bound on max s such that some unit direction gains at least s·ray."""
        gains = self.gains(direction)
        if gains is None or not gains.harmless:
            return 0.0
        along = ray > 0
        least = ((gains.rates + gains.noise)[along] / ray[along]).min()
        # What the tolerated crossings could have bought, at the multipliers' prices, is taken off again.
        priced = support.weights @ gains.rates - np.abs(support.rows) @ gains.crossings
        weight = support.weights @ ray
        return max(float(min(least, priced / weight)), 0.0) if weight > 0 else 0.0

    def certify_ray(self, ray: Floats, support: Support, direction: Floats) -> Certificate:
        """Bounds on that s, which also equals the least dist(wC, K̂) / (w·ray)."""
        weight = float(support.weights @ ray)
        if not weight > 0:
            return Certificate(0.0, np.inf, False)
        upper = self.distance(support, self.problem.minimized) / weight
        size = float((support.weights * self.pricing.sizes)[ray > 0].max()) / weight
        if upper <= ZERO * size:
            return Certificate(0.0, upper, True)
        lower = self.reach(ray, direction, support)
        return Certificate(lower, upper, bounds_meet(lower, upper, size))
