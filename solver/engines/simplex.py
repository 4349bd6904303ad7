"""p = 1 and p = ∞: one linear program over the directions, re-solved from its last basis."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from solver.arrays import Floats
from solver.cancel import CancelToken
from solver.cone import Cone
from solver.engines.engine import Shot
from solver.errors import SolverError
from solver.lp import LinearProgram

# The cone is scaled already, and presolve costs more than it saves when the basis is kept.
_BARE = {"presolve": "off", "simplex_scale_strategy": 0}
_METHODS: dict[str, dict[str, Any]] = {
    "primal": _BARE | {"simplex_strategy": 4},
    "dual": _BARE,
    "devex": _BARE | {"simplex_dual_edge_weight_strategy": 1},
    "careful": {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
}


class Simplex:
    """The columns are d, for p = ∞ the negative parts of the unsigned d, and last s."""

    def __init__(self, cone: Cone, p: float, cancel: CancelToken, method: str) -> None:
        self._cone = cone
        m, n = cone.shape
        rows, columns, values = cone.rows, cone.columns, cone.values
        row_lower, row_upper = np.zeros(m), np.where(cone.equal, 0.0, np.inf)
        self._split = np.flatnonzero(~cone.signed) if p > 1 else np.zeros(0, dtype=int)
        width = n + len(self._split)
        if p == 1:
            lower, upper = np.where(cone.signed, 0.0, -1.0), np.ones(n)
        else:
            lower, upper = np.zeros(width), np.full(width, np.inf)
            twin = ~cone.signed[columns]
            rows = np.concatenate((rows, rows[twin], np.full(width, m)))
            twins = n + np.searchsorted(self._split, columns[twin])
            columns = np.concatenate((columns, twins, np.arange(width)))
            values = np.concatenate((values, -values[twin], np.ones(width)))
            order = np.argsort(rows, kind="stable")
            rows, columns, values = rows[order], columns[order], values[order]
            row_lower, row_upper = np.append(row_lower, -np.inf), np.append(row_upper, 1.0)
        starts = np.searchsorted(rows, np.arange(len(row_lower) + 1))
        matrix = csr_array((values, columns, starts), shape=(len(row_lower), width + 1))
        self._program = LinearProgram(
            matrix,
            row_lower,
            row_upper,
            np.append(lower, 0.0),
            np.append(upper, np.inf),
            cancel,
            **_METHODS[method],
        )
        self._width = width

    def shoot(self, ray: Floats) -> Shot:
        cone, program, (m, n) = self._cone, self._program, self._cone.shape
        cost = np.zeros(self._width + 1)
        along = ray.nonzero()[0]
        # For one objective only the costs change, which keeps the basis feasible.
        if len(along) == 1:
            entries = slice(*cone.rows.searchsorted((m - cone.k + along[0], m - cone.k + along[0] + 1)))
            cost[cone.columns[entries]] = -cone.values[entries]
            cost[n:-1] = -cost[self._split]
        else:
            cost[-1] = -1.0
            program.set_column(self._width, np.arange(m - cone.k, m), -ray)
        solution = program.minimize(cost)
        if solution.status != "optimal":
            raise SolverError(f"HiGHS found a bounded problem {solution.status}.")
        direction, multipliers = solution.x[:n], solution.row_duals[:m]
        direction[self._split] -= solution.x[n:-1]
        if len(along) == 1:
            multipliers[m - cone.k + along[0]] += 1.0
        return Shot(direction, multipliers)
