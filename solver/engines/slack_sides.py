"""The rows that a tolerated shortfall adds to the cone: g·d + τσ ≥ 0 for each side with a slack σ."""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, hstack, vstack

from solver.base.arrays import Flags, Floats
from solver.model.problem import Problem
from solver.verify.slacks import Slacks


class SlackSides:
    """`matrix` has the kept variables' columns and then τ's, and rows of length 1."""

    def __init__(self, problem: Problem, slacks: Slacks, kept: Flags, factors: Floats) -> None:
        self._slacks, self._count = slacks, problem.m + problem.n
        normals = vstack((problem.constraints, eye_array(problem.n)), format="csr")
        normals = csr_array(normals @ diags_array(factors))[:, np.flatnonzero(kept)]
        lengths = np.sqrt((normals * normals).sum(axis=1))
        both = np.array((slacks.below, slacks.above))
        is_upper, self._sides = np.nonzero((both > 0) & (both < np.inf) & (lengths > 0))
        self._sigma = both[is_upper, self._sides]
        distances = self._sigma / lengths[self._sides]
        # τ is the inverse of a distance. In this unit its column is about as large as the others.
        self.unit = 1 / float(np.quantile(distances, 0.5, method="lower")) if len(distances) else 1.0
        shares = 1 / np.hypot(1.0, distances * self.unit)
        self._factors = np.where(is_upper, -shares, shares) / lengths[self._sides]
        column = csr_array((shares * distances * self.unit)[:, None])
        self.matrix = hstack((diags_array(self._factors) @ normals[self._sides], column), format="csr")

    def lift(self, multipliers: Floats, weights: Floats) -> Floats:
        """For the problem's rows and then its bounds, cut back to what the allowances pay for."""
        lifted = np.maximum(multipliers, 0.0) * self._factors
        spent, allowed = np.abs(lifted) @ self._sigma, weights @ self._slacks.allowances
        if spent > allowed:
            lifted *= allowed / spent
        return np.bincount(self._sides, lifted, self._count).astype(float)
