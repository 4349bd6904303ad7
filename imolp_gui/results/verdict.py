"""Above the method's tabs: its answer in one sentence, the change on show, and the button that applies it."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QWidget

from imolp_gui.results.acting import APPLY_TIP, apply_change, reason
from imolp_gui.state.proposal import answering_objective, proposal
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.messages import Message, MessageBar, Offer
from imolp_gui.widgets.text import (
    InkedLabel,
    caption,
    combo_box,
    push_button,
)
from imolp_gui.workspace import Workspace
from solver.analyses.explanation.verdicts import verdict, wording_of
from solver.model.result import Change, Result
from solver.reporting.three_questions import without_flags

_QUESTION = (
    "Is the plan efficient, and if not, what is the smallest change to the objectives that makes it so?"
)
# The notice under the tables gives the rows and the amounts, beside the buttons that put them right.
_NO_PLAN = {
    "missing": "There is no plan to judge yet.",
    "infeasible": "The plan is infeasible, so it cannot be efficient under any objectives.",
}
_UNLIMITED = (1 << 24) - 1


class VerdictView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._solving = workspace, workspace.solving
        self.sentence = InkedLabel(bold=True)
        self.choice = combo_box(
            "Change on show", "The change that the tabs show, and Apply writes", letters=18
        )
        self.apply = workspace.action("&Apply this change", APPLY_TIP, self._apply)
        self.apply_button = push_button("Apply this change", APPLY_TIP, self.apply.trigger)
        self.notes = MessageBar("Notes on the result", 96, wide=True)
        top = row((self.sentence, 1), self.choice, self.apply_button)
        column(top, self.notes, on=self, margins=(6, 4, 4, 0), spacing=3)
        self.choice.activated.connect(lambda: workspace.solving.choose(self.choice.currentData()))
        workspace.solving.changed.connect(self._refresh)
        workspace.notation.changed.connect(self._refresh)
        workspace.assessment.changed.connect(workspace.solving.announce)
        workspace.solving.chosen_changed.connect(self._show_choice)
        workspace.jobs.changed.connect(self._show_choice)
        self._refresh()

    def _refresh(self) -> None:
        solving, result = self._solving, self._solving.result
        if solving.activity == "updating" and self._workspace.document.dragging:
            return  # the answer is a moment away, and word of the wait would only flicker
        # The pictures below must hold still while they are dragged.
        held = self._workspace.document.dragging and self.isVisible()
        self.setMaximumHeight(self.height() if held else _UNLIMITED)
        self.setMinimumHeight(self.height() if held else 0)
        sentence, diagnosis = _QUESTION, self._workspace.assessment.diagnosis
        if result is not None:
            sentence = without_flags(verdict(result, self._workspace.notation.numbers))
        elif solving.failure:
            sentence = _NO_PLAN.get(
                diagnosis.kind if diagnosis else "", reason(self._workspace, solving.failure)
            )
        self.sentence.setText(sentence)
        self.sentence.set_ink("muted" if solving.stale and solving.activity == "idle" else None)
        self.choice.clear()
        if result is not None:
            self.choice.addItem("Show the answer", None)
            for _, change in result.ranking:
                name = result.problem.objective_names[change.objective]
                self.choice.addItem(f"Show {name} alone ({self._size(result, change)})", change.objective)
        self._show_choice()
        if solving.activity != "explaining":
            self.notes.post_group("result", self._notes())

    def _size(self, result: Result, change: Change) -> str:
        return wording_of(result).amount(change.rho, self._workspace.notation.numbers)

    def _notes(self) -> dict[str, Message]:
        solving = self._solving
        notices = self._workspace.document.problem.notices
        notes = {n.code: Message("warning", n.text) for n in notices if n.code == "relaxation"}
        if solving.failure and solving.result is not None:
            text = f"The answer could not be explained. {reason(self._workspace, solving.failure)}"
            notes["unexplained"] = Message("warning", text)
        if (explanation := solving.explanation) is None:
            return notes
        if explanation.originally_trivial:
            text = "The model is trivial: its objectives cancel, so every feasible plan is weakly efficient."
            notes["trivial"] = Message("warning", text)
        elif explanation.trivial:
            offers = []
            if (best := explanation.best_nontrivial) is not None:
                name = explanation.result.problem.objective_names[best.objective]
                label = f"Change {caption(name)} instead ({self._size(explanation.result, best)})"
                tip = "Show the smallest change to one objective that is not trivial"
                offers.append(Offer(label, tip, partial(self._choose_by_name, name)))
            notes["trivial"] = Message("warning", "This change is trivial: it would excuse any plan.", offers)
        elif explanation.doubts is not None:
            notes["doubts"] = Message("warning", explanation.warnings(self._workspace.notation.numbers)[0])
        return notes

    def _choose_by_name(self, name: str) -> None:
        self._solving.choose(self._solving.state.problem.objective_names.index(name))

    def _show_choice(self) -> None:
        solving, result, chosen = self._solving, self._solving.result, self._solving.chosen
        is_answer = result is None or chosen is None or chosen == answering_objective(result)
        self.choice.setCurrentIndex(0 if is_answer else max(self.choice.findData(chosen), 0))
        change = None if result is None or solving.stale else proposal(result, solving.chosen_change)
        usable = change is not None and bool(change.rows) and change.allowed
        self.apply.setEnabled(usable and not self._workspace.jobs.replaces_model)
        self.apply_button.setEnabled(self.apply.isEnabled())
        for control in (self.choice, self.apply_button):
            control.setVisible(result is not None)

    def _apply(self) -> None:
        if (result := self._solving.current_result) is not None:
            apply_change(self._workspace, result, self._solving.chosen_change)
