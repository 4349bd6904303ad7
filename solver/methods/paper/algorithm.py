"""The algorithm of Naghavi, Foroughi and Zarepisheh (2019), as one stream of steps."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.base.cancel import NEVER, CancelToken
from solver.engines.oracle import ConeOracle
from solver.engines.threads import one_blas_thread
from solver.methods.paper.phases import change_from, phase_one, phase_one_from, single_change
from solver.model.answered_result import with_answer
from solver.model.binding import find_binding, require_feasible
from solver.model.change_rules import change_rules
from solver.model.problem import Problem
from solver.model.result import TIE, Change, PhaseOne, Result, Step, Support
from solver.model.settings import Settings
from solver.verify.claims import UNCHECKED, certify_result


def steps(problem: Problem, settings: Settings, cancel: CancelToken = NEVER) -> Iterator[Step]:
    """The binding rows, Phase I, each Q_j, a search if the settings need one, and last the result."""
    rules = change_rules(problem, settings)
    binding = find_binding(problem, settings.tolerance)
    require_feasible(problem, binding)
    yield binding

    oracle = ConeOracle(problem, binding, rules, cancel)
    first = None
    if not settings.skip_phase_1:
        first = phase_one(oracle)
        yield first

    changes: list[Change | None] = [None] * problem.k
    for j in range(problem.k):
        if _may_stop(settings, first, changes):
            break
        cancel.check()
        change = changes[j] = _solve_q(oracle, j, first, changes)
        yield change

    draft = Result(
        problem=problem,
        settings=settings,
        status="unknown",
        binding=binding,
        phase_one=_agreeing(oracle, first, changes),
        changes=tuple(changes),
        rho=None,
        modified_objectives=None,
        lengths=None,
        support=None,
        certificate=UNCHECKED,
        directions=np.zeros((0, problem.n)),
    )
    if zeros := _proofs_of_efficiency(draft.phase_one, changes):
        result = with_answer(draft, rules, "efficient", problem.objectives.copy(), zeros[0])
    elif settings.needs_search:
        from solver.methods.limited.driver import search

        result = yield from search(oracle, draft)
    else:
        best = draft.ranking[0][1]
        result = with_answer(draft, rules, "modified", draft.objectives_with(best), best.support)
    yield replace(result, certificate=certify_result(oracle.evidence, result))


def run(problem: Problem, settings: Settings, cancel: CancelToken = NEVER) -> Result:
    # Setting the limit once is cheaper than letting each step set it.
    with one_blas_thread((problem.m + problem.k, problem.n)):
        for step in steps(problem, settings, cancel):
            last = step
    assert isinstance(last, Result)
    return last


def _solve_q(oracle: ConeOracle, j: int, first: PhaseOne | None, changes: list[Change | None]) -> Change:
    # With one objective, Q_1 is Phase I over again.
    change = (
        first and oracle.problem.k == 1 and change_from(oracle.evidence, j, first.support, first.direction)
    )
    if not (change and change.certificate.verified):
        known = _proofs_of_efficiency(first, []) + _proofs_of_efficiency(None, changes)[-1:]
        change = single_change(oracle, j, known)
    if oracle.rules.box is not None and not change.allowed:
        from solver.methods.limited.restricted import restricted_change

        change = restricted_change(oracle, change)
    return change


def _proofs_of_efficiency(first: PhaseOne | None, changes: list[Change | None]) -> list[Support]:
    """The supports of the steps that found a distance of 0, in their order."""
    of_phase_one = [first.support] if first and first.distance == 0 else []
    return of_phase_one + [change.support for change in changes if change and change.rho == 0]


def _may_stop(settings: Settings, first: PhaseOne | None, changes: list[Change | None]) -> bool:
    """The paper's ε stop. It does not hold where the best change may move several objectives."""
    if settings.epsilon is None:
        return False
    if first and first.distance == 0:
        return True
    floor = first.certificate.lower if first else 0.0
    enough = 0.0 if settings.needs_search else floor * (1 + TIE) + settings.epsilon
    return any(change.rho <= enough for change in changes if change)


def _agreeing(oracle: ConeOracle, first: PhaseOne | None, changes: list[Change | None]) -> PhaseOne | None:
    """d* is 0 whenever some ρ_j counts as 0, though Phase I alone may have found it just above."""
    for change in changes:
        if first and first.distance > 0 and change and change.rho == 0:
            return phase_one_from(oracle.evidence, change.support, change.direction)
    return first
