"""p = ∞ with one objective and many variables: the shortest direction among few, adding those that pay.

The objective's row is dense, so every simplex step on the whole program touches every variable.
"""

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.base.highs import linear_program
from solver.engines.cone import Cone
from solver.engines.engine import Shot
from solver.engines.simplex import DUAL_STEEPEST

_FEWEST_VARIABLES, _FIRST_SHARE = 5_000, 0.02
# Where it does not end within these, the whole program is quicker.
_MOST_ROUNDS, _PATIENCE = 6, 600
_TOLERANCE = 1e-9


class Sifting:
    def __init__(self, cone: Cone, cancel: CancelToken) -> None:
        self._cone, self._cancel = cone, cancel

    @staticmethod
    def suits(cone: Cone) -> bool:
        m, n = cone.shape
        return cone.k == 1 and n >= max(_FEWEST_VARIABLES, 4 * m) and bool(cone.counted.all())

    def shoot(self, ray: Floats) -> Shot:
        cone, n, split = self._cone, self._cone.shape[1], self._cone.split()
        columns, floors = split.matrix.tocsc(), cone.pad(ray)
        used = np.argsort(-(columns.T @ floors))[: int(_FIRST_SHARE * n) + 1]
        sides = floors, cone.row_ceilings, np.zeros(len(used)), np.full(len(used), np.inf)
        program = linear_program(csr_array(columns[:, used]), *sides, self._cancel, **DUAL_STEEPEST)
        for _ in range(_MOST_ROUNDS):
            solution = program.minimize(np.ones(len(used)), proof_suffices=True, most_steps=_PATIENCE)
            worth = columns.T @ solution.row_duals
            worth[used] = 0.0
            # A column pays if it is worth more than its cost of 1, or helps at all where nothing is feasible.
            cost = float(solution.status == "optimal")
            if worth.max() <= cost + _TOLERANCE:
                parts = np.bincount(used, solution.x, columns.shape[1]).astype(float)
                return Shot(split.direction(parts), solution.row_duals)
            new = np.flatnonzero(worth > cost / 2 + _TOLERANCE)
            program.add_columns(columns[:, new])
            used = np.append(used, new)
        raise SolverError("Sifting did not end soon.")
