"""How far each coefficient may move at a given level, and what level a direction or a change amounts to."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.base.arrays import Flags, Floats, row_norms
from solver.base.errors import InputError
from solver.model.change_rules import Box, ChangeRules, change_rules
from solver.model.problem import Problem
from solver.model.scaling import natural_steps
from solver.model.settings import Settings
from solver.verify.evidence import Gains

_SAME = 1e-9


@dataclass(frozen=True, eq=False)
class Leeway:
    """At level α a minimised coefficient moves by up to α·`rates`, but never beyond `falls` and `rises`."""

    rates: Floats
    falls: Floats
    rises: Floats

    def at(self, level: float) -> tuple[Floats, Floats]:
        """How far each may fall, and rise."""
        return np.minimum(level * self.rates, self.falls), np.minimum(level * self.rates, self.rises)

    def only(self, moving: Flags) -> Leeway:
        return replace(self, falls=_where(moving, self.falls), rises=_where(moving, self.rises))

    def ruled_out(self, gains: Gains, counting: Flags, wanted: Flags) -> tuple[float, Flags]:
        """The level below which the direction leaves `counting` objectives no weight, and the exceptions.

        An objective has none while it gains under every move. One that no move can turn into a loss is a tie:
        it does not hold the level down, and is an exception from where its gain can be stopped.
        """
        steps, caps = self._along(gains.direction)
        totals = caps.sum(axis=1)
        levels = np.where(gains.rates > totals + gains.noise, np.inf, 0.0)
        for i in np.flatnonzero((levels == 0) & (gains.rates > gains.noise) & (totals > 0)):
            levels[i] = _level(steps[i], caps[i], min(gains.rates[i], totals[i]))
        firm = counting & (gains.rates < totals - gains.noise)
        level = min(levels[firm].min(initial=np.inf), levels[counting & wanted].max(initial=0.0))
        return float(level), counting & (levels < level * (1 - _SAME))

    def slopes(self, direction: Floats, level: float) -> Floats:
        """How fast more level eats into each objective's gain along the direction."""
        steps, caps = self._along(direction)
        return (steps * (level * steps < caps)).sum(axis=1)

    def _along(self, direction: Floats) -> tuple[Floats, Floats]:
        moved = np.flatnonzero(direction)
        sizes, rising = np.abs(direction[moved]), direction[moved] > 0
        return self.rates[:, moved] * sizes, np.where(
            rising, self.rises[:, moved], self.falls[:, moved]
        ) * sizes


def _where(moving: Flags, caps: Floats) -> Floats:
    return np.where(moving[:, None], caps, 0.0)


def _ratios(moves: Floats, sizes: Floats) -> Floats:
    return np.divide(np.abs(moves), sizes, out=np.where(moves != 0, np.inf, 0.0), where=sizes > 0)


def _level(steps: Floats, caps: Floats, gain: float) -> float:
    """The α with Σ min(α·steps, caps) = gain."""
    steps, caps = steps[caps > 0], caps[caps > 0]
    order = np.argsort(caps / steps)
    capped = np.append(0.0, np.cumsum(caps[order][:-1]))
    # The sum is the least of these lines, one for each number of capped entries.
    return float(((gain - capped) / np.cumsum(steps[order][::-1])[::-1]).max())


@dataclass(frozen=True, eq=False, kw_only=True)
class PercentRules(ChangeRules):
    """A length is the largest share by which a coefficient moves, and so are the limits.

    `scale` only makes the variables comparable for the engines and the checks.
    """

    sizes_of_coefficients: Floats
    rates: Floats

    def lengths(self, moves: Floats) -> Floats:
        return _ratios(moves, self.sizes_of_coefficients).max(axis=1)

    def measured(self, moves: Floats) -> tuple[Floats, float]:
        return self.lengths(moves), float(_ratios(moves, self.rates).max())

    def leeway(self, growth: float = 1.0, boxed: bool = True) -> Leeway:
        """With every limit grown by that factor. A lock stays."""
        limits = np.where(self.limits > 0, growth, 0.0) * self.limits
        sizes = self.sizes_of_coefficients
        caps = np.multiply(limits[:, None], sizes, out=np.zeros_like(sizes), where=sizes > 0)
        box = self.box if boxed and self.box else Box(-caps, caps)
        return Leeway(self.rates, np.minimum(caps, -box.fall), np.minimum(caps, box.rise))


def percent_rules(problem: Problem, settings: Settings) -> PercentRules:
    plain, limits = change_rules(problem, settings), np.full(problem.k, np.inf)
    for name, limit in settings.limits.items():
        if limit.value and not limit.percent:
            raise InputError(
                f'The limit of "{name}" is an amount, but the percentage measure takes only shares. '
                "Give it as a percentage, such as 10%, or as 0 to lock the objective."
            )
        limits[problem.objective_index(name)] = limit.value / 100
    sizes, steps = np.abs(problem.objectives), natural_steps(problem)
    return PercentRules(
        np.inf,
        steps,
        row_norms(sizes * steps, np.inf),
        plain.costs,
        limits,
        True,
        plain.box,
        plain.allowances,
        sizes_of_coefficients=sizes,
        rates=sizes / plain.costs[:, None] / plain.scale,
    )
