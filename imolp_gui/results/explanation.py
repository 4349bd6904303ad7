"""The method in full: its steps, and then its result in sentences."""

from __future__ import annotations

from PySide6.QtCore import Qt

from imolp_gui.results.steps import StepList
from imolp_gui.results.tab import NOT_SOLVED, ResultTab
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.scroller import Scroller
from imolp_gui.widgets.text import Paragraphs, described, push_button
from imolp_gui.workspace import Workspace
from solver.reporting.three_questions import without_flags


class StepsTab(ResultTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.steps, self.sentences = StepList(workspace), Paragraphs()
        self.sentences.show_texts([NOT_SOLVED])
        self.explain_button = push_button("Explain", "Put this result into words", self.solving.explain)
        self.explain_button.hide()
        scroller = described(Scroller(), "Explanation", "The result in plain words")
        scroller.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        column(self.sentences, row(self.explain_button, None), None, on=scroller.page)
        self.column.addWidget(self.steps, 1)
        self.column.addWidget(scroller, 1)

    def subject(self) -> tuple[object, ...]:
        return *super().subject(), self.solving.activity, self.solving.stale

    def refresh(self) -> None:
        solving = self.solving
        unexplained = solving.current_result is not None and solving.explanation is None and not solving.busy
        self.explain_button.setVisible(unexplained)
        if solving.explanation is not None:
            sentences = solving.explanation.describe(self.workspace.notation.numbers)
            self.sentences.show_texts([without_flags(sentence) for sentence in sentences])
        elif solving.busy:
            self.sentences.show_texts(["Working…"])
        else:
            self.sentences.show_texts(
                ["Press Solve to finish and explain this result." if unexplained else NOT_SOLVED]
            )
