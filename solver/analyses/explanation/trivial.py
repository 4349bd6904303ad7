"""Trivial answers: the objectives cancel, so that every plan is weakly efficient, or they merely shrink."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import block_array, eye_array

from solver.base.arrays import Flags, Floats
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import SolverError
from solver.base.highs import linear_program
from solver.engines.cone import Cone, Reduction
from solver.engines.oracle import ConeOracle
from solver.methods.choice import method_for
from solver.methods.paper.phases import phase_one
from solver.model.allowances import with_amounts
from solver.model.binding import Binding, Sides
from solver.model.change_rules import change_rules
from solver.model.problem import Problem
from solver.model.result import Change, Result, Support
from solver.model.settings import Settings
from solver.verify.evidence import Evidence

_DENSE = 20_000


@dataclass(frozen=True)
class Triviality:
    """Before any change, under the answer, and under each single change. `shrinks` is the answer's reason."""

    original: bool
    answer: bool | None
    rows: tuple[bool | None, ...]
    shrinks: bool = False


def triviality(result: Result, cancel: CancelToken = NEVER) -> Triviality:
    """The test is Phase I with only the equalities in the cone, implicit ones included."""
    problem = result.problem
    equalities = _equalities(problem, result.binding, cancel)

    def cancels(objectives: Floats, support: Support | None) -> bool:
        changed = replace(problem, objectives=objectives)
        rules = change_rules(changed, Settings(relative=True))
        if support and Evidence(changed, equalities, rules).proves_efficient(support, changed.minimized):
            return True
        return phase_one(ConeOracle(changed, equalities, rules, cancel)).distance == 0

    def shrinks(objectives: Floats, change: Change | None) -> bool:
        if _only_scaled_down(problem.objectives, objectives):
            return True
        # An answer that is no better than scaling down says no more than that does.
        if (smaller := method_for(problem, result.settings).shrunk(result, change)) is None:
            return False
        changed = replace(problem, objectives=smaller)
        rules = change_rules(
            changed, Settings(relative=True, shortfall=with_amounts(problem, result.settings).shortfall)
        )
        return phase_one(ConeOracle(changed, result.binding, rules, cancel)).distance == 0

    def is_trivial(change: Change) -> bool:
        objectives = result.objectives_with(change)
        return cancels(objectives, change.support) or shrinks(objectives, change)

    original = result.status == "efficient" and cancels(problem.objectives, result.support)
    rows = tuple(None if c is None else original if c.rho == 0 else is_trivial(c) for c in result.changes)
    if (modified := result.modified_objectives) is None:
        return Triviality(original, None, rows)
    if not result.changed:
        return Triviality(original, original, rows)
    single = result.changes[result.changed[0]]
    if (
        single
        and rows[single.objective] is False
        and np.array_equal(result.objectives_with(single), modified)
    ):
        return Triviality(original, False, rows)
    if cancels(modified, result.support):
        return Triviality(original, True, rows)
    return Triviality(original, shrunk := shrinks(modified, None), rows, shrunk)


def _only_scaled_down(before: Floats, after: Floats) -> bool:
    squares = (before * before).sum(axis=1, keepdims=True)
    shares = (before * after).sum(axis=1, keepdims=True) / np.where(squares > 0, squares, 1.0)
    return bool(
        (shares <= 1).all()
        and (shares >= 0).all()
        and (np.abs(after - shares * before) <= 1e-6 * np.abs(before)).all()
    )


def _equalities(problem: Problem, binding: Binding, cancel: CancelToken) -> Binding:
    """Only the binding rows and bounds that no feasible direction leaves, each binding on both sides."""
    reduction = Reduction(Evidence(problem, binding, change_rules(problem, Settings())))
    cone = reduction.cone
    rows, n = cone.shape[0] - cone.k, cone.shape[1]
    one_sided, signed = np.flatnonzero(~cone.equal[:rows]), np.flatnonzero(cone.signed)
    stuck_rows, stuck_columns = binding.rows.binds.copy(), np.ones(problem.n, dtype=bool)
    stuck_columns[reduction.kept[~cone.signed]] = False
    if _all_can_leave(cone, cancel):
        stuck_columns[reduction.kept], stuck_rows[reduction.rows[one_sided]] = False, False
    elif len(one_sided) + len(signed):
        # Each row and sign gets a step of at most 1 away from it; at the largest sum, all that can, leave.
        matrix = cone.sparse[:rows]
        steps = block_array([[matrix, matrix[:, signed], -eye_array(rows, format="csc")[:, one_sided]]])
        count = len(signed) + len(one_sided)
        lower = np.concatenate((cone.floors, np.zeros(count)))
        upper = np.concatenate((np.full(n, np.inf), np.ones(count)))
        program = linear_program(
            steps.tocsr(), np.zeros(rows), cone.row_ceilings[:rows], lower, upper, cancel
        )
        solution = program.minimize(np.concatenate((np.zeros(n), -np.ones(count))))
        if solution.status != "optimal":
            raise SolverError("The rows that hold as equalities could not be found.")
        leaves = solution.x[n:] > 0.5
        stuck_columns[reduction.kept[signed[leaves[: len(signed)]]]] = False
        stuck_rows[reduction.rows[one_sided[leaves[len(signed) :]]]] = False
    # A row of one entry stands or falls with its variable.
    matrix = problem.constraints
    singles = np.flatnonzero(np.diff(matrix.indptr) == 1)
    stuck_rows[singles] &= stuck_columns[matrix.indices[matrix.indptr[singles]]]
    return Binding(
        _both(binding.rows, stuck_rows), _both(binding.bounds, stuck_columns & binding.bounds.binds)
    )


def _all_can_leave(cone: Cone, cancel: CancelToken) -> bool:
    """Whether least squares leaves every side at once. On a dense cone the linear program is slow."""
    rows, n = cone.shape[0] - cone.k, cone.shape[1]
    if not rows:
        return True
    if len(cone.values) < max(_DENSE, rows * n / 4) or rows + cone.signed.sum() > n:
        return False
    # Each signed variable takes a step of 1, and the others make up for that.
    matrix = cone.dense[:rows]
    normals, steps = matrix[:, ~cone.signed], np.where(cone.equal[:rows], 0.0, 1.0) - matrix @ cone.signed
    cancel.check()
    try:
        direction = np.linalg.solve(normals @ normals.T, steps) @ normals
    except np.linalg.LinAlgError:
        return False
    return bool(np.abs(normals @ direction - steps).max() <= 1e-8)


def _both(sides: Sides, stuck: Flags) -> Sides:
    return replace(sides, at_lower=stuck, at_upper=stuck)
