"""The algorithm of Naghavi, Foroughi and Zarepisheh (2019), as one stream of steps."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace

from solver.base.cancel import CancelToken
from solver.engines.choice import worth_sharing
from solver.engines.oracle import ConeOracle
from solver.methods.method import Method
from solver.methods.paper.certificate import certify, recheck
from solver.methods.paper.phases import (
    phase_one,
    phase_one_from,
    proofs_of_efficiency,
    solve_each_q_apart,
    solve_q,
)
from solver.methods.paper.strict import past_the_edge
from solver.methods.paper.tidy import tidy
from solver.model.binding import Binding
from solver.model.change_rules import change_rules
from solver.model.problem import Problem
from solver.model.result import TIE, Change, PhaseOne, Result, Step
from solver.model.settings import Settings


def steps(problem: Problem, settings: Settings, binding: Binding, cancel: CancelToken) -> Iterator[Step]:
    """Phase I, each Q_j, and the least ρ_j: changing that one objective is optimal."""
    oracle = ConeOracle(problem, binding, change_rules(problem, settings), cancel)
    result = yield from both_phases(oracle, settings, lambda d: d * (1 + TIE) + (settings.epsilon or 0.0))
    if result.status != "efficient":
        best = result.ranking[0][1]
        result = result.answered(oracle.rules, "modified", result.objectives_with(best), best.support)
    yield replace(result, certificate=certify(oracle.evidence, result))


def both_phases(
    oracle: ConeOracle,
    settings: Settings,
    enough: Callable[[float], float],
    refine: Callable[[Change], Change] = lambda change: change,
) -> Generator[Step, None, Result]:
    """A result with no answer yet, unless the plan is efficient. The ε stop ends at a ρ_j ≤ enough(d*)."""
    problem, first = oracle.problem, None
    if not settings.skip_phase_1:
        first = phase_one(oracle)
        yield first

    changes: list[Change | None] = [None] * problem.k
    stop = first is not None and first.distance == 0
    each_q: Iterator[Change] = (solve_q(oracle, j, first, changes) for j in range(problem.k))
    # Unless the plan is efficient or the ε stop may come, no Q_j depends on another.
    if first is not None and not stop and settings.epsilon is None and worth_sharing(oracle.reduction.cone):
        each_q = solve_each_q_apart(oracle, first)
    for j in range(problem.k):
        if stop and settings.epsilon is not None:
            break
        oracle.cancel.check()
        change = changes[j] = refine(next(each_q))
        yield change
        stop = change.rho <= enough(first.certificate.lower if first else 0.0)

    first = _agreeing(oracle, first, changes)
    draft = Result.unanswered(problem, settings, oracle.evidence.binding, first, changes)
    if proofs := proofs_of_efficiency(first, changes):
        return draft.answered(oracle.rules, "efficient", problem.objectives.copy(), proofs[0])
    return draft


def _agreeing(oracle: ConeOracle, first: PhaseOne | None, changes: list[Change | None]) -> PhaseOne | None:
    """d* is 0 whenever some ρ_j counts as 0, though Phase I alone may have found it just above."""
    for change in changes:
        if first and first.distance > 0 and change and change.rho == 0:
            return phase_one_from(oracle.evidence, change.support, change.direction)
    return first


# Costs and weights only rescale the rows and the variables, and a shortfall only widens the cone.
# So the paper's theorems hold with them.
_OPTIONS = {
    "norm",
    "tolerance",
    "epsilon",
    "skip_phase_1",
    "costs",
    "relative",
    "variable_weights",
    "shortfall",
}
PAPER = Method(frozenset(_OPTIONS), steps, recheck, tidy, past_the_edge=past_the_edge)
