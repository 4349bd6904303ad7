"""Moving a nearly feasible direction onto the cone, as interior-point answers and tiny distances need."""

import numpy as np
from scipy.sparse import diags_array, eye_array
from scipy.sparse.linalg import splu

from solver.arrays import Flags, Floats
from solver.cone import Cone

_ROUNDS = 12
_REFINEMENTS = 6
_DAMPING = 1e-14
_NEGLIGIBLE = 1e-14


def repair(cone: Cone, direction: Floats, held: Flags | None = None) -> Floats:
    """Hold every crossed row and sign at 0, by the least move, until none is crossed. `held` entries stay 0."""
    largest = np.abs(direction).max(initial=0.0)
    if not 0 < largest < np.inf:
        return np.zeros_like(direction)
    d, matrix = direction / largest, cone.sparse
    tight = cone.equal.copy()
    zero = np.zeros(len(d), dtype=bool) if held is None else held.copy()
    for _ in range(_ROUNDS):
        zero |= cone.signed & (d <= 0)
        d[zero] = 0.0
        steps = matrix @ d
        crossed = np.where(cone.equal, np.abs(steps), -steps) > _NEGLIGIBLE
        if not crossed.any():
            break
        tight |= steps < -steps[crossed].min()
        rows = matrix[tight] @ diags_array((~zero).astype(float))
        lengths = np.sqrt(rows.multiply(rows).sum(axis=1))
        rows = diags_array(1 / np.where(lengths > 0, lengths, 1.0)) @ rows
        gram = (rows @ rows.T + _DAMPING * eye_array(rows.shape[0])).tocsc()
        try:
            factors = splu(gram, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0)
        except RuntimeError:
            break
        for _ in range(_REFINEMENTS):
            d -= rows.T @ factors.solve(rows @ d)
    return d
