"""The linear programs of the percentage measure, in the cone's terms."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from solver.base.arrays import Flags, Floats
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.base.highs import MIXED, PRIMAL_SIMPLEX, LinearProgram, copy_basis, linear_program
from solver.engines.choice import suits_interior_points
from solver.engines.cone import Reduction
from solver.methods.percent.leeway import Leeway
from solver.model.result import Support
from solver.verify.evidence import Evidence

_BARE: dict[str, Any] = {"presolve": "off", "simplex_scale_strategy": 0, "simplex_strategy": PRIMAL_SIMPLEX}
_TIGHT: dict[str, Any] = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_ROUND_OFF = 1e-13


class Programs:
    """The columns are the cone's variables, then the negative parts of those without a sign."""

    def __init__(self, evidence: Evidence, cancel: CancelToken) -> None:
        self.evidence, self.cancel = evidence, cancel
        self._reduction = reduction = Reduction(evidence)
        cone = self._cone = reduction.cone
        (m, n), k, self._split = cone.shape, cone.k, cone.split()
        self._sides, self._gains = self._split.matrix[: m - k], self._split.matrix[m - k :].toarray()
        # τ has no coefficient to move: it takes any variable's place, with a factor of 0.
        variables, factors = np.append(reduction.kept, 0)[:n], np.append(reduction.column_factors, 0.0)[:n]
        self._variables = np.append(variables, variables[self._split.unsigned])
        factors = np.append(factors, -factors[self._split.unsigned])
        self._rising, self._factors = factors > 0, reduction.gain_factors[:, None] * np.abs(factors)
        self.is_large = suits_interior_points(cone)
        self._method = {"solver": MIXED} if self.is_large else {}
        self._last: LinearProgram | None = None

    def _scaled(self, falls: Floats, rises: Floats) -> Floats:
        """For each column, the move that lowers the gain along it."""
        return np.where(self._rising, rises[:, self._variables], falls[:, self._variables]) * self._factors

    def best_direction(
        self, leeway: Leeway, level: float, counting: Flags, margins: Floats, careful: bool = False
    ) -> tuple[Floats, Support | None]:
        """The greatest t at which each counting objective still gains t·margin, under the worst moves.

        Where t is 0, the support shows that the level is enough.
        """
        sides, width = self._sides, len(self._variables)
        margins = margins * self._reduction.gain_factors
        measured = margins > 0 if np.count_nonzero(margins) == 1 else counting
        sizes = self._scaled(leeway.rates, leeway.rates)[measured]
        length = (sizes / sizes.max(axis=1, keepdims=True, initial=np.finfo(float).tiny)).sum(axis=0)
        last = np.zeros((len(margins) + 1, width + 1))
        last[:-1, :-1] = self._gains - self._scaled(*leeway.at(level))
        last[:-1, -1] = -margins / margins.max()
        last[-1, :-1] = length
        rows, columns = last.nonzero()
        matrix = csr_array(
            (
                np.append(sides.data, last[rows, columns]),
                np.append(sides.indices, columns),
                np.append(sides.indptr, sides.nnz + rows.searchsorted(np.arange(1, len(last) + 1))),
            ),
            shape=(sides.shape[0] + len(last), width + 1),
        )
        row_lower = np.concatenate((np.zeros(sides.shape[0]), np.where(counting, 0.0, -np.inf), [-np.inf]))
        row_upper = np.append(self._cone.row_ceilings, 1.0)
        lower, cost = np.zeros(width + 1), np.zeros(width + 1)
        lower[-1], cost[-1] = -np.inf, -1.0
        options = _TIGHT if careful else _BARE | self._method
        program = linear_program(
            matrix, row_lower, row_upper, lower, np.full(width + 1, np.inf), self.cancel, **options
        )
        if self._last is not None and not careful:
            copy_basis(self._last, program)
        solution, self._last = program.minimize(cost), program
        if solution.status != "optimal":
            raise SolverError(f"HiGHS found a bounded problem {solution.status}.")
        parts = solution.x[:-1] * (solution.x[:-1] > _ROUND_OFF * solution.x[:-1].max(initial=0.0))
        support = self._reduction.lift_support(solution.row_duals[:-1])
        return self._reduction.lift_direction(self._split.direction(parts)), support

    def fewest_moves(self, leeway: Leeway, level: float, weights: Floats) -> Support | None:
        """The support with these weights under which the moves, as shares, add up to the least."""
        cone, today = self._cone, np.abs(self.evidence.problem.minimized)
        weights = weights / self._reduction.gain_factors
        weights /= weights.max()
        sizes, room = self._scaled(today, today), self._scaled(*leeway.at(level))
        objectives, columns = np.nonzero(weights[:, None] * room)
        terms = weights @ np.abs(self._gains)
        per_row = 1 / np.maximum(terms, 1e-4 * terms.max(initial=0.0) or 1.0)
        entries = -weights[objectives] * sizes[objectives, columns]
        shares = csr_array((entries, (columns, np.arange(len(columns)))), shape=(len(terms), len(columns)))
        m = self._sides.shape[0]
        solution = linear_program(
            csr_array(diags_array(per_row) @ hstack((self._sides.T, shares), format="csr")),
            np.full(len(terms), -np.inf),
            -(weights @ self._gains) * per_row,
            np.append(np.where(cone.equal[:m], -np.inf, 0.0), np.zeros(len(columns))),
            np.append(np.full(m, np.inf), room[objectives, columns] / sizes[objectives, columns]),
            self.cancel,
            **_TIGHT | self._method,
        ).minimize(np.append(np.zeros(m), np.ones(len(columns))))
        if solution.status != "optimal":
            return None
        return self._reduction.lift_support(np.append(solution.x[:m], weights))
