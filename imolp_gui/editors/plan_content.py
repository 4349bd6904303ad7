"""The table of the plan, the variables' bounds and, when asked for, their weights."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from imolp_gui.editors.content import Side, TableContent
from imolp_gui.state.operations import Transaction, set_entries, set_fields, set_values
from imolp_gui.support.notation import shown
from imolp_gui.widgets.cells import LEFT, Cell
from solver.base.arrays import Floats, Indices
from solver.formats.common.numbers import parse_bound

PLAN, LOWER, UPPER, WEIGHT = range(4)

_ROWS = {
    "plan": "The plan (x̂) to be judged: a value for each variable.",
    "at least": "Each variable's lower bound. Blank means none.",
    "at most": "Each variable's upper bound. Blank means none.",
    "weight": "How much a change to this variable's coefficients counts, in every objective. Blank means 1.",
}
_STATE = Side("state", "Whether the plan is feasible, and how many bounds it meets or breaks.", 20, False)
_BOUNDS = {LOWER: ("lower", -math.inf), UPPER: ("upper", math.inf)}


class PlanContent(TableContent):
    kind = None

    @property
    def row_names(self) -> Sequence[str]:
        return tuple(_ROWS)[: WEIGHT + self.with_limits]

    @property
    def sides(self) -> Sequence[Side]:
        return (_STATE,)

    def row_tip(self, row: int) -> str:
        return _ROWS[self.row_names[row]]

    def number(self, row: int, column: int) -> float:
        problem, settings = self.state
        if row == WEIGHT:
            return settings.variable_weights.get(problem.variable_names[column], math.nan)
        values = (problem.point, problem.lower, problem.upper)[row]
        return math.nan if values is None or math.isinf(values[column]) else values.item(column)

    def number_cell(self, row: int, column: int) -> Cell:
        value = self.number(row, column)
        if math.isnan(value):
            return Cell(("?", "none", "none", "1")[row], faint=True)
        text = shown(value, self.decimal)
        if row in _BOUNDS and self.binding is not None:
            bounds, plan = self.binding.bounds, self.number(PLAN, column)
            if (bounds.at_lower if row == LOWER else bounds.at_upper)[column]:
                return Cell(f"● {text}", "info")
            if bounds.violated[column] and (plan < value if row == LOWER else plan > value):
                return Cell(f"✗ {text}", "bad")
        return Cell(text, "info" if row == WEIGHT else None, bold=row == PLAN and value != 0)

    def side_cell(self, row: int, title: str) -> Cell:
        if row == PLAN and self.state.problem.point is None:
            return Cell("no plan yet", "warning", align=LEFT)
        if self.binding is None or row == WEIGHT:
            return Cell("")
        if row == PLAN:
            feasible = self.binding.feasible
            return Cell(
                "✓ feasible" if feasible else "✗ infeasible", "good" if feasible else "bad", align=LEFT
            )
        count = int((self.binding.bounds.at_lower if row == LOWER else self.binding.bounds.at_upper).sum())
        text = "" if not count else "● 1 binds" if count == 1 else f"● {count} bind"
        return Cell(text, faint=True, align=LEFT)

    def parse(self, row: int, text: str) -> float:
        if row not in _BOUNDS:
            return super().parse(row, text)
        bound = parse_bound(text, _BOUNDS[row][1], self.decimal)
        return bound if math.isfinite(bound) else math.nan

    def write_numbers(self, edit: Transaction, top: int, columns: Indices, values: Floats) -> None:
        for row, numbers in enumerate(values, start=top):
            if row == PLAN:
                _write_plan(edit, columns, numbers)
            elif row == WEIGHT:
                names = (edit.problem.variable_names[column] for column in columns)
                weights = (None if math.isnan(weight) or weight == 1 else weight for weight in numbers)
                edit.do(set_entries("variable_weights", dict(zip(names, weights, strict=True))))
            else:
                field, none = _BOUNDS[row]
                edit.do(set_values(field, columns, np.where(np.isnan(numbers), none, numbers)))


def _write_plan(edit: Transaction, columns: Indices, numbers: Floats) -> None:
    """The first value starts a plan that is otherwise 0, and blanking the whole row removes it."""
    blank = np.isnan(numbers).all()
    if edit.problem.point is None:
        if blank:
            return
        edit.do(set_fields(point=np.zeros(edit.problem.n)))
    if blank and len(columns) == edit.problem.n:
        edit.do(set_fields(point=None))
    else:
        edit.do(set_values("point", columns, np.nan_to_num(numbers)))
