"""Taking round-off out of an answer, so that it is never listed as a change or a weight."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.methods.choice import method_for, recheck
from solver.model.change_rules import ChangeRules
from solver.model.result import Change, Result, Support

# Shares of an objective's largest move, or of the largest weight. The coarser is tried first.
_NOISES = (1e-6, 1e-8, 1e-10)


def without_round_off(result: Result) -> Result:
    """What stays is needed: a cleaner result is taken only if it passes the same checks."""
    if not result.verified or result.whole is not None:
        return result
    rules = method_for(result.problem, result.settings).rules(result.problem, result.settings)
    for noise in _NOISES:
        cleaner = _Cleaner(result, rules, noise)
        cleaned = cleaner.result()
        if not cleaner.found_any:
            break
        if (cleaned := recheck(cleaned)).verified:
            return cleaned
    return result


class _Cleaner:
    def __init__(self, result: Result, rules: ChangeRules, noise: float) -> None:
        self._result, self._rules, self._noise = result, rules, noise
        self.found_any = False

    def result(self) -> Result:
        result = self._result
        result = replace(result, changes=tuple(change and self._change(change) for change in result.changes))
        if result.modified_objectives is None or result.support is None:
            return result
        objectives = self._objectives(result.modified_objectives)
        return result.answered(self._rules, result.status, objectives, self._support(result.support))

    def _change(self, change: Change) -> Change:
        objectives, j = self._objectives(self._result.objectives_with(change)), change.objective
        lengths, cost = self._rules.measured(objectives - self._result.problem.objectives)
        return replace(change, row=objectives[j], length=float(lengths[j]), rho=cost)

    def _objectives(self, modified: Floats) -> Floats:
        """A move is round-off if it is tiny beside the largest, and beside a coefficient that is not 0."""
        today = self._result.problem.objectives
        moves = np.abs(modified - today)
        scaled = moves * self._rules.scale
        tiny = (moves > 0) & (scaled <= self._noise * scaled.max(axis=1, keepdims=True))
        tiny |= (moves > 0) & (moves <= self._noise / 100 * np.abs(today)) & (scaled < scaled.max())
        tiny &= (today == 0) | (moves <= self._noise * np.abs(today))
        self.found_any |= bool(tiny.any())
        return np.where(tiny, today, modified)

    def _support(self, support: Support) -> Support:
        shares = support.weights * self._rules.sizes
        tiny = (shares > 0) & (shares <= self._noise / 10 * shares.max())
        if not tiny.any():
            return support
        self.found_any = True
        weights = np.where(tiny, 0.0, support.weights)
        return Support(*(part / weights.sum() for part in (weights, support.rows, support.bounds)))
