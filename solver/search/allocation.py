"""For fixed weights, the cheapest way to share a distance among the objectives."""

import numpy as np

from solver.arrays import Floats
from solver.pricing import Pricing


def allocate(weights: Floats, distance: float, pricing: Pricing, slack: float) -> Floats | None:
    """Lengths t within the limits with w·t ≥ distance − slack, at least cost. None if there are none."""
    useful = (weights > 0) & (pricing.limits > 0)
    if weights[useful] @ pricing.limits[useful] < distance - slack:
        return None
    lengths = np.zeros(len(weights))
    share = _level if pricing.spread else _knapsack
    lengths[useful] = share(weights[useful], pricing.costs[useful], pricing.limits[useful], distance, slack)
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
