"""The search for an answer that may move several objectives."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solver.base.cancel import CancelToken
from solver.engines.oracle import ConeOracle
from solver.methods.limited.certificate import certify, recheck
from solver.methods.limited.ledger import Ledger
from solver.methods.limited.limit_search import LimitSearch
from solver.methods.limited.restricted import RestrictedSearch, restricted_change
from solver.methods.limited.strict import past_the_edge
from solver.methods.method import Method
from solver.methods.paper.algorithm import PAPER, both_phases
from solver.methods.paper.tidy import tidy
from solver.model.binding import Binding
from solver.model.change_rules import change_rules
from solver.model.problem import Problem
from solver.model.result import UNCHECKED, Result, Search, Step
from solver.model.settings import COEFFICIENT_RULES, Settings


def steps(problem: Problem, settings: Settings, binding: Binding, cancel: CancelToken) -> Iterator[Step]:
    """The paper's two phases, and then the search. Only a ρ_j of 0 ends them early."""
    oracle = ConeOracle(problem, binding, change_rules(problem, settings), cancel)
    result = yield from both_phases(oracle, settings, lambda _: 0.0, partial(restricted_change, oracle))
    if result.status != "efficient":
        result = yield from _search(oracle, result)
    yield replace(result, certificate=certify(oracle.evidence, result))


LIMITED = Method(
    PAPER.options | COEFFICIENT_RULES | {"limits", "spread"},
    steps,
    recheck,
    partial(tidy, one_objective=False),
    past_the_edge=past_the_edge,
)


def _search(oracle: ConeOracle, draft: Result) -> Generator[Search, None, Result]:
    ledger = Ledger(oracle, draft)
    for _, change in draft.ranking:
        if change.allowed:
            ledger.offer(draft.objectives_with(change) * draft.problem.signs[:, None], change.support)
    limited = LimitSearch(ledger)
    yield from limited.run()
    if oracle.rules.box is not None and not ledger.finished:
        yield from RestrictedSearch(ledger).run()
    result = ledger.result()
    if result.status != "impossible":
        return result
    if oracle.rules.box is not None:
        return _with_restricted_growth(oracle, result)
    if (reach := limited.at_limits) is None:
        return result
    return replace(result, growth=reach.certificate.upper, growth_support=reach.support)


def _with_restricted_growth(oracle: ConeOracle, result: Result) -> Result:
    """The least factor is the least largest cost, when each objective's cost is its share of its limit."""
    limits = oracle.rules.limits
    growing = (limits > 0) & (limits < np.inf)
    if not growing.any():
        return result
    costs = np.full(len(limits), np.finfo(float).eps ** 2 / limits[growing].max())
    costs[growing] = 1 / limits[growing]
    rules = replace(oracle.rules, costs=costs, limits=np.where(limits > 0, np.inf, 0.0), spread=True)
    draft = replace(
        result,
        settings=replace(result.settings, epsilon=None),
        phase_one=None,
        certificate=UNCHECKED,
    )
    ledger = Ledger(ConeOracle(result.problem, result.binding, rules, oracle.cancel), draft)
    for _ in RestrictedSearch(ledger).run():
        pass
    directions = np.vstack((result.directions, ledger.directions))
    found = ledger.result()
    if found.status == "modified":
        return replace(result, growth=found.rho, growth_support=found.support, directions=directions)
    growth = None if found.status == "impossible" else max(ledger.lower, 1.0)
    return replace(result, growth=growth, directions=directions)
