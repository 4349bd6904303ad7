"""The exact Pareto frontier of two objectives, by weighted-sum LPs (the dichotomic method)."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.sparse import csr_array, vstack

from solver.analyses.trade_off.whole_points import State, whole_points
from solver.base.arrays import Floats
from solver.base.cancel import NEVER, Cancelled, CancelToken
from solver.base.errors import SolverError
from solver.base.highs import PRIMAL_SIMPLEX, linear_program
from solver.engines.scaled_region import ScaledRegion
from solver.engines.whole_region import WholeRegion
from solver.model.binding import Binding
from solver.model.problem import Problem
from solver.model.scaling import natural_steps
from solver.model.settings import DEFAULT_TOLERANCE

_ACCURACY = 1e-9
_VISIBLE_GAP = 0.002
# Weights normal to a ray of the frontier are on the edge of unboundedness, so they may need a nudge inwards.
_NUDGES = ((0.0, 0.0), (1e-8, 0.0), (0.0, 1e-8), (1e-6, 0.0), (0.0, 1e-6))
_NO_BOUND = 1e20  # HiGHS takes a side this large as absent


@dataclass(frozen=True, eq=False)
class Frontier:
    """The outcomes of two minimised objectives, without their constant terms.

    `corners` run from the best first objective to the best second. From the first and the last, the boundary
    goes on along `rays`: parallel to an axis, unless an objective is unbounded. There are no corners if the
    model is infeasible, or if "unbounded": both objectives can improve together without end.

    With whole numbers the corners are separate points, and `plans` has a whole plan for each. A "partial"
    frontier has only some of them.
    """

    state: State
    corners: Floats
    rays: Floats
    plans: Floats | None = field(default=None, kw_only=True)


def trace_frontier(
    problem: Problem,
    minimized: Floats,
    pair: tuple[int, int],
    binding: Binding | None = None,
    hold_others: bool = False,
    cancel: CancelToken = NEVER,
    tolerance: float = DEFAULT_TOLERANCE,
) -> Iterator[Frontier]:
    """Ever closer frontiers, one for each LP, and last the exact one.

    Give `binding` for a feasible plan. With `hold_others`, no other objective may be worse than at the plan.
    """
    if problem.has_integers:
        yield from _whole_frontiers(WholeRegion(problem, tolerance, cancel), minimized, pair, hold_others)
        return
    region = ScaledRegion(problem, problem.reference_point, natural_steps(problem), binding)
    outcomes = _Outcomes(region, minimized, list(pair), hold_others, cancel)
    if not outcomes.feasible:
        yield Frontier("infeasible", np.zeros((0, 2)), np.zeros((0, 2)))
        return
    rays = outcomes.rays()
    if rays is None:
        yield Frontier("unbounded", np.zeros((0, 2)), np.zeros((0, 2)))
        return
    ends = [outcomes.end(own, ray) for own, ray in enumerate(rays)]
    found, extent = list(ends), np.abs(ends[1] - ends[0])
    noise = _ACCURACY * max(np.abs(ends).max(), 1.0)
    gaps = [(0.0, 0, 1)] if extent.min() > noise else []
    while gaps:
        yield outcomes.frontier("refining", np.array(found), rays, noise)
        _, left, right = heapq.heappop(gaps)
        step = np.abs(found[right] - found[left])
        corner = outcomes.best_along(step)
        if (found[left] - corner) @ step[::-1] > noise * step.sum():
            found.append(corner)
            for gap in ((left, len(found) - 1), (len(found) - 1, right)):
                if (sides := np.abs(found[gap[1]] - found[gap[0]])).min() > noise:
                    area = float((sides / extent).prod())
                    # Once a gap is too small to see, its turn comes by position: neighbours share a basis.
                    order = -area if area > _VISIBLE_GAP else float(found[gap[0]][0] - ends[0][0])
                    heapq.heappush(gaps, (order, *gap))
    yield outcomes.frontier("exact", np.array(found), rays, noise)


def _whole_frontiers(
    region: WholeRegion, minimized: Floats, pair: tuple[int, int], hold_others: bool
) -> Iterator[Frontier]:
    """If the token's time runs out, the points found so far stand."""

    def frontier(state: State, found: list[Floats]) -> Frontier:
        plans = np.reshape(sorted(found, key=lambda plan: minimized[pair[0]] @ plan), (-1, region.problem.n))
        rays = np.eye(2)[::-1] if found else np.zeros((0, 2))
        return Frontier(state, plans @ minimized[list(pair)].T, rays, plans=plans)

    found: list[Floats] = []
    try:
        for state, found in whole_points(region, minimized, pair, hold_others):
            yield frontier(state, found)
    except Cancelled:
        region.cancel.check_user()
        yield frontier("partial", found)


class _Outcomes:
    """The two objectives over the feasible plans, in the LP's own units."""

    def __init__(
        self, region: ScaledRegion, minimized: Floats, pair: list[int], hold_others: bool, cancel: CancelToken
    ) -> None:
        rows, sizes = region.scaled(minimized)
        held = np.delete(rows, pair, axis=0)[: None if hold_others else 0]
        self._costs, self._sizes, self._origin = rows[pair], sizes[pair], minimized[pair] @ region.origin
        capped = region.capped(held, np.zeros(len(held)))
        self._matrix, self._sides = capped[0], capped[1:]
        self._cancel = cancel
        # Only the costs change between solves, which suits the primal simplex method.
        self._program = linear_program(*capped, cancel, simplex_strategy=PRIMAL_SIMPLEX)
        self._alone = [] if region.crossed else [self._program.minimize(cost) for cost in self._costs]

    @property
    def feasible(self) -> bool:
        return bool(self._alone) and self._alone[0].status != "infeasible"

    def rays(self) -> Floats | None:
        """The two directions in which the boundary leaves, or None if there is no boundary."""
        rays = np.array([[0.0, 1.0], [1.0, 0.0]])
        for own, alone in enumerate(self._alone):
            if alone.status == "unbounded":
                rays[own, own], rays[own, 1 - own] = -1.0, self._least_loss(own)
        losses = rays[0, 1], rays[1, 0]
        if min(losses) < 0 or (rays[0, 0] and rays[1, 1] and losses[0] * losses[1] < 1 - 1e-7):
            return None
        return rays

    def end(self, own: int, ray: Floats) -> Floats:
        """The outcome from which the boundary leaves towards the best of that objective."""
        alone = self._alone[own]
        return self._costs @ alone.x if alone.status == "optimal" else self.best_along(np.abs(ray))

    def best_along(self, step: Floats) -> Floats:
        """The best outcome under the weights that are indifferent to trading `step[0]` for `step[1]`."""
        weights = step[::-1] / step.max()
        for nudge in _NUDGES:
            solution = self._program.minimize((weights + nudge) @ self._costs)
            if solution.status == "optimal":
                return self._costs @ solution.x
        raise SolverError("A weighted sum of the two objectives could not be minimised.")

    def frontier(
        self, state: Literal["refining", "exact"], found: Floats, rays: Floats, noise: float
    ) -> Frontier:
        corners = found[np.lexsort((-found[:, 1], found[:, 0]))]
        # An end that is best in one objective alone may be beaten in the other.
        while len(corners) > 1 and corners[1, 0] - corners[0, 0] <= noise:
            corners = np.delete(corners, corners[:2, 1].argmax(), axis=0)
        while len(corners) > 1 and corners[-2, 1] - corners[-1, 1] <= noise:
            corners = corners[:-1]
        return Frontier(state, self._origin + corners * self._sizes, rays * self._sizes)

    def _least_loss(self, own: int) -> float:
        """What the other objective must lose, far out, for each unit that this unbounded one gains."""
        lower, upper, floor, ceiling = (np.where(np.abs(side) < _NO_BOUND, 0.0, side) for side in self._sides)
        matrix = vstack([self._matrix, csr_array(self._costs[[own]])], format="csr")
        program = linear_program(
            matrix, np.append(lower, -1.0), np.append(upper, -1.0), floor, ceiling, self._cancel
        )
        solution = program.minimize(self._costs[1 - own])
        if solution.status == "infeasible":
            raise SolverError("An objective seems unbounded, but no direction shows it.")
        if solution.status == "unbounded":
            return -np.inf
        return 0.0 if abs(solution.value) <= _ACCURACY else solution.value
