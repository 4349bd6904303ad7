"""The check, from the raw data, that a plan is optimal for one weighting of the objectives."""

import numpy as np

from solver.arrays import Floats
from solver.binding import Sides, find_binding
from solver.problem import Problem

_ACCURACY = 1e-6
_ROUND_OFF = 1e-9


def is_optimal(
    problem: Problem, weights: Floats, multipliers: Floats, steps: Floats, tolerance: float
) -> bool:
    """Whether the binding rows, times `multipliers`, and the binding bounds add up to the weighted objective.

    `steps` are the variables' typical sizes, which say what counts as round-off in each column.
    """
    binding = find_binding(problem, tolerance)
    multipliers = _allowed(multipliers, binding.rows)
    rest = weights @ problem.minimized - multipliers @ problem.constraints
    terms = weights @ np.abs(problem.objectives) + np.abs(multipliers) @ abs(problem.constraints)
    margins = _ACCURACY * terms + _ROUND_OFF * (terms * steps).max() / steps
    return binding.feasible and bool((np.abs(rest - _allowed(rest, binding.bounds)) <= margins).all())


def _allowed(multipliers: Floats, sides: Sides) -> Floats:
    return np.where(np.where(multipliers > 0, sides.at_lower, sides.at_upper), multipliers, 0.0)
