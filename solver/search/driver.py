"""The search for an answer that may move several objectives."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from solver.rays import Rays
from solver.result import Result, Search
from solver.search.ledger import Ledger
from solver.search.limits import LimitSearch
from solver.search.restricted import RestrictedSearch
from solver.verify.claims import UNCHECKED


def search(rays: Rays, draft: Result) -> Generator[Search, None, Result]:
    ledger = Ledger(rays, draft)
    for _, change in draft.ranking:
        if change.allowed:
            ledger.offer(draft.objectives_with(change) * draft.problem.signs[:, None], change.support)
    limited = LimitSearch(ledger)
    yield from limited.run()
    if rays.pricing.box is not None and not ledger.finished:
        yield from RestrictedSearch(ledger).run()
    result = ledger.result()
    if result.status != "impossible":
        return result
    if rays.pricing.box is not None:
        return _with_restricted_growth(rays, result)
    if (reach := limited.at_limits) is None:
        return result
    return replace(result, growth=reach.certificate.upper, growth_support=reach.support)


def _with_restricted_growth(rays: Rays, result: Result) -> Result:
    """The least factor is the least largest cost, when each objective's cost is its share of its limit."""
    limits = rays.pricing.limits
    growing = (limits > 0) & (limits < np.inf)
    if not growing.any():
        return result
    costs = np.full(len(limits), np.finfo(float).eps ** 2 / limits[growing].max())
    costs[growing] = 1 / limits[growing]
    pricing = replace(rays.pricing, costs=costs, limits=np.where(limits > 0, np.inf, 0.0), spread=True)
    draft = replace(
        result,
        settings=replace(result.settings, epsilon=None),
        phase_one=None,
        certificate=UNCHECKED,
    )
    ledger = Ledger(Rays(result.problem, result.binding, pricing, rays.cancel), draft)
    for _ in RestrictedSearch(ledger).run():
        pass
    directions = np.vstack((result.directions, ledger.directions))
    found = ledger.result()
    if found.status == "modified":
        return replace(result, growth=found.rho, growth_support=found.support, directions=directions)
    growth = None if found.status == "impossible" else max(ledger.lower, 1.0)
    return replace(result, growth=growth, directions=directions)
