"""C beside Ĉ, with the changed cells marked."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QCheckBox

from imolp_gui.results.tab import NOT_SOLVED, ResultTab
from imolp_gui.state.proposal import Proposal, proposal
from imolp_gui.support.notation import Notation, shown
from imolp_gui.widgets.cells import Cell, CellModel
from imolp_gui.widgets.grid import Grid
from imolp_gui.widgets.layouts import row
from imolp_gui.widgets.text import described, plain_label
from imolp_gui.workspace import Workspace
from solver.base.arrays import Floats
from solver.base.phrases import counted, largest_first, named
from solver.formats.common.numbers import format_number
from solver.model.result import Result

# So many variables fit side by side.
_FEW = 4


class _MatrixLine(NamedTuple):
    """One number for each variable."""

    objective: str
    role: str
    values: Floats
    moves: Floats | None = None  # marks the cells that change
    signed: bool = False


class _MatrixCells(CellModel):
    """If `turned`, the variables run downwards, as a long list reads best."""

    def __init__(self, notation: Notation) -> None:
        super().__init__()
        self._notation = notation
        self._lines: list[_MatrixLine] = []
        self._variables: list[int] = []
        self._turned = False
        self.titles: tuple[list[str], list[str]] = ([], [])

    def fill(
        self, lines: list[_MatrixLine], variables: list[int], names: tuple[str, ...], turned: bool
    ) -> None:
        self.beginResetModel()
        self._lines, self._variables, self._turned = lines, variables, turned
        brief = turned and len({line.objective for line in lines}) == 1
        titles = [
            line.role if brief else ": ".join(filter(None, (line.objective, line.role))) for line in lines
        ]
        variable_names = [names[j] for j in variables]
        self.titles = (variable_names, titles) if turned else (titles, variable_names)
        self.shape = (len(self.titles[0]), len(self.titles[1]))
        self.endResetModel()

    def value(self, row: int, column: int) -> float | str:
        """A coefficient that was 0 has no percentage."""
        line, variable = self._at(row, column)
        return "was 0" if math.isnan(value := line.values.item(variable)) else value

    def exact(self, row: int, column: int) -> str:
        value = self.value(row, column)
        return value if isinstance(value, str) else format_number(value, self._notation.decimal)

    def cell(self, row: int, column: int) -> Cell:
        (line, variable), value = self._at(row, column), self.value(row, column)
        if isinstance(value, str):
            return Cell(value, faint=True)
        text = shown(value, self._notation.decimal, 5 if line.signed else 6)
        if line.moves is None or not (move := line.moves[variable]):
            return Cell(text, faint=value == 0)
        if line.signed:
            return Cell(f"+{text}" if move > 0 else text)
        return Cell(f"{'▲' if move > 0 else '▼'} {text}", "warning", bold=True)

    def row_header(self, row: int) -> tuple[str, str]:
        return self.titles[0][row], ""

    def column_header(self, column: int) -> tuple[str, str]:
        return self.titles[1][column], ""

    def _at(self, row: int, column: int) -> tuple[_MatrixLine, int]:
        line, variable = (column, row) if self._turned else (row, column)
        return self._lines[line], self._variables[variable]


class MatrixGrid(Grid):
    cells: _MatrixCells

    def __init__(self, notation: Notation, name: str) -> None:
        super().__init__(_MatrixCells(notation), name, "▲ and ▼ mark the coefficients that rise and fall.")
        self.cells.setParent(self)

    def show_nothing(self) -> None:
        self.cells.fill([], [], (), False)

    def show_change(self, result: Result, change: Proposal, *, changed_only: bool) -> None:
        """The largest changes come first if only the changed ones are shown."""
        lines, variables = _lines(result, change, changed_only), list(range(result.problem.n))
        if changed_only:
            moves = [line.moves for line in lines if line.moves is not None]
            variables = largest_first(np.abs(moves).max(axis=0)).tolist() if moves else []
        self.cells.fill(
            lines, variables, result.problem.variable_names, changed_only and len(variables) > _FEW
        )
        down, across = self.cells.titles
        self.verticalHeader().setFixedWidth(self.width_for(down, 8, 36))
        self.horizontalHeader().setDefaultSectionSize(self.width_for(across, 15, 24))
        self.wrap_titles(across)


def _lines(result: Result, change: Proposal, changed_only: bool) -> list[_MatrixLine]:
    lines, problem = [], result.problem
    if result.status == "impossible" and result.whole is None and not change.rows and len(result.directions):
        direction = result.directions[0]
        lines.append(_MatrixLine("", "Direction that proves it", direction, direction, signed=True))
    for i, (name, before) in enumerate(zip(problem.objective_names, problem.objectives, strict=True)):
        if (after := change.rows.get(i)) is not None:
            moves, limit = after - before, " (at its limit)" if i in change.limits_reached else ""
            lines.append(_MatrixLine(name, "now", before))
            lines.append(_MatrixLine(name, f"changed{limit}", after, moves))
            lines.append(_MatrixLine(name, "difference", moves, moves, signed=True))
            shares = np.divide(
                100 * moves, np.abs(before), out=np.where(moves, np.nan, 0.0), where=before != 0
            )
            lines.append(_MatrixLine(name, "difference in %", shares, moves, signed=True))
        elif not changed_only:
            lines.append(_MatrixLine(name, "", before))
    return lines


def change_caption(result: Result, change: Proposal) -> str:
    if change.rows:
        count = sum(np.count_nonzero(row != result.problem.objectives[i]) for i, row in change.rows.items())
        names = named(result.problem.objective_names[i] for i in change.rows)
        ruled_out = "" if change.allowed else " The limits rule this change out."
        return f"The change to {names} moves {counted(int(count), 'coefficient')}.{ruled_out}"
    if result.status == "impossible" and result.whole is not None:
        return "No allowed change works: some whole plan beats yours under each of them."
    if result.status == "impossible":
        return (
            "No allowed change works: the plan can move in this direction and still improve every objective."
        )
    return "Nothing needs to change." if change.support is not None else "No allowed change was found."


class MatrixTab(ResultTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._caption = plain_label(NOT_SOLVED)
        self.changed_only = described(
            QCheckBox("Changed only"), "Changed only", "Show only the coefficients that change, largest first"
        )
        self.grid = MatrixGrid(workspace.notation, "Modified matrix")
        self.column.addLayout(row((self._caption, 1), self.changed_only))
        self.column.addWidget(self.grid)
        self.changed_only.toggled.connect(self.refresh)
        workspace.document.opened.connect(self._filter_if_wide)

    def refresh(self) -> None:
        result = self.solving.result
        if result is None:
            self._caption.setText(self.placeholder)
            self.grid.show_nothing()
            return
        change = proposal(result, self.solving.chosen_change)
        self._caption.setText(change_caption(result, change))
        self.grid.show_change(result, change, changed_only=self.changed_only.isChecked())

    def _filter_if_wide(self) -> None:
        self.changed_only.setChecked(self.workspace.document.problem.n > _FEW)
