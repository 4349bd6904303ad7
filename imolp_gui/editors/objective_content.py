"""The table of objectives: C, each one's goal and, when asked for, its unit, limit and cost."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from imolp_gui.editors.content import SideColumn, TableContent, at
from imolp_gui.state.operations import Transaction, set_entries, set_values
from imolp_gui.state.traits import set_goals, set_units
from imolp_gui.support.notation import shown
from imolp_gui.widgets.cells import CENTRE, Cell
from solver.base.arrays import Floats, Indices
from solver.base.errors import InputError
from solver.formats.common.numbers import format_number, parse_number, quoted
from solver.formats.grids.row_words import GOALS, key, row_type
from solver.model.settings import Coefficient, Limit

GOAL = SideColumn(
    "goal",
    "Whether less (min) or more (max) of this objective is better.",
    6,
    choices=("minimise", "maximise"),
)
LIMIT = SideColumn(
    "limit",
    "How far this objective may change (δ): a length such as 0.95, a share of its size such as 10%, "
    'or "locked". Blank means no limit.',
    7,
)
COST = SideColumn("cost", "What one unit of change to this objective costs (γ). Blank means 1.", 6)
UNIT = SideColumn(
    "unit", "What this objective is counted in, such as $ or kg. Sentences and exports use it.", 9
)
VALUE = SideColumn("at the plan", "This objective's value at the plan.", 12, editable=False)


class ObjectiveContent(TableContent):
    kind = "objective"

    @property
    def sides(self) -> Sequence[SideColumn]:
        limits = (LIMIT, COST) if "limits" in self.extras else ()
        units = (UNIT,) if "units" in self.extras else ()
        return GOAL, *limits, *units, VALUE

    def coefficient(self, row: int, column: int) -> Coefficient:
        return self.row_names[row], self.state.problem.variable_names[column]

    def number(self, row: int, column: int) -> float:
        return self.state.problem.objectives.item(row, column)

    def variable_cell(self, row: int, column: int) -> Cell:
        cell, settings = super().variable_cell(row, column), self.state.settings
        if self.coefficient(row, column) in settings.locked_coefficients:
            return Cell(f"[{cell.text}]", "info")
        if self.coefficient(row, column) in settings.ranges:
            return Cell(f"↔ {cell.text}", "info")
        return cell

    def tip(self, row: int, column: int) -> str:
        tip, settings = super().tip(row, column), self.state.settings
        if column >= self.n:
            return tip
        if self.coefficient(row, column) in settings.locked_coefficients:
            return f"{tip}\nLocked: the answer leaves this coefficient alone."
        if ends := settings.ranges.get(self.coefficient(row, column)):
            low, high = (shown(end, self.decimal) for end in ends)
            return f"{tip}\nThe answer keeps this coefficient between {low} and {high}."
        return tip

    def side_cell(self, row: int, side: SideColumn) -> Cell:
        text = self.side_exact(row, side)
        if side is GOAL:
            return Cell(text, align=CENTRE)
        if side is VALUE:
            if not text:
                return Cell("no plan", faint=True)
            value = self.without_round_off(self._value(row), self.state.problem.objectives[row])
            return Cell(shown(value, self.decimal), faint=value == 0)
        if side is UNIT:
            return Cell(text or "none", faint=not text)
        return Cell(text, "info") if text else Cell("none" if side is LIMIT else "1", faint=True)

    def side_exact(self, row: int, side: SideColumn) -> str:
        (problem, settings), name = self.state, self.row_names[row]
        if side is GOAL:
            return "max" if problem.maximize[row] else "min"
        if side is VALUE:
            return "" if problem.point is None else format_number(self._value(row), self.decimal)
        if side is UNIT:
            return problem.unit_of(row)
        if side is COST:
            return format_number(settings.costs[name], self.decimal) if name in settings.costs else ""
        if (limit := settings.limits.get(name)) is None:
            return ""
        unit = "%" if limit.percent else ""
        return format_number(limit.value, self.decimal) + unit if limit.value else "locked"

    def write_numbers(self, edit: Transaction, top: int, columns: Indices, values: Floats) -> None:
        edit.do(set_values("objectives", (slice(top, top + len(values)), columns), np.nan_to_num(values)))

    def write_sides(self, edit: Transaction, top: int, texts: Sequence[Mapping[SideColumn, str]]) -> None:
        for row, entries in enumerate(texts, start=top):
            name = self.row_names[row]
            for side, text in entries.items():
                with at(self.place(row, side.title)):
                    if side is GOAL:
                        edit.do(set_goals([row], _maximizes(text)))
                    elif side is UNIT:
                        edit.do(set_units("objective", {row: text}))
                    elif side is LIMIT:
                        edit.do(set_entries("limits", {name: self._limit(text.strip())}))
                    elif side is COST:
                        cost = parse_number(text, self.decimal) if text.strip() else 1
                        edit.do(set_entries("costs", {name: None if cost == 1 else cost}))

    def _value(self, row: int) -> float:
        problem = self.state.problem
        # Not @, which for a long row first wakes the BLAS threads and takes milliseconds.
        return float((problem.objectives[row] * problem.require_point()).sum() + problem.offsets[row])

    def _limit(self, text: str) -> Limit | None:
        if key(text) in ("lock", "locked"):
            return Limit(0.0)
        if not text or key(text) == "none":
            return None
        return Limit(parse_number(text.removesuffix("%"), self.decimal), percent=text.endswith("%"))


def _maximizes(text: str) -> bool:
    if row_type(text) not in GOALS:
        raise InputError(f"{quoted(text)} is not a goal. Type min or max.")
    return row_type(text) == "max"
