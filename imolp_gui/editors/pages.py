"""The two views of a model: three tables with a column for each variable, or a row for each variable."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QLayout, QLineEdit, QWidget

from imolp_gui.editors.constraint_content import ConstraintContent
from imolp_gui.editors.content import Extra, TableContent
from imolp_gui.editors.model import ContentModel
from imolp_gui.editors.objective_content import ObjectiveContent
from imolp_gui.editors.plan_content import PlanContent
from imolp_gui.editors.table import EditorTable
from imolp_gui.editors.variable_content import VariableContent
from imolp_gui.state.structure import KINDS, Kind, names
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.text import described, plain_label
from imolp_gui.workspace import Workspace
from solver.base.phrases import counted

# In digits: the least and the most room for the rows' names, and for a column of numbers.
_NAMES, _NUMBERS = (8, 30), (9, 22)
_MOST_ROWS = 500


class EditorPage(QWidget):
    """`tables` are in the order in which Tab passes through them."""

    tables: Sequence[EditorTable]
    objectives: EditorTable
    constraints: EditorTable

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._measured: tuple[object, ...] = ()
        self._column = column(on=self, spacing=2)
        self._column.setSizeConstraint(QLayout.SizeConstraint.SetMinAndMaxSize)

    def refresh(self, extras: frozenset[Extra]) -> None:
        workspace = self._workspace
        state, decimal = workspace.document.state, workspace.notation.decimal
        news = {"state": state, "decimal": decimal, "binding": workspace.assessment.binding, "extras": extras}
        for table in self.tables:
            table.cells.show_content(self._updated(table.cells.content, news))
        measured = (*(names(state.problem, kind) for kind in KINDS), extras)
        if measured != self._measured:
            self._measured = measured
            self._fit()

    def start_afresh(self) -> None:
        self._measured = ()
        for table in self.tables:
            table.reset()
            table.scrollToTop()
            table.horizontalScrollBar().setValue(0)

    def go_to(self, kind: Kind, position: int, active: EditorTable) -> EditorTable:
        """Select a cell of that row or variable, and give its table."""
        table = self.objectives if kind == "objective" else self.constraints
        table.go_to(position, max(table.columnAt(0), 0))
        return table

    def _updated(self, content: TableContent, news: dict) -> TableContent:
        return replace(content, **news)

    def _fit(self) -> None:
        raise NotImplementedError

    def _add(
        self, content: TableContent, title: str, tip: str, stretch: int, *controls: QWidget
    ) -> EditorTable:
        table = EditorTable(ContentModel(self._workspace.document, content, self), title, tip)
        label = described(plain_label(title, bold=True, wrap=False), title, tip)
        label.setFixedHeight(label.sizeHint().height())
        self._column.addLayout(row((label, 1), *controls, margins=(0, 3, 0, 0), spacing=8))
        self._column.addWidget(table, stretch)
        return table

    @staticmethod
    def _fit_height(table: EditorTable, least: int, rows: int, below: int = 0) -> None:
        table.setMinimumHeight(table.height_for(min(rows, least)) + below)
        table.setMaximumHeight(table.height_for(min(rows, _MOST_ROWS)) + below)


class TablesPage(EditorPage):
    """The tables' columns stay in line, and scroll together."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        state, adds = workspace.document.state, "What one unit of each variable adds to each"
        self.objectives = self._add(ObjectiveContent(state), "Objectives (C)", f"{adds} objective.", 2)
        self.constraints = self._add(ConstraintContent(state), "Constraints (A, b)", f"{adds} constraint.", 3)
        tip = "The plan to be judged, and each variable's bounds."
        self.plan = self._add(PlanContent(state), "Your plan (x̂) and its bounds", tip, 0)
        self.tables = (self.objectives, self.constraints, self.plan)
        for table in self.tables:
            table.horizontalScrollBar().valueChanged.connect(self._scroll_together)
            table.column_dragged.connect(self._resize_together)
            if table is not self.plan:
                table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.plan.horizontalScrollBar().rangeChanged.connect(self._fit_heights)

    def go_to(self, kind: Kind, position: int, active: EditorTable) -> EditorTable:
        if kind != "variable":
            return super().go_to(kind, position, active)
        table = active if active.cells.shape[0] else self.plan
        table.go_to(max(table.currentIndex().row(), 0), position)
        return table

    def width_needed(self, extras: frozenset[Extra]) -> int:
        """For every column of the document as it is to be in view."""
        if any(table.cells.content.extras != extras for table in self.tables):
            self.refresh(extras)
        header, variable, beside = self._widths()
        frame = self.plan.verticalScrollBar().sizeHint().width() + 2 * self.plan.frameWidth()
        return header + variable * self._workspace.document.problem.n + beside + frame

    def _widths(self) -> tuple[int, int, int]:
        problem, ruler = self._workspace.document.problem, self.plan
        header = ruler.width_for([*problem.objective_names, *problem.constraint_names], *_NAMES)
        beside = max(sum(table.side_widths()) for table in self.tables)
        return header, ruler.width_for_titles(problem.variable_names, *_NUMBERS), beside

    def _fit(self) -> None:
        header, variable, beside = self._widths()
        for table in self.tables:
            table.verticalHeader().setFixedWidth(header)
            table.set_widths(variable, beside)
        self._fit_heights()

    def _fit_heights(self) -> None:
        for table in (self.objectives, self.constraints):
            self._fit_height(table, 3, table.cells.shape[0])
        self._fit_height(self.plan, _MOST_ROWS, self.plan.cells.shape[0], self.plan.scroll_bar_height())

    def _scroll_together(self, position: int) -> None:
        for table in self.tables:
            bar = table.horizontalScrollBar()
            if position <= bar.maximum():  # a table that is yet to be laid out must not pull the others back
                bar.setValue(position)

    def _resize_together(self, variable: int, width: int) -> None:
        for table in self.tables:
            table.setColumnWidth(variable, width)


class VariablesPage(EditorPage):
    """The rows keep their order while the user types or pastes in them."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._sorting: tuple[int, bool] | None = (0, True)  # the column, or −1 for the names, and if falling
        self._rearrange, self._filtered_by = True, ("", False)
        tip = "Show only the variables whose name contains this"
        self.search = described(QLineEdit(placeholderText="Find a variable…"), "Find a variable", tip)
        tip = "Hide the variables that are 0 in the plan"
        self.used_only = described(QCheckBox("In the plan only"), "In the plan only", tip)
        self.count = plain_label(wrap=False)
        state = workspace.document.state
        tip = "Each variable's amount in the plan, its bounds and its coefficients. Click a title to sort."
        self.variables = self._add(
            VariableContent(state), "Variables", tip, 3, self.count, self.search, self.used_only
        )
        tip = "Each objective's goal, and its value at the plan."
        self.objectives = self._add(ObjectiveContent(state, summary=True), "Objectives", tip, 1)
        tip = "How much of each constraint the plan uses."
        self.constraints = self._add(ConstraintContent(state, summary=True), "Constraints", tip, 2)
        self.tables = (self.variables, self.objectives, self.constraints)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(partial(self.variables.go_to, 0, 0))
        self.used_only.toggled.connect(self._filter)
        self.variables.horizontalHeader().sectionClicked.connect(self._sort_by_click)
        self.variables.horizontalScrollBar().rangeChanged.connect(self._fit_heights)

    def sort(self, sorting: tuple[int, bool] | None) -> None:
        """None is the model's own order."""
        self._sorting = sorting
        self._arrange()
        self.variables.scrollToTop()

    def start_afresh(self) -> None:
        super().start_afresh()
        self._sorting, self._rearrange = (0, True), True
        self._show_all()

    def go_to(self, kind: Kind, position: int, active: EditorTable) -> EditorTable:
        if kind != "variable":
            return super().go_to(kind, position, active)
        if position not in self._order():
            self._show_all()
        self.variables.go_to(self._order().index(position), max(self.variables.currentIndex().column(), 0))
        return self.variables

    def _order(self) -> list[int]:
        return self.variables.cells.content.positions(range(self.variables.cells.shape[0]))

    def _show_all(self) -> None:
        self.search.clear()
        self.used_only.setChecked(False)

    def _sort_by_click(self, clicked: int) -> None:
        """The largest first, then the smallest first, then the model's order."""
        following = {(clicked, True): (clicked, False), (clicked, False): None}
        if self._workspace.entries_accepted():
            self.sort(following.get(self._sorting or (-1, True), (clicked, True)))

    def _filter(self) -> None:
        """A new filter waits for an entry that is marked as wrong."""
        wanted = self.search.text(), self.used_only.isChecked()
        if wanted == self._filtered_by:
            return
        if not any(wanted) or self._workspace.entries_accepted():
            self._filtered_by = wanted
            self._arrange()
            return
        with QSignalBlocker(self.search), QSignalBlocker(self.used_only):
            self.search.setText(self._filtered_by[0])
            self.used_only.setChecked(self._filtered_by[1])

    def _arrange(self) -> None:
        self.variables.commit()
        self._rearrange = True
        self.refresh(self.variables.cells.content.extras)

    def _updated(self, content: TableContent, news: dict) -> TableContent:
        new = replace(content, **news)
        if not isinstance(new, VariableContent):
            return new
        if self._sorting is not None and self._sorting[0] >= 0 and new.sides is not content.sides:
            by = new.column_now(content, self._sorting[0])
            self._sorting = self.variables.cells.sorted_by = None if by is None else (by, self._sorting[1])
        document, old = self._workspace.document, content.state.problem
        from_here = isinstance(document.place, tuple) and document.place[0] is self.variables.cells
        moved = old.point is not document.problem.point and not from_here
        if self._rearrange or moved or old.n != document.problem.n:
            self._rearrange, new = False, replace(new, order=self._arranged(new))
            hidden = len(new.order) < document.problem.n
            self.count.setText(
                f"{len(new.order)} of {counted(document.problem.n, 'variable')}" if hidden else ""
            )
        return new

    def _arranged(self, content: VariableContent) -> list[int]:
        problem, sought = content.state.problem, self.search.text().strip().casefold()
        titles = problem.variable_names
        used = (
            np.ones(problem.n) if problem.point is None or not self.used_only.isChecked() else problem.point
        )
        order = [j for j in np.flatnonzero(used).tolist() if not sought or sought in titles[j].casefold()]
        cells = self.variables.cells
        if marked := {cells.content.row_names[row] for row, _ in cells.rejections}:  # these are never hidden
            order = sorted({*order, *(j for j, title in enumerate(titles) if title in marked)})
        by, falling = self._sorting or (None, True)
        if by is not None:
            keys = [title.casefold() for title in titles] if by < 0 else content.sort_keys(content.sides[by])
            order.sort(key=keys.__getitem__, reverse=falling)
        cells.sorted_by = None if by is None else (by, falling)
        return order

    def _fit(self) -> None:
        problem, ruler = self._workspace.document.problem, self.variables
        titles = [side.title for side in ruler.cells.content.sides]
        ruler.verticalHeader().setFixedWidth(ruler.width_for(problem.variable_names, *_NAMES))
        ruler.set_widths(ruler.width_for_titles(titles, *_NUMBERS), 0)
        header = ruler.width_for([*problem.objective_names, *problem.constraint_names], *_NAMES)
        for table in (self.objectives, self.constraints):
            table.verticalHeader().setFixedWidth(header)
            table.set_widths(0, sum(table.side_widths()))
        self.constraints.horizontalHeader().setStretchLastSection(True)
        self._fit_heights()

    def _fit_heights(self) -> None:
        problem = self._workspace.document.problem
        self._fit_height(self.variables, 4, problem.n, self.variables.scroll_bar_height())
        self._fit_height(self.objectives, 3, problem.k)
        self._fit_height(self.constraints, 2, problem.m)
