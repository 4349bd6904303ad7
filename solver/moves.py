"""Moves of chosen objectives as unknowns in the cone's terms, and the way back to the user's."""

import numpy as np

from solver.arrays import Floats, Indices
from solver.phases import moved
from solver.rays import Rays
from solver.result import Support


class Moves:
    """With weight w_i on objective i, its move N_i enters the cone's balance as Mᵀy + z = Σ w_i N_i."""

    def __init__(self, rays: Rays, objectives: Indices) -> None:
        self._rays, self.objectives = rays, objectives
        reduction, box = rays.reduction, rays.pricing.box
        self.cone = reduction.cone
        # The rows of M that belong to these objectives, and the cone's length per unit of the user's.
        self.places = self.cone.shape[0] - self.cone.k + objectives
        self.units = reduction.gain_factors[objectives]
        self._factors = self.units[:, None] * reduction.column_factors
        self._cells = np.ix_(objectives, reduction.kept)
        ends = (box.fall[self._cells], box.rise[self._cells]) if box else (-np.inf, np.inf)
        self.fall, self.rise = np.sort([end * self._factors for end in ends], axis=0)

    def weights_of(self, support: Support) -> Floats:
        """These objectives' weights in the cone's terms, summing to 1."""
        weights = support.weights[self.objectives] / self.units
        return weights / weights.sum()

    def lift(self, moves: Floats, multipliers: Floats) -> tuple[Floats, Support | None]:
        """The minimised objectives after the moves, kept exactly within their ranges, and their support."""
        pricing, today = self._rays.pricing, self._rays.problem.minimized
        lifted = np.zeros_like(today)
        lifted[self._cells] = moves / self._factors
        objectives = today.copy()
        for i in self.objectives:
            if lifted[i].any():
                objectives[i] = moved(today[i], lifted[i], pricing.scale)
        if pricing.box is not None:
            objectives = np.clip(objectives, today + pricing.box.fall, today + pricing.box.rise)
        return objectives, self._rays.reduction.lift_support(multipliers, objectives)

    def within_limits(self, objectives: Floats) -> Floats:
        pricing, today = self._rays.pricing, self._rays.problem.minimized
        lengths, objectives = pricing.lengths(objectives - today), objectives.copy()
        for i in np.flatnonzero(lengths > pricing.limits):
            objectives[i] = today[i] + (objectives[i] - today[i]) * (pricing.limits[i] / lengths[i])
        return objectives
