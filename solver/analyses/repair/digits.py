"""Whether a plan's digits suggest that it was rounded, or carries another solver's noise."""

import math
from collections.abc import Callable

import numpy as np

from solver.base.arrays import Floats, reduce_rows
from solver.model.binding import Binding, find_binding
from solver.model.problem import Problem
from solver.model.settings import DEFAULT_TOLERANCE
from solver.model.whole import fraction_part

# A number with more significant digits than this was computed, not typed.
_TYPED_DIGITS = 12
# A slack this small, as a share of the row's terms, is round-off.
_EXACT = 1e-12
# Solvers' feasibility tolerances are finer than this many decimals.
_LEAST_NOISE_DECIMALS = 4
_LARGEST_RANK_TEST = 10_000
# As a share of the plan's largest value. Solvers print such noise for a zero, and a zero for it.
_SOLVER_NOISE = 1e-12
_FEWEST_DIGITS, _SOLVER_DIGITS = 3, 6


def suspected_decimals(problem: Problem, binding: Binding) -> int | None:
    """The number of decimals to which the plan can be trusted, if that explains why it misses a row."""
    if problem.has_integers:
        return _among_fractions(suspected_decimals, problem, binding)
    plan = problem.require_point()
    typed = _trusted_decimals(plan)
    decimals = typed if typed is not None and _misses_by_rounding(problem, binding, typed) else None
    if decimals is None:
        decimals = _noise_decimals(problem, binding)
        if decimals is not None and typed is not None and decimals < _LEAST_NOISE_DECIMALS:
            return None
    return None if decimals is None or _is_exact_vertex(problem) else decimals


def half_unit(decimals: int) -> float:
    """The most that rounding moves a value, with room for the round-off of a value exactly half-way."""
    return 0.5 * 10.0**-decimals * (1 + 1e-6)


def half_units(plan: Floats, digits: int) -> Floats:
    """The most that rounding to significant digits has moved each value, or that a solver's noise has."""
    sizes = np.abs(plan)
    noise = _SOLVER_NOISE * (sizes.max() or 1.0)
    places = np.floor(np.log10(np.maximum(sizes, noise) * (1 + 1e-14)))
    return np.maximum(half_unit(digits - 1) * 10.0**places, noise)


def suspected_digits(problem: Problem, binding: Binding) -> int | None:
    """The plan's number of significant digits, if that explains why it misses a row."""
    if problem.has_integers:
        return _among_fractions(suspected_digits, problem, binding)
    plan = problem.require_point()
    sizes = np.abs(plan[np.abs(plan) > 1e-80])
    places = np.floor(np.log10(sizes * (1 + 1e-14)))
    digits = next((d for d in range(1, _TYPED_DIGITS + 1) if _whole(sizes * 10.0 ** (d - 1 - places))), None)
    if digits is None or digits < _FEWEST_DIGITS:
        return None
    # Which fits more values to their last place? Where both fit alike, only a solver prints so many digits.
    decimals = _typed_decimals(sizes)
    by_decimals = 0 if decimals is None else _filled(sizes * 10.0**decimals)
    if _filled(sizes * 10.0 ** (digits - 1 - places)) + (digits >= _SOLVER_DIGITS) <= by_decimals:
        return None
    sides, reach = binding.sides, side_reach(problem, half_units(plan, digits))
    if (-sides.slack > reach)[sides.violated].any() or not (sides.slack <= reach)[~sides.binds].any():
        return None
    return None if _is_exact_vertex(problem) else digits


def _among_fractions(
    suspected: Callable[[Problem, Binding], int | None], problem: Problem, binding: Binding
) -> int | None:
    """Whole numbers are exact, and so is a row of nothing else."""
    part = fraction_part(problem) if binding.fractional is None else None
    return None if part is None else suspected(part, find_binding(part, DEFAULT_TOLERANCE))


def _filled(wholes: Floats) -> int:
    return int(np.count_nonzero(np.rint(wholes) % 10))


def side_reach(problem: Problem, moves: Floats) -> Floats:
    """How far each row, and then each variable, can move if the variables move by up to this much."""
    matrix = problem.constraints
    return np.append(reduce_rows(np.add, matrix, np.abs(matrix.data) * moves[matrix.indices]), moves)


def _trusted_decimals(plan: Floats) -> int | None:
    """The plan's decimals or, if it has a fixed number of significant digits, its largest value's."""
    values = np.abs(plan[plan != 0])
    decimals = _typed_decimals(values) if len(values) and values.min() > 1e-80 else None
    if decimals is None:
        return None
    fewer = _typed_decimals(values.max(keepdims=True))
    # So coarse a rounding must not swallow the small values.
    if fewer is None or values.min() < 10 * half_unit(fewer):
        return decimals
    magnitudes = np.floor(np.log10(values))
    return fewer if _whole(values * 10.0 ** (fewer + magnitudes.max() - magnitudes)) else decimals


def _typed_decimals(values: Floats) -> int | None:
    """The fewest decimals that write all of these positive values."""
    possible = range(max(_TYPED_DIGITS - math.floor(math.log10(values.max())), 1))
    return next((decimals for decimals in possible if _whole(values * 10.0**decimals)), None)


def _whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= 1e-15 * values).all())


def _misses_by_rounding(problem: Problem, binding: Binding, decimals: int) -> bool:
    plan = problem.require_point()
    digits = np.abs(np.rint(plan * 10.0**decimals))
    # Nobody takes 8, 0.5 or 1200 for a rounded number, but 3.3 and 333 may be.
    if not ((digits % 10 != 0) & (digits >= (10 if decimals else 100))).any():
        return False
    half = half_unit(decimals)
    moving = (plan != 0) & ~binding.bounds.binds
    matrix, rows, bounds = problem.constraints, binding.rows, binding.bounds
    reach = half * side_reach(problem, moving * 1.0)[: problem.m]
    # A row may also be violated because one of its small values was rounded to zero.
    spare = half * reduce_rows(np.maximum, matrix, np.abs(matrix.data) * ~moving[matrix.indices])
    if (-rows.slack > reach + spare)[rows.violated].any() or (-bounds.slack > half)[bounds.violated].any():
        return False
    return bool((rows.slack <= reach)[~rows.binds].any() or (bounds.slack <= half)[~bounds.binds].any())


def _noise_decimals(problem: Problem, binding: Binding) -> int | None:
    sides = binding.sides
    noisy, violated = sides.noisy, sides.violated
    if not noisy.any():
        return None
    reach = np.maximum(side_reach(problem, np.ones(problem.n)), np.finfo(float).tiny ** 0.5)
    misses = np.abs(sides.slack) / reach
    # The noise ends at the widest gap between the misses: beyond it, a small slack is real.
    least = misses[noisy & violated].max(initial=0.0)
    real = misses[~(noisy | violated | sides.binds)].min(initial=np.inf)
    levels = np.sort(misses[noisy & (misses >= least)])
    noise = levels[np.argmax(np.diff(np.log(np.append(levels, real))))]
    # One decimal to spare: making several rows bind at once takes more room than any one of them.
    decimals = math.floor(-math.log10(2 * noise)) - 1
    return decimals if (misses[violated] <= half_unit(decimals)).all() else None


def _is_exact_vertex(problem: Problem) -> bool:
    exact = find_binding(problem, _EXACT)
    free, rows = np.flatnonzero(~exact.bounds.binds), np.flatnonzero(exact.rows.binds)
    if not exact.feasible or len(rows) < len(free):
        return False
    if not 0 < len(rows) * len(free) <= _LARGEST_RANK_TEST:
        return True
    normals = problem.constraints[rows][:, free].toarray()
    for axis in (1, 0):
        sizes = np.abs(normals).max(axis=axis, keepdims=True)
        normals /= np.where(sizes > 0, sizes, 1.0)
    return bool(np.linalg.matrix_rank(normals) == len(free))
