"""The answer in one sentence, how far it can be trusted, and the button that applies it."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QComboBox, QWidget

from imolp_gui.state.proposal import Proposal, answering_objective, proposal
from imolp_gui.support import theme
from imolp_gui.support.notation import shown
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.messages import Message, MessageBar, Offer
from imolp_gui.widgets.text import caption, described, plain_label, push_button, set_ink
from imolp_gui.workspace import Workspace
from solver.analyses.explanation.verdicts import bounds_phrase, verdict
from solver.base.phrases import named
from solver.model.result import Change

_QUESTION = (
    "Is the plan efficient, and if not, what is the smallest change to the objectives that makes it so?"
)
_PROGRESS = {
    "idle": "Press Solve (F5) to find out.",
    "solving": "Solving…",
    "paused": "Paused. Press Step to go on, or Solve to finish.",
    "cancelled": "Cancelled. The finished steps are kept.",
}
# The notice under the tables gives the rows and the amounts, beside the buttons that put them right.
_NO_PLAN = {
    "missing": "There is no plan to judge yet.",
    "infeasible": "The plan is infeasible, so it cannot be efficient under any objectives.",
}
_APPLY_TIP = "Write the change on show into the objectives. This can be undone."


class VerdictView(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._solving = workspace, workspace.solving
        self._tone: theme.Tone | None = None
        self.sentence, self.standing = plain_label(bold=True), plain_label()
        self.standing.setToolTip(
            "Verified means that the answer was checked again from the model's own numbers."
        )
        self.choice = described(
            QComboBox(), "Change on show", "The change that the tabs show, and Apply writes"
        )
        self.choice.setMinimumContentsLength(20)
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.apply = workspace.action("&Apply this change", _APPLY_TIP, self._apply)
        self.apply_button = push_button("Apply this change", _APPLY_TIP, self.apply.trigger)
        self.notes = MessageBar("Notes on the result", 96)
        buttons = row((self.standing, 1), self.choice, self.apply_button)
        column(self.sentence, buttons, self.notes, on=self, spacing=3)
        self.choice.activated.connect(lambda: workspace.solving.choose(self.choice.currentData()))
        workspace.solving.changed.connect(self._refresh)
        workspace.bad_cells_changed.connect(self._refresh)
        workspace.notation.changed.connect(self._refresh)
        workspace.assessment.changed.connect(workspace.solving.announce)
        workspace.solving.chosen_changed.connect(self._show_choice)
        workspace.jobs.changed.connect(self._show_choice)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()

    def _refresh(self) -> None:
        solving = self._solving
        result = solving.result
        if solving.activity == "updating" and self._workspace.document.dragging:
            return  # the answer is a moment away, and word of the wait would only flicker
        notation, sentence = self._workspace.notation, _QUESTION
        if result is not None:
            sentence = verdict(result, notation.numbers)
        elif solving.failure:
            sentence = _NO_PLAN.get(self._plan_kind(), notation.describe(solving.failure))
        self.sentence.setText(sentence)
        self._tone, standing = self._standing()
        self.standing.setText(standing)
        self._colour()
        self.choice.clear()
        if result is not None:
            self.choice.addItem("Show the answer", None)
            for _, change in result.ranking:
                name = result.problem.objective_names[change.objective]
                self.choice.addItem(f"Show {name} alone ({self._size(change)})", change.objective)
        self._show_choice()
        if solving.activity != "explaining":
            self.notes.post_group("result", self._notes())

    def _size(self, change: Change) -> str:
        return shown(change.rho, self._workspace.notation.decimal, 4)

    def _plan_kind(self) -> str:
        diagnosis = self._workspace.assessment.diagnosis
        return "" if diagnosis is None else diagnosis.kind

    def _standing(self) -> tuple[theme.Tone | None, str]:
        solving = self._solving
        result = solving.result
        if self._workspace.has_bad_cells and solving.steps:
            return "warning", "⚠ Out of date: a cell marked ✗ needs correcting."
        if solving.activity == "updating":
            return "warning", "Out of date. Solving again…"
        if solving.stale and (solving.steps or solving.failure):
            return "warning", "⚠ Out of date: the model has changed. Press Solve."
        if result is None and self._plan_kind() in _NO_PLAN:
            return "warning", "First get a feasible plan: the notice under the tables offers ways to one."
        if result is None:
            return ("bad", "✗ Not solved") if solving.failure else (None, _PROGRESS[solving.activity])
        if not result.verified:
            bounds = bounds_phrase(result.certificate, self._workspace.notation.numbers)
            return "bad", f"⚠ Not verified. The least cost is {bounds}."
        if solving.activity == "cancelled":
            return "warning", "Cancelled: this is the best so far. Its bounds are verified."
        exact = result.status not in ("bounded", "unknown")
        return "good", "✓ Verified" if exact else "✓ The bounds are verified"

    def _colour(self) -> None:
        set_ink(self.standing, None if self._tone is None else theme.ink(self._tone))
        outdated = self._solving.stale and self._solving.activity == "idle"
        set_ink(self.sentence, theme.muted() if outdated else None)

    def _notes(self) -> dict[str, Message]:
        solving = self._solving
        notices = self._workspace.document.problem.notices
        notes = {n.code: Message("warning", n.text) for n in notices if n.code == "relaxation"}
        if solving.failure and solving.result is not None:
            reason = self._workspace.notation.describe(solving.failure)
            notes["unexplained"] = Message("warning", f"The answer could not be explained. {reason}")
        if (explanation := solving.explanation) is None:
            return notes
        if explanation.originally_trivial:
            text = "The model is trivial: its objectives cancel, so every feasible plan is weakly efficient."
            notes["trivial"] = Message("warning", text)
        elif explanation.trivial:
            text = "This answer is trivial: the objectives then cancel, and every plan is weakly efficient."
            offers = []
            if (best := explanation.best_nontrivial) is not None:
                name = explanation.result.problem.objective_names[best.objective]
                label = f"Show the best change that is not: {caption(name)} ({self._size(best)})"
                offers.append(Offer(label, "Show it in the tabs", partial(self._choose_by_name, name)))
            notes["trivial"] = Message("warning", text, offers)
        return notes

    def _choose_by_name(self, name: str) -> None:
        self._solving.choose(self._solving.state.problem.objective_names.index(name))

    def _on_show(self) -> Proposal | None:
        result = self._solving.current_result
        return None if result is None else proposal(result, self._solving.chosen_change)

    def _show_choice(self) -> None:
        result, chosen, change = self._solving.result, self._solving.chosen, self._on_show()
        is_answer = result is None or chosen is None or chosen == answering_objective(result)
        self.choice.setCurrentIndex(0 if is_answer else max(self.choice.findData(chosen), 0))
        usable = change is not None and bool(change.rows) and change.allowed
        self.apply.setEnabled(usable and not self._workspace.jobs.replaces_model)
        self.apply_button.setEnabled(self.apply.isEnabled())
        for control in (self.choice, self.apply_button):
            control.setVisible(result is not None)

    def _apply(self) -> None:
        workspace = self._workspace
        if workspace.entries_accepted() and (change := self._on_show()) is not None and change.rows:
            names = named(workspace.document.problem.objective_names[i] for i in change.rows)
            self._solving.choose(None)
            workspace.edit("Apply this change", change.operation())
            workspace.notices.post(
                "done", workspace.undoable(f"The change is now in {names}, at full precision.")
            )
            self._solving.ensure_solved()
