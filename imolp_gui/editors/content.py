"""What the three tables of a model have in common: a column for each variable, then some of their own."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from imolp_gui.state.operations import State, Transaction
from imolp_gui.state.structure import Kind
from imolp_gui.support.notation import shown
from imolp_gui.widgets.cells import Cell
from solver.base.arrays import Floats, Indices
from solver.base.errors import InputError
from solver.formats.common.numbers import format_number, parse_number
from solver.model.binding import Binding


class Side(NamedTuple):
    """A column to the right of the variables. Its width is counted in digits."""

    title: str
    tip: str
    width: float
    editable: bool = True
    choices: tuple[str, ...] = ()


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
    """One table's view of one state. A blank number is NaN. `binding` is None while it is not known."""

    state: State
    decimal: str = "."
    binding: Binding | None = None
    with_limits: bool = False

    kind: ClassVar[Kind | None]

    @property
    def row_names(self) -> Sequence[str]:
        raise NotImplementedError

    @property
    def sides(self) -> Sequence[Side]:
        raise NotImplementedError

    def number(self, row: int, column: int) -> float:
        raise NotImplementedError

    def side_cell(self, row: int, title: str) -> Cell:
        raise NotImplementedError

    def side_exact(self, row: int, title: str) -> str:
        return self.side_cell(row, title).text

    def write_numbers(self, edit: Transaction, top: int, columns: Indices, values: Floats) -> None:
        raise NotImplementedError

    def write_sides(self, edit: Transaction, top: int, texts: Sequence[Mapping[str, str]]) -> None:
        """Enter texts by column title, for each row from `top` down."""

    def clear_numbers(self, edit: Transaction, rows: range, columns: Indices) -> None:
        self.write_numbers(edit, rows.start, columns, np.full((len(rows), len(columns)), math.nan))

    def clear_side(self, edit: Transaction, rows: range, side: Side) -> None:
        self.write_sides(edit, rows.start, [{side.title: ""}] * len(rows))

    def parse(self, row: int, text: str) -> float:
        return parse_number(text, self.decimal) if text.strip() else math.nan

    def row_tip(self, row: int) -> str:
        return f"{self.row_names[row]}\nDouble-click to rename."

    def number_cell(self, row: int, column: int) -> Cell:
        value = self.number(row, column)
        return Cell(shown(value, self.decimal), faint=value == 0)

    def number_tip(self, row: int, column: int) -> str:
        return self.exact(row, column)

    @cached_property
    def n(self) -> int:
        return self.state.problem.n

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_names), self.n + len(self.sides)

    def side_at(self, column: int) -> Side | None:
        return self.sides[column - self.n] if column >= self.n else None

    def cell(self, row: int, column: int) -> Cell:
        if column < self.n:
            return self.number_cell(row, column)
        return self.side_cell(row, self.sides[column - self.n].title)

    def exact(self, row: int, column: int) -> str:
        if (side := self.side_at(column)) is not None:
            return self.side_exact(row, side.title)
        value = self.number(row, column)
        return "" if math.isnan(value) else format_number(value, self.decimal)

    def title(self, column: int) -> str:
        side = self.side_at(column)
        return self.state.problem.variable_names[column] if side is None else side.title

    def place(self, row: int, title: str) -> str:
        return f'Row "{self.row_names[row]}", column "{title}"'
