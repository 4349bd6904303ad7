"""How one objective may move, in one form for the norms and the percentage measure."""

from dataclasses import dataclass, replace

import numpy as np

from solver.base.arrays import Floats, dual_exponent, norm
from solver.methods.percent.leeway import PercentRules, percent_rules
from solver.model.change_rules import ChangeRules, change_rules
from solver.model.problem import Problem
from solver.model.settings import Settings
from solver.verify.boxes import SLACK, shortest_move


@dataclass(frozen=True, eq=False)
class Freedom:
    """The move `units` ∘ v has the length ‖v‖_p, up to `limit`, and costs `price` for each unit of length.

    Each minimised coefficient falls by at most `falls`, and rises by at most `rises`.
    """

    p: float
    units: Floats
    falls: Floats
    rises: Floats
    price: float
    limit: float

    @property
    def locked(self) -> bool:
        return self.limit == 0 or not (self.units * ((self.falls > 0) | (self.rises > 0))).any()

    def length(self, move: Floats) -> float:
        return norm(np.divide(move, self.units, out=np.zeros_like(move), where=self.units > 0), self.p)

    def allows(self, move: Floats) -> bool:
        inside = (-self.falls * (1 + SLACK) <= move) & (move <= self.rises * (1 + SLACK))
        return bool(inside.all()) and self.length(move) <= self.limit * (1 + SLACK)

    def least_length(self, direction: Floats, gain: float) -> float:
        """The shortest move that takes `gain` away along `direction`, whatever the limit, or infinity."""
        steps = np.abs(direction) * self.units
        room = np.where(direction > 0, self.rises, self.falls)[steps > 0] / self.units[steps > 0]
        if gain > 0 and len(room) and np.isinf(room).all():
            return gain / norm(steps, dual_exponent(self.p))
        return shortest_move(steps[steps > 0], room, gain, self.p)


def rules_for(problem: Problem, settings: Settings) -> ChangeRules:
    return (percent_rules if settings.measure == "percent" else change_rules)(problem, settings)


def freedom(rules: ChangeRules, i: int, *, limited: bool = True, boxed: bool = True) -> Freedom:
    if not limited:
        rules = replace(rules, limits=np.full(len(rules.limits), np.inf))
    if isinstance(rules, PercentRules):
        leeway = rules.leeway(boxed=boxed)
        return Freedom(np.inf, leeway.rates[i], leeway.falls[i], leeway.rises[i], 1.0, np.inf)
    endless = np.full(len(rules.scale), np.inf)
    falls, rises = (-rules.box.fall[i], rules.box.rise[i]) if boxed and rules.box else (endless, endless)
    return Freedom(rules.p, 1 / rules.scale, falls, rises, float(rules.costs[i]), float(rules.limits[i]))


def growth_to_stop(rules: ChangeRules, i: int, direction: Floats, gain: float) -> float:
    """The least factor by which objective i's limit must grow, for it to take that gain away."""
    if not 0 < rules.limits[i] < np.inf:
        return np.inf
    free = freedom(rules, i, limited=False)
    if isinstance(rules, PercentRules):
        free = replace(free, units=rules.sizes_of_coefficients[i])
    return free.least_length(direction, gain) / float(rules.limits[i])
