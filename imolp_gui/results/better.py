"""The first question: how far the plan is from efficient, and a plan that beats it."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from imolp_gui.results.acting import reason, use_plan
from imolp_gui.results.answer_view import AnswerView, heading
from imolp_gui.state.answering import Answering
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.listing import Listing
from imolp_gui.widgets.messages import Message
from imolp_gui.widgets.text import caption, push_button, set_bold
from imolp_gui.workspace import Workspace
from solver.analyses.standing.better import BETTER_PLAN, BetterPlan
from solver.formats.solver_sheets.placing import plan_blocks
from solver.formats.tables.clipboard import join_block
from solver.reporting.three_questions import HOW_GOOD, Answer, how_good, plan_differences

_TIP = "A plan is efficient if no other plan is better in one objective without being worse in another."
_BARS_TIP = (
    'The solid bar is what the better plan gains. The hollow bar, "Best if others hold", is the most that '
    "this one objective can gain while no other gets worse."
)
_COPY_TIP = "Copy the better plan in the shape of the workbook's variable cells, to paste it there"
_NO_PLAN = {
    "missing": "There is no plan to judge yet.",
    "infeasible": "Your plan is infeasible: the model does not allow it, so it cannot be efficient.",
}
_WAY_TO_A_PLAN = 'Type your amounts in the cells named "plan", or follow the notice under the tables.'
_NAMED, _LISTED = 3, 8


class StandingPart(QWidget):
    def __init__(self, workspace: Workspace, answering: Answering) -> None:
        super().__init__()
        self._workspace, self._answering, self._standing = workspace, answering, answering.standing
        self._nearest = workspace.findings[BETTER_PLAN]
        self._listed: object = None
        self.view = AnswerView("blue", _BARS_TIP)
        set_bold(self.view.sentence)
        font = self.view.sentence.font()
        font.setPointSizeF(font.pointSizeF() * 1.2)
        self.view.sentence.setFont(font)
        self.use = push_button("Use the better plan", "Make it your plan. This can be undone.", self._use)
        set_bold(self.use)
        self.show_all = push_button("Show every difference", "List each variable that differs", self.refresh)
        self.show_all.setCheckable(True)
        self.differences = Listing(
            workspace.notation, "Variables that differ", "The largest difference first"
        )
        self.copy = push_button("Copy for the sheet", _COPY_TIP, self._copy)
        self.buttons = row(self.use, self.copy, self.show_all, None)
        column(heading(HOW_GOOD, _TIP), self.view, self.buttons, self.differences, on=self, spacing=3)

    @property
    def lacks_plan(self) -> str | None:
        diagnosis = self._workspace.assessment.diagnosis
        return None if diagnosis is None else _NO_PLAN.get(diagnosis.kind)

    @property
    def better(self) -> BetterPlan | None:
        """For an infeasible plan it is the feasible one that loses least, once that was asked for."""
        if self.lacks_plan:
            return self._nearest.current
        return None if self._standing.finding is None else self._standing.finding.better

    def search(self) -> None:
        if self.lacks_plan:
            self._nearest.start()
        else:
            self._workspace.solving.ensure_solved()
            self._standing.start()

    def refresh(self) -> None:
        workspace, better = self._workspace, self.better
        self.view.show_answer(self._answer(), workspace.notation.numbers)
        point = None if better is None else better.point
        current = bool(self.lacks_plan) or not self._answering.outdated(self._standing)
        self.view.setEnabled(current)
        self.use.setVisible(point is not None)
        self.copy.setVisible(point is not None and any(workspace.document.problem.variable_cells))
        self.copy.setEnabled(current)
        self.use.setEnabled(current and not workspace.jobs.replaces_model)
        count = 0 if better is None or point is None else int((point != better.problem.point).sum())
        self.show_all.setVisible(count > _NAMED)
        self.differences.setVisible(listing := count > _NAMED and self.show_all.isChecked())
        if listing and better is not None and point is not None and self._listed is not better:
            self._listed, bars = better, plan_differences(better.problem, point)
            self.differences.fill(dict.fromkeys(bars.header, ""), [line.cells for line in bars.rows])
            self.differences.setFixedHeight(self.differences.height_for(min(count, _LISTED)))

    def _answer(self) -> Answer:
        inquiry, numbers = self._standing, self._workspace.notation.numbers
        if sentence := self.lacks_plan:
            nearest = self._nearest.current
            return Answer(sentence, remarks=nearest.describe(numbers) if nearest else (_WAY_TO_A_PLAN,))
        if inquiry.finding is not None:
            return how_good(inquiry.finding, numbers)
        if inquiry.failure is not None and not inquiry.stale:
            return Answer(reason(self._workspace, inquiry.failure), doubtful=True)
        return Answer("Looking for a better plan…" if inquiry.busy else "Press Solve (F5) to find out.")

    def _copy(self) -> None:
        """Separate areas are copied one at a time, since pasting over the gap would erase it."""
        if (better := self.better) is None or better.point is None:
            return
        blocks = plan_blocks(better.problem.variable_cells, better.point)
        if len(blocks) == 1:
            self._copy_block(*blocks[0])
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for block in blocks:
            menu.addAction(f"Copy {caption(block[0], 60)}", partial(self._copy_block, *block))
        menu.popup(self.copy.mapToGlobal(self.copy.rect().bottomLeft()))

    def _copy_block(self, address: str, rows: list[list[float]]) -> None:
        QApplication.clipboard().setText(join_block(rows, self._workspace.notation.decimal))
        message = Message("good", f"Copied. Paste it at {address}.", closable=True)
        self._workspace.notices.post("done", message)

    def _use(self) -> None:
        if (better := self.better) is not None and better.point is not None:
            use_plan(self._workspace, better.problem, better.point, "better plan")
