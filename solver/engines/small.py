"""p = 2 on a small cone: one call of Lawson and Hanson's non-negative least squares."""

import numpy as np

from solver.base.arrays import Floats
from solver.base.errors import SolverError
from solver.engines.cone import Cone
from solver.engines.engine import Shot


class SmallProjection:
    """Minimises ‖Mᵀy + z‖² + (1 − w·ray)² over the signs of y and z. It holds the GIL: keep it small."""

    def __init__(self, cone: Cone) -> None:
        self._cone = cone
        generators = np.vstack((cone.dense, -cone.dense[cone.equal], np.eye(cone.shape[1])[cone.signed]))
        self._matrix = np.vstack((generators.T, np.zeros(len(generators))))
        self._target = np.zeros(len(self._matrix))
        self._target[-1] = 1.0

    def shoot(self, ray: Floats) -> Shot:
        from scipy.optimize import nnls

        cone, m = self._cone, self._cone.shape[0]
        self._matrix[-1, m - cone.k : m] = ray
        try:
            solution = nnls(self._matrix, self._target, maxiter=10 * self._matrix.shape[1] + 50)[0]
        except RuntimeError as error:
            raise SolverError("Least squares reached its iteration limit.") from error
        direction = self._matrix[:-1] @ solution
        multipliers = solution[:m]
        multipliers[cone.equal] -= solution[m : m + np.count_nonzero(cone.equal)]
        return Shot(direction, multipliers)
