"""The Answer page: the planner's three questions, each shown as soon as it is answered."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from imolp_gui.results.acting import reason
from imolp_gui.results.answer_view import AnswerView, heading
from imolp_gui.results.better import StandingPart
from imolp_gui.results.changes import ChangesPart
from imolp_gui.state.answering import Answering
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.messages import Message, MessageBar, Offer
from imolp_gui.widgets.scroller import Scroller
from imolp_gui.widgets.text import described, push_button
from imolp_gui.workspace import Workspace
from solver.reporting.three_questions import PRIORITIES, Answer, what_priorities

_PRIORITIES_TIP = "Choosing a plan reveals how much each objective matters to you, beside the others."
_WEIGHTS_TIP = (
    "The weights under which your plan comes out best. They add up to 1. Each counts for one unit of its "
    "objective, so an objective with large values tends to have a small weight."
)


class PrioritiesPart(QWidget):
    def __init__(self, workspace: Workspace, answering: Answering, relax: Offer) -> None:
        super().__init__()
        self._workspace, self._answering, self._inquiry = workspace, answering, answering.priorities
        self.view = AnswerView("green", _WEIGHTS_TIP)
        self.relax = push_button(relax.label, relax.tip, relax.take)
        column(heading(PRIORITIES, _PRIORITIES_TIP), self.view, row(self.relax, None), on=self, spacing=3)

    def refresh(self) -> None:
        inquiry, numbers = self._inquiry, self._workspace.notation.numbers
        refused = inquiry.failure is not None and (not inquiry.stale or inquiry.busy)
        answer = Answer("Working out the weights…" if inquiry.busy else "Press Solve to finish.")
        if inquiry.finding is not None:
            answer = what_priorities(inquiry.finding, numbers)
        elif refused and inquiry.failure is not None:
            answer = Answer(reason(self._workspace, inquiry.failure))
        self.view.show_answer(answer, numbers, "\n")
        self.view.setEnabled(not self._answering.outdated(inquiry))
        self.relax.setVisible(refused and self._workspace.document.problem.has_integers)


class AnswerPage(Scroller):
    def __init__(self, workspace: Workspace, answering: Answering, relax: Offer) -> None:
        super().__init__()
        self._workspace = workspace
        described(self, "Answer", "").setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.notes = MessageBar("Notes on the answer", 400)
        self.standing = StandingPart(workspace, answering)
        self.changes = ChangesPart(workspace, answering, relax)
        self.priorities = PrioritiesPart(workspace, answering, relax)
        self._parts = (self.standing, self.changes, self.priorities)
        column(self.notes, *self._parts, on=self.page, margins=(8, 6, 8, 4), spacing=10).addStretch(1)
        answering.changed.connect(self._refresh)
        workspace.document.opened.connect(self._refresh)  # another model never stands beside the old answer
        for signal in (workspace.notation.changed, workspace.assessment.changed, workspace.jobs.changed):
            signal.connect(answering.announce)
        workspace.bad_cells_changed.connect(answering.announce)
        self._refresh()

    def _refresh(self) -> None:
        workspace, solving = self._workspace, self._workspace.solving
        asked = bool(solving.steps or solving.busy or solving.failure) and not self.standing.lacks_plan
        self.changes.setVisible(asked)
        self.priorities.setVisible(asked)
        for part in self._parts:
            part.refresh()
        diagnosis = workspace.assessment.diagnosis
        notices = diagnosis.notices if diagnosis and not self.standing.lacks_plan else ()
        self.notes.post_group(
            "model", {n.code: Message("warning", n.text) for n in notices if n.code == "zero_objective"}
        )
