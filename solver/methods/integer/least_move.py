"""The shortest move of one objective that takes the gain out of some directions."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from solver.base.arrays import Floats, dual_exponent, row_norms
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.base.highs import linear_program
from solver.methods.integer.freedom import Freedom

_MISS = 1e-9


@dataclass(frozen=True, eq=False)
class Move:
    """Any move must take `gain` from `direction`, a mix of the cuts by `shares`. So none is below `lower`.

    `move` is None if none will do, or if none was found.
    """

    move: Floats | None
    lower: float
    shares: Floats
    direction: Floats
    gain: float


def least_move(free: Freedom, directions: Floats, gains: Floats, cancel: CancelToken) -> Move:
    """The least move with directions·move ≥ gains. The bound trusts no solver: any shares prove one."""
    columns = np.flatnonzero(
        directions.any(axis=0) & (free.units > 0) & ((free.falls > 0) | (free.rises > 0))
    )
    units = free.units[columns]
    rows = directions[:, columns] * units
    sizes = row_norms(rows, dual_exponent(free.p))
    if (stuck := (sizes == 0) & (gains > 0)).any():
        return _with_bound(free, None, stuck * 1.0, directions, gains)
    sizes[sizes == 0] = 1.0
    # In these units the farthest cut is 1 away.
    size = (gains / sizes).max()
    if size <= 0:
        return _with_bound(free, np.zeros(len(free.units)), 0 * gains, directions, gains)
    rows, needed = rows / sizes[:, None], gains / sizes / size
    low, high = -free.falls[columns] / units / size, free.rises[columns] / units / size
    v, shares = (
        _nearest(rows, needed, low, high, cancel)
        if free.p == 2
        else _linear(free.p, rows, needed, low, high, cancel)
    )
    move = None
    if v is not None:
        reached = rows @ v
        short = (needed > _MISS) & (reached > 0)
        v = (v * np.clip((needed[short] / reached[short]).max(initial=1.0), 1.0, 1 + 100 * _MISS)).clip(
            low, high
        )
        if (rows @ v >= needed - _MISS * max(np.abs(v).max(), 1.0)).all():
            move = np.zeros(len(free.units))
            move[columns] = (v * size * units).clip(-free.falls[columns], free.rises[columns])
    return _with_bound(free, move, shares / sizes, directions, gains)


def _with_bound(
    free: Freedom, move: Floats | None, shares: Floats, directions: Floats, gains: Floats
) -> Move:
    direction, gain = shares @ directions, float(shares @ gains)
    direction[np.abs(direction) <= 1e-12 * (shares @ np.abs(directions))] = 0.0
    return Move(move, free.least_length(direction, gain), shares, direction, gain)


def _nearest(
    rows: Floats, needed: Floats, low: Floats, high: Floats, cancel: CancelToken
) -> tuple[Floats | None, Floats]:
    """Lawson and Hanson's least-distance problem. A side of the box joins the cuts once it is crossed."""
    from scipy.optimize import nnls

    count, n = rows.shape
    system, joined = np.column_stack((rows, needed)), np.zeros(2 * n, dtype=bool)
    ends = np.concatenate((low, -high))
    while True:
        cancel.check()
        # nnls keeps other threads waiting, so it gets only the triangle of a factorisation.
        triangle = np.asarray(np.linalg.qr(np.column_stack((system.T, np.arange(n + 1) == n)), mode="r"))
        try:
            shares = nnls(triangle[:, :-1], triangle[:, -1], maxiter=30 * len(system))[0]
        except RuntimeError:
            return None, (needed == needed.max()) * 1.0
        mixed = shares @ system
        if 1 - mixed[-1] <= 1e-13:
            return None, shares[:count]
        v = mixed[:-1] / (1 - mixed[-1])
        crossed = np.flatnonzero((np.concatenate((v, -v)) < ends - 1e-13) & ~joined)
        if not len(crossed):
            return np.where(np.abs(v) > 1e-13 * np.abs(v).max(), v, 0.0), shares[:count]
        joined[crossed], sides = True, np.zeros((len(crossed), n + 1))
        sides[np.arange(len(crossed)), crossed % n] = np.where(crossed < n, 1.0, -1.0)
        sides[:, -1] = ends[crossed]
        system = np.vstack((system, sides))


def _linear(
    p: float, rows: Floats, needed: Floats, low: Floats, high: Floats, cancel: CancelToken
) -> tuple[Floats | None, Floats]:
    """The unknowns are each entry's rise and fall, and a level that in ℓ∞ bounds their sum."""
    count, n = rows.shape
    levelled, cuts = n if p == np.inf else 0, csr_array(rows)
    each = eye_array(levelled, n)
    program = linear_program(
        block_array([[cuts, -cuts, None], [-each, -each, csr_array(np.ones((levelled, 1)))]], format="csr"),
        np.append(needed, np.zeros(levelled)),
        np.full(count + levelled, np.inf),
        np.zeros(2 * n + 1),
        np.concatenate((high, -low, [np.inf])),
        cancel,
        presolve="off",
    )
    try:
        found = program.minimize(
            np.append(np.full(2 * n, 0.0 if levelled else 1.0), 1.0), proof_suffices=True
        )
    except SolverError:
        return None, (needed == needed.max()) * 1.0
    v = found.x[:n] - found.x[n:-1] if found.status == "optimal" else None
    return v, np.abs(found.row_duals[:count])
