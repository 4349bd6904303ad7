"""If the objectives are right, the plan is not: a plan that beats it."""

from __future__ import annotations

from itertools import zip_longest

from PySide6.QtWidgets import QCheckBox, QWidget

from imolp_gui.state.findings import Inquiry
from imolp_gui.state.operations import set_fields
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.listing import Listing
from imolp_gui.widgets.text import Paragraphs, described, plain_label, push_button
from imolp_gui.workspace import Workspace
from solver.analyses.standing.better import BETTER_PLAN, RELATIVE_GAP, BetterPlan

_INVITATION = "Keep the objectives as they are, and look for a plan that beats this one."
_MOST_ROWS = 8


class BetterPlanView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.sentences = Paragraphs()
        self.find_button = push_button("Find a better plan", _INVITATION, self.search)
        self.use_button = push_button(
            "Use this plan", "Make it the model's plan. This can be undone.", self._use
        )
        tip = "Count each gain as a share of the objective's value"
        self.relative = described(QCheckBox("Gains in percent"), "Gains in percent", tip)
        self.tables = [
            Listing(workspace.notation, "Gains", "What the other plan gains in each objective"),
            Listing(workspace.notation, "Variables that differ", "Where the other plan differs, most first"),
        ]
        title = plain_label("A better plan for the same objectives", bold=True)
        buttons = row(self.find_button, self.use_button, self.relative, None)
        column(title, self.sentences, buttons, *self.tables, on=self, margins=(0, 6, 0, 0))
        self.relative.clicked.connect(self.search)
        workspace.findings.changed.connect(self._refresh)
        workspace.notation.changed.connect(self._refresh)
        self._refresh()

    @property
    def inquiry(self) -> Inquiry[BetterPlan]:
        return self._workspace.findings[RELATIVE_GAP if self.relative.isChecked() else BETTER_PLAN]

    def search(self) -> None:
        self.inquiry.start()
        self._refresh()

    def _refresh(self) -> None:
        inquiry, notation = self.inquiry, self._workspace.notation
        better, texts = inquiry.current, ["Looking for a better plan…" if inquiry.busy else _INVITATION]
        if better is not None:
            texts = list(better.describe(notation.numbers))
        elif inquiry.failure and not inquiry.stale:
            texts = [notation.describe(inquiry.failure)]
        self.sentences.show_texts(texts)
        self.find_button.setVisible(inquiry.stale and not inquiry.busy)
        self.use_button.setVisible(better is not None and better.point is not None)
        for listing, table in zip_longest(self.tables, better.tables() if better else ()):
            listing.setVisible(bool(table and table.rows))
            if table:
                listing.fill(dict.fromkeys(table.header, table.title), table.rows)
                listing.setFixedHeight(listing.height_for(min(len(table.rows), _MOST_ROWS)))

    def _use(self) -> None:
        workspace = self._workspace
        if workspace.entries_accepted() and self.inquiry.current and not workspace.jobs.replaces_model:
            workspace.edit("Use this plan", set_fields(point=self.inquiry.current.point))
            workspace.notices.post("done", workspace.undoable("The other plan is now the model's plan."))
            workspace.solving.ensure_solved()
