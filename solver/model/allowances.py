"""How far the plan may fall short in each objective, in that objective's own units."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.base.phrases import named
from solver.model.problem import Problem, places_of
from solver.model.settings import EVERY, Limit, Settings


def value_sizes(problem: Problem) -> Floats:
    """What a share of an objective is a share of: the size of its value at the plan, without round-off."""
    plan = problem.require_point()
    sizes = np.abs(problem.values_at(plan))
    return np.where(sizes > 1e-12 * (np.abs(problem.objectives) @ np.abs(plan)), sizes, 0.0)


def allowances(problem: Problem, settings: Settings) -> Floats | None:
    """None if no shortfall is set."""
    if not settings.shortfall:
        return None
    names = problem.objective_names
    places_of(settings.shortfall.keys() - {EVERY}, names, "objective")
    given = [settings.shortfall.get(name, settings.shortfall.get(EVERY, Limit(0.0))) for name in names]
    sizes = value_sizes(problem)
    if zero := [
        n for n, own, size in zip(names, given, sizes, strict=True) if own.percent and own.value and not size
    ]:
        raise InputError(
            f"A shortfall in percent means nothing for {named(zero)}, whose value at the plan is 0. "
            f"Give that shortfall as an amount, such as {zero[0]}=0."
        )
    return np.array(
        [own.value * (size / 100 if own.percent else 1) for own, size in zip(given, sizes, strict=True)]
    )


def with_share(problem: Problem, settings: Settings, share: float) -> Settings:
    """The settings with this shortfall for every objective, and none for one whose value is 0."""
    zero = {
        name: Limit(0.0)
        for name, size in zip(problem.objective_names, value_sizes(problem), strict=True)
        if not size
    }
    return replace(settings, shortfall={EVERY: Limit(100 * share, percent=True), **zero} if share else {})


def with_amounts(problem: Problem, settings: Settings) -> Settings:
    """The same allowances as amounts. After a change to the objectives, shares would ask another question."""
    amounts = allowances(problem, settings)
    if amounts is None:
        return settings
    return replace(
        settings, shortfall=dict(zip(problem.objective_names, map(Limit, amounts.tolist()), strict=True))
    )
