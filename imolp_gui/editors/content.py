"""What the tables of a model have in common: a column for each variable, then some of their own."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from imolp_gui.state.operations import State, Transaction
from imolp_gui.state.structure import Kind, names
from imolp_gui.support.notation import shown
from imolp_gui.widgets.cells import Cell
from solver.base.arrays import Floats, Indices
from solver.base.errors import InputError
from solver.formats.common.numbers import format_number, parse_number
from solver.model.binding import Binding

Block = Sequence[Sequence[str]]
# The rows and columns that wait until they are asked for or in use.
Extra = Literal["limits", "units", "whole"]
# What a row or column stands for, wherever it shows: its kind, or None for a table's own, and its name.
Key = tuple[Kind | None, str]
# The share of the largest term below which a sum is only round-off.
ROUND_OFF = 1e-14


class SideColumn(NamedTuple):
    """A column that is not a variable's. Its width is counted in digits.

    In the table by variable, `source` is the table and the row that it shows.
    """

    title: str
    tip: str
    width: float = 9
    editable: bool = True
    choices: tuple[str, ...] = ()
    source: tuple[int, int] = (0, 0)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Name the place of any bad input."""
    try:
        yield
    except InputError as error:
        describe = error.describe
        raise InputError(lambda numbers: f"{place}: {describe(numbers)}") from None


@dataclass(frozen=True, eq=False)
class TableContent:
    """One table's view of one state. A blank number is NaN. `binding` is None while it is not known.

    A `summary` leaves out the variables' columns.
    """

    state: State
    decimal: str = "."
    binding: Binding | None = None
    extras: frozenset[Extra] = frozenset()
    summary: bool = False

    kind: ClassVar[Kind | None]

    @property
    def row_names(self) -> Sequence[str]:
        assert self.kind is not None
        return names(self.state.problem, self.kind)

    @property
    def sides(self) -> Sequence[SideColumn]:
        raise NotImplementedError

    def number(self, row: int, column: int) -> float:
        raise NotImplementedError

    def side_cell(self, row: int, side: SideColumn) -> Cell:
        raise NotImplementedError

    def side_exact(self, row: int, side: SideColumn) -> str:
        return self.side_cell(row, side).text

    def write_numbers(self, edit: Transaction, top: int, columns: Indices, values: Floats) -> None:
        raise NotImplementedError

    def write_cells(self, edit: Transaction, top: int, columns: Indices, lines: Block) -> None:
        """Enter texts in those variables' columns, for each row from `top` down."""
        values = [self.parsed(row, columns, line) for row, line in enumerate(lines, top)]
        self.write_numbers(edit, top, columns, np.array(values))

    def write_sides(self, edit: Transaction, top: int, texts: Sequence[Mapping[SideColumn, str]]) -> None:
        """Enter texts by column, for each row from `top` down."""

    def clear(self, edit: Transaction, rows: range, columns: range) -> None:
        """Goals and types stay, since they cannot be blank."""
        if columns.start < self.n:
            self.clear_cells(edit, rows, np.arange(columns.start, min(columns.stop, self.n)))
        for column, side in enumerate(self.sides, start=self.n):
            if column in columns and side.editable and not side.choices:
                self.clear_side(edit, rows, side)

    def clear_cells(self, edit: Transaction, rows: range, columns: Indices) -> None:
        self.write_numbers(edit, rows.start, columns, np.full((len(rows), len(columns)), math.nan))

    def clear_side(self, edit: Transaction, rows: range, side: SideColumn) -> None:
        self.write_sides(edit, rows.start, [{side: ""}] * len(rows))

    def parse(self, row: int, text: str) -> float:
        return parse_number(text, self.decimal) if text.strip() else math.nan

    def parsed(self, row: int, columns: Indices, line: Sequence[str]) -> Floats:
        numbers = np.empty(len(line))
        for i, text in enumerate(line):
            try:
                numbers[i] = self.parse(row, text)
            except InputError as error:
                raise InputError(f"{self.cell_place(row, columns[i])}: {error}") from None
        return numbers

    def row_tip(self, row: int) -> str:
        return f"{self.row_names[row]}\nDouble-click to rename."

    def variable_tip(self, variable: int) -> str:
        problem = self.state.problem
        lines = [problem.variable_names[variable]]
        if problem.variable_units and problem.variable_units[variable]:
            lines.append(f"It is counted in {problem.variable_units[variable]}.")
        if problem.variable_cells and problem.variable_cells[variable]:
            lines.append(f"In the workbook it is the cell {problem.variable_cells[variable]}.")
        return "\n".join([*lines, "Double-click to rename."])

    def variable_cell(self, row: int, column: int) -> Cell:
        value = self.number(row, column)
        return Cell(shown(value, self.decimal), faint=value == 0)

    def variable_exact(self, row: int, column: int) -> str:
        value = self.number(row, column)
        return "" if math.isnan(value) else format_number(value, self.decimal)

    def tip(self, row: int, column: int) -> str:
        side = self.side_at(column)
        return f"{self.exact(row, column)}\n{side.tip if side else ''}".strip()

    def choices(self, row: int, column: int) -> tuple[str, ...]:
        side = self.side_at(column)
        return () if side is None else side.choices

    def positions(self, rows: Sequence[int]) -> list[int]:
        """Where those rows stand in the model."""
        return list(rows)

    def variables_in(self, rows: Sequence[int], columns: Sequence[int]) -> list[int]:
        return [column for column in columns if column < self.n]

    def objectives_in(self, rows: Sequence[int], columns: Sequence[int]) -> list[int]:
        return list(rows) if self.kind == "objective" else []

    def without_round_off(self, value: float, coefficients: Floats) -> float:
        """A row's value at the plan, for display: what is left of terms that cancel shows as 0."""
        return (
            value if abs(value) > ROUND_OFF * self._plan_size * np.abs(coefficients).max(initial=0.0) else 0.0
        )

    @cached_property
    def _plan_size(self) -> float:
        return float(np.abs(self.state.problem.reference_point).max())

    @cached_property
    def n(self) -> int:
        return 0 if self.summary else self.state.problem.n

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_names), self.n + len(self.sides)

    def side_at(self, column: int) -> SideColumn | None:
        return self.sides[column - self.n] if column >= self.n else None

    def is_editable(self, column: int) -> bool:
        return column < self.n or self.sides[column - self.n].editable

    def cell(self, row: int, column: int) -> Cell:
        side = self.side_at(column)
        return self.variable_cell(row, column) if side is None else self.side_cell(row, side)

    def exact(self, row: int, column: int) -> str:
        side = self.side_at(column)
        return self.variable_exact(row, column) if side is None else self.side_exact(row, side)

    def title(self, column: int) -> str:
        side = self.side_at(column)
        return self.state.problem.variable_names[column] if side is None else side.title

    def row_key(self, row: int) -> Key:
        return self.kind, self.row_names[row]

    def column_key(self, column: int) -> Key:
        return "variable" if column < self.n else None, self.title(column)

    def counterpart(self, old: TableContent, row: int, column: int) -> tuple[int, int] | None:
        """Where a cell of an earlier content now stands, unless it is hidden or gone."""
        new_row = _find(self._renamed(old, old.row_key(row)), self.row_key, self.shape[0], row)
        new_column = self.column_now(old, column)
        return None if new_row is None or new_column is None else (new_row, new_column)

    def column_now(self, old: TableContent, column: int) -> int | None:
        key = self._renamed(old, old.column_key(column))
        return _find(key, self.column_key, self.n + len(self.sides), column)

    def _renamed(self, old: TableContent, key: Key) -> Key:
        kind, name = key
        if kind is None:
            return key
        before, after = names(old.state.problem, kind), names(self.state.problem, kind)
        return key if name in after or len(before) != len(after) else (kind, after[before.index(name)])

    def place(self, row: int, title: str) -> str:
        return f'Row "{self.row_names[row]}", column "{title}"'

    def cell_place(self, row: int, variable: int) -> str:
        return self.place(row, self.state.problem.variable_names[variable])


def _find(key: Key, key_at: Callable[[int], Key], count: int, likely: int) -> int | None:
    places = chain([likely] if likely < count else [], range(count))
    return next((place for place in places if key_at(place) == key), None)
