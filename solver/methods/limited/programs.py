"""The convex programs behind locks and ranges on single coefficients, written in cvxpy.

With E_i = w_i N_i as the unknown in place of the move N_i, ranges and limits are convex in (w, E).
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats
from solver.base.errors import SolverError
from solver.engines.modelled import CVXPY_LOCK, norm_of, solve_model
from solver.engines.oracle import ConeOracle
from solver.methods.paper.objective_moves import ObjectiveMoves
from solver.model.result import Support

# In units of an objective's own length: a limit above the first is none, and a move below the second is none.
_NO_LIMIT = 1e9
_NO_MOVE = 1e-9
_NO_WEIGHT = 1e-9


class Outcome(NamedTuple):
    """Minimised objectives with their support, and a direction in the cone's terms."""

    objectives: Floats
    support: Support | None
    direction: Floats


def nearest_within(oracle: ConeOracle, moves: ObjectiveMoves, lengths: Floats) -> Outcome | None:
    """Come as near to efficiency as moves of these lengths can. If too short, the direction shows it."""
    import cvxpy as cp

    with CVXPY_LOCK:
        program = _Program(oracle, moves, lengths)
        residual = cp.Variable(moves.cone.shape[1])
        total = cp.sum(program.multipliers[-moves.cone.k :])
        return program.solve(cp.norm(residual, 2), [total == 1], residual)


def most_even_weights(oracle: ConeOracle, moves: ObjectiveMoves, lengths: Floats) -> Outcome | None:
    """The greatest least weight that moves of these lengths allow."""
    import cvxpy as cp

    with CVXPY_LOCK:
        program = _Program(oracle, moves, lengths)
        return program.solve(-cp.min(program.weights), [cp.sum(program.weights) == 1], 0)


def cheapest_near(
    oracle: ConeOracle,
    moves: ObjectiveMoves,
    weights: Floats,
    lengths: Floats,
    stretch: float,
    limits: Floats,
) -> Outcome | None:
    """Minimise the cost, linearised at these weights and lengths, with weights up to `stretch` times away.

    A stretch of 1 fixes the weights, and the answer is then exact.
    """
    import cvxpy as cp

    with CVXPY_LOCK:
        program = _Program(oracle, moves, limits)
        found, prices = program.weights, oracle.rules.costs[moves.objectives] / moves.units
        now = lengths * moves.units
        costs = cp.multiply(
            prices / weights / prices.max(), program.lengths - cp.multiply(now, found - weights)
        )
        if stretch == 1:
            region = [found == weights]
        else:
            region = [found >= weights / stretch, found <= weights * stretch, cp.sum(found) == 1]
        return program.solve(cp.max(costs) if oracle.rules.spread else cp.sum(costs), region, 0)


def proof_directions(oracle: ConeOracle, direction: Floats) -> list[Floats]:
    """The direction made feasible in several ways, since noise in an entry with an open range spoils it."""
    sizes = np.abs(direction)
    return [oracle.repaired(direction, sizes <= noise * sizes.max()) for noise in (1e-9, 1e-7, 1e-5)]


class _Program:
    def __init__(self, oracle: ConeOracle, moves: ObjectiveMoves, limits: Floats) -> None:
        import cvxpy as cp

        self._oracle, self._moves = oracle, moves
        cone, (m, n) = moves.cone, moves.cone.shape
        self._rows, self._columns = np.nonzero((moves.fall < moves.rise) & (limits > 0)[:, None])
        count = len(self._rows)
        self.multipliers, self.lengths = cp.Variable(m), cp.Variable(len(moves.objectives), nonneg=True)
        self.weights = self.multipliers[moves.places]
        self._entries = cp.Variable(count) if count else None
        self._constraints = [self.multipliers[~cone.equal] >= 0]
        self._balance = cone.sparse.T @ self.multipliers
        if cone.signed.any():
            self._balance += cp.multiply(cone.signed, cp.Variable(n, nonneg=True))
        if self._entries is None:
            return
        self._balance -= (
            csr_array((np.ones(count), (self._columns, np.arange(count))), (n, count)) @ self._entries
        )
        for sign, ends in ((-1, moves.fall), (1, moves.rise)):
            ends = ends[self._rows, self._columns]
            if (closed := np.abs(ends) < _NO_LIMIT).any():
                scaled = cp.multiply(ends[closed], self.weights[self._rows[closed]])
                self._constraints.append(sign * self._entries[closed] <= sign * scaled)
        for i in np.unique(self._rows):
            self._constraints.append(
                norm_of(self._entries[self._rows == i], oracle.rules.p) <= self.lengths[i]
            )
            if (limit := limits[i] * moves.units[i]) < _NO_LIMIT:
                self._constraints.append(self.lengths[i] <= limit * self.weights[i])

    def solve(self, cost: Any, constraints: list[Any], residual: Any) -> Outcome | None:
        import cvxpy as cp

        balance = self._balance == residual
        model = cp.Problem(cp.Minimize(cost), [balance, *self._constraints, *constraints])
        try:
            if not solve_model(model, self._oracle.cancel):
                return None
        except SolverError:
            return None
        multipliers = np.array(self.multipliers.value)
        weights = multipliers[self._moves.places]
        moves = np.zeros(self._moves.fall.shape)
        if self._entries is not None:
            moves[self._rows, self._columns] = self._entries.value
        moves /= np.where(weights > _NO_WEIGHT, weights, np.inf)[:, None]
        moves[np.abs(moves).max(axis=1) <= _NO_MOVE] = 0.0
        return Outcome(*self._moves.lift(moves, multipliers), np.array(balance.dual_value))
