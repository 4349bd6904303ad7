"""The whole plans that beat x̂, by branch and bound."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.analyses.repair.whole import no_whole_plan
from solver.base.arrays import Flags, Floats, unit_vector
from solver.engines.whole_region import WholeGoal, WholeRegion
from solver.model.whole import LEAST_GAIN
from solver.verify.optimality import ACCURACY

# In the total gain, a smaller share would let the search overlook an objective in small units.
_LEAST_SHARE = 1e-3


@dataclass(frozen=True, eq=False)
class Best:
    """The best plan so far, and its gap. No plan's gap is above `bound`."""

    point: Floats | None
    gap: float
    bound: float
    endless: Flags
    proved: bool = False


class WholeGains:
    """Each objective gains at least the gap times its unit, which may be 0."""

    def __init__(self, region: WholeRegion, units: Floats) -> None:
        self.region, self._units, self._losses = region, units, region.problem.minimized
        self._sizes, self._counted = region.sizes(self._losses), units > 0
        plan = region.problem.require_point()
        self._level = 0 * units if region.feasible else self._losses @ (plan - region.origin)

    def best(self) -> Iterator[Best]:
        """The relaxation's bound, both bounds as they close, and last the greatest total gain at that gap."""
        region, goal = self.region, WholeGoal(self._losses, self._level, rates=self._units)
        start, gap = (region.origin, 0.0) if region.feasible else (None, -math.inf)
        best = Best(start, gap, math.inf, np.zeros(len(self._units), dtype=bool))
        yield best
        yield (best := replace(best, bound=max(region.relaxed_level(goal), gap)))
        if best.bound == math.inf:
            yield self._without_end(replace(best, gap=math.inf, endless=self._counted), self._level + 0.0)
            return
        shift, scale = 0.0, 1.0
        if self._counted.sum() == 1:
            # As a plain cost, HiGHS can see that gains come in whole multiples.
            j, rest = int(self._counted.argmax()), ~self._counted
            goal = WholeGoal(self._losses[rest], self._level[rest], cost=self._losses[j])
            shift, scale = self._level[j], self._units[j]
        for found in region.search(goal, start):
            for plan in found.plans[-1:]:
                if (gap := self._gap(plan)) > best.gap:
                    best = replace(best, point=plan, gap=gap)
            bound = float(found.bound + shift) / float(scale)
            yield (best := replace(best, bound=max(min(best.bound, bound), best.gap)))
        if found.status == "infeasible" and not region.feasible:
            raise no_whole_plan(region)
        resolution = LEAST_GAIN * (self._sizes[self._counted] / self._units[self._counted]).max()
        if found.status == "optimal" and abs(bound - best.gap) <= ACCURACY * abs(best.gap) + resolution:
            yield (best := replace(best, bound=best.gap))
            yield from self._greatest_total(best)

    def _gap(self, plan: Floats) -> float:
        gains = self.region.gains(plan)
        if (gains < -LEAST_GAIN * self._sizes)[~self._counted].any():
            return -math.inf
        return float((gains[self._counted] / self._units[self._counted]).min())

    def _greatest_total(self, best: Best) -> Iterator[Best]:
        assert best.point is not None
        region, k = self.region, len(self._units)
        ceilings = np.maximum(
            self._level - best.gap * self._units, self._losses @ (best.point - region.origin)
        )
        if k == 1:
            yield replace(best, proved=True)
        elif (endless := np.array([self._is_endless(j) for j in range(k)])).any():
            yield self._without_end(replace(best, endless=endless), ceilings)
        else:
            per_step = np.divide(self._sizes, self._units, out=np.zeros(k), where=self._counted)
            shares = np.maximum(per_step / per_step.max(), _LEAST_SHARE) / self._sizes
            found = region.outcome(WholeGoal(self._losses, ceilings, shares @ self._losses), best.point)
            least = best.gap - ACCURACY * abs(best.gap)
            if found.status == "optimal" and self._gap(point := found.plans[-1]) >= least:
                yield replace(best, point=point, gap=self._gap(point), proved=True)

    def _is_endless(self, j: int) -> bool:
        """With one whole plan, a ray of the relaxation leads to ever more of them."""
        if np.isfinite(self.region.reach).all():
            return False
        rates = unit_vector(len(self._units), j)
        ray = self.region.best_ray(WholeGoal(self._losses, 0 * rates, rates=rates))
        return ray is not None and bool(-self._losses[j] @ ray > LEAST_GAIN * self._sizes[j])

    def _without_end(self, best: Best, ceilings: Floats) -> Best:
        """One plan of many: it gains at least one step more in each endless objective."""
        goal = WholeGoal(self._losses, ceilings - self._sizes * best.endless, np.zeros(self.region.problem.n))
        found = self.region.outcome(goal)
        if found.status == "infeasible" and best.point is None:
            raise no_whole_plan(self.region)
        if not found.plans:
            return replace(best, gap=-math.inf if best.point is None else self._gap(best.point))
        return replace(best, point=found.plans[-1], proved=True)

    def free_gain(self, j: int) -> tuple[float, bool]:
        """The most that objective j gains while no other loses, and whether that was proved."""
        if self._is_endless(j):
            return math.inf, True
        region = self.region
        found = region.outcome(WholeGoal(self._losses, self._level, self._losses[j]), region.origin)
        gains = region.gains(found.plans[-1] if found.plans else region.origin)
        harmless = bool((gains >= -LEAST_GAIN * self._sizes).all())
        return max(float(gains[j]), 0.0), found.status == "optimal" and harmless
