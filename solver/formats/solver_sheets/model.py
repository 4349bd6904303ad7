"""A sheet's model, ready but for the choice of its objectives."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.base.errors import InputError
from solver.base.phrases import POINT, Numbers, listed, quoted
from solver.formats.common import size_limits
from solver.formats.common.building import distinct
from solver.formats.common.progress import UNWATCHED, ReadingProgress
from solver.formats.solver_sheets.book import Area, Book, Cell
from solver.formats.solver_sheets.constraints import Constraints
from solver.formats.solver_sheets.formulas.effort import Effort, TooMuchWork
from solver.formats.solver_sheets.formulas.values import Affine
from solver.formats.solver_sheets.goal_words import goal_of
from solver.formats.solver_sheets.reading import SheetReading
from solver.formats.solver_sheets.statement import Goal, Statement, typed_cells
from solver.model.problem import Notice, Problem

_MOST_SEARCHED = 2_000
_MOST_GUESSED = 4


class SheetModel:
    """`goal` is Solver's own objective, if it has one that the variables affect."""

    def __init__(
        self,
        book: Book,
        statement: Statement,
        progress: ReadingProgress = UNWATCHED,
        numbers: Numbers = POINT,
    ) -> None:
        self.book, self.statement, self.goal = book, statement, statement.goal
        self.reading = SheetReading(book, statement.sheet, statement.variables, Effort(progress), numbers)
        self.notices = [*statement.notices, *([_proposed(statement)] if statement.is_proposed else [])]
        self.plan = np.array(self.reading.plan())
        self.variable_names = self.reading.labels.of_variables(statement.variables, statement.sheet)
        self.constraints = Constraints(self.reading, statement)
        self.notices += self.constraints.notices
        if self.goal and not isinstance(self.reading.value(self.goal.cell), Affine):
            text = (
                f"No variable affects Solver's objective, {book.address(self.goal.cell)}, so it was left out."
            )
            self.notices.append(Notice("idle_objective", text))
            self.goal = None
        if computed := [cell for cell in self.reading.numbers if book.formula(cell)]:
            cells = listed((book.address(cell, statement.sheet) for cell in computed), total=len(computed))
            text = f"Some variable cells hold formulas: {cells}. As in Solver, only their values count."
            self.notices.append(Notice("variable_formulas", text))
        if not self.plan.any():
            text = "The variable cells hold only zeros, so the workbook may have no plan in it yet."
            self.notices.append(Notice("zero_plan", text))

    @cached_property
    def candidates(self) -> list[Cell]:
        """The cells that could be objectives: Solver's own, then those that most variables affect."""
        own = [self.goal.cell] if self.goal else []
        try:
            forms = self.reading.linear_cells()
        except TooMuchWork:
            self.reading.calculation.effort.start_again()
            text = "The workbook has too many formulas to search, so only the model's own cells are listed."
            self.notices.append(Notice("unsearched", text))
            return own + [
                cell for cell in dict.fromkeys(self.constraints.row_cells) if cell and cell not in own
            ]
        reach, home = self.reading.calculation.bundles.reach, self.statement.sheet
        others = sorted(forms, key=lambda cell: (cell[0] != home, -reach(forms[cell]), cell))
        return own + [cell for cell in others if cell not in own]

    def guessed_goals(self) -> list[Goal]:
        """Solver's objective or, in a proposal, the unconstrained cells whose labels tell a goal."""
        if not self.statement.is_proposed:
            return [self.goal] if self.goal else []
        constrained = set(self.constraints.row_cells)
        free = [cell for cell in self.candidates[:_MOST_SEARCHED] if cell not in constrained][:_MOST_GUESSED]
        goals = {cell: goal_of(self.label(cell)) for cell in free}
        return [Goal(cell, goal == "max") for cell, goal in goals.items() if goal]

    def label(self, cell: Cell) -> str:
        """Empty if the cell has none."""
        return self.variable_names.get(cell) or self._row_names.get(cell) or self.reading.labels.of_cell(cell)

    @cached_property
    def _row_names(self) -> dict[Cell | None, str]:
        return dict(zip(self.constraints.row_cells, self.constraints.names, strict=True))

    def cell_called(self, text: str) -> Cell:
        """By its address, its defined name or its label. "CO2" may be an address or a label."""
        areas = typed_cells(self.book, text, self.statement.sheet)
        cell = areas[0].corner if len(areas) == 1 and areas[0].size == 1 else None
        if cell and (self.book.formula(cell) or cell in self.reading.numbers):
            return cell
        wanted = text.strip().casefold()
        found = [row for row, name in self._row_names.items() if row and name.casefold() == wanted] or [
            other for other in self.candidates[:_MOST_SEARCHED] if self.label(other).casefold() == wanted
        ]
        if len(found) > 1:
            raise InputError(f"{quoted(text)} labels {listed(map(self.book.address, found))}. Give one cell.")
        if only := found[0] if found else cell:
            return only
        raise InputError(f"{quoted(text)} is not one cell or the label of one. {self.suggestion()}")

    def suggestion(self) -> str:
        if not self.candidates:
            return "No formula is linear in the variable cells. Check that they are the right cells."
        cells = listed(map(self._described, self.candidates[:5]), total=len(self.candidates))
        return f"These cells are linear in the variables: {cells}."

    def _described(self, cell: Cell) -> str:
        address, label = self.book.address(cell, self.statement.sheet), self.label(cell)
        return f"{address} ({quoted(label)})" if label else address

    def problem(self, goals: Sequence[Goal]) -> Problem:
        """With no goal the objective is 0, which is how Solver looks for any feasible plan."""
        rows, forms = self.constraints, [self._objective(goal.cell) for goal in goals]
        notices = self.notices if goals else [*self.notices, self._no_objective()]
        size_limits.check_shape(len(goals), len(rows.names), len(self.plan))
        objectives, offsets = self.reading.calculation.bundles.matrix(forms or [0.0])
        names = self.reading.labels.of_cells([Area.of(goal.cell) for goal in goals], self.statement.sheet)
        labels = {cell: self.label(cell) for cell in names}
        counts = Counter(labels.values())
        names |= {cell: label for cell, label in labels.items() if label and counts[label] == 1}
        cells = list(self.reading.numbers) if self.book.has_addresses else []
        return Problem(
            objectives=objectives.toarray(),
            maximize=np.array([goal.maximize for goal in goals] or [False]),
            offsets=offsets,
            constraints=rows.matrix,
            row_lower=rows.row_lower,
            row_upper=rows.row_upper,
            lower=rows.lower,
            upper=rows.upper,
            point=self.plan,
            integer=rows.integer if rows.integer.any() else None,
            objective_names=tuple(distinct([names[goal.cell] for goal in goals] or ["No objective"])),
            constraint_names=rows.names,
            variable_names=tuple(distinct(list(self.variable_names.values()))),
            variable_cells=tuple(map(self.book.address, cells)),
            notices=tuple(notices),
        )

    def _no_objective(self) -> Notice:
        return Notice(
            "no_objective",
            "The sheet's model has no objective, so only the plan's feasibility is tested. "
            f"Add one with --maximize CELL or --minimize CELL. {self.suggestion()}",
        )

    def _objective(self, cell: Cell) -> Affine:
        value = self.reading.value(cell)
        if not isinstance(value, Affine):
            reason = f"does not depend on the variables, so it cannot be an objective. {self.suggestion()}"
            raise self.reading.refusal(cell, reason)
        return value


def _proposed(statement: Statement) -> Notice:
    rules = listed(map(str, statement.rules))
    found = f"The constraints come from the sheet's signs: {rules}." if rules else "No constraint was found."
    bounds = "No variable may be negative." if statement.non_negative else "Variables may be negative."
    return Notice("proposed", f"{found} {bounds}")
