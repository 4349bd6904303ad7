"""The settings as arrays: what each change costs, and which are allowed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Floats, norm, row_norms
from solver.base.errors import InputError
from solver.model.allowances import allowances
from solver.model.problem import Problem, places_of
from solver.model.settings import Coefficient, Settings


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
    allowances: Floats | None = None  # None if all are 0

    def lengths(self, moves: Floats) -> Floats:
        # Row by row, so that a result and its single change agree to the last digit.
        return np.array([self.length(move) if np.count_nonzero(move) else 0.0 for move in moves])

    def length(self, move: Floats) -> float:
        return norm(move * self.scale, self.p)

    def cost(self, moves: Floats) -> float:
        return self.measured(moves)[1]

    def measured(self, moves: Floats) -> tuple[Floats, float]:
        """Each objective's length, and the cost of all."""
        return (lengths := self.lengths(moves)), self.total(lengths)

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
        places_of(settings.limits, objectives, "objective"), settings.limits.values(), strict=True
    ):
        limits[i] = limit.value * (sizes[i] / 100 if limit.percent else 1.0)
    box = _box(problem, settings) if settings.restricts_coefficients else None
    allowed = allowances(problem, settings)
    allowed = allowed if allowed is not None and allowed.any() else None
    return ChangeRules(settings.norm, scale, sizes, costs, limits, settings.spread, box, allowed)


def _by_name(values: Mapping[str, float], names: tuple[str, ...], kind: str) -> Floats:
    array = np.ones(len(names))
    if values:
        array[places_of(values, names, kind)] = list(values.values())
    return array


def _box(problem: Problem, settings: Settings) -> Box:
    today = problem.objectives
    low, high = np.full(today.shape, -np.inf), np.full(today.shape, np.inf)
    cells = [*settings.ranges, *settings.locked_coefficients]
    rows = places_of((cell[0] for cell in cells), problem.objective_names, "objective")
    columns = places_of((cell[1] for cell in cells), problem.variable_names, "variable")
    for cell, i, j in zip(cells, rows, columns, strict=True):
        locked = cell in settings.locked_coefficients
        low[i, j], high[i, j] = (today[i, j], today[i, j]) if locked else settings.ranges[cell]
        if not low[i, j] <= today[i, j] <= high[i, j]:
            raise _left_out(cell, low[i, j], high[i, j], today[i, j])
    if settings.keep_signs:
        low[(today > 0) & (low < 0)] = 0.0
        high[(today < 0) & (high > 0)] = 0.0
    if settings.keep_zeros:
        low[today == 0] = high[today == 0] = 0.0
    down, up, flipped = low - today, high - today, problem.maximize[:, None]
    return Box(np.where(flipped, -up, down), np.where(flipped, -down, up))


def _left_out(cell: Coefficient, low: float, high: float, today: float) -> InputError:
    return InputError(
        lambda numbers: (
            f'The range of "{cell[1]}" in "{cell[0]}" runs from {numbers.short(low, 6)} to '
            f"{numbers.short(high, 6)}, which leaves out its present value, {numbers.short(today, 6)}. "
            "Widen the range, or change the coefficient."
        )
    )
