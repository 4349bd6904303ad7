"""What a tolerated shortfall adds to a proof: the sides that do not bind count too, by their slack."""

import numpy as np

from solver.base.arrays import Floats
from solver.model.binding import Binding, all_ends
from solver.model.problem import Problem
from solver.model.result import Support


class Slacks:
    """The plan's slack `below` and `above`, for the rows and then the variables. It is 0 if it binds."""

    def __init__(self, problem: Problem, binding: Binding, allowances: Floats) -> None:
        self._matrix, self.allowances = problem.constraints, allowances
        sides, (lower, upper) = binding.sides, all_ends(problem)
        self.below = np.where(sides.at_lower, 0.0, sides.values - lower)
        self.above = np.where(sides.at_upper, 0.0, upper - sides.values)

    def _towards(self, falling: Floats) -> Floats:
        return np.where(falling > 0, self.below, np.where(falling < 0, self.above, 0.0))

    def gap(self, support: Support) -> float:
        """y·σ: the most by which any plan beats this one under the support's weights."""
        multipliers = np.concatenate((support.rows, support.bounds))
        return float(np.abs(multipliers) @ self._towards(multipliers))

    def losses(self, direction: Floats) -> Floats:
        """τ·a, for the least τ at which x̂ + d/τ crosses no side that has slack."""
        steps = np.concatenate((self._matrix @ direction, direction))
        room = self._towards(-steps)
        return self.allowances * (np.abs(steps[room > 0]) / room[room > 0]).max(initial=0.0)
