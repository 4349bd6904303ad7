"""The formulas of a Solver sheet that came as bare numbers, as a pasted one does, found from its totals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.formats.common.choices import Choices
from solver.formats.common.numbers import try_number
from solver.formats.grids.cells import settle_decimal
from solver.formats.grids.row_words import SIGNS, row_type
from solver.formats.grids.sheet import Sheet, is_blank, text_of
from solver.formats.solver_sheets.book import Area, Book, Page, Written
from solver.formats.solver_sheets.proposal import comparisons, proposed_statement
from solver.formats.solver_sheets.statement import Statement
from solver.model.problem import Notice

_MOST_CELLS = 250_000
_MOST_PLACES_TRIED = 20_000
_RETRACED = Notice(
    "retraced",
    "The cells held no formulas, so each total was matched with the numbers beside it. "
    "Numbers count as they are shown, which may be rounded.",
)


class Total(NamedTuple):
    """The sum of the variables in `plan`, each times its cell in `weights` if there are any."""

    at: tuple[int, int]
    plan: Area
    weights: Area | None

    def transposed(self) -> Total:
        return Total(self.at[::-1], _transposed(self.plan), self.weights and _transposed(self.weights))


def _transposed(area: Area) -> Area:
    return Area(0, area.left, area.top, area.right, area.bottom)


def _cut(grid: Floats, area: Area) -> Floats:
    return np.nan_to_num(grid[area.top : area.bottom + 1, area.left : area.right + 1])


def retraced(sheet: Sheet, choices: Choices) -> tuple[Book, Statement] | None:
    """None unless a plan among the cells explains most of the totals before the signs."""
    if sheet.height * sheet.width > _MOST_CELLS:
        return None
    rows = dict(sheet.filled_rows())
    if not any(row_type(cell) in SIGNS for row in rows.values() for cell in row):
        return None
    notices = [_RETRACED]
    decimal = settle_decimal(rows.values(), sheet.separator, choices, notices)
    book = Book([page := Page(sheet.name)], has_addresses=sheet.separator is None)
    grid = np.full((sheet.height, sheet.width), np.nan)
    for r, row in rows.items():
        for c, cell in enumerate(row):
            number = try_number(cell, decimal) if isinstance(cell, str) else cell
            if isinstance(number, float) and abs(number) < 1e100:
                page.values[r, c] = grid[r, c] = number
            elif not is_blank(cell):
                page.values[r, c] = text_of(cell)
    compared = comparisons(book, 0)
    across = [left[1:] for left, _, right in compared if left[1] == right[1]]
    down = [left[1:] for left, _, right in compared if left[1] != right[1]]
    totals = (
        _of_grid(grid, across, down)
        or _of_rows(grid, across, page.values.keys())
        or [
            total.transposed()
            for total in _of_rows(grid.T, [at[::-1] for at in down], {at[::-1] for at in page.values})
        ]
    )
    if not totals:
        return None
    for total in totals:
        areas = [book.address(area, 0) for area in (total.weights, total.plan) if area]
        page.formulas[total.at] = Written(f"SUMPRODUCT({','.join(areas)})", total.at)
        page.values[total.at] = _value(grid, total)
    _, tops, lefts, bottoms, rights = zip(*(total.plan for total in totals), strict=True)
    variables = Area(0, min(tops), min(lefts), max(bottoms), max(rights))
    explained = {*variables.cells(), *((0, *total.at) for total in totals)}
    for left, _, right in compared:
        if left not in explained and right not in explained:
            raise InputError(
                f"{sheet.place(*left[1:])}: the total does not follow from the plan and the numbers beside "
                "it, as the other totals do. Check those numbers, or open the workbook with the formulas."
            )
    return book, replace(proposed_statement(book, 0, (variables,)), notices=tuple(notices))


def _value(grid: Floats, total: Total) -> float:
    return float(np.sum(_cut(grid, total.plan) * (_cut(grid, total.weights) if total.weights else 1)))


def _rounding(values: Floats) -> Floats:
    """How far off each number may be. A whole one is taken for exact, as most are."""
    rounding = np.zeros(np.shape(values))
    for digits in range(9, 0, -1):
        rounding[np.round(values, digits) == values] = 0.5 * 10.0**-digits
    return np.where(np.round(values) == values, 0.0, rounding)


def _fits(grid: Floats, total: Total) -> bool:
    plan, shown = _cut(grid, total.plan), grid[total.at]
    weights = _cut(grid, total.weights) if total.weights else np.ones(plan.shape)
    room = np.sum(abs(weights) * _rounding(plan) + abs(plan) * _rounding(weights))
    own = float(_rounding(np.array([shown]))[0]) or min(0.5, 0.01 * abs(shown))
    return bool(
        abs(_value(grid, total) - shown) <= min(room, 0.02 * abs(shown)) + own + 1e-9 * (1 + abs(shown))
    )


def _of_rows(grid: Floats, places: list[tuple[int, int]], filled: Collection[tuple[int, int]]) -> list[Total]:
    """A row of variables, and rows of coefficients with their totals on the right."""
    if not places:
        return []
    column = Counter(c for _, c in places).most_common(1)[0][0]
    limited = [r for r, c in places if c == column]
    used = ~np.isnan(grid[:, :column])
    others = [r for r in np.flatnonzero(used.any(axis=1)).tolist() if r not in limited]
    if used[limited].any(axis=0).sum() < 2:
        return []

    def total(r: int, plan_row: int) -> Total:
        spanned = np.flatnonzero(used[plan_row] | used[limited].any(axis=0))
        line = Area(0, 0, int(spanned[0]), 0, int(spanned[-1]))
        return Total((r, column), line.part(plan_row, 0, *line.shape), line.part(r, 0, *line.shape))

    tried = others[: _MOST_PLACES_TRIED // len(limited) + 1]
    fitting = {p: [r for r in limited if used[r].any() and _fits(grid, total(r, p))] for p in tried}
    plan_row = max(fitting, key=lambda p: len(fitting[p]), default=None)
    if plan_row is None or 2 * len(fitting[plan_row]) <= len(limited):
        return []
    # A row of coefficients with no total of its own gets one, so that it can be an objective.
    free = [
        r for r in others if r != plan_row and ((r, column) not in filled or _fits(grid, total(r, plan_row)))
    ]
    return [total(r, plan_row) for r in (*fitting[plan_row], *free)]


def _of_grid(grid: Floats, across: list[tuple[int, int]], down: list[tuple[int, int]]) -> list[Total]:
    """A transport table, whose rows and columns add up to their totals."""
    if len(across) < 2 or len(down) < 2:
        return []
    rows, columns = [r for r, _ in across], [c for _, c in down]
    plan = Area(0, min(rows), min(columns), max(rows), max(columns))
    height, width = plan.shape
    totals = [Total(at, plan.part(at[0] - plan.top, 0, 1, width), None) for at in across]
    totals += [Total(at, plan.part(0, at[1] - plan.left, height, 1), None) for at in down]
    if any(r in plan.rows and c in plan.columns for r, c in (*across, *down)):
        return []
    if not all(_fits(grid, total) for total in totals):
        return []
    return totals + list(_weighted(grid, plan, {total.at for total in totals}))


def _weighted(grid: Floats, plan: Area, taken: set[tuple[int, int]]) -> Iterator[Total]:
    """The lone numbers that are the plan times another full table of its shape."""
    is_number = np.pad(~np.isnan(grid), 1)
    inner = is_number[1:-1, 1:-1]
    above, below = is_number[:-2, 1:-1], is_number[2:, 1:-1]
    before, after = is_number[1:-1, :-2], is_number[1:-1, 2:]
    corners = np.argwhere(inner & ~above & ~before)[:100].tolist()
    lone = np.argwhere(inner & ~((above | below) & (before | after)))[:100].tolist()
    height, width = plan.shape
    for r, c in corners:
        if (r, c) != plan.corner[1:] and inner[r : r + height, c : c + width].sum() == plan.size:
            weights = Area(0, r, c, r + height - 1, c + width - 1)
            options = (Total((i, j), plan, weights) for i, j in lone if (i, j) not in taken)
            if found := next((total for total in options if _fits(grid, total)), None):
                taken.add(found.at)
                yield found
