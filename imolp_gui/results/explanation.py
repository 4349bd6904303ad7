"""The answer in plain sentences."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QVBoxLayout

from imolp_gui.results.better import BetterPlanView
from imolp_gui.results.tab import NOT_SOLVED, ResultTab
from imolp_gui.state.solving import Solving
from imolp_gui.state.workspace import Workspace
from imolp_gui.widgets.scroller import Scroller
from imolp_gui.widgets.text import Paragraphs, described


class ExplanationTab(ResultTab):
    def __init__(self, workspace: Workspace, solving: Solving) -> None:
        super().__init__(workspace, solving)
        self.sentences = Paragraphs()
        self.sentences.show_texts([NOT_SOLVED])
        self.explain_button = described(QPushButton("Explain"), "Explain", "Put this result into words")
        self.explain_button.hide()
        self.explain_button.clicked.connect(solving.explain)
        self.better = BetterPlanView(workspace, solving.ensure_solved)
        self._scroller = described(Scroller(), "Explanation", "The answer in plain words")
        self._scroller.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        parts = QVBoxLayout(self._scroller.page)
        parts.addWidget(self.sentences)
        parts.addWidget(self.explain_button, 0, Qt.AlignmentFlag.AlignLeft)
        parts.addWidget(self.better)
        parts.addStretch()
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self._scroller)

    def show_better_plan(self) -> None:
        if self.better.better is None:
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
            self.sentences.show_texts(
                list(map(self.workspace.notation.worded, solving.explanation.sentences))
            )
            if self.isVisible() and not solving.stale:
                self.better.search_once()
        elif solving.busy:
            self.sentences.show_texts(["Working…"])
        else:
            self.sentences.show_texts(["This result has no explanation yet." if unexplained else NOT_SOLVED])
