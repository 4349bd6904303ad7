"""Applying a change so that it delivers: the plan is then efficient, and not merely weakly so."""

from dataclasses import dataclass, replace

import numpy as np

from solver.analyses.explanation.verdicts import efficiency
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.base.phrases import POINT, Numbers
from solver.methods.choice import method_for, run
from solver.methods.integer.strict import strict_moves
from solver.model.allowances import with_amounts
from solver.model.change_rules import change_rules
from solver.model.problem import Problem
from solver.model.result import TIE, Change, Result, Support
from solver.model.settings import Settings
from solver.verify.boxes import allows
from solver.verify.evidence import ZERO, Evidence

MOST_EXTRA = 0.01


@dataclass(frozen=True, eq=False)
class Applied:
    """The changed model, and the settings that ask the same question of it: allowances stay as amounts.

    `strict` is whether the plan is proved efficient in the strict sense. `extra` is what that costs beyond
    the smallest change, as a share of it.
    """

    problem: Problem
    settings: Settings
    strict: bool = False
    extra: float = 0.0

    def describe(self, numbers: Numbers = POINT) -> str:
        efficient = "efficient within the allowed shortfall" if self.settings.shortfall else "efficient"
        if not self.strict and self.problem.has_integers:
            return (
                "The plan is now weakly efficient, but it may stay dominated: no allowed change that costs "
                "at most 1% more was found to make it fully efficient."
            )
        if not self.strict:
            return (
                "The plan is now weakly efficient, but it stays dominated: no allowed change that costs "
                "at most 1% more makes it fully efficient."
            )
        if self.extra <= TIE:
            return f"The plan is now {efficient}."
        return (
            f"The plan is now {efficient}. The change is {numbers.percent(self.extra, 2)} larger than the "
            "smallest one, which would leave a plan that ties with yours in one objective and beats it in "
            "another."
        )


def applied(result: Result, change: Change | None = None, cancel: CancelToken = NEVER) -> Applied:
    """The answer, or that one objective's change, taken just past the edge where that is allowed."""
    problem, settings = result.problem, result.settings
    method = method_for(problem, settings)
    rules = method.rules(problem, settings)
    if change is not None:
        result = result.answered(rules, "modified", result.objectives_with(change), change.support)
    if result.modified_objectives is None or result.rho is None:
        raise InputError(
            "No allowed change was found, so there is no modified model. Loosen a limit or a lock."
        )
    edge = Applied(
        replace(problem, objectives=result.modified_objectives.copy()), with_amounts(problem, settings)
    )
    if not result.rho:
        return replace(
            edge, strict=efficiency(result) == "efficient" if result.whole else not any(result.rho_j)
        )
    if problem.has_integers:
        if (moves := strict_moves(result, change is not None, cancel)) is None:
            return edge
        changed = replace(problem, objectives=problem.objectives + moves * problem.signs[:, None] + 0.0)
        return Applied(changed, edge.settings, True, max(rules.cost(moves) / result.rho - 1, 0.0))
    for objectives, support in method.past_the_edge(result, cancel):
        moves = objectives - problem.minimized
        changed = replace(problem, objectives=objectives * problem.signs[:, None] + 0.0)
        lengths, cost = rules.measured(moves)
        extra = cost / result.rho - 1
        alone = change is None or not np.delete(moves, change.objective, axis=0).any()
        if (
            extra <= MOST_EXTRA
            and alone
            and allows(rules, problem.minimized, moves, lengths)
            and _strict(changed, edge.settings, result, support)
        ):
            return Applied(changed, edge.settings, True, max(extra, 0.0))
    again = run(
        edge.problem, Settings(tolerance=settings.tolerance, shortfall=edge.settings.shortfall), cancel
    )
    return replace(edge, strict=again.verified and efficiency(again) == "efficient")


def _strict(changed: Problem, settings: Settings, result: Result, support: Support) -> bool:
    """The test that a new solve makes of each ρ_j = 0, from the raw data."""
    rules = change_rules(changed, Settings(tolerance=settings.tolerance, shortfall=settings.shortfall))
    distance = Evidence(changed, result.binding, rules).distance(support, changed.minimized)
    return bool(
        (support.weights > 0).all()
        and (distance <= ZERO * support.weights * rules.sizes)[rules.sizes > 0].all()
    )
