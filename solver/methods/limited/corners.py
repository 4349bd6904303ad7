"""The lower bound under limits: every way to spend a budget leaves some direction improving all objectives.

The gains of feasible unit directions, and everything below them, form a convex set G. Moves of lengths t make
the plan efficient exactly when t is not inside G. So no answer costs `level` or less if every vertex of
{0 ≤ t ≤ limits, cost(t) = level} lies inside G, which one direction that gains more than t shows.
"""

from collections.abc import Iterator

import numpy as np

from solver.base.arrays import Floats
from solver.model.change_rules import ChangeRules
from solver.verify.evidence import Gains

# A vertex on the boundary of G is an answer, so a direction must beat it by a margin.
_MARGIN = 1e-10


class Cover:
    """Directions that worsen no objective, and their gains."""

    def __init__(self, k: int) -> None:
        self._directions: list[Floats] = []
        self._used: set[int] = set()
        self._rates = np.zeros((0, k))

    def add(self, gains: Gains | None) -> None:
        if gains is not None and gains.harmless:
            self._directions.append(gains.direction)
            self._rates = np.vstack((self._rates, np.where(gains.rates > gains.noise, gains.rates, 0.0)))

    def covers(self, lengths: Floats) -> bool:
        beats = (self._rates >= lengths * (1 + _MARGIN)).all(axis=1)
        if covered := bool(beats.any()):
            self._used.add(int(beats.argmax()))
        return covered

    def covers_level(self, rules: ChangeRules, level: float) -> bool:
        return not any(is_vertex for _, is_vertex in open_corners(rules, level, self))

    def proof_of(self, rules: ChangeRules, level: float) -> list[Floats]:
        """Only the directions that a covered level needs."""
        self._used.clear()
        self.covers_level(rules, level)
        return [self._directions[i] for i in sorted(self._used)]


def open_corners(rules: ChangeRules, level: float, cover: Cover) -> Iterator[tuple[Floats, bool]]:
    """Corners that `cover` leaves open, each with whether it is a vertex rather than a bound on several.

    A vertex has some objectives at their limits, at most one partly moved, and the rest unmoved. The tree
    decides one objective at a time. If the caller covers a corner before going on, all below it is pruned.
    """
    costs = rules.costs
    most = np.minimum(rules.limits, level / costs)
    prices = np.minimum(costs * rules.limits, level)
    if rules.spread or prices.sum() <= level:
        if not cover.covers(most):
            yield most, True
        return
    order = [int(i) for i in np.argsort(-prices, kind="stable") if prices[i] > 0]
    stack: list[tuple[int, list[int], list[int], float]] = [(0, [], [], level)]
    while stack:
        depth, full, partial, budget = stack.pop()
        undecided = order[depth:]
        open_ended = partial + undecided
        if prices[open_ended].sum() < budget * (1 - _MARGIN):
            continue
        corner = np.zeros(len(costs))
        corner[full] = most[full]
        corner[open_ended] = np.minimum(most[open_ended], budget / costs[open_ended])
        if cover.covers(corner):
            continue
        is_vertex = len(open_ended) <= 1 or budget <= 0
        yield corner, is_vertex
        if is_vertex or cover.covers(corner):
            continue
        i = undecided[0]
        stack.append((depth + 1, full, partial, budget))
        if not partial:
            stack.append((depth + 1, full, [i], budget))
        if prices[i] < budget:
            stack.append((depth + 1, [*full, i], partial, budget - prices[i]))
