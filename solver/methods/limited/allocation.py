"""For fixed weights, the cheapest way to share a distance among the objectives."""

import numpy as np

from solver.base.arrays import Floats
from solver.model.change_rules import ChangeRules


def allocate(weights: Floats, distance: float, rules: ChangeRules, slack: float) -> Floats | None:
    """Lengths t within the limits with w·t ≥ distance − slack, at least cost. None if there are none."""
    useful = (weights > 0) & (rules.limits > 0)
    if weights[useful] @ rules.limits[useful] < distance - slack:
        return None
    lengths = np.zeros(len(weights))
    share = _level if rules.spread else _knapsack
    lengths[useful] = share(weights[useful], rules.costs[useful], rules.limits[useful], distance, slack)
    return lengths


def _knapsack(weights: Floats, costs: Floats, limits: Floats, distance: float, slack: float) -> Floats:
    lengths = np.zeros(len(weights))
    for i in np.argsort(costs / weights, kind="stable"):
        if distance <= slack:
            break
        lengths[i] = min(limits[i], distance / weights[i])
        distance -= weights[i] * lengths[i]
    return lengths


def _level(weights: Floats, costs: Floats, limits: Floats, distance: float, slack: float) -> Floats:
    """Raise every objective's cost together; each stops at its limit."""
    lengths = limits.copy()
    rising = np.ones(len(weights), dtype=bool)
    while rising.any():
        level = (distance - weights[~rising] @ limits[~rising]) / (weights[rising] / costs[rising]).sum()
        lengths[rising] = np.minimum(limits[rising], level / costs[rising])
        if not (stopped := rising & (lengths >= limits)).any():
            break
        rising &= ~stopped
    # A weight that is only round-off must not move its whole objective.
    lengths[weights * lengths <= slack / len(weights)] = 0.0
    return lengths
