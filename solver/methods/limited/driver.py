"""The search for an answer that may move several objectives."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from solver.engines.oracle import ConeOracle
from solver.methods.limited.ledger import Ledger
from solver.methods.limited.limit_search import LimitSearch
from solver.methods.limited.restricted import RestrictedSearch
from solver.model.result import Result, Search
from solver.verify.claims import UNCHECKED


def search(oracle: ConeOracle, draft: Result) -> Generator[Search, None, Result]:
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
