"""A data table with a row for each item, such as a list of foods, and a role for each column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.base.phrases import listed, named, quoted
from solver.formats.common import size_limits
from solver.formats.common.building import distinct, unique_names
from solver.formats.common.choices import Choices
from solver.formats.grids.cells import read_coefficients, read_number, read_values, settle_decimal
from solver.formats.grids.sheet import Cell, Sheet, at, cell_name, column_name, is_blank, text_of
from solver.formats.solver_sheets.book import sheet_prefix
from solver.model.problem import Notice, Problem

# Each role with its name for the user.
COLUMN_ROLES = {
    "plan": "Plan",
    "min": "Minimise",
    "max": "Maximise",
    "constraint": "Constraint",
    "lower": "Least amount",
    "upper": "Most amount",
    "skip": "Leave out",
}
ROW_ROLES = {
    "item": "An item",
    "least": "Minimums",
    "most": "Maximums",
    "exact": "Exact amounts",
    "skip": "Leave out",
    "unknown": "Choose…",
}
LIMITS = ("least", "most", "exact")


@dataclass(frozen=True)
class ItemTable:
    """`rows` has the role of each row under the header, and `columns` of each column of numbers.

    The columns `names` together name an item. `order` lists objective columns that come first, in order.
    """

    sheet: Sheet
    header: int
    names: tuple[int, ...]
    columns: Mapping[int, str]
    rows: Mapping[int, str]
    non_negative: bool = True
    order: tuple[int, ...] = ()
    notices: tuple[Notice, ...] = ()

    def heading(self, c: int) -> str:
        return text_of(at(self.sheet.row(self.header), c)) or f"Column {column_name(c)}"

    def row_name(self, r: int) -> str:
        row = self.sheet.row(r)
        name = " / ".join(filter(None, (text_of(at(row, c)) for c in self.names)))
        return f"{self.heading(self.names[0])} {name}" if name.isdecimal() else name

    def columns_with(self, *roles: str) -> list[int]:
        return [c for c, role in self.columns.items() if role in roles]

    def rows_with(self, *roles: str) -> list[int]:
        return [r for r, role in self.rows.items() if role in roles]

    def with_column(self, c: int, role: str) -> "ItemTable":
        """Only one column can be the plan, or either bound."""
        taken = self.columns_with(role) if role in ("plan", "lower", "upper") else []
        return replace(self, columns={**self.columns, **dict.fromkeys(taken, "skip"), c: role})

    def problem(self, choices: Choices) -> Problem:
        return _ItemReader(self, choices).problem()


class _ItemReader:
    def __init__(self, table: ItemTable, choices: Choices) -> None:
        self.table, self.sheet, self.notices = table, table.sheet, list(table.notices)
        self.items = table.rows_with("item")
        self.cells = {r: table.sheet.row(r) for r in table.rows_with("item", *LIMITS)}
        used = [c for c, role in table.columns.items() if role != "skip"]
        numbers = ([at(row, c) for c in used] for row in self.cells.values())
        self.decimal = settle_decimal(numbers, table.sheet.separator, choices, self.notices)

    def problem(self) -> Problem:
        table, n = self.table, len(self.items)
        goals = list(dict.fromkeys((*table.order, *table.columns_with("min", "max"))))
        self._check(goals)
        limits = {c: self._limits(c) for c in table.columns_with("plan", "min", "max", "constraint")}
        limited = [c for c, sides in limits.items() if np.isfinite(sides).any()]
        size_limits.check_shape(len(goals), len(limited), n)
        if idle := [table.heading(c) for c in table.columns_with("constraint") if c not in limited]:
            self.notices.append(Notice("no_limit", f"No minimum or maximum is given for {named(idle)}."))
        if skipped := [table.heading(c) for c in table.columns_with("skip")]:
            self.notices.append(Notice("other_columns", f"Columns left out: {named(skipped)}."))
        if skipped := [table.row_name(r) or f"row {r + 1}" for r in table.rows_with("skip")]:
            self.notices.append(Notice("other_rows", f"Rows left out: {named(skipped)}."))
        self._note_gaps({*goals, *limited})
        plan = next(iter(table.columns_with("plan")), None)
        lower = self._bounds("lower", -np.inf)
        rows = [np.ones(n) if c == plan else self._numbers(c) for c in limited]
        return Problem(
            objectives=np.array([self._numbers(c) for c in goals]),
            maximize=np.array([table.columns[c] == "max" for c in goals]),
            offsets=np.zeros(len(goals)),
            constraints=csr_array(np.reshape(rows, (len(rows), n))),
            row_lower=np.array([limits[c][0] for c in limited]),
            row_upper=np.array([limits[c][1] for c in limited]),
            lower=np.where(np.isinf(lower), 0.0, lower) if table.non_negative else lower,
            upper=self._bounds("upper", np.inf),
            point=None if plan is None else self._numbers(plan),
            objective_names=tuple(distinct(list(map(table.heading, goals)))),
            constraint_names=tuple(map(table.heading, limited)),
            variable_names=unique_names(
                list(map(table.row_name, self.items)), "x", "variables", self.notices
            ),
            variable_cells=self._addresses(plan),
            notices=tuple(self.notices),
        )

    def _check(self, goals: list[int]) -> None:
        for r in self.table.rows_with("unknown"):
            name = f", {quoted(name)}," if (name := self.table.row_name(r)) else ""
            raise InputError(
                f"{self.sheet.place(r)}{name} may be an item or a row of "
                'limits. Give it a plan, or call it "Minimum" or "Maximum", or choose its role in the window.'
            )
        if not goals:
            raise InputError("No column is an objective. Choose one to minimise or maximise.")
        if not self.items:
            raise InputError("No row is an item. A model needs at least one.")

    def _note_gaps(self, columns: set[int]) -> None:
        gaps = [
            cell_name(r, c) for r in self.items for c in sorted(columns) if is_blank(at(self.cells[r], c))
        ]
        if gaps:
            self.notices.append(Notice("empty_cells", f"Empty cells count as 0: {listed(gaps)}."))

    def _addresses(self, plan: int | None) -> tuple[str, ...]:
        if plan is None or self.sheet.separator is not None:
            return ()
        return tuple(sheet_prefix(self.sheet.name) + cell_name(r, plan) for r in self.items)

    def _column(self, c: int) -> Sequence[Cell]:
        return [at(self.cells[r], c) for r in self.items]

    def _numbers(self, c: int) -> Floats:
        return read_coefficients(self._column(c), self.decimal, lambda i: self.sheet.place(self.items[i], c))

    def _bounds(self, role: str, none: float) -> Floats:
        if not (columns := self.table.columns_with(role)):
            return np.full(len(self.items), none)
        c = columns[0]
        return read_values(self._column(c), self.decimal, lambda i: self.sheet.place(self.items[i], c), none)

    def _limits(self, c: int) -> tuple[float, float]:
        """The tightest that the rows of limits give. A dash is no limit."""
        least, most = -np.inf, np.inf
        for r in self.table.rows_with(*LIMITS):
            cell, role = at(self.cells[r], c), self.table.rows[r]
            if not is_blank(cell) and text_of(cell) not in ("-", "–", "—"):
                none = {"least": -np.inf, "most": np.inf}.get(role)
                limit = read_number(cell, self.decimal, self.sheet.place(r, c), none)
                least = least if role == "most" else max(least, limit)
                most = most if role == "least" else min(most, limit)
        return least, most
