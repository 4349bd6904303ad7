"""The check, from the raw data, that a plan is optimal for one weighting of the objectives."""

import numpy as np

from solver.base.arrays import Floats
from solver.model.binding import Sides, find_binding
from solver.model.problem import Problem

ACCURACY = 1e-6
_ROUND_OFF = 1e-9


def duality_gap(
    problem: Problem, weights: Floats, multipliers: Floats, steps: Floats, tolerance: float
) -> float:
    """The most by which a feasible plan can beat the problem's own, as the rows' `multipliers` prove.

    `steps` are the variables' typical sizes, which say what counts as round-off in each column.
    """
    binding = find_binding(problem, tolerance)
    row_room = _room(multipliers, binding.rows, problem.row_lower, problem.row_upper)
    multipliers = np.where(np.isinf(row_room), 0.0, multipliers)
    rest = weights @ problem.minimized - multipliers @ problem.constraints
    terms = weights @ np.abs(problem.objectives) + np.abs(multipliers) @ abs(problem.constraints)
    rest[np.abs(rest) <= _ROUND_OFF * (terms + (terms * steps).max() / steps)] = 0.0
    room = _room(rest, binding.bounds, problem.lower, problem.upper)
    return sum(float(np.abs(y[y != 0]) @ r[y != 0]) for y, r in ((multipliers, row_room), (rest, room)))


def _room(multipliers: Floats, sides: Sides, lower: Floats, upper: Floats) -> Floats:
    """The slack to the side that each multiplier presses on."""
    to_lower = np.where(sides.at_lower, 0.0, sides.values - lower)
    to_upper = np.where(sides.at_upper, 0.0, upper - sides.values)
    return np.where(multipliers > 0, to_lower, to_upper)
