"""For p = 1 and ∞ many changes are equally small. This picks one that moves nothing without a reason."""

from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array, kron

from solver.base.arrays import Floats, unit_vector
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import SolverError
from solver.base.highs import linear_program
from solver.engines.oracle import ConeOracle
from solver.methods.method import Tidied
from solver.methods.paper.objective_moves import ObjectiveMoves
from solver.methods.paper.phases import checked_change
from solver.model.change_rules import change_rules
from solver.model.result import Change, Result, Support
from solver.verify.claims import certify_answer

# Two optima are the same change if no entry differs by this share of the change's length.
_SAME = 1e-5


def tidy(result: Result, cancel: CancelToken = NEVER, one_objective: bool = True) -> Tidied:
    """p = ∞: the least total movement. p = 1: a vertex that favours the earlier variables."""
    settings = result.settings
    if settings.norm not in (1, np.inf):
        return Tidied(result, True if result.status == "modified" and one_objective else None)
    oracle = ConeOracle(result.problem, result.binding, change_rules(result.problem, settings), cancel)
    tidied = replace(
        result, changes=tuple(change and _tidy_change(oracle, change) for change in result.changes)
    )
    if not result.changed or result.lengths is None or result.support is None:
        return Tidied(tidied, None)
    try:
        optima = _Optima(oracle, result.lengths, result.support)
        objectives, support = optima.tidiest()
        unique = optima.is_single()
    except SolverError:
        return Tidied(tidied, None)
    modified = optima.moves.within_limits(objectives) * result.problem.signs[:, None] + 0.0
    answer = tidied.answered(oracle.rules, result.status, modified, support)
    certificate = certify_answer(
        oracle.evidence, answer, result.certificate.lower, result.certificate.verified
    )
    return Tidied(replace(answer, certificate=certificate) if certificate.verified else tidied, unique)


def _tidy_change(oracle: ConeOracle, change: Change) -> Change:
    j = change.objective
    if change.length == 0 or (oracle.rules.box is not None and not change.allowed):
        return change
    try:
        objectives, support = _Optima(
            oracle, change.length * unit_vector(oracle.problem.k, j), change.support
        ).tidiest()
    except SolverError:
        return change
    tidied = checked_change(oracle.evidence, j, objectives[j], support, change.direction)
    return tidied if tidied.certificate.verified and tidied.allowed == change.allowed else change


class _Optima:
    """All moves no longer than `lengths` that work with the moved objectives' weights, as a linear program.

    Its columns are the multipliers, then the rises, then the falls. Moves are in units of the longest.
    """

    def __init__(self, oracle: ConeOracle, lengths: Floats, support: Support) -> None:
        self.moves = moves = ObjectiveMoves(oracle, np.flatnonzero(lengths))
        cone, (m, n), self._p = moves.cone, moves.cone.shape, oracle.rules.p
        weights, reach = moves.weights_of(support), lengths[moves.objectives] * moves.units
        self._unit = reach.max()
        reach = reach / self._unit
        self._may_move_fixed = (
            self._p > 1 and cone.counted.sum() < oracle.problem.n and oracle.rules.box is None
        )
        spread = csr_array(kron(weights[None, :], eye_array(n)))
        blocks = [[cone.sparse.T, -spread, spread]]
        row_lower, row_upper = np.full(n, 0.0), np.zeros(n)
        row_lower[cone.signed] = -np.inf
        room = np.array((moves.rise, -moves.fall)) / self._unit
        if self._p == 1:
            sums = csr_array(kron(eye_array(len(reach)), np.ones((1, n))))
            blocks.append([None, sums, sums])
            row_lower = np.append(row_lower, np.full(len(reach), -np.inf))
            row_upper = np.append(row_upper, reach)
        else:
            room = np.minimum(room, reach[:, None])
        lower = np.concatenate((np.where(cone.equal, -np.inf, 0.0), np.zeros(room.size)))
        upper = np.concatenate((np.full(m, np.inf), room.ravel()))
        lower[moves.places] = upper[moves.places] = weights / self._unit
        matrix = block_array(blocks, format="csr")
        self._program = linear_program(
            matrix, row_lower, row_upper, lower, upper, oracle.cancel, primal_feasibility_tolerance=1e-10
        )
        self._per_unit = (1 / moves.units)[:, None] * moves.units.min()

    def _minimize(self, on_rises: Floats, on_falls: Floats) -> tuple[Floats, Floats]:
        m = self.moves.cone.shape[0]
        solution = self._program.minimize(np.concatenate((np.zeros(m), on_rises.ravel(), on_falls.ravel())))
        if solution.status != "optimal":
            raise SolverError("No tidy change was found.")
        rises, falls = solution.x[m:].reshape(2, *on_rises.shape)
        return rises - falls, solution.x[:m]

    def tidiest(self) -> tuple[Floats, Support]:
        n = self.moves.cone.shape[1]
        # Square roots leave no two sets of variables with the same sum.
        cost = self._per_unit * (np.sqrt(1 + np.arange(n) / n) if self._p == 1 else np.ones(n))
        found, multipliers = self._minimize(cost, cost)
        self._tidiest = found
        objectives, support = self.moves.lift(found * self._unit, multipliers)
        if support is None:
            raise SolverError("No tidy change was found.")
        return objectives, support

    def is_single(self) -> bool:
        """A set that is flat along a direction in general position is a single point."""
        if self._may_move_fixed:
            return False
        probe = np.random.default_rng(0).standard_normal(self._tidiest.shape)
        others = (self._minimize(sign * probe, -sign * probe)[0] for sign in (1, -1))
        return all(np.abs(other - self._tidiest).max() <= _SAME for other in others)
