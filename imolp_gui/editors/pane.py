"""The left half of the window: the model's two views, and the notices under them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Signal
from PySide6.QtWidgets import QTabBar, QWidget

from imolp_gui.editors.content import Extra
from imolp_gui.editors.model import ContentModel
from imolp_gui.editors.pages import EditorPage, TablesPage, VariablesPage
from imolp_gui.editors.table import EditorTable
from imolp_gui.state.structure import Kind
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.widgets.text import described
from imolp_gui.workspace import Workspace

Place = tuple[ContentModel, int, int]

VIEWS = (
    ("Tables", "The objectives, the constraints and the plan, with a column for each variable"),
    ("By variable", "A row for each variable, which you can sort and search"),
)
_MARGINS = 8
_NEVER_FIT = 200


class EditorPane(QWidget):
    """`active` is the table that the Edit menu works on. Only the `page` that shows is kept up to date."""

    starting = Signal()  # on another model, just before its view is chosen
    extras_changed = Signal()
    moved = Signal(str)  # with the current cell's full names and value

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._extras: frozenset[Extra] = frozenset()
        self.pages = self.in_tables, self.by_variable = TablesPage(workspace), VariablesPage(workspace)
        self.tables = [table for page in self.pages for table in page.tables]
        self.objectives, self.constraints, self.plan = self.in_tables.tables
        self.page: EditorPage = self.in_tables
        self.active = self.objectives
        self.views = described(
            QTabBar(drawBase=False, expanding=False), "Views of the model", "Views of the model"
        )
        for title, tip in VIEWS:
            self.views.setTabToolTip(self.views.addTab(title), tip)
        self.top = row((self.views, 1))
        self.strips = column()
        pages = [(page, 1) for page in self.pages]
        column(
            self.top, *pages, self.strips, workspace.notices, None, on=self, margins=(6, 2, 2, 4), spacing=3
        )
        for table in self.tables:
            table.installEventFilter(self)
            table.cells.rejections_changed.connect(self._explain_rejections)
            table.selectionModel().currentChanged.connect(self._describe_cell)
            table.left_by_edge.connect(partial(self._leave, table))
        self.views.currentChanged.connect(self.turn_to)
        workspace.assessment.changed.connect(self._refresh)
        workspace.document.opened.connect(self.start_afresh)
        workspace.document.revisited.connect(self._revisit)
        workspace.finish_typing.connect(self._commit)
        workspace.entry_checks.append(self._go_to_rejection)
        for bar in (workspace.notices, workspace.alerts):
            bar.focus_dropped.connect(self.take_focus)
        workspace.jobs.changed.connect(self._pause_while_loading)
        self.start_afresh()

    @property
    def place(self) -> Place:
        index = self.active.currentIndex()
        return self.active.cells, max(index.row(), 0), max(index.column(), 0)

    def selected_variables(self) -> list[int]:
        return self.active.cells.content.variables_in(*self.active.selected_lines())

    def show_extra(self, extra: Extra, shown: bool) -> None:
        if shown != (extra in self._extras):
            self._extras ^= {extra}
            self._refresh()
            self.extras_changed.emit()

    def keeps_in_view(self, extra: Extra) -> bool:
        """Whether one of its cells has an entry that needs correcting. If so, the user is led to it."""
        for table in self.page.tables:
            content = table.cells.content
            without = replace(content, extras=content.extras - {extra})
            for cell in table.cells.rejections:
                if without.counterpart(content, *cell) is None:
                    self._lead_to(table, cell)
                    return True
        return False

    def width_needed(self) -> int:
        """For the tables to show every variable."""
        return self.in_tables.width_needed(self._extras) + _MARGINS

    def turn_to(self, number: int) -> None:
        """Show that view of the model, unless this one has an entry that needs correcting."""
        if self._workspace.entries_accepted():
            self._show_page(number)
        else:
            with QSignalBlocker(self.views):
                self.views.setCurrentIndex(self.pages.index(self.page))

    def _show_page(self, number: int) -> None:
        self._commit()
        self.drop_rejections()
        self.page = self.pages[number]
        with QSignalBlocker(self.views):
            self.views.setCurrentIndex(number)
        self.page.refresh(self._extras)
        for page in self.pages:
            page.setVisible(page is self.page)
        first = self.page.tables[0]
        self.activate(first)
        if not first.currentIndex().isValid():
            first.setCurrentIndex(first.cells.index(0, 0))
        if not self.views.hasFocus():
            first.setFocus()

    def start_afresh(self) -> None:
        """Another model opens by variable if its columns do not all fit."""
        self.drop_rejections()
        self.starting.emit()
        for page in self.pages:
            page.start_afresh()
        never_fits = self._workspace.document.problem.n > _NEVER_FIT
        self._show_page(int(self.isVisible() and (never_fits or self.width_needed() > self.width())))
        self.active.go_to(0, 0)

    def go_to(self, kind: Kind, position: int) -> EditorTable:
        self.activate(self.page.go_to(kind, position, self.active))
        return self.active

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

    def _refresh(self) -> None:
        # Another model may need the other page, and filling this one first would double the wait.
        if not self._workspace.document.is_opening:
            self.page.refresh(self._extras)
            self._describe_cell()

    def _revisit(self, place: Place) -> None:
        for table in self.page.tables:
            if table.cells is place[0]:
                table.go_to(*place[1:])

    def _describe_cell(self) -> None:
        cells, index = self.active.cells, self.active.currentIndex()
        row, column = index.row(), index.column()
        if 0 <= row < cells.shape[0] and 0 <= column < cells.shape[1]:
            place, content = cells.content.place(row, cells.content.title(column)), cells.exact(row, column)
            self.moved.emit(f"{place}: {content}" if content else place)
        else:
            self.moved.emit("")

    def _leave(self, table: EditorTable, step: int) -> None:
        tables = self.page.tables
        onward = [other for other in tables[tables.index(table) :: step][1:] if other.cells.shape[0]]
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
                self._lead_to(table, next(reversed(table.cells.rejections)))
                return False
        return True

    def _lead_to(self, table: EditorTable, cell: tuple[int, int]) -> None:
        table.go_to(*cell)
        self._workspace.said.emit("First correct the cell marked ✗, or press Esc to keep its old value.")
