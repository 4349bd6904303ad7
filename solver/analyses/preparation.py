"""The changes to a model's plan that a user asks for before solving. Each leaves a notice."""

from collections.abc import Mapping
from dataclasses import replace

from solver.analyses.repair import offers
from solver.analyses.repair.diagnosis import unfloored_variables
from solver.analyses.repair.rounding import snap_rounded
from solver.analyses.standing.better import better_plan
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.base.phrases import counted, named
from solver.model.problem import Notice, Problem


def prepared(
    problem: Problem,
    tolerance: float,
    *,
    nonnegative: bool = False,
    optimum_of: str | Mapping[str, float] | None = None,
    decimals: int | None = None,
    nearest_feasible: bool = False,
    nearest_boundary: bool = False,
    use_better_plan: bool = False,
    cancel: CancelToken = NEVER,
) -> Problem:
    """The problem after the chosen changes, made in the order of the arguments."""
    if nonnegative:
        problem = _floored(problem)
    if optimum_of is not None:
        weights = _weights(problem, optimum_of)
        problem = _adopt(problem, offers.optimal_plan(problem, weights, cancel, tolerance=tolerance))
    if decimals is not None:
        problem = _adopt(problem, snap_rounded(problem, decimals, tolerance, cancel))
    if nearest_feasible:
        problem = _adopt(problem, offers.nearest_feasible(problem, tolerance, cancel))
    if nearest_boundary:
        problem = _adopt(problem, offers.nearest_boundary(problem, tolerance, cancel))
    if use_better_plan:
        better = better_plan(problem, tolerance=tolerance, cancel=cancel)
        point = problem.require_point() if better.point is None else better.point
        problem = _adopt(problem, offers.PlanOffer(point, better.sentences))
    return problem


def objective_index(problem: Problem, name: str) -> int:
    if name not in problem.objective_names:
        raise InputError(
            f'There is no objective "{name}". The model has {named(problem.objective_names, 10)}.'
        )
    return problem.objective_names.index(name)


def _weights(problem: Problem, given: str | Mapping[str, float]) -> list[float]:
    if not isinstance(given, str | Mapping):
        raise InputError("optimum_of takes an objective's name, or a dict of weights by name.")
    weights = [0.0] * problem.k
    for name, weight in ({given: 1.0} if isinstance(given, str) else given).items():
        weights[objective_index(problem, name)] = weight
    return weights


def _floored(problem: Problem) -> Problem:
    unfloored, lower = unfloored_variables(problem), problem.lower.copy()
    lower[unfloored] = 0.0
    notice = Notice("floored", f"The lower bound 0 was added to {counted(len(unfloored), 'variable')}.")
    return replace(problem, lower=lower, notices=(*problem.notices, notice))


def _adopt(problem: Problem, offer: offers.PlanOffer) -> Problem:
    notice = Notice("plan", " ".join(offer.sentences))
    return replace(problem.with_point(offer.point), notices=(*problem.notices, notice))
