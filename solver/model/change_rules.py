"""The settings as arrays: what each change costs, and which are allowed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from solver.base.arrays import Floats, norm, row_norms
from solver.base.errors import InputError
from solver.model.problem import Problem
from solver.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Box:
    """How far each coefficient of the minimised objectives may fall (≤ 0) and rise (≥ 0)."""

    fall: Floats
    rise: Floats


@dataclass(frozen=True, eq=False)
class ChangeRules:
    """`scale` weights the variables, and `sizes` are the objectives' own lengths. No limit is infinite."""

    p: float
    scale: Floats
    sizes: Floats
    costs: Floats
    limits: Floats
    spread: bool
    box: Box | None

    def lengths(self, moves: Floats) -> Floats:
        # Row by row, so that a result and its single change agree to the last digit.
        return np.array([self.length(move) for move in moves])

    def length(self, move: Floats) -> float:
        return norm(move * self.scale, self.p)

    def total(self, lengths: Floats) -> float:
        costs = self.costs * lengths
        return float(costs.max() if self.spread else costs.sum())


def change_rules(problem: Problem, settings: Settings) -> ChangeRules:
    objectives = problem.objective_names
    scale = _by_name(settings.variable_weights, problem.variable_names, "variable")
    sizes = row_norms(problem.objectives * scale, settings.norm)
    costs = _by_name(settings.costs, objectives, "objective")
    if settings.relative:
        costs /= np.where(sizes > 0, sizes, 1.0)
    limits = np.full(problem.k, np.inf)
    for i, limit in zip(
        _find(settings.limits, objectives, "objective"), settings.limits.values(), strict=True
    ):
        limits[i] = limit.value * (sizes[i] / 100 if limit.percent else 1.0)
    box = _box(problem, settings) if settings.restricts_coefficients else None
    return ChangeRules(settings.norm, scale, sizes, costs, limits, settings.spread, box)


def _find(wanted: Iterable[str], names: tuple[str, ...], kind: str) -> list[int]:
    wanted = list(wanted)
    places = {name: place for place, name in enumerate(names)} if wanted else {}
    for name in wanted:
        if name not in places:
            choices = ", ".join(f'"{c}"' for c in get_close_matches(str(name), names) or names[:10])
            raise InputError(f'The model has no {kind} named "{name}". Use one of its names: {choices}.')
    return [places[name] for name in wanted]


def _by_name(values: Mapping[str, float], names: tuple[str, ...], kind: str) -> Floats:
    array = np.ones(len(names))
    if values:
        array[_find(values, names, kind)] = list(values.values())
    return array


def _box(problem: Problem, settings: Settings) -> Box:
    today = problem.objectives
    low, high = np.full(today.shape, -np.inf), np.full(today.shape, np.inf)
    cells = [*settings.ranges, *settings.locked_coefficients]
    rows = _find((cell[0] for cell in cells), problem.objective_names, "objective")
    columns = _find((cell[1] for cell in cells), problem.variable_names, "variable")
    for cell, i, j in zip(cells, rows, columns, strict=True):
        locked = cell in settings.locked_coefficients
        low[i, j], high[i, j] = (today[i, j], today[i, j]) if locked else settings.ranges[cell]
        if not low[i, j] <= today[i, j] <= high[i, j]:
            raise InputError(
                f'The range of "{cell[1]}" in "{cell[0]}" runs from {low[i, j]:g} to {high[i, j]:g}, which '
                f"leaves out its present value, {today[i, j]:g}. Widen the range, or change the coefficient."
            )
    if settings.keep_signs:
        low[(today > 0) & (low < 0)] = 0.0
        high[(today < 0) & (high > 0)] = 0.0
    if settings.keep_zeros:
        low[today == 0] = high[today == 0] = 0.0
    down, up, flipped = low - today, high - today, problem.maximize[:, None]
    return Box(np.where(flipped, -up, down), np.where(flipped, -down, up))
