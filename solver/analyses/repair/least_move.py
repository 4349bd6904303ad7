"""The least ℓ1 move that makes a plan feasible. It also removes the noise from an LP's answer."""

import contextlib

import numpy as np
from scipy.sparse import hstack

from solver.analyses.repair.conflict import conflict
from solver.analyses.repair.whole import best_whole_plan
from solver.base.arrays import Floats
from solver.base.cancel import CancelToken, Timed
from solver.base.errors import SolverError
from solver.base.highs import linear_program
from solver.engines.scaled_region import ScaledRegion, largest_violation
from solver.model.binding import find_binding
from solver.model.problem import Problem
from solver.model.scaling import natural_steps

_ROUNDS = 4
# Breaks ties in favour of moving the variables that are not at a bound.
_OFF_BOUND_SURCHARGE = 1e-6
_DEAREST = 1e6
# Another error is waiting to be told, so the search for any whole plan is brief.
_WHOLE_SECONDS = 2.0


def repaired(problem: Problem, plan: Floats, tolerance: float, cancel: CancelToken) -> Floats:
    """`plan` if it is feasible, else the nearest plan that is. Each round zooms in on what is still wrong."""
    for _ in range(_ROUNDS + 1):
        binding = find_binding(problem.with_point(plan), tolerance)
        if binding.feasible:
            return plan
        steps = natural_steps(problem)
        steps *= largest_violation(problem, binding, steps) or 1.0
        exact = ScaledRegion(problem, plan, steps)
        moved = least_move(exact, cancel)
        if moved is None:
            # Rows that agree only within the tolerance are no conflict.
            moved = least_move(ScaledRegion(problem, plan, steps, binding), cancel)
        if moved is None:
            raise conflict(exact, cancel)
        plan = moved
    raise SolverError(
        f"No plan was found that meets every constraint within the tolerance {tolerance:g}. "
        "Raise the tolerance, or rescale the rows or variables."
    )


def require_feasible_model(problem: Problem, tolerance: float, cancel: CancelToken) -> None:
    """Raise InfeasibleModel if it is proved that there is no feasible plan."""
    with contextlib.suppress(SolverError):
        if problem.has_integers:
            best_whole_plan(problem, np.zeros(problem.n), tolerance, Timed(cancel, _WHOLE_SECONDS))
            return
        repaired(problem, np.zeros(problem.n) if problem.point is None else problem.point, tolerance, cancel)


def least_move(region: ScaledRegion, cancel: CancelToken) -> Floats | None:
    """The region's nearest plan to its origin, in ℓ1 and the user's units. None if the region is empty."""
    if region.crossed:
        return None
    program = linear_program(
        hstack((region.matrix, -region.matrix), format="csr"),
        region.row_lower,
        region.row_upper,
        np.maximum(np.concatenate((region.lower, -region.upper)), 0.0),
        np.maximum(np.concatenate((region.upper, -region.lower)), 0.0),
        cancel,
    )
    at_bound = (region.lower == 0) | (region.upper == 0)
    prices = np.tile(region.steps * (1 + _OFF_BOUND_SURCHARGE * at_bound), 2)
    unit = prices.max()
    while True:
        solution = program.minimize(np.minimum(prices / unit, _DEAREST))
        if solution.status != "optimal":
            return None
        # If only cheap variables moved, their prices were too small for the solver to tell apart.
        paid = prices[solution.x > 1e-9].max(initial=0.0)
        if not 0 < paid < unit / 100:
            up, down = np.split(solution.x, 2)
            return region.plan(up - down)
        unit = paid
