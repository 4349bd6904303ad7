"""The table of the plan, the variables' bounds and, when asked for, their units, kinds and weights."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from imolp_gui.editors.content import Block, Extra, SideColumn, TableContent, at
from imolp_gui.state.operations import Transaction, set_entries, set_fields, set_values
from imolp_gui.state.traits import VariableKind, kind_of, set_kinds, set_units
from imolp_gui.support.notation import shown
from imolp_gui.widgets.cells import LEFT, Cell
from solver.base.arrays import Flags, Floats, Indices
from solver.base.errors import InputError
from solver.base.phrases import quoted
from solver.formats.common.numbers import parse_bound
from solver.formats.grids.row_words import key, vocabulary
from solver.model.binding import Binding

ROW_TIPS = {
    "plan": "The plan (x̂) to be judged: a value for each variable.",
    "at least": "Each variable's lower bound. Blank means none.",
    "at most": "Each variable's upper bound. Blank means none.",
    "unit": "What each variable is counted in, such as kg or hours. Sentences and exports use it.",
    "kind": "Whether a variable may take any amount, only whole numbers, or only 0 or 1.",
    "weight": "How much a change to this variable's coefficients counts, in every objective. Blank means 1.",
}
PLAN, LOWER, UPPER, UNIT, KIND, WEIGHT = ROW_TIPS

_EXTRAS: dict[str, Extra] = {UNIT: "units", KIND: "whole", WEIGHT: "limits"}
_KIND_WORDS: dict[VariableKind, frozenset[str]] = {
    "any": vocabulary(", any, any amount, continuous, real, no"),
    "whole": vocabulary("whole, whole number, integer, int, yes"),
    "0 or 1": vocabulary("0 or 1, binary, bin, 0/1, yes or no"),
}
KIND_CHOICES = tuple(_KIND_WORDS)
_STATE = SideColumn(
    "state", "Whether the plan is feasible, and how many bounds it meets or breaks.", 20, False
)
_BOUNDS = {LOWER: ("lower", -math.inf), UPPER: ("upper", math.inf)}
_BLANKS = {PLAN: "?", WEIGHT: "1"}


class PlanContent(TableContent):
    kind = None

    @cached_property
    def row_names(self) -> Sequence[str]:
        return [name for name in ROW_TIPS if name not in _EXTRAS or _EXTRAS[name] in self.extras]

    @property
    def sides(self) -> Sequence[SideColumn]:
        return (_STATE,)

    def row_tip(self, row: int) -> str:
        return ROW_TIPS[self.row_names[row]]

    def choices(self, row: int, column: int) -> tuple[str, ...]:
        return KIND_CHOICES if self.row_names[row] == KIND and column < self.n else ()

    def number(self, row: int, column: int) -> float:
        problem, settings = self.state
        if self.row_names[row] == WEIGHT:
            return settings.variable_weights.get(problem.variable_names[column], math.nan)
        values = (problem.point, problem.lower, problem.upper)[row]
        return math.nan if values is None or math.isinf(values[column]) else values.item(column)

    def variable_exact(self, row: int, column: int) -> str:
        problem, name = self.state.problem, self.row_names[row]
        if name == UNIT:
            return problem.variable_units[column] if problem.variable_units else ""
        return kind_of(problem, column) if name == KIND else super().variable_exact(row, column)

    def variable_cell(self, row: int, column: int) -> Cell:
        name = self.row_names[row]
        if name in (UNIT, KIND):
            text = self.variable_exact(row, column)
            return Cell(text or "none", faint=text in ("", "any"))
        value = self.number(row, column)
        if math.isnan(value):
            return Cell(_BLANKS.get(name, "none"), faint=True)
        text = shown(value, self.decimal)
        if self.binding is not None and name in _BOUNDS:
            bounds, plan = self.binding.bounds, self.number(0, column)
            if (bounds.at_lower if name == LOWER else bounds.at_upper)[column]:
                return Cell(f"● {text}", "info")
            if bounds.violated[column] and (plan < value if name == LOWER else plan > value):
                return Cell(f"✗ {text}", "bad")
        if name == PLAN and self.binding is not None and misfits(self.binding)[column]:
            return Cell(f"✗ {text}", "bad")
        return Cell(text, "info" if name == WEIGHT else None, bold=name == PLAN and value != 0)

    def side_cell(self, row: int, side: SideColumn) -> Cell:
        name = self.row_names[row]
        if name == PLAN and self.state.problem.point is None:
            return Cell("no plan yet", "warning", align=LEFT)
        if self.binding is None or name in _EXTRAS:
            return Cell("")
        if name == PLAN:
            feasible = self.binding.feasible
            return Cell(
                "✓ feasible" if feasible else "✗ infeasible", "good" if feasible else "bad", align=LEFT
            )
        count = int((self.binding.bounds.at_lower if name == LOWER else self.binding.bounds.at_upper).sum())
        text = "" if not count else "● 1 binds" if count == 1 else f"● {count} bind"
        return Cell(text, faint=True, align=LEFT)

    def parse(self, row: int, text: str) -> float:
        if self.row_names[row] not in _BOUNDS:
            return super().parse(row, text)
        bound = parse_bound(text, _BOUNDS[self.row_names[row]][1], self.decimal)
        return bound if math.isfinite(bound) else math.nan

    def clear_cells(self, edit: Transaction, rows: range, columns: Indices) -> None:
        self.write_cells(edit, rows.start, columns, [[""] * len(columns)] * len(rows))

    def write_cells(self, edit: Transaction, top: int, columns: Indices, lines: Block) -> None:
        variables = columns.tolist()
        for row, line in enumerate(lines, start=top):
            name = self.row_names[row]
            if name == UNIT:
                edit.do(set_units("variable", dict(zip(variables, line, strict=True))))
            elif name == KIND:
                edit.do(
                    set_kinds({j: self._kind(row, j, text) for j, text in zip(variables, line, strict=True)})
                )
            elif name == PLAN:
                _write_plan(edit, columns, self.parsed(row, columns, line))
            elif name == WEIGHT:
                names = (edit.problem.variable_names[variable] for variable in variables)
                weights = (None if math.isnan(w) or w == 1 else w for w in self.parsed(row, columns, line))
                edit.do(set_entries("variable_weights", dict(zip(names, weights, strict=True))))
            else:
                (field, none), numbers = _BOUNDS[name], self.parsed(row, columns, line)
                edit.do(set_values(field, columns, np.where(np.isnan(numbers), none, numbers)))

    def _kind(self, row: int, variable: int, text: str) -> VariableKind:
        for kind, words in _KIND_WORDS.items():
            if key(text) in words:
                return kind
        with at(self.cell_place(row, variable)):
            raise InputError(f'{quoted(text)} is not a kind of variable. Type "any", "whole" or "0 or 1".')


def misfits(binding: Binding) -> Flags:
    """The variables that break a bound, or have a fraction where a whole number belongs."""
    violated = binding.bounds.violated
    return violated if binding.fractional is None else violated | binding.fractional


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
