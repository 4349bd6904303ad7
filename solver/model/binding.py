"""Which rows and bounds bind at the plan, and which it violates."""

from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Flags, Floats, greatest, reduce_rows
from solver.base.errors import InputError
from solver.base.phrases import POINT, Numbers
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

    def __getitem__(self, part: slice) -> "Sides":
        return Sides(*[entries[part] for entries in vars(self).values()])


@dataclass(frozen=True, eq=False)
class Binding:
    """The first step of the algorithm. `fractional` is None unless a whole number has a fraction."""

    rows: Sides
    bounds: Sides
    fractional: Flags | None = None

    @property
    def sides(self) -> Sides:
        """The rows, and then the bounds."""
        return Sides(*map(np.append, vars(self.rows).values(), vars(self.bounds).values()))

    @property
    def feasible(self) -> bool:
        outside = np.count_nonzero(self.rows.violated) or np.count_nonzero(self.bounds.violated)
        return self.fractional is None and not outside

    @property
    def interior(self) -> bool:
        return self.feasible and not self.sides.binds.any()


class InfeasiblePlan(InputError):
    """The plan violates a row or a bound, or has a fraction where a whole number belongs."""


def find_binding(problem: Problem, tolerance: float) -> Binding:
    """Judge each slack against the size of its row's terms, so that no choice of units matters."""
    plan, matrix = problem.require_point(), problem.constraints
    fractional = _fractional(problem, tolerance)
    if problem.integer is not None:
        # Solvers leave noise on their whole numbers.
        plan = np.where(problem.integer & ~fractional, np.rint(plan) + 0.0, plan)
    sizes = np.abs(plan)
    largest = greatest(sizes)
    entries = np.abs(matrix.data)
    terms = reduce_rows(np.add, matrix, entries * sizes[matrix.indices])
    reach = reduce_rows(np.maximum, matrix, entries) * largest
    values, terms = np.concatenate((matrix @ plan, plan)), np.concatenate((terms, sizes))
    reach = np.concatenate((reach, np.full(len(plan), largest)))
    sides, m = _sides(values, *all_ends(problem), terms, reach, tolerance), problem.m
    return Binding(sides[:m], sides[m:], fractional if np.count_nonzero(fractional) else None)


def all_ends(problem: Problem) -> tuple[Floats, Floats]:
    """The lower and the upper ends of the rows, and then of the variables."""
    lower, upper = (problem.row_lower, problem.lower), (problem.row_upper, problem.upper)
    return np.concatenate(lower), np.concatenate(upper)


def _fractional(problem: Problem, tolerance: float) -> Flags:
    """A whole number has its own unit, so the tolerance is an amount here."""
    if problem.integer is None:
        return np.zeros(0, dtype=bool)
    plan = problem.require_point()
    return problem.integer & (np.abs(plan - np.rint(plan)) > tolerance + 1e-15 * np.abs(plan))


def _sides(
    values: Floats, lower: Floats, upper: Floats, terms: Floats, reach: Floats, tolerance: float
) -> Sides:
    ends = np.array((lower, upper))
    slacks = np.array((values - lower, upper - values))
    ends[np.isinf(ends)] = 0.0
    margins = tolerance * np.maximum(np.abs(ends), np.maximum(terms, _SIZE_FLOOR * reach))
    binds = np.abs(slacks) <= margins
    outside = slacks < -margins
    slack = np.minimum(slacks[0], slacks[1])
    noisy = ~(binds[0] | binds[1]) & (np.abs(slack) < _NOISE * reach)
    return Sides(values, slack, binds[0], binds[1], outside[0] | outside[1], noisy)


def violations(
    problem: Problem, binding: Binding, numbers: Numbers = POINT, most: int = _VIOLATIONS_NAMED
) -> str:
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
            has, needs = numbers.told_apart(value, lower[i] if short else upper[i], 6)
            missed = f"{'short' if short else 'over'} by {numbers.short(-sides.slack[i], 6)}"
            phrases.append(f'"{names[i]}" is {has} but must be {needed} {needs} ({missed})')
    fractions = [] if binding.fractional is None else np.flatnonzero(binding.fractional).tolist()
    for j in fractions[: most - len(phrases)]:
        has = numbers.told_apart(binding.bounds.values[j], np.rint(binding.bounds.values[j]), 6)[0]
        phrases.append(f'"{problem.variable_names[j]}" is {has} but must be a whole number')
    rest = int(binding.sides.violated.sum()) + len(fractions) - len(phrases)
    return "; ".join([*phrases, f"and {rest} more"] if rest else phrases)


def require_feasible(problem: Problem, binding: Binding) -> None:
    if not binding.feasible:
        raise InfeasiblePlan(
            lambda numbers: (
                f"The plan is infeasible: {violations(problem, binding, numbers)}. "
                "Correct the plan, or move it to the nearest feasible one."
            )
        )
