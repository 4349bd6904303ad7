"""p = 1 and p = ∞: one linear program over the directions, re-solved from its last basis."""

from typing import Any

import numpy as np

from solver.base.arrays import Floats, sparse_from_entries
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.base.highs import MIXED, PRIMAL_SIMPLEX, copy_basis, linear_program
from solver.engines.cone import Cone
from solver.engines.engine import Shot

# The cone is scaled already, and presolve costs more than it saves when the basis is kept.
_BARE = {"presolve": "off", "simplex_scale_strategy": 0}
_PRIMAL = _BARE | {"simplex_strategy": PRIMAL_SIMPLEX}
_DUAL_DEVEX = _BARE | {"simplex_dual_edge_weight_strategy": 1}
# Beyond this length the distance is all but 0, and the method flounders.
DUAL_STEEPEST: dict[str, Any] = _BARE | {"simplex_dual_edge_weight_strategy": 2, "objective_bound": 1e6}
_CAREFUL = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


class WithinBox:
    """p = 1: the greatest s with M d ≥ s·ray and every |d_j| ≤ 1."""

    def __init__(self, cone: Cone, cancel: CancelToken, careful: bool = False, large: bool = False) -> None:
        self._cone, self._ray = cone, np.zeros(cone.k)
        m, n = cone.shape
        # A new objective keeps the basis feasible, which suits the primal method.
        options: dict[str, Any] = _CAREFUL if careful else _PRIMAL if cone.k > 1 else _DUAL_DEVEX
        if large:
            options = options | {"solver": MIXED}
        matrix = sparse_from_entries(cone.rows, cone.columns, cone.values, (m, n + 1))
        lower, upper = np.zeros(n + 1), np.ones(n + 1)
        lower[:n], upper[np.append(~cone.counted, True)] = cone.signed - 1.0, np.inf
        self._program = linear_program(
            matrix, np.zeros(m), cone.row_ceilings, lower, upper, cancel, **options
        )

    def shoot(self, ray: Floats) -> Shot:
        cone, (m, n) = self._cone, self._cone.shape
        cost, along = np.zeros(n + 1), m - cone.k + ray.nonzero()[0]
        # For one objective only the costs change, and s may stay in the program with no cost.
        if len(along) == 1:
            entries = slice(*cone.rows.searchsorted((along[0], along[0] + 1)))
            cost[cone.columns[entries]] = -cone.values[entries]
        else:
            cost[n], self._ray = -1.0, ray
            self._program.set_column(n, np.arange(m - cone.k, m), -ray)
        solution = self._program.minimize(cost)
        if solution.status != "optimal":
            raise SolverError(f"HiGHS found a bounded problem {solution.status}.")
        if len(along) == 1:
            solution.row_duals[along] += 1.0
        return Shot(solution.x[:n], solution.row_duals)

    def start_from(self, other: "WithinBox") -> None:
        m, n = self._cone.shape
        self._ray = other._ray
        self._program.set_column(n, np.arange(m - self._cone.k, m), -self._ray)
        copy_basis(other._program, self._program)


class Shortest:
    """p = ∞: the least ‖d‖₁ with M d ≥ ray. A new ray keeps the basis optimal, which suits the dual method.

    No such d means a distance of 0.
    """

    def __init__(self, cone: Cone, cancel: CancelToken, careful: bool = False) -> None:
        self._split, self._m = cone.split(), cone.shape[0]
        self._cost: Floats = np.concatenate((cone.counted, np.ones(len(self._split.unsigned))), dtype=float)
        sides = (np.zeros(self._m), cone.row_ceilings, 0 * self._cost, np.inf + self._cost)
        options: dict[str, Any] = _CAREFUL if careful else DUAL_STEEPEST
        self._program = linear_program(self._split.matrix, *sides, cancel, **options)

    def shoot(self, ray: Floats, most_steps: int | None = None) -> Shot:
        self._program.set_row_bounds(np.arange(self._m - len(ray), self._m), ray, np.inf)
        solution = self._program.minimize(self._cost, proof_suffices=True, most_steps=most_steps)
        return Shot(self._split.direction(solution.x), solution.row_duals)

    def start_from(self, other: "Shortest") -> None:
        copy_basis(other._program, self._program)
