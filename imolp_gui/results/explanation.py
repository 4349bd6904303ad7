"""The answer in plain sentences."""

from __future__ import annotations

from PySide6.QtCore import Qt

from imolp_gui.results.better import BetterPlanView
from imolp_gui.results.tab import NOT_SOLVED, ResultTab
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.scroller import Scroller
from imolp_gui.widgets.text import Paragraphs, described, push_button
from imolp_gui.workspace import Workspace


class ExplanationTab(ResultTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.sentences = Paragraphs()
        self.sentences.show_texts([NOT_SOLVED])
        self.explain_button = push_button("Explain", "Put this result into words", self.solving.explain)
        self.explain_button.hide()
        self.better = BetterPlanView(workspace)
        self._scroller = described(Scroller(), "Explanation", "The answer in plain words")
        self._scroller.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        column(
            self.sentences,
            row(self.explain_button, None),
            self.better,
            None,
            on=self._scroller.page,
            margins=None,
        )
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self._scroller)

    def show_better_plan(self) -> None:
        self.better.search()
        self._scroller.verticalScrollBar().setValue(self.better.y())
        self._scroller.setFocus()

    def subject(self) -> tuple[object, ...]:
        solving = self.solving
        return *super().subject(), solving.activity, solving.stale, self.isVisible()

    def refresh(self) -> None:
        solving = self.solving
        unexplained = solving.current_result is not None and solving.explanation is None and not solving.busy
        self.explain_button.setVisible(unexplained)
        if solving.explanation is not None:
            self.sentences.show_texts(solving.explanation.describe(self.workspace.notation.numbers))
            if self.isVisible() and not solving.stale:
                self.better.search()
        elif solving.busy:
            self.sentences.show_texts(["Working…"])
        else:
            self.sentences.show_texts(["This result has no explanation yet." if unexplained else NOT_SOLVED])
