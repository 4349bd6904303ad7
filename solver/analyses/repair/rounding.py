"""The exact plan behind a rounded one: a feasible point within the rounding, on the rows that nearly bind."""

import contextlib
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import eye_array, vstack

from solver.analyses.repair.conflict import InfeasibleModel
from solver.analyses.repair.digits import half_unit, half_units, side_reach
from solver.analyses.repair.least_move import least_move, repaired, require_feasible_model
from solver.analyses.repair.offers import PlanOffer, describe_move, side_name, with_sides_bound
from solver.base.arrays import Flags, Floats, Indices
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.base.phrases import Numbers, counted, listed
from solver.engines.scaled_region import ScaledRegion
from solver.model.binding import Binding, InfeasiblePlan, find_binding, violations
from solver.model.problem import Problem
from solver.model.settings import DEFAULT_TOLERANCE

_MOST_DECIMALS = 100
_MOST_DIGITS = 17
_MOST_NAMED = 8
# In the scaled LP, whose own tolerance is 1e-9.
_NO_SLACK = 1e-9


def snap_rounded(
    problem: Problem, decimals: int, tolerance: float = DEFAULT_TOLERANCE, cancel: CancelToken = NEVER
) -> PlanOffer:
    """Make as many of the nearly binding rows and bounds bind as can, moving no value beyond its rounding."""
    if not isinstance(decimals, int | np.integer) or abs(decimals) > _MOST_DECIMALS:
        raise InputError(f"The number of decimals is {decimals!r}. Give a whole number, such as 3.")
    half = np.full(problem.n, half_unit(int(decimals)))
    return _snap(problem, half, counted(decimals, "decimal"), "decimals", tolerance, cancel)


def snap_to_digits(
    problem: Problem, digits: int, tolerance: float = DEFAULT_TOLERANCE, cancel: CancelToken = NEVER
) -> PlanOffer:
    """As `snap_rounded`, for a plan whose values each have this many significant digits."""
    if not isinstance(digits, int | np.integer) or not 1 <= digits <= _MOST_DIGITS:
        raise InputError(
            f"The number of digits is {digits!r}. Give a whole number from 1 to {_MOST_DIGITS}, such as 6."
        )
    half = half_units(problem.require_point(), int(digits))
    return _snap(problem, half, counted(digits, "significant digit"), "digits", tolerance, cancel)


def _snap(
    problem: Problem, half: Floats, kept: str, unit: str, tolerance: float, cancel: CancelToken
) -> PlanOffer:
    plan, binding = problem.require_point(), find_binding(problem, tolerance)
    if problem.integer is not None and (np.abs(plan - np.rint(plan)) <= half)[problem.integer].all():
        whole, values = problem.integer, np.rint(plan) + 0.0
        lower = np.where(whole, np.maximum(problem.lower, values), problem.lower)
        upper = np.where(whole, np.minimum(problem.upper, values), problem.upper)
        half = np.where(whole, np.abs(plan - values) + _NO_SLACK, half)
        # That the other variables cannot make up for these whole numbers says nothing against the model.
        with contextlib.suppress(InfeasibleModel):
            return _snap(
                replace(problem, integer=None, lower=lower, upper=upper), half, kept, unit, tolerance, cancel
            )
    near, before = np.abs(binding.sides.slack) <= side_reach(problem, half), binding.sides.binds
    rounding = f"the rounding to {kept}"
    # The second try forgives rows that agree only within the tolerance.
    for forgiven in () if problem.has_integers else (None, binding):
        if (snapped := _snapped(problem, half, near, forgiven, cancel)) is not None:
            point, chosen = snapped
            point = repaired(with_sides_bound(problem, plan, chosen), point, tolerance, cancel)
            after = find_binding(problem.with_point(point), tolerance).sides.binds
            return PlanOffer(point, partial(_sentences, problem, point, near, before, after, rounding))
    require_feasible_model(problem, tolerance, cancel)
    raise InfeasiblePlan(
        lambda numbers: (
            f"No feasible plan lies within {rounding}: {violations(problem, binding, numbers)}. "
            f"Give fewer {unit}, or move the plan to the nearest feasible one."
        )
    )


def _snapped(
    problem: Problem, half: Floats, near: Flags, forgiven: Binding | None, cancel: CancelToken
) -> tuple[Floats, Flags] | None:
    """The nearest plan within the rounding on the sides chosen from `near`, and those sides."""
    plan = problem.require_point()

    def within_rounding(model: Problem) -> ScaledRegion:
        lower, upper = np.maximum(model.lower, plan - half), np.minimum(model.upper, plan + half)
        return ScaledRegion(replace(model, lower=lower, upper=upper), plan, half, forgiven)

    all_bound = within_rounding(with_sides_bound(problem, plan, near))
    if (point := least_move(all_bound, cancel)) is not None:
        return point, near
    region = within_rounding(problem)
    if least_move(region, cancel) is None:
        return None
    choice = _Choice(region, all_bound, cancel)
    choice.bind_in_turn(np.flatnonzero(near))
    point = least_move(within_rounding(with_sides_bound(problem, plan, choice.chosen)), cancel)
    return region.plan(choice.u) if point is None else point, choice.chosen


class _Choice:
    """Chooses sides that can bind at once, until no other can join them. `targets` has them all binding."""

    def __init__(self, region: ScaledRegion, targets: ScaledRegion, cancel: CancelToken) -> None:
        self._m, n = region.matrix.shape
        self._program = region.program(cancel)
        self._normals = vstack((region.matrix, eye_array(n)), format="csr")
        self._targets = np.concatenate((targets.row_lower, targets.lower))
        self._inward = np.where(self._targets == np.concatenate((region.row_lower, region.lower)), 1.0, -1.0)
        self.chosen = np.zeros(self._m + n, dtype=bool)
        self.u = np.zeros(n)

    def bind_in_turn(self, sides: Indices) -> None:
        """Sides that the typed plan meets exactly come first, so that a zero stays zero if it can."""
        exact = np.abs(self._targets[sides]) <= _NO_SLACK
        self._bind(sides[exact])
        rest = sides[~exact]
        self._bind(rest[np.argsort(np.abs(self._targets[rest]), kind="stable")])

    def _bind(self, sides: Indices) -> None:
        if not len(sides):
            return
        normals = self._normals[sides]
        solution = self._program.minimize(self._inward[sides] @ normals)
        if solution.status != "optimal":
            return
        self.u = solution.x
        reached = np.abs(normals @ self.u - self._targets[sides]) <= _NO_SLACK
        self.chosen[sides[reached]] = True
        rows, bounds = sides[reached & (sides < self._m)], sides[reached & (sides >= self._m)]
        self._program.set_row_bounds(rows, self._targets[rows], self._targets[rows])
        self._program.set_bounds(bounds - self._m, self._targets[bounds], self._targets[bounds])
        if len(sides) > 1:
            for part in np.array_split(sides[~reached], 2):
                self._bind(part)


def _sentences(
    problem: Problem, point: Floats, near: Flags, before: Flags, after: Flags, rounding: str, numbers: Numbers
) -> tuple[str, ...]:
    def names(sides: Indices) -> str:
        return listed((side_name(problem, side) for side in sides[:_MOST_NAMED]), _MOST_NAMED, len(sides))

    gained, dropped = np.flatnonzero(after & ~before), np.flatnonzero(near & ~after)
    if np.array_equal(point, problem.require_point()):
        sentences = [f"The plan stays as it is: nothing more can bind within {rounding}."]
    else:
        outcome = f"makes {names(gained)} bind" if len(gained) else "is exactly feasible"
        sentences = [
            f"Within {rounding}, a plan was found that {outcome}.",
            describe_move(problem, point, numbers),
        ]
    if len(dropped):
        kept = np.flatnonzero(near & after)
        sentences.append(
            f"Not all that nearly binds can bind at once. Chosen: {names(kept) or 'nothing'}. "
            f"Left out: {names(dropped)}."
        )
    return tuple(sentences)
