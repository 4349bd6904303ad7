"""The efficient whole plans of two objectives. Each search looks between two neighbours."""

import heapq
from collections.abc import Iterator
from typing import Literal

import numpy as np

from solver.base.arrays import Floats
from solver.base.errors import InputError, SolverError
from solver.engines.whole_region import WholeGoal, WholePlans, WholeRegion
from solver.model.whole import RELAX, grain

State = Literal["refining", "exact", "partial", "infeasible", "unbounded"]

MOST_POINTS = 300
# Closer outcomes count as one: a share of one step's effect, or of the range where a fraction has an effect.
_APART, _APART_WITH_FRACTIONS = 1e-7, 0.01


def whole_points(
    region: WholeRegion, minimized: Floats, pair: tuple[int, int], hold_others: bool
) -> Iterator[tuple[State, list[Floats]]]:
    """Ever more efficient plans, the widest gaps first, and last whether they are all."""
    costs, sizes = minimized[list(pair)], region.sizes(minimized[list(pair)])
    held = np.delete(minimized, pair, axis=0)[: None if hold_others else 0]
    level = held @ (region.problem.reference_point - region.origin) * (not region.feasible)

    def best(weights: Floats, ceilings: Floats, start: Floats | None = None) -> WholePlans:
        goal = WholeGoal(np.vstack((held, costs)), np.append(level, ceilings), weights @ costs)
        found = region.outcome(goal, start, mip_rel_gap=0.0)
        if found.status == "stopped":
            raise SolverError(
                "A whole plan of the trade-off did not pass the check. Rescale the model's rows."
            )
        return found

    def outcome(plan: Floats) -> Floats:
        return costs @ (plan - region.origin)

    plans, each, free = [], np.eye(2), np.full(2, np.inf)
    if best(np.zeros(2), free).status == "infeasible":
        yield "infeasible", []
        return
    together = WholeGoal(np.vstack((held, costs)), np.zeros(len(held) + 2), rates=np.append(0 * level, sizes))
    if region.best_ray(together) is not None:
        yield "unbounded", []
        return
    for own in (0, 1):
        found = best(each[own], free)
        if found.status == "optimal":
            found = best(
                each[1 - own], np.where(each[own], outcome(found.plans[-1]), np.inf), found.plans[-1]
            )
        if found.status != "optimal":
            raise InputError(
                "An objective can improve without end, and the trade-off of whole plans has no method for "
                f"that. Add the missing constraint, or {RELAX}."
            )
        plans.append(found.plans[-1])
        if not own:
            yield "refining", plans[:1]
    extent = np.abs(outcome(plans[1]) - outcome(plans[0]))
    apart = np.maximum([grain(cost, region.whole) / 2 for cost in costs], _APART * sizes)
    if (extent < apart).any():
        yield "exact", [min(plans, key=lambda plan: (outcome(plan) / sizes).sum())]
        return
    smooth = costs[:, ~region.whole].any(axis=1)
    # With one objective in whole numbers alone, the efficient outcomes are still separate points.
    complete = not smooth.all()
    apart, gaps = apart if complete else _APART_WITH_FRACTIONS * extent, [(0.0, 0, 1)]
    while gaps and len(plans) < MOST_POINTS:
        yield "refining", list(plans)
        _, left, right = heapq.heappop(gaps)
        corner = np.array((outcome(plans[right])[0], outcome(plans[left])[1]))
        sides = np.abs(outcome(plans[right]) - outcome(plans[left]))
        if (found := best(1 / sides, corner - apart)).status == "optimal":
            plans.append(found.plans[-1])
            for gap in ((left, len(plans) - 1), (len(plans) - 1, right)):
                if ((sides := np.abs(outcome(plans[gap[1]]) - outcome(plans[gap[0]]))) > apart).all():
                    heapq.heappush(gaps, (-float(sides.prod()), *gap))
    yield "exact" if complete and not gaps else "partial", plans
