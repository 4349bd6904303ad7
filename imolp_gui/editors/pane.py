"""The three tables, kept in step with the document and with each other."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QBoxLayout, QToolButton, QWidget

from imolp_gui.editors.constraint_content import ConstraintContent
from imolp_gui.editors.content import TableContent
from imolp_gui.editors.model import ContentModel
from imolp_gui.editors.objective_content import ObjectiveContent
from imolp_gui.editors.plan_content import PlanContent
from imolp_gui.editors.table import EditorTable
from imolp_gui.state import structure
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.widgets.text import described, plain_label
from imolp_gui.workspace import Workspace

Place = tuple[ContentModel, int, int]

_TABLES = (
    (ObjectiveContent, "Objectives (C)", "What one unit of each variable adds to each objective."),
    (ConstraintContent, "Constraints (A, b)", "What one unit of each variable adds to each row."),
    (PlanContent, "Plan (x̂) and bounds", "The plan to be judged, and each variable's bounds."),
)


class EditorPane(QWidget):
    """`active` is the table that the Edit menu works on."""

    moved = Signal(str)  # with the current cell's full names and value

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._with_limits = False
        self._measured: tuple[object, ...] = ()
        self._titles: list[QBoxLayout] = []
        self._column = column(on=self, margins=(6, 2, 2, 4), spacing=2)
        self.tables = [self._add_table(*description) for description in _TABLES]
        self.objectives, self.constraints, self.plan = self.tables
        self.active = self.objectives
        self._column.addSpacing(2)
        self._column.addWidget(workspace.notices)
        self._column.addStretch()
        for table, stretch in ((self.objectives, 2), (self.constraints, 3)):
            self._column.setStretchFactor(table, stretch)
            table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.plan.horizontalScrollBar().rangeChanged.connect(self._fit_heights)
        workspace.assessment.changed.connect(self._refresh)
        workspace.notation.changed.connect(self._refresh)
        workspace.document.opened.connect(self._start_afresh)
        workspace.document.revisited.connect(self._revisit)
        workspace.finish_typing.connect(self._commit)
        workspace.entry_checks.append(self._go_to_rejection)
        for bar in (workspace.notices, workspace.alerts):
            bar.focus_dropped.connect(self.take_focus)
        workspace.jobs.changed.connect(self._pause_while_loading)
        self._start_afresh()

    @property
    def place(self) -> Place:
        index = self.active.currentIndex()
        return self.active.cells, max(index.row(), 0), max(index.column(), 0)

    def add_buttons(self, table: EditorTable, actions: Sequence[QAction]) -> None:
        """Put buttons for those actions in the table's title row."""
        for action in actions:
            button = QToolButton(autoRaise=not action.isCheckable())
            button.setDefaultAction(action)
            button.setAccessibleName(action.text().replace("&", ""))
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the menus hold the same actions
            self._titles[self.tables.index(table)].addWidget(button)

    def add_under_objectives(self, widget: QWidget) -> None:
        self._column.insertWidget(self._column.indexOf(self.objectives) + 1, widget)

    def show_limits(self, shown: bool) -> None:
        self._with_limits = shown
        self._refresh()

    def drop_rejections(self) -> bool:
        """Whether there were any."""
        found = self._workspace.has_bad_cells
        for table in self.tables:
            table.cells.drop_rejections()
        return found

    def take_focus(self) -> None:
        self.active.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and isinstance(watched, EditorTable):
            self.activate(watched)
        return False

    def activate(self, table: EditorTable) -> None:
        if table is not self.active:
            self.active.clearSelection()
            self.active = table
            self._describe_cell()

    def _add_table(self, kind: type[TableContent], title: str, tip: str) -> EditorTable:
        document = self._workspace.document
        table = EditorTable(ContentModel(document, kind(document.state), self), title, tip)
        table.installEventFilter(self)
        table.cells.rejections_changed.connect(self._explain_rejections)
        table.selectionModel().currentChanged.connect(self._describe_cell)
        table.left_by_edge.connect(partial(self._leave, table))
        table.horizontalScrollBar().valueChanged.connect(self._scroll_together)
        table.horizontalHeader().sectionResized.connect(self._resize_together)
        self._titles.append(
            row((described(plain_label(title, bold=True, wrap=False), title, tip), 1), spacing=2)
        )
        self._column.addLayout(self._titles[-1])
        self._column.addWidget(table)
        return table

    def _refresh(self) -> None:
        workspace = self._workspace
        state, binding = workspace.document.state, workspace.assessment.binding
        for table in self.tables:
            kind = type(table.cells.content)
            table.cells.show_content(kind(state, workspace.notation.decimal, binding, self._with_limits))
        measured = (*(structure.names(state.problem, kind) for kind in structure.KINDS), self._with_limits)
        if measured != self._measured:
            self._measured = measured
            self._fit_widths()
            self._fit_heights()
        self._describe_cell()

    def _revisit(self, place: Place) -> None:
        next(table for table in self.tables if table.cells is place[0]).go_to(*place[1:])

    def _describe_cell(self) -> None:
        cells, index = self.active.cells, self.active.currentIndex()
        row, column = index.row(), index.column()
        if 0 <= row < cells.shape[0] and 0 <= column < cells.shape[1]:
            place, content = cells.content.place(row, cells.content.title(column)), cells.exact(row, column)
            self.moved.emit(f"{place}: {content}" if content else place)
        else:
            self.moved.emit("")

    def _start_afresh(self) -> None:
        self.drop_rejections()
        self._measured = ()
        self._refresh()
        for table in self.tables:
            table.reset()
            table.scrollToTop()
        self.plan.horizontalScrollBar().setValue(0)
        self.activate(self.objectives)
        self.objectives.go_to(0, 0)

    def _fit_widths(self) -> None:
        contents, ruler = [table.cells.content for table in self.tables], self.objectives
        names = max(ruler.width_for(tuple(content.row_names), 8, 15) for content in contents)
        variable = ruler.width_for(contents[0].state.problem.variable_names, 9, 11)
        beside = max(sum(ruler.digits_wide(side.width) for side in content.sides) for content in contents)
        for table in self.tables:
            table.verticalHeader().setFixedWidth(names)
            table.horizontalHeader().sectionResized.disconnect(self._resize_together)
            table.set_widths(variable, beside)
            table.horizontalHeader().sectionResized.connect(self._resize_together)

    def _fit_heights(self) -> None:
        for table in (self.objectives, self.constraints):
            table.setMinimumHeight(table.height_for(min(table.cells.shape[0], 3)))
            table.setMaximumHeight(table.height_for(min(table.cells.shape[0], 500)))
        bar = self.plan.horizontalScrollBar()
        scrolling = bar.sizeHint().height() if bar.maximum() else 0
        self.plan.setFixedHeight(self.plan.height_for(self.plan.cells.shape[0]) + scrolling)

    def _scroll_together(self, position: int) -> None:
        for table in self.tables:
            bar = table.horizontalScrollBar()
            if position <= bar.maximum():  # a table that is yet to be laid out must not pull the others back
                bar.setValue(position)

    def _resize_together(self, column: int, _: int, width: int) -> None:
        if column < self._workspace.document.problem.n:
            for table in self.tables:
                table.set_width(column, width)

    def _leave(self, table: EditorTable, step: int) -> None:
        onward = [
            other for other in self.tables[self.tables.index(table) :: step][1:] if other.cells.shape[0]
        ]
        if onward:
            onward[0].go_to(0 if step > 0 else onward[0].cells.shape[0] - 1, 0)
        else:
            self.focusNextPrevChild(step > 0)

    def _commit(self) -> None:
        for table in self.tables:
            table.commit()

    def _pause_while_loading(self) -> None:
        paused = self._workspace.jobs.replaces_model
        if paused == self.isEnabled():
            self.setEnabled(not paused)
            self.take_focus()

    def _explain_rejections(self) -> None:
        rejections = [rejection for table in self.tables for rejection in table.cells.rejections.values()]
        self._workspace.has_bad_cells = bool(rejections)
        self._workspace.bad_cells_changed.emit()
        if not rejections:
            self._workspace.notices.withdraw("entry")
            return
        latest = next(reversed(self.active.cells.rejections.values()), rejections[-1])
        more = f" Other cells marked ✗: {len(rejections) - 1}." if len(rejections) > 1 else ""
        offers = (
            Offer("Correct it", "Go to the cell", self._go_to_rejection),
            Offer(
                "Keep the old value", "Drop what was typed in the marked cells (Esc)", self.drop_rejections
            ),
        )
        self._workspace.notices.post("entry", Message("bad", latest.reason + more, offers))

    def _go_to_rejection(self) -> bool:
        """Whether there is none."""
        for table in (self.active, *self.tables):
            if table.cells.rejections:
                table.go_to(*next(reversed(table.cells.rejections)))
                self._workspace.said.emit(
                    "First correct the cell marked ✗, or press Esc to keep its old value."
                )
                return False
        return True
