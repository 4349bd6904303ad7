"""Finding the whole plans that beat the plan under changed objectives, and remembering them."""

import numpy as np

from solver.base.arrays import Flags, Floats, Indices
from solver.base.errors import SolverError
from solver.engines.whole_region import WholeGoal, WholePlans, WholeRegion
from solver.model.whole import LEAST_GAIN, grain

# Any good rival will do: one within half of the best, or the best after so many nodes.
_ROUGH = {"mip_rel_gap": 1.0, "patience": 50}
# Searches for a better solution near a known one only slow the many small searches for cuts.
_PLAIN = {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
_NEAR_NODES = 200
_FEW_STEPS, _MANY_STEPS = 20, 500
# In steps. It keeps the search bounded where the gain is not.
_FARTHEST, _FARTHEST_IF_ENDLESS = 1e9, 1e3


class Undecided(SolverError):
    """The search ended with neither a rival that passes the check nor a proof that there is none."""


class Rivals:
    """Each known rival is a direction from the plan, with its `gains` beyond the allowances under C.

    A ray, or a plan on an edge, is a limit of rivals that gain in the objectives which `limits` marks. It
    counts though it only ties in those, as long as they cannot move.
    """

    def __init__(self, region: WholeRegion, allowances: Floats | None) -> None:
        allowances = np.zeros(region.problem.k) if allowances is None else allowances
        self.region, self.allowances, self._today = region, allowances, region.problem.minimized
        self.directions, self.gains = np.zeros((0, region.problem.n)), np.zeros((0, region.problem.k))
        self.limits = np.zeros(self.gains.shape, dtype=bool)
        self._sizes = region.sizes(self._today)
        self._least = np.array([self._least_gain(*row) for row in zip(self._today, allowances, strict=True)])
        self._endless = bool(np.isinf(region.reach).any())
        # Beyond this many whole steps, a rival is not near.
        self.span = min(np.max(region.reach, axis=0)[region.whole].sum(), _MANY_STEPS)
        self._unbeaten: set[bytes] = set()
        self.searches = 0

    def _least_gain(self, row: Floats, allowance: float) -> float:
        """Where gains come in multiples, asking for the next one lets the search end much sooner."""
        least, step = LEAST_GAIN * float(self.region.sizes(row)), grain(row, self.region.whole)
        if step < least / 5:
            return least
        following = (np.floor(allowance / step * (1 + 1e-12) + 1e-9) + 1) * step
        return 0.999 * max(following - allowance, min(least, step))

    def _margins(self, moves: Floats) -> Floats:
        """A gain counts beside the changed objective, unless that is little more than round-off."""
        sizes = np.maximum(np.abs((self._today + moves) * self.region.steps).max(axis=1), 1e-3 * self._sizes)
        return np.where(moves.any(axis=1), LEAST_GAIN * sizes, self._least)

    def known(self, moves: Floats, movable: Flags) -> Indices:
        """Those that still beat the plan."""
        left = self.gains - self.directions @ moves.T
        least, may_tie = (
            np.minimum(self._margins(moves), LEAST_GAIN * self._sizes) / 2,
            self.limits & ~movable,
        )
        beating = np.flatnonzero(((left > least) | may_tie).all(axis=1))
        noise = 1e-13 * np.abs(self.directions[beating]) @ (np.abs(self._today) + np.abs(moves)).T
        return beating[
            (left[beating] > np.where(may_tie[beating], -10 * noise - 1e-4 * least, least + noise)).all(
                axis=1
            )
        ]

    def plans(self) -> Floats:
        """The known plans that beat the plan under C."""
        beating = self.known(0 * self._today, np.ones(len(self._today), dtype=bool))
        return self.region.origin + self.directions[beating[~self.limits[beating].any(axis=1)]]

    def near(self, moves: Floats, rates: Floats, radius: float) -> Indices:
        """Rivals near the plan make the best cuts. Finding none proves nothing."""
        goal = self._goal(self._today + moves, self.allowances + self._margins(moves), rates)
        found = self._search(goal, radius=radius, mip_max_nodes=_NEAR_NODES, **_PLAIN)
        self._add(found.plans)
        self._add_edge(found.plans, moves, rates)
        return self.known(moves, rates > 0)

    @property
    def first_radius(self) -> float:
        return 2.0 if self.span > _FEW_STEPS else np.inf

    def exist(self) -> bool:
        """Whether the plan is beaten under C."""
        region, today = self.region, self._today
        if len(today) == 1 and not self.allowances.any():
            # As a plain cost, HiGHS can see that gains come in whole multiples, and so ends far sooner.
            for found in region.search(WholeGoal(today[:0], np.zeros(0), today[0]), region.origin):
                self._add([plan for plan in found.plans[-1:] if region.gains(plan)[0] > self._least[0] / 2])
                if len(self.gains) or found.status == "optimal":
                    return bool(len(self.gains))
        return bool(len(self.anywhere(0 * today, self._sizes)))

    def anywhere(self, moves: Floats, rates: Floats) -> Indices:
        """Rivals with a good least gain per rate. If there are none, that is proved."""
        objectives = self._today + moves
        if objectives.tobytes() in self._unbeaten:
            return np.zeros(0, dtype=np.intp)
        if self._endless and len(self.gains):
            ray = self.region.best_ray(WholeGoal(objectives, 0 * rates, rates=rates))
            if ray is not None and ray.any():
                self._keep(ray[None], -ray[None] @ self._today.T, True)
                if len(beating := self.known(moves, rates > 0)):
                    return beating
        goal = self._goal(objectives, self.allowances + self._margins(moves), rates)
        # Allowances push the rivals far out, where they are hard to find.
        found = self._search(goal, **(_PLAIN if len(self.gains) and not self.allowances.any() else {}))
        self._add(found.plans)
        self._add_edge(found.plans, moves, rates)
        if found.status == "infeasible":
            self._unbeaten.add(objectives.tobytes())
        beating = self.known(moves, rates > 0)
        if found.status != "infeasible" and not len(beating):
            raise Undecided
        return beating

    def improving(self, j: int) -> Floats | None:
        """The gains of a plan that gains in objective j and loses in none, if there is such a plan."""
        alone = np.arange(len(self._today)) == j
        return self._beyond(self._today, self.allowances, self._least * alone)

    def better_for(self, weights: Floats) -> Floats | None:
        """Likewise, of a plan that is better under these weights."""
        row, allowance = (weights @ self._today)[None], weights @ self.allowances[:, None]
        return self._beyond(row, allowance, LEAST_GAIN * weights @ self._sizes[:, None])

    def _beyond(self, rows: Floats, allowances: Floats, margins: Floats) -> Floats | None:
        found = self._search(self._goal(rows, allowances + margins, margins))
        if found.status == "infeasible":
            return None
        for plan in reversed(found.plans):
            move = plan - self.region.origin
            least = np.where(margins > 0, margins / 2, -LEAST_GAIN / 2 * self.region.sizes(rows))
            if (-rows @ move - allowances >= least).all():
                return -self._today @ move - self.allowances
        raise Undecided

    def _goal(self, rows: Floats, needed: Floats, rates: Floats) -> WholeGoal:
        rates = rates / (rates / self.region.sizes(rows)).max()
        return WholeGoal(
            rows, -needed, rates=rates, levels=(0.0, _FARTHEST_IF_ENDLESS if self._endless else _FARTHEST)
        )

    def _search(self, goal: WholeGoal, **options: float) -> WholePlans:
        self.searches += 1
        return self.region.outcome(goal, None, **(_ROUGH | options))

    def _add_edge(self, plans: list[Floats], moves: Floats, rates: Floats) -> None:
        """A rival's fractions can give up all of its gain in the objectives that stay. That cuts exactly."""
        if not plans or rates.all() or self.region.whole.all():
            return
        gains = self._today @ (self.region.origin - plans[-1]) - self.allowances
        if (gains > self._least / 2)[rates == 0].all():
            edge = self.region.best_like(
                plans[-1], WholeGoal(self._today + moves, -self.allowances, rates=rates)
            )
            self._add([] if edge is None else [edge], rates == 0)

    def _add(self, plans: list[Floats], limits: Flags | bool = False) -> None:
        if plans:
            moves = np.unique(plans, axis=0) - self.region.origin
            self._keep(moves, -moves @ self._today.T - self.allowances, limits)

    def _keep(self, directions: Floats, gains: Floats, limits: Flags | bool) -> None:
        self.directions, self.gains = np.vstack((self.directions, directions)), np.vstack((self.gains, gains))
        self.limits = np.vstack((self.limits, np.broadcast_to(limits, gains.shape)))
