"""The second question: the paper's smallest change and the percentage, side by side."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from imolp_gui.results.acting import APPLY_TIP, apply_change, reason
from imolp_gui.results.answer_view import AnswerView, heading
from imolp_gui.results.progress import search_bounds
from imolp_gui.results.shortfall import ShortfallControl, hue_of
from imolp_gui.state.answering import Answering
from imolp_gui.state.proposal import answering_objective, proposal
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.messages import Message, MessageBar, Offer
from imolp_gui.widgets.text import InkedLabel, caption, push_button
from imolp_gui.workspace import Workspace
from solver.model.result import Change, Result, Search
from solver.model.settings import Settings
from solver.reporting.other_measure import other_settings
from solver.reporting.three_questions import (
    WHAT_DIFFERS,
    Answer,
    measure_title,
    unexplained,
    what_differs,
)

_TIP = (
    "Suppose that your plan is right, and the numbers in the objectives are not. This is the smallest change "
    "to those numbers after which no other plan beats yours."
)
_BARS_TIP = "The numbers that move most, each as a percentage of what it is now."
# In digits' widths: what two cards need to stand side by side.
_SIDE_BY_SIDE = 84


class _Card(QWidget):
    """One measure's answer, with the button that applies it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._change: tuple[Result, Change | None] | None = None
        self.title, self.view = InkedLabel("muted"), AnswerView("orange", _BARS_TIP)
        self.apply = push_button("Apply", APPLY_TIP, self._apply)
        self.doubtful = False
        self.column = column(row((self.title, 1), self.apply), self.view, None, on=self, spacing=2)

    def show_answer(
        self, settings: Settings, answer: Answer, change: tuple[Result, Change | None] | None = None
    ) -> None:
        numbers, self._change, self.doubtful = self._workspace.notation.numbers, change, answer.doubtful
        self.title.setText(measure_title(settings, numbers))
        self.title.setVisible(change is None or bool(answer.title))
        self.view.bars.hue = hue_of(settings)
        self.view.show_answer(answer, numbers)
        offered = None if change is None else proposal(*change)
        self.apply.setVisible(offered is not None and bool(offered.rows) and offered.allowed)
        self.apply.setAccessibleName(f"Apply the change found {self.title.text().lower()}")

    def _apply(self) -> None:
        if self._change is not None:
            apply_change(self._workspace, *self._change)


class ChangesPart(QWidget):
    """`own` is the card of the chosen measure, which the tabs follow, and `other` that of the second."""

    def __init__(self, workspace: Workspace, answering: Answering, relax: Offer) -> None:
        super().__init__()
        self._relax = relax
        self._workspace, self._solving, self._answering = workspace, workspace.solving, answering
        self.shortfall = ShortfallControl(workspace, answering)
        self.own, self.other = _Card(workspace), _Card(workspace)
        tip = "Show the smallest change to one objective that is not trivial"
        self.instead = push_button("Change another objective instead", tip, self._show_nontrivial)
        self.own.column.insertLayout(2, row(self.instead, None))
        self.compute = push_button("Work it out", "Solve under this measure too", answering.other.start)
        self.other.column.insertLayout(2, row(self.compute, None))
        self.advice = MessageBar("Advice on the change", 400, wide=True)
        self._cards = row((self.own, 1), (self.other, 1), spacing=4)
        column(heading(WHAT_DIFFERS, _TIP), self.advice, self.shortfall, self._cards, on=self, spacing=3)

    def refresh(self) -> None:
        solving, answering = self._solving, self._answering
        self._show_own()
        self._show_other()
        self.other.setVisible(solving.result is None or solving.result.status != "efficient")
        usable = not self._workspace.jobs.replaces_model
        for card, outdated in (
            (self.own, answering.solve_outdated),
            (self.other, answering.outdated(answering.other) and not answering.other_waits),
        ):
            card.view.setEnabled(not outdated)
            card.apply.setEnabled(usable and not outdated)
        if not self._workspace.document.dragging:
            first = self.other if self.own.doubtful and not self.other.doubtful else self.own
            if self._cards.indexOf(first):
                self._cards.removeWidget(first)
                self._cards.insertWidget(0, first, 1)
            if not (answering.standing.stale and answering.standing.busy):
                self.advice.post_group("advice", self._advice())
        self.shortfall.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        wide = self.width() >= _SIDE_BY_SIDE * self.fontMetrics().horizontalAdvance("0")
        self._cards.setDirection(
            QBoxLayout.Direction.LeftToRight if wide else QBoxLayout.Direction.TopToBottom
        )
        self._cards.setSpacing(18 if wide else 4)

    @property
    def _picked(self) -> Change | None:
        """The one objective's change that the user picked, unless it is the answer anyway."""
        solving = self._solving
        is_answer = solving.result is None or solving.chosen == answering_objective(solving.result)
        return None if is_answer else solving.chosen_change

    def _show_own(self) -> None:
        solving, numbers = self._solving, self._workspace.notation.numbers
        settings, result = solving.state.settings, solving.result
        best = solving.explanation.best_nontrivial if solving.explanation and not self._picked else None
        self.instead.setVisible(best is not None)
        if best is not None:
            name = solving.state.problem.objective_names[best.objective]
            self.instead.setText(f"Change {caption(name)} instead")
        if (explanation := solving.explanation) is not None:
            answer = what_differs(explanation, numbers, self._picked)
            self.own.show_answer(settings, answer, (explanation.result, self._picked))
        elif result is not None and not solving.busy:
            answer = what_differs(unexplained(result), numbers, self._picked)
            self.own.show_answer(settings, answer, (result, self._picked))
        else:
            self.own.show_answer(settings, self._waiting())

    def _waiting(self) -> Answer:
        solving = self._solving
        if solving.failure is not None:
            return Answer(reason(self._workspace, solving.failure), doubtful=True)
        if solving.steps and isinstance(last := solving.steps[-1], Search):
            return self._searching(last.so_far)
        return Answer("Solving…" if solving.busy else "Press Solve to finish.")

    def _searching(self, so_far: Result) -> Answer:
        bounds = search_bounds(so_far, self._workspace.notation.numbers)
        return Answer(f"Searching… The smallest change is {bounds}. Cancel keeps the best one so far.")

    def _show_other(self) -> None:
        inquiry, numbers = self._answering.other, self._workspace.notation.numbers
        settings = other_settings(*self._solving.state)[0]
        self.compute.setVisible(self._answering.other_waits)
        if self._answering.other_waits:
            self.other.show_answer(
                settings, Answer("This measure can take minutes for a model of this size.")
            )
        elif (
            found := inquiry.finding
        ) is not None and found.explanation.result.settings.measure == settings.measure:
            answer, result = what_differs(found.explanation, numbers), found.explanation.result
            answer = replace(answer, remarks=(*answer.remarks, *found.omissions()))
            if inquiry.busy and not (inquiry.complete or inquiry.stale):
                self.other.show_answer(settings, self._searching(result))
            else:
                self.other.show_answer(result.settings, answer, (result, None))
        elif inquiry.failure is not None and not inquiry.stale:
            self.other.show_answer(settings, Answer(reason(self._workspace, inquiry.failure), doubtful=True))
        else:
            self.other.show_answer(settings, Answer("Solving…" if inquiry.busy else "Press Solve to finish."))

    def _advice(self) -> dict[str, Message]:
        solving, numbers = self._solving, self._workspace.notation.numbers
        explanation, standing = solving.explanation, self._answering.standing.current
        if solving.failure is not None and solving.result is None and solving.state.problem.has_integers:
            text = "More measures and options are available if the variables may take fractions."
            return {"relax": Message("info", text, [self._relax])}
        if explanation is None or self._answering.solve_outdated:
            return {}
        if self._picked is not None:
            back = Offer("Show the smallest", "Go back to the smallest change", partial(solving.choose, None))
            return {"picked": Message("info", "You picked one objective's own change.", [back])}
        if standing is None or (advice := explanation.shortfall_advice(standing, numbers)) is None:
            return {}
        share, text = advice
        allow = Offer(
            f"Allow {numbers.percent(share)}", "Allow this shortfall", partial(self.shortfall.allow, share)
        )
        return {"shortfall": Message("info", text, [allow])}

    def _show_nontrivial(self) -> None:
        if (explanation := self._solving.explanation) and explanation.best_nontrivial:
            self._solving.choose(explanation.best_nontrivial.objective)
