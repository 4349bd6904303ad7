"""Plans to offer in place of one that is missing, infeasible or interior. Each is checked to be feasible."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from solver.analyses.repair.conflict import conflict
from solver.analyses.repair.diagnosis import is_interior
from solver.analyses.repair.least_move import repaired, require_feasible_model
from solver.analyses.repair.whole import best_whole_plan, nearest_whole_plan
from solver.base.arrays import Flags, Floats, norm, reduce_rows, unit_vector
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.base.phrases import POINT, Numbers, counted, named
from solver.engines.scaled_region import ScaledRegion
from solver.model.binding import Binding, all_ends, find_binding, require_feasible
from solver.model.problem import Problem
from solver.model.scaling import natural_steps
from solver.model.settings import DEFAULT_TOLERANCE
from solver.model.whole import RELAX
from solver.verify.optimality import ACCURACY, duality_gap

_LARGEST_DENSE_EQUALITIES = 20_000_000


@dataclass(frozen=True, eq=False)
class PlanOffer:
    """A plan, and sentences on how it came about."""

    point: Floats
    describe: Callable[[Numbers], tuple[str, ...]]

    @property
    def sentences(self) -> tuple[str, ...]:
        return self.describe(POINT)


def nearest_feasible(
    problem: Problem, tolerance: float = DEFAULT_TOLERANCE, cancel: CancelToken = NEVER
) -> PlanOffer:
    """The feasible plan nearest in ℓ1, which moves few variables. Ties leave variables at their bounds."""
    plan = problem.require_point()
    if problem.has_integers and not find_binding(problem, tolerance).feasible:
        point, proved = nearest_whole_plan(problem, tolerance, cancel)
        return _moved(
            problem, point, f"The nearest whole plan {'is' if proved else 'found in the time is'}", 1
        )
    point = repaired(problem, plan, tolerance, cancel)
    if np.array_equal(point, plan):
        return PlanOffer(plan, lambda _: ("The plan is already feasible.",))
    return _moved(problem, point, "The nearest feasible plan is", 1)


def nearest_boundary(
    problem: Problem, tolerance: float = DEFAULT_TOLERANCE, cancel: CancelToken = NEVER
) -> PlanOffer:
    """The plan nearest in ℓ2 at which an inequality binds."""
    if problem.has_integers:
        raise InputError(
            "With whole numbers, there is no method for the nearest boundary (--nearest-boundary), and a "
            f"plan need not lie on one. Leave that out, or {RELAX}."
        )
    plan = problem.require_point()
    binding = find_binding(problem, tolerance)
    require_feasible(problem, binding)
    if not is_interior(problem, binding):
        return PlanOffer(plan, lambda _: ("The plan is already on the boundary.",))
    side, move = _nearest_side(problem, binding)
    point = plan + move
    point[np.abs(point) <= 1e-12 * np.abs(move)] = 0.0
    chosen = np.arange(problem.m + problem.n) == side
    point = repaired(with_sides_bound(problem, point, chosen), point, tolerance, cancel)
    return _moved(problem, point, f"The nearest boundary is {side_name(problem, side)},", 2)


def _moved(problem: Problem, point: Floats, lead: str, p: int) -> PlanOffer:
    distance, away = norm(point - problem.require_point(), p), "away in total" if p == 1 else "away"
    return PlanOffer(
        point,
        lambda numbers: (
            f"{lead} {numbers.short(distance)} {away} (ℓ{p}).",
            describe_move(problem, point, numbers),
        ),
    )


def optimal_plan(
    problem: Problem, weights: ArrayLike, cancel: CancelToken = NEVER, *, tolerance: float = DEFAULT_TOLERANCE
) -> PlanOffer:
    """The vertex or whole plan that is best for the weighted objectives, each in its own direction."""
    shares = _shares(problem, weights)
    goal = partial(Numbers.weighting, names=problem.objective_names, weights=shares)
    if problem.has_integers:
        point, proved = best_whole_plan(problem, shares @ problem.minimized, tolerance, cancel)
    else:
        point, proved = _best_vertex(problem, shares, tolerance, cancel)
    if point is None:
        raise InputError(
            lambda numbers: (
                f"There is no best plan for {goal(numbers)}: the value can improve without end. "
                "Choose other weights, or add the constraint or bound that the model lacks."
            )
        )
    if proved:
        return PlanOffer(point, lambda numbers: (f"This plan is optimal for {goal(numbers)}.",))
    return PlanOffer(
        point,
        lambda numbers: (f"This plan is feasible. That it is optimal for {goal(numbers)} is unverified.",),
    )


def _best_vertex(
    problem: Problem, shares: Floats, tolerance: float, cancel: CancelToken
) -> tuple[Floats | None, bool]:
    region = ScaledRegion(problem, np.zeros(problem.n), natural_steps(problem))
    cost = shares @ problem.minimized * region.steps
    unit = np.abs(cost).max() or 1.0
    solution = None if region.crossed else region.program(cancel, region.method).minimize(cost / unit)
    if solution is None or solution.status == "infeasible":
        raise conflict(region, cancel)
    if solution.status == "unbounded":
        require_feasible_model(problem, tolerance, cancel)
        return None, True
    point = repaired(problem, region.plan(solution.x), tolerance, cancel)
    multipliers = solution.row_duals * unit / region.row_sizes
    gap = duality_gap(problem.with_point(point), shares, multipliers, region.steps, tolerance)
    return point, bool(gap <= ACCURACY * (shares @ np.abs(problem.objectives) @ np.abs(point)))


def describe_move(problem: Problem, point: Floats, numbers: Numbers = POINT) -> str:
    plan = problem.require_point()
    count = counted(int((point != plan).sum()), "variable")
    return f"It moves {count}: {numbers.moves(problem.variable_names, plan, point, 6)}."


def side_name(problem: Problem, side: int) -> str:
    """Sides count the rows first, then the variables' bounds."""
    if side < problem.m:
        return f'"{problem.constraint_names[side]}"'
    return f'the bound of "{problem.variable_names[side - problem.m]}"'


def with_sides_bound(problem: Problem, plan: Floats, chosen: Flags) -> Problem:
    """The model with each chosen row and variable held at the side that is nearer to `plan`."""
    values, (lower, upper) = np.concatenate((problem.constraints @ plan, plan)), all_ends(problem)
    nearer = np.where(values - lower <= upper - values, lower, upper)
    lower, upper, m = np.where(chosen, nearer, lower), np.where(chosen, nearer, upper), problem.m
    return replace(problem, row_lower=lower[:m], row_upper=upper[:m], lower=lower[m:], upper=upper[m:])


def _shares(problem: Problem, weights: ArrayLike) -> Floats:
    try:
        given = np.array(weights, dtype=float).ravel()
    except (TypeError, ValueError):
        raise InputError("The weights are not all numbers. Give one number for each objective.") from None
    if len(given) != problem.k:
        raise InputError(f"Give one weight for each of the {problem.k} objectives, not {len(given)}.")
    unusable = [name for name, w in zip(problem.objective_names, given, strict=True) if not 0 <= w < np.inf]
    if unusable:
        raise InputError(f"The weight of {named(unusable)} must be 0 or a positive number.")
    if not given.any():
        raise InputError("Every weight is 0. Give at least one objective a positive weight.")
    given /= given.max()
    return given / given.sum()


def _nearest_side(problem: Problem, binding: Binding) -> tuple[int, Floats]:
    """The first side that a growing ball around the plan meets within the equalities, and the move to it."""
    matrix, free = problem.constraints, problem.lower != problem.upper
    basis = _equality_basis(problem, free)
    squares = np.concatenate((reduce_rows(np.add, matrix, matrix.data**2 * free[matrix.indices]), free))
    within = squares - np.concatenate((((matrix @ basis) ** 2).sum(axis=1), (basis**2).sum(axis=1)))
    slacks = binding.sides.slack
    reachable = np.flatnonzero((within > 1e-13 * squares) & np.isfinite(slacks))
    if not len(reachable):
        raise InputError("The model has no boundary for the plan to move to. Add a constraint or a bound.")
    side = int(reachable[np.argmin(slacks[reachable] / np.sqrt(within[reachable]))])
    variable = side - problem.m
    normal = matrix[[side]].toarray()[0] * free if variable < 0 else unit_vector(problem.n, variable)
    lower, upper, value = (entries[side] for entries in (*all_ends(problem), binding.sides.values))
    direction = normal - basis @ (normal @ basis)
    target = lower if value - lower <= upper - value else upper
    return side, direction * (target - value) / (direction @ normal)


def _equality_basis(problem: Problem, free: Flags) -> Floats:
    """Orthonormal columns that span the equality rows, without the fixed variables."""
    from scipy.linalg import orth

    rows = np.flatnonzero(problem.row_lower == problem.row_upper)
    if len(rows) * problem.n > _LARGEST_DENSE_EQUALITIES:
        raise InputError(
            "The model has too many equalities to find the nearest boundary. Start from an optimal plan."
        )
    if not len(rows):
        return np.zeros((problem.n, 0))
    normals = problem.constraints[rows].toarray() * free
    sizes = np.abs(normals).max(axis=1, keepdims=True)
    return orth((normals / np.where(sizes > 0, sizes, 1.0)).T) * free[:, None]
