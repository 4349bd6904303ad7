"""What stands between a real plan and a useful answer. It solves no LP, so it can run after each edit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.analyses.repair.digits import suspected_decimals, suspected_digits
from solver.base.arrays import Indices, row_norms
from solver.base.phrases import POINT, Numbers, counted, named
from solver.model.binding import Binding, find_binding, violations
from solver.model.problem import Notice, Problem
from solver.model.settings import Settings

Kind = Literal["missing", "infeasible", "interior", "boundary"]

_UNEVEN_SIZES = 100
_VIOLATIONS_NAMED = 5


@dataclass(frozen=True)
class Diagnosis:
    """`decimals` is set if the plan looks rounded or noisy, and `digits`, which is to be tried first, if it
    looks rounded to significant digits. `unfloored` are the variables with no floor.

    The notices' codes are "missing", "infeasible", "interior", "rounded", "unfloored", "zero_objective" and
    "sizes".
    """

    kind: Kind
    decimals: int | None
    unfloored: tuple[int, ...]
    notices: tuple[Notice, ...]
    digits: int | None = None


def diagnose(
    problem: Problem, settings: Settings, binding: Binding | None = None, numbers: Numbers = POINT
) -> Diagnosis:
    """`binding` saves finding it again."""
    kind: Kind = "missing"
    decimals = digits = None
    notices = [Notice("missing", "There is no plan yet. Give one, or start from an optimal plan.")]
    if problem.point is not None:
        binding = binding or find_binding(problem, settings.tolerance)
        kind = "infeasible"
        if binding.feasible:
            kind = "interior" if is_interior(problem, binding) else "boundary"
        decimals, digits = suspected_decimals(problem, binding), suspected_digits(problem, binding)
        notices = _plan_notices(problem, binding, kind, decimals, digits, numbers)
        if settings.shortfall:  # which gives an interior plan a real answer
            notices = [notice for notice in notices if notice.code != "interior"]
    unfloored = tuple(unfloored_variables(problem).tolist())
    # A plan with a negative value shows that its author knows.
    if unfloored and (problem.point is None or problem.point[list(unfloored)].min() >= 0):
        names = named((problem.variable_names[j] for j in unfloored), 3)
        notices.append(Notice("unfloored", f"{names} may go below zero. For amounts, add the lower bound 0."))
    notices += (*zero_objectives(problem), *_size_notices(problem, settings, numbers))
    return Diagnosis(kind, decimals, unfloored, tuple(notices), digits)


def zero_objectives(problem: Problem) -> list[Notice]:
    zeros = [problem.objective_names[i] for i in np.flatnonzero(~problem.objectives.any(axis=1))]
    if not zeros:
        return []
    text = (
        f"Every coefficient of {named(zeros)} is 0. Any feasible plan is optimal for such an objective, so "
        "the answer says nothing about yours. Give the objective its coefficients, or remove it."
    )
    return [Notice("zero_objective", text)]


def is_interior(problem: Problem, binding: Binding) -> bool:
    """Whether a feasible plan has room to move, and nothing but equalities binds."""
    if problem.has_integers:
        return False
    filled = np.diff(problem.constraints.indptr) > 0
    equalities, fixed = (problem.row_lower == problem.row_upper) & filled, problem.lower == problem.upper
    if (binding.rows.binds & filled & ~equalities).any() or (binding.bounds.binds & ~fixed).any():
        return False
    return bool(equalities.sum() + fixed.sum() < problem.n)


def _plan_notices(
    problem: Problem, binding: Binding, kind: Kind, decimals: int | None, digits: int | None, numbers: Numbers
) -> list[Notice]:
    notices = []
    if kind == "infeasible":
        missed = violations(problem, binding, numbers, _VIOLATIONS_NAMED)
        notices.append(Notice("infeasible", f"The plan is infeasible: {missed}."))
    if decimals is not None or digits is not None:
        cause = "carries another solver's noise"
        if digits is not None:
            cause = f"is rounded to {counted(digits, 'significant digit')}"
        elif decimals is not None and not binding.sides.noisy.any():
            cause = f"is rounded to {counted(decimals, 'decimal')}"
        notices.append(
            Notice("rounded", f"The plan just misses a constraint or bound, probably because it {cause}.")
        )
    if kind == "interior":
        touches = "no constraint or bound" if binding.interior else "nothing but equalities"
        notices.append(
            Notice(
                "interior",
                f"The plan is interior: it touches {touches}. Only objectives that cancel each other "
                "can make such a plan efficient, and then every plan is.",
            )
        )
    return notices


def unfloored_variables(problem: Problem) -> Indices:
    """The variables that may be positive, and to which no bound or single-variable row gives a floor."""
    matrix, free = problem.constraints, np.isinf(problem.lower) & (problem.upper > 0)
    single = np.flatnonzero(np.diff(matrix.indptr) == 1)
    at = matrix.indptr[single]
    floors = np.where(matrix.data[at] > 0, problem.row_lower[single], problem.row_upper[single])
    free[matrix.indices[at[np.isfinite(floors)]]] = False
    return np.flatnonzero(free)


def _size_notices(problem: Problem, settings: Settings, numbers: Numbers) -> list[Notice]:
    if settings.relative or settings.measure == "percent" or problem.k == 1:
        return []
    sizes = row_norms(problem.objectives, settings.norm)
    large, small = np.argmax(sizes), np.argmin(np.where(sizes > 0, sizes, np.inf))
    if sizes[large] <= _UNEVEN_SIZES * sizes[small]:
        return []
    names = problem.objective_names
    text = (
        f'"{names[large]}" is {numbers.short(sizes[large] / sizes[small], 3)} times the size of '
        f'"{names[small]}", so the smaller looks cheap to change. Relative change compares them fairly.'
    )
    return [Notice("sizes", text)]
