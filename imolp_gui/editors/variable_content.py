"""The table by variable: the three other tables, turned on their side."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby

import numpy as np

from imolp_gui.editors.constraint_content import ConstraintContent
from imolp_gui.editors.content import Key, SideColumn, TableContent
from imolp_gui.editors.objective_content import ObjectiveContent
from imolp_gui.editors.plan_content import KIND, KIND_CHOICES, PLAN, ROW_TIPS, UNIT, WEIGHT, PlanContent
from imolp_gui.state.operations import Transaction
from imolp_gui.widgets.cells import Cell
from solver.base.errors import InputError

PLANS, OBJECTIVES, CONSTRAINTS = range(3)


@dataclass(frozen=True, eq=False)
class VariableContent(TableContent):
    """`order` has the variable of each row."""

    summary: bool = True
    order: Sequence[int] = ()

    kind = "variable"

    @cached_property
    def parts(self) -> list[TableContent]:
        kinds = (PlanContent, ObjectiveContent, ConstraintContent)
        return [kind(self.state, self.decimal, self.binding, self.extras) for kind in kinds]

    @cached_property
    def row_names(self) -> Sequence[str]:
        return list(map(self.state.problem.variable_names.__getitem__, self.order))

    @cached_property
    def sides(self) -> Sequence[SideColumn]:
        problem = self.state.problem
        goals = tuple(zip(problem.objective_names, problem.maximize.tolist(), strict=True))
        return _sides(tuple(self.parts[PLANS].row_names), goals, problem.constraint_names)

    def source(self, side: SideColumn) -> tuple[TableContent, int]:
        return self.parts[side.source[0]], side.source[1]

    def sort_keys(self, side: SideColumn) -> list[float] | list[str]:
        """For every variable of the model. A plan goes by size, so that its zeros come last."""
        (part, row), problem = self.source(side), self.state.problem
        if side.source[0] == CONSTRAINTS:
            values = problem.constraints[[row]].toarray()[0]
        elif side.source[0] == OBJECTIVES:
            values = problem.objectives[row]
        elif side.title in (UNIT, KIND):
            return [part.exact(row, variable) for variable in range(problem.n)]
        elif side.title == WEIGHT:
            values = np.array(
                [self.state.settings.variable_weights.get(name, 1.0) for name in problem.variable_names]
            )
        else:
            values = (
                np.zeros(problem.n) if problem.point is None else abs(problem.point),
                problem.lower,
                problem.upper,
            )[row]
        # Values that differ only by round-off keep the model's order.
        mantissas, exponents = np.frexp(values)
        return np.ldexp(mantissas.round(9), exponents).tolist()

    def side_cell(self, row: int, side: SideColumn) -> Cell:
        part, source_row = self.source(side)
        return part.cell(source_row, self.order[row])

    def side_exact(self, row: int, side: SideColumn) -> str:
        part, source_row = self.source(side)
        return part.exact(source_row, self.order[row])

    def tip(self, row: int, column: int) -> str:
        part, source_row = self.source(self.sides[column])
        return part.tip(source_row, self.order[row])

    def row_tip(self, row: int) -> str:
        return self.variable_tip(self.order[row])

    def column_key(self, column: int) -> Key:
        part, source_row = self.source(self.sides[column])
        return part.row_key(source_row)

    def positions(self, rows: Sequence[int]) -> list[int]:
        return [self.order[row] for row in rows]

    def variables_in(self, rows: Sequence[int], columns: Sequence[int]) -> list[int]:
        return self.positions(rows)

    def objectives_in(self, rows: Sequence[int], columns: Sequence[int]) -> list[int]:
        return [row for part, row in (self.sides[column].source for column in columns) if part == OBJECTIVES]

    def write_sides(self, edit: Transaction, top: int, texts: Sequence[Mapping[SideColumn, str]]) -> None:
        variables = np.array(self.order[top : top + len(texts)])
        for run in _runs(list(texts[0])):
            part, first = self.source(run[0])
            try:
                part.write_cells(edit, first, variables, [[entry[side] for entry in texts] for side in run])
            except InputError as error:
                raise self._turned(error, part, run, top, variables.tolist()) from None

    def clear(self, edit: Transaction, rows: range, columns: range) -> None:
        for run in _runs([self.sides[column] for column in columns]):
            part, first = self.source(run[0])
            part.clear_cells(edit, range(first, first + len(run)), np.array(self.positions(rows)))

    def _turned(
        self, error: InputError, part: TableContent, run: list[SideColumn], top: int, variables: list[int]
    ) -> InputError:
        """The same complaint, with its row and column as they stand in this table."""
        for side in run:
            for row, variable in enumerate(variables, top):
                if str(error).startswith(place := part.cell_place(side.source[1], variable)):
                    return InputError(self.place(row, side.title) + str(error).removeprefix(place))
        return error


def _runs(sides: list[SideColumn]) -> Iterator[list[SideColumn]]:
    """The columns that show consecutive rows of one table, since such rows are written in one pass."""
    for _, run in groupby(
        enumerate(sides), lambda entry: (entry[1].source[0], entry[1].source[1] - entry[0])
    ):
        yield [side for _, side in run]


@lru_cache(maxsize=1)
def _sides(
    plan_rows: tuple[str, ...], goals: tuple[tuple[str, bool], ...], rows: tuple[str, ...]
) -> list[SideColumn]:
    own = [
        SideColumn(name, ROW_TIPS[name], choices=KIND_CHOICES if name == KIND else (), source=(PLANS, i))
        for i, name in enumerate(plan_rows)
    ]
    adds = 'What one unit of each variable adds to the {} "{}".'.format
    return [
        *(side for side in own if side.title in (PLAN, UNIT)),
        *(
            SideColumn(
                f"{name} ({'max' if maximize else 'min'})", adds("objective", name), source=(OBJECTIVES, i)
            )
            for i, (name, maximize) in enumerate(goals)
        ),
        *(side for side in own if side.title not in (PLAN, UNIT)),
        *(SideColumn(name, adds("constraint", name), source=(CONSTRAINTS, i)) for i, name in enumerate(rows)),
    ]
