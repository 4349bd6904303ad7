"""Whether some weights make an efficient plan optimal. Among whole plans there may be none."""

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats
from solver.base.highs import LinearProgram
from solver.methods.integer.rivals import Rivals, Undecided

_MOST_ROUNDS = 200


def selecting_weights(rivals: Rivals) -> Floats | None:
    """Try the weights that lie deepest among those that no plan found so far refutes."""
    region, k = rivals.region, rivals.region.problem.k
    sizes, rows = region.sizes(region.problem.minimized), -np.eye(k)
    if k == 1:
        return np.ones(1)
    for _ in range(_MOST_ROUNDS):
        matrix = np.vstack((np.column_stack((rows, np.ones(len(rows)))), np.append(np.ones(k), 0.0)))
        sides = np.append(np.full(len(rows), -np.inf), 1.0), np.append(np.zeros(len(rows)), 1.0)
        program = LinearProgram(csr_array(matrix), *sides, np.append(np.zeros(k), -np.inf), np.ones(k + 1))
        deepest = program.minimize(np.append(np.zeros(k), -1.0))
        # The duals mix the plans found into one that gains in every objective, which no weights can resist.
        if deepest.x[-1] < -1e-10 and (np.abs(deepest.row_duals[k:-1]) @ rows[k:] > 1e-12).all():
            return None
        weights = deepest.x[:-1].clip(0.0) / sizes
        if (gains := rivals.better_for(weights)) is None:
            return weights / weights.sum()
        rows = np.vstack((rows, gains / sizes / np.abs(gains / sizes).max()))
    raise Undecided
