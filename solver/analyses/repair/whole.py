"""The nearest whole plan and the best one, by branch and bound."""

import contextlib
from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, diags_array, eye_array

from solver.analyses.repair.conflict import conflict
from solver.base.arrays import Floats
from solver.base.cancel import Cancelled, CancelToken, Timed
from solver.base.errors import InputError, SolverError
from solver.engines.scaled_region import ScaledRegion
from solver.engines.whole_region import WholeGoal, WholePlans, WholeRegion
from solver.model.problem import Problem
from solver.model.whole import DEFAULT_SECONDS, RELAX, rounded, whole_flags


def no_whole_plan(region: WholeRegion) -> InputError | SolverError:
    """The error to raise where the search proved that there is none."""
    problem = region.problem
    fractions = ScaledRegion(problem, region.origin, region.steps)
    if (
        fractions.crossed
        or fractions.program(region.cancel).minimize(0 * region.steps).status == "infeasible"
    ):
        return conflict(fractions, region.cancel)
    return InputError(
        "The model itself is infeasible: every plan that meets the constraints has a fraction where a whole "
        f"number belongs. Loosen a constraint, or {RELAX}."
    )


def best_whole_plan(
    problem: Problem, cost: Floats, tolerance: float, cancel: CancelToken, model: Problem | None = None
) -> tuple[Floats | None, bool]:
    """The plan of least cost, or None if the cost has no floor, and whether the search proved that.

    `model` is the one to name in an error. A token without a time limit of its own gets the usual one.
    """
    timed = cancel if isinstance(cancel, Timed) else Timed(cancel, DEFAULT_SECONDS)
    region = WholeRegion(replace(problem, point=None), tolerance, timed)
    found = WholePlans("running", [], np.inf)
    with contextlib.suppress(Cancelled):
        for found in region.search(WholeGoal(np.zeros((0, problem.n)), np.zeros(0), cost)):  # noqa: B007
            pass
    cancel.check_user()
    if found.status == "infeasible":
        raise no_whole_plan(WholeRegion(model or problem, tolerance, cancel))
    if found.status == "unbounded" and cost.any():
        best_whole_plan(problem, 0 * cost, tolerance, timed)
        return None, True
    if not found.plans:
        raise SolverError(
            f"The search ended before it found any whole plan. Allow more time (--time-limit), or {RELAX}."
        )
    return found.plans[-1], found.status == "optimal"


def nearest_whole_plan(problem: Problem, tolerance: float, cancel: CancelToken) -> tuple[Floats, bool]:
    """Nearest in ℓ1. Each variable gets a second one, which is at least its distance from the plan."""
    plan, n, whole = problem.require_point(), problem.n, whole_flags(problem)
    # Between two whole numbers the distance lies on their chord, which makes the search far shorter.
    below, each = np.floor(plan), eye_array(n)
    slopes = whole * (1 - 2 * (plan - below))
    blocks = [[problem.constraints, None], [-each, each], [each, each], [diags_array(-slopes), each]]
    distances = Problem.from_arrays(
        np.append(np.zeros(n), np.ones(n)),
        block_array(blocks, format="csr"),
        np.concatenate((problem.row_lower, -plan, plan, whole * (plan - below) - slopes * below)),
        b_upper=np.append(problem.row_upper, np.full(3 * n, np.inf)),
        lower=np.append(problem.lower, np.zeros(n)),
        upper=np.append(problem.upper, np.full(n, np.inf)),
        integer=np.append(whole, np.zeros(n)),
    )
    found, proved = best_whole_plan(distances, distances.objectives[0], tolerance, cancel, problem)
    assert found is not None
    return rounded(
        problem, np.where(np.abs(found[:n] - plan) <= 1e-12 * np.abs(plan), plan, found[:n])
    ), proved
