"""The changes to a model's plan that a user asks for before solving. Each leaves a notice."""

from collections.abc import Mapping
from dataclasses import replace

from solver.analyses.repair import offers
from solver.analyses.repair.diagnosis import unfloored_variables
from solver.analyses.repair.digits import suspected_digits
from solver.analyses.repair.rounding import snap_rounded, snap_to_digits
from solver.analyses.standing.better import better_plan
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.base.phrases import counted
from solver.model.binding import find_binding
from solver.model.plan_changes import PlanChanges
from solver.model.problem import Notice, Problem
from solver.model.settings import Settings
from solver.model.whole import timed_for


def prepared(
    problem: Problem, settings: Settings, changes: PlanChanges, cancel: CancelToken = NEVER
) -> Problem:
    tolerance, cancel = settings.tolerance, timed_for(problem, settings, cancel)
    if changes.nonnegative:
        problem = _floored(problem)
    if changes.optimum_of is not None:
        weights = _weights(problem, changes.optimum_of)
        problem = _adopt(problem, offers.optimal_plan(problem, weights, cancel, tolerance=tolerance))
    if changes.decimals is not None and changes.digits is not None:
        raise InputError(
            "A plan is rounded either to decimals or to significant digits. Give one of the two."
        )
    if changes.digits is None and (changes.decimals is not None or changes.nearest_feasible):
        problem = replace(problem, notices=(*problem.notices, *_doubts(problem, tolerance)))
    if changes.digits is not None:
        problem = _adopt(problem, snap_to_digits(problem, changes.digits, tolerance, cancel))
    if changes.decimals is not None:
        problem = _adopt(problem, snap_rounded(problem, changes.decimals, tolerance, cancel))
    if changes.nearest_feasible:
        problem = _adopt(problem, offers.nearest_feasible(problem, tolerance, cancel))
    if changes.nearest_boundary:
        problem = _adopt(problem, offers.nearest_boundary(problem, tolerance, cancel))
    if changes.use_better_plan:
        better = better_plan(problem, settings, cancel)
        point = problem.require_point() if better.point is None else better.point
        problem = _adopt(problem, offers.PlanOffer(point, better.describe))
    return problem


def _doubts(problem: Problem, tolerance: float) -> list[Notice]:
    digits = suspected_digits(problem, find_binding(problem, tolerance))
    text = (
        f"The plan looks rounded to {digits} significant digits. Moving it in another way may cost its "
        f"efficiency, so try --digits {digits} first."
    )
    return [] if digits is None else [Notice("looks_rounded", text)]


def _weights(problem: Problem, given: str | Mapping[str, float]) -> list[float]:
    if not isinstance(given, str | Mapping):
        raise InputError("optimum_of takes an objective's name, or a dict of weights by name.")
    weights = [0.0] * problem.k
    for name, weight in ({given: 1.0} if isinstance(given, str) else given).items():
        weights[problem.objective_index(name)] = weight
    return weights


def _floored(problem: Problem) -> Problem:
    unfloored, lower = unfloored_variables(problem), problem.lower.copy()
    lower[unfloored] = 0.0
    notice = Notice("floored", f"The lower bound 0 was added to {counted(len(unfloored), 'variable')}.")
    return replace(problem, lower=lower, notices=(*problem.notices, notice))


def _adopt(problem: Problem, offer: offers.PlanOffer) -> Problem:
    notice = Notice("plan", " ".join(offer.sentences))
    return replace(problem.with_point(offer.point), notices=(*problem.notices, notice))
