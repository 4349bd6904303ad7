"""The plan behind a point of the frontier."""

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import SolverError
from solver.base.highs import linear_program
from solver.engines.scaled_region import ScaledRegion
from solver.model.binding import find_binding
from solver.model.problem import Problem

# A point of the frontier is on the edge of what is feasible, so round-off may put it just outside.
_SLACKS = (0.0, 1e-9, 1e-7, 1e-6)


def plan_at(
    problem: Problem,
    pair: tuple[int, int],
    outcome: Floats,
    hold_others: bool,
    tolerance: float,
    cancel: CancelToken = NEVER,
) -> Floats:
    """A plan with those two values. Of several, it is one that does best in the other objectives."""
    region, chosen = ScaledRegion.around_plan(problem, tolerance), list(pair)
    rows, sizes = region.scaled(problem.minimized)
    ceilings = np.full(problem.k, 0.0 if hold_others else np.inf)
    moves = outcome - problem.values_at(region.origin)[chosen]
    ceilings[chosen] = moves * problem.signs[chosen] / sizes[chosen]
    for slack in _SLACKS:
        tops = ceilings + slack * max(np.abs(ceilings[chosen]).max(), 1.0)
        program = linear_program(*region.capped(rows, tops), cancel)
        for cost in (rows.sum(axis=0), rows[chosen].sum(axis=0), np.zeros(problem.n)):
            if (solution := program.minimize(cost)).status != "unbounded":
                break
        if solution.status == "optimal":
            plan = region.plan(solution.x)
            if find_binding(problem.with_point(plan), tolerance).feasible:
                return plan
    raise SolverError("No plan at that point passed the check. Pick one a little further along the frontier.")
