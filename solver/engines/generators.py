"""The cone's rows as the columns of one matrix, and moving a nearly feasible direction onto the cone."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Flags, Floats
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.engines.cone import Cone
from solver.engines.gram import DenseGram, Gram, SparseGram
from solver.engines.paired_gram import paired_gram

_DENSE_ENTRIES, _DENSE_ROWS = 200_000, 2000
_ROUNDS, _REFINEMENTS = 30, 4
_DAMPING = 1e-13
_NEGLIGIBLE = 1e-14


class Generators:
    """Mᵀ with one more row, which holds `ray` under the objectives. Directions have one more entry too."""

    def __init__(self, cone: Cone, cancel: CancelToken) -> None:
        self._cone, self._cancel = cone, cancel
        m, n = cone.shape
        self.gram: Gram
        self.matrix: Any
        if m <= _DENSE_ROWS and (m * n <= _DENSE_ENTRIES or m * n <= 8 * len(cone.values)):
            self.matrix = np.zeros((n + 1, m))
            self.matrix[cone.columns, cone.rows] = cone.values
            self.ray: Floats = self.matrix[-1, m - cone.k :]
            self.gram = DenseGram(self.matrix)
        else:
            rows, columns = np.append(cone.columns, [n] * cone.k), np.append(cone.rows, range(m - cone.k, m))
            self.matrix = csr_array(
                (np.append(cone.values, np.ones(cone.k)), (rows, columns)), shape=(n + 1, m)
            )
            self.ray = self.matrix.data[-cone.k :]
            self.gram = paired_gram(self.matrix) or SparseGram(self.matrix, cancel)
        self.transposed = self.matrix.T
        self.signed = np.append(cone.signed, False)

    def image(self, multipliers: Floats) -> Floats:
        """(Mᵀy, w·ray − 1)."""
        image = self.matrix @ multipliers
        image[-1] -= 1
        return image

    def settle(self, direction: Floats, tight: Flags, zero: Flags) -> Floats | None:
        """Hold the `tight` rows and `zero` entries at 0 by the least move, and then whatever that crosses."""
        d, damping = direction.copy(), _DAMPING
        negligible = _NEGLIGIBLE * np.abs(d[:-1]).max()
        for _ in range(_ROUNDS):
            self._cancel.check()
            zero = zero | (self.signed & (d <= 0))
            d[zero] = 0.0
            steps = self.transposed @ d
            tight = tight | (steps < -negligible)
            if np.abs(steps[tight]).max(initial=0.0) <= negligible:
                return d
            rows = np.flatnonzero(tight)
            solve = self.gram.system(1.0 - zero, rows)
            shift, push = np.full(len(rows), damping), np.zeros(len(steps))
            try:
                for _ in range(_REFINEMENTS):
                    push[rows] = solve(shift, steps[rows])
                    d -= np.where(zero, 0.0, self.matrix @ push)
                    steps = self.transposed @ d
            except SolverError:
                damping *= 100
        return None

    def repair(self, direction: Floats, zero: Flags | None = None) -> Floats:
        """A feasible direction near this one, as interior-point answers and tiny distances need."""
        self.ray[:] = 0.0
        held = np.append(np.zeros(len(direction), dtype=bool) if zero is None else zero, False)
        settled = self.settle(np.append(direction, 0.0), self._cone.equal, held)
        return direction if settled is None else settled[:-1]
