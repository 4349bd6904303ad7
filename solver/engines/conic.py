"""Any p: Clarabel's interior-point method, with no modelling layer."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array

from solver.base.arrays import Floats, Indices
from solver.base.cancel import CancelToken
from solver.engines.clarabel_call import Cones, solve_conic
from solver.engines.cone import Cone
from solver.engines.engine import Shot

_OPTIONS = {"tol_gap_abs": 1e-12, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}
_NOISE = 1e-8

# Entries of the constraints, which Clarabel reads as: right side − matrix·x lies in the cones.
_Block = tuple[Indices, Indices, Floats]


class Conic:
    """Minimises t ≥ ‖r‖_p, with r = Mᵀy, or r ≥ Mᵀy where signed. The unknowns: y, r, t, shares of t."""

    def __init__(self, cone: Cone, p: float, cancel: CancelToken, **options: Any) -> None:
        self._cone, self._cancel, self._options = cone, cancel, _OPTIONS | options
        m, n = cone.shape
        r = m + np.arange(np.count_nonzero(cone.counted))
        self._t = m + len(r)
        one_sided, unsigned = np.flatnonzero(~cone.equal), n - np.count_nonzero(cone.signed)
        # Row 0 is for w·ray = 1. The balance of each variable follows, the unsigned ones first.
        self._balance = 1 + np.argsort(np.argsort(cone.signed, kind="stable"))
        first = 1 + n + len(one_sided)
        norm_blocks, norm_cones, self._width = _norm(p, first, r, self._t)
        self._blocks = [
            (self._balance[cone.columns], cone.rows, cone.values),
            _block(self._balance[cone.counted], r, -1.0),
            _block(np.arange(1 + n, first), one_sided, -1.0),
            *norm_blocks,
        ]
        self._cones = [
            ("Zero", 1 + int(unsigned), 1),
            ("Nonnegative", int(first - 1 - unsigned), 1),
            *norm_cones,
        ]

    def shoot(self, ray: Floats) -> Shot:
        m, along = self._cone.shape[0], np.flatnonzero(ray)
        blocks = [*self._blocks, _block(0, m - len(ray) + along, ray[along])]
        rows, columns, values = map(np.concatenate, zip(*blocks, strict=True))
        matrix = csc_array((values, (rows, columns)), shape=(rows.max() + 1, self._width))
        cost, right = np.zeros(self._width), np.zeros(matrix.shape[0])
        cost[self._t] = right[0] = 1.0
        solution = solve_conic(cost, matrix, right, self._cones, self._options, self._cancel)
        multipliers = np.array(solution.x[:m])
        # Interior points never reach 0, and would show a weight on every objective.
        multipliers[np.abs(multipliers) < _NOISE * min(solution.obj_val, 1.0)] = 0.0
        return Shot(np.array(solution.z)[self._balance], multipliers)


def _block(rows: Any, columns: Any, values: Any) -> _Block:
    spread = np.broadcast_arrays(np.atleast_1d(rows), columns, values)
    return spread[0], spread[1], spread[2]


def _norm(p: float, first: int, r: Indices, t: int) -> tuple[list[_Block], Cones, int]:
    """t ≥ ‖r‖_p in the rows from `first` on: their entries, their cones, and the number of unknowns."""
    n, each = len(r), np.arange(len(r))
    if p == 2:
        return (
            [_block(first + np.arange(n + 1), np.append(t, r), -1.0)],
            [("SecondOrder", n + 1, 1)],
            t + 1,
        )
    blocks, cones, shares, width = [], [], np.full(n, t), t + 1
    if p < np.inf:
        shares, width = t + 1 + each, t + 1 + n
        blocks, cones = [_block(first, shares, 1.0), _block(first, t, -1.0)], [("Zero", 1, 1)]
        first += 1
    if p in (1, np.inf):
        for start, sign in ((first, 1.0), (first + n, -1.0)):
            blocks += [_block(start + each, shares, -1.0), _block(start + each, r, sign)]
        return blocks, [*cones, ("Nonnegative", 2 * n, 1)], width
    blocks += [
        _block(first + 3 * each + place, unknown, -1.0) for place, unknown in enumerate((shares, t, r))
    ]
    return blocks, [*cones, ("Power", 1 / p, n)], width
