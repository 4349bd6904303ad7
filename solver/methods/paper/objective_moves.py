"""Moves of chosen objectives as unknowns in the cone's terms, and the way back to the user's."""

import numpy as np

from solver.base.arrays import Floats, Indices
from solver.engines.oracle import ConeOracle
from solver.methods.paper.phases import moved
from solver.model.result import Support


class ObjectiveMoves:
    """With weight w_i on objective i, its move N_i enters the cone's balance as Mᵀy + z = Σ w_i N_i."""

    def __init__(self, oracle: ConeOracle, objectives: Indices) -> None:
        self._oracle, self.objectives = oracle, objectives
        reduction, box = oracle.reduction, oracle.rules.box
        self.cone = reduction.cone
        # The rows of M that belong to these objectives, and the cone's length per unit of the user's.
        self.places = self.cone.shape[0] - self.cone.k + objectives
        self.units = reduction.gain_factors[objectives]
        self._factors = self.units[:, None] * reduction.column_factors
        self._cells = np.ix_(objectives, reduction.kept)
        ends = (box.fall[self._cells], box.rise[self._cells]) if box else (-np.inf, np.inf)
        self.fall, self.rise = np.sort([end * self._factors for end in ends], axis=0)
        if not self.cone.counted.all():
            # The allowances stay as they are.
            self.fall, self.rise = (np.pad(end, ((0, 0), (0, 1))) for end in (self.fall, self.rise))

    def weights_of(self, support: Support) -> Floats:
        """These objectives' weights in the cone's terms, summing to 1."""
        weights = support.weights[self.objectives] / self.units
        return weights / weights.sum()

    def lift(self, moves: Floats, multipliers: Floats) -> tuple[Floats, Support | None]:
        """The minimised objectives after the moves, kept exactly within their ranges, and their support."""
        rules, today = self._oracle.rules, self._oracle.problem.minimized
        lifted = np.zeros_like(today)
        lifted[self._cells] = moves[:, self.cone.counted] / self._factors
        objectives = today.copy()
        for i in self.objectives:
            if lifted[i].any():
                objectives[i] = moved(today[i], lifted[i], rules.scale)
        if rules.box is not None:
            objectives = np.clip(objectives, today + rules.box.fall, today + rules.box.rise)
        return objectives, self._oracle.reduction.lift_support(multipliers, objectives)

    def within_limits(self, objectives: Floats) -> Floats:
        rules, today = self._oracle.rules, self._oracle.problem.minimized
        lengths, objectives = rules.lengths(objectives - today), objectives.copy()
        for i in np.flatnonzero(lengths > rules.limits):
            objectives[i] = today[i] + (objectives[i] - today[i]) * (rules.limits[i] / lengths[i])
        return objectives
