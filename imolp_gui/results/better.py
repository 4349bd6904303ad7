"""If the objectives are right, the plan is not: a plan that beats it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from imolp_gui.state.operations import State, set_fields
from imolp_gui.state.workspace import Workspace
from imolp_gui.widgets.listing import Listing
from imolp_gui.widgets.text import Paragraphs, described, plain_label
from solver.base.cancel import CancelToken

if TYPE_CHECKING:
    from solver.analyses.standing.better import BetterPlan
    from solver.reporting.tables import Table

_INVITATION = "Keep the objectives as they are, and look for a plan that beats this one."
_MOST_ROWS = 8


class BetterPlanView(QWidget):
    """`better` belongs to the document as it is: any edit drops it."""

    def __init__(self, workspace: Workspace, solve: Callable[[], None]) -> None:
        super().__init__()
        self._workspace, self._solve = workspace, solve
        self._sought = False
        self._texts: tuple[str, ...] = ()
        self.better: BetterPlan | None = None
        self.sentences = Paragraphs()
        self.find_button = described(QPushButton("Find a better plan"), "Find a better plan", _INVITATION)
        self.use_button = described(
            QPushButton("Use this plan"),
            "Use this plan",
            "Put this plan in the model's place. This can be undone.",
        )
        self.relative = described(
            QCheckBox("Gains in percent"),
            "Gains in percent",
            "Count each gain as a share of the objective's value",
        )
        self.tables = [
            Listing(workspace.notation, "Gains", "What the other plan gains in each objective"),
            Listing(workspace.notation, "Variables that differ", "Where the other plan differs, most first"),
        ]
        buttons, column = QHBoxLayout(), QVBoxLayout(self)
        for control in (self.find_button, self.use_button, self.relative):
            buttons.addWidget(control)
        buttons.addStretch()
        column.setContentsMargins(0, 6, 0, 0)
        column.addWidget(plain_label("A better plan for the same objectives", bold=True))
        column.addWidget(self.sentences)
        column.addLayout(buttons)
        for table in self.tables:
            column.addWidget(table)
        self.find_button.clicked.connect(self.search)
        self.relative.clicked.connect(self.search)
        self.use_button.clicked.connect(self._use)
        workspace.document.changed.connect(self._forget)
        workspace.notation.changed.connect(self._say)
        workspace.searches.cancelled.connect(self._invite)
        self._invite()

    def search_once(self) -> None:
        if not self._sought:
            self.search()

    def search(self) -> None:
        state, relative = self._workspace.document.state, self.relative.isChecked()
        self._sought = True
        self._show(None, [], "Looking for a better plan…")
        self._workspace.searches.run(
            "Looking for a better plan", partial(_found, state, relative), self._take, self._fail
        )

    def _forget(self) -> None:
        self._workspace.searches.cancel()
        self._sought = False
        self._invite()

    def _invite(self) -> None:
        self._show(None, [], _INVITATION)
        self.find_button.show()

    def _take(self, found: tuple[BetterPlan, list[Table]]) -> None:
        self._show(*found, *found[0].sentences)

    def _fail(self, error: Exception) -> None:
        self._show(None, [], self._workspace.describe(error))

    def _show(self, better: BetterPlan | None, tables: list[Table], *texts: str) -> None:
        self.better = better
        self._texts = texts
        self._say()
        self.find_button.hide()
        self.use_button.setVisible(better is not None and better.point is not None)
        for listing in self.tables:
            listing.setVisible(bool(tables))
        for listing, table in zip(self.tables, tables, strict=False):
            listing.fill(dict.fromkeys(table.header, table.title), table.rows)
            listing.setFixedHeight(listing.height_for(min(len(table.rows), _MOST_ROWS)))

    def _say(self) -> None:
        self.sentences.show_texts(list(map(self._workspace.notation.worded, self._texts)))

    def _use(self) -> None:
        workspace = self._workspace
        if workspace.entries_accepted() and self.better is not None and not workspace.jobs.replaces_model:
            workspace.edit("Use this plan", set_fields(point=self.better.point))
            workspace.notices.post("done", workspace.undoable("The other plan is now the model's plan."))
            self._solve()


def _found(state: State, relative: bool, cancel: CancelToken) -> tuple[BetterPlan, list[Table]]:
    from solver.analyses.standing.better import better_plan
    from solver.reporting.tables import better_tables

    better = better_plan(state.problem, relative=relative, tolerance=state.settings.tolerance, cancel=cancel)
    return better, [table for table in better_tables(state.problem, better) if table.rows]
