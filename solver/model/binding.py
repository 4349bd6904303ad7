"""Which rows and bounds bind at the plan, and which it violates."""

from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Flags, Floats, reduce_rows
from solver.base.errors import InputError
from solver.model.problem import Problem

# Shares of ‖a_r‖∞ ‖x̂‖∞: the least size of a row's terms, and the reach of another solver's noise.
_SIZE_FLOOR = 1e-6
_NOISE = 1e-8
_VIOLATIONS_NAMED = 10


@dataclass(frozen=True, eq=False)
class Sides:
    """Where the plan stands between the two sides of each row, or the two bounds of each variable."""

    values: Floats
    slack: Floats  # to the nearer side; negative outside, and infinite with no side
    at_lower: Flags
    at_upper: Flags
    violated: Flags
    noisy: Flags  # does not bind, but misses by so little that another solver's noise is the likely cause

    @property
    def binds(self) -> Flags:
        return self.at_lower | self.at_upper


@dataclass(frozen=True, eq=False)
class Binding:
    """The first step of the algorithm."""

    rows: Sides
    bounds: Sides

    @property
    def feasible(self) -> bool:
        return not (self.rows.violated.any() or self.bounds.violated.any())

    @property
    def interior(self) -> bool:
        return self.feasible and not (self.rows.binds.any() or self.bounds.binds.any())


class InfeasiblePlan(InputError):
    """The plan violates a row or a bound."""


def find_binding(problem: Problem, tolerance: float) -> Binding:
    """Judge each slack against the size of its row's terms, so that no choice of units matters."""
    plan, matrix = problem.require_point(), problem.constraints
    sizes = np.abs(plan)
    largest = sizes.max()
    entries = np.abs(matrix.data)
    terms = reduce_rows(np.add, matrix, entries * sizes[matrix.indices])
    reach = reduce_rows(np.maximum, matrix, entries) * largest
    return Binding(
        rows=_sides(matrix @ plan, problem.row_lower, problem.row_upper, terms, reach, tolerance),
        bounds=_sides(plan, problem.lower, problem.upper, sizes, largest, tolerance),
    )


def _sides(
    values: Floats, lower: Floats, upper: Floats, terms: Floats, reach: Floats | float, tolerance: float
) -> Sides:
    ends = np.array((lower, upper))
    slacks = np.array((values - lower, upper - values))
    ends[np.isinf(ends)] = 0.0
    margins = tolerance * np.maximum(np.abs(ends), np.maximum(terms, _SIZE_FLOOR * reach))
    binds = np.abs(slacks) <= margins
    outside = slacks < -margins
    slack = slacks.min(axis=0)
    noisy = ~(binds[0] | binds[1]) & (np.abs(slack) < _NOISE * reach)
    return Sides(values, slack, binds[0], binds[1], outside[0] | outside[1], noisy)


def describe_violations(problem: Problem, binding: Binding, most: int = _VIOLATIONS_NAMED) -> list[str]:
    """One phrase for each violated row or bound, up to `most`, then one that counts the rest."""
    groups = (
        (binding.rows, problem.constraint_names, problem.row_lower, problem.row_upper),
        (binding.bounds, problem.variable_names, problem.lower, problem.upper),
    )
    phrases: list[str] = []
    for sides, names, lower, upper in groups:
        for i in np.flatnonzero(sides.violated)[: most - len(phrases)]:
            value = sides.values[i]
            short = value - lower[i] < upper[i] - value
            needed = "exactly" if lower[i] == upper[i] else "at least" if short else "at most"
            phrases.append(
                f'"{names[i]}" is {value:.6g} but must be {needed} {lower[i] if short else upper[i]:.6g} '
                f"({'short' if short else 'over'} by {-sides.slack[i]:.6g})"
            )
    rest = int(binding.rows.violated.sum() + binding.bounds.violated.sum()) - len(phrases)
    return [*phrases, f"and {rest} more"] if rest else phrases


def require_feasible(problem: Problem, binding: Binding) -> None:
    if not binding.feasible:
        raise InfeasiblePlan(
            f"The plan is infeasible: {'; '.join(describe_violations(problem, binding))}. "
            "Correct the plan, or move it to the nearest feasible one."
        )
