"""The method's progress in one line, and how far its answer can be trusted."""

from __future__ import annotations

from PySide6.QtWidgets import QSizePolicy, QWidget

from imolp_gui.state.solving import Solving
from imolp_gui.support import theme
from imolp_gui.widgets.layouts import row
from imolp_gui.widgets.text import InkedLabel, plain_tip
from imolp_gui.workspace import Workspace
from solver.analyses.explanation.verdicts import wording_of
from solver.analyses.explanation.whole_words import what_it_rests_on
from solver.base.phrases import Numbers
from solver.model.result import Change, PhaseOne, Result, Search

_PROGRESS = {
    "idle": "Press Solve (F5).",
    "solving": "Solving…",
    "paused": "Paused. Press Step to go on, or Solve to finish.",
    "cancelled": "Cancelled. The finished steps are kept.",
}
_STEPS_TIP = (
    "The steps of the paper's method. It finds the constraints that the plan uses to the full (the binding "
    "rows). Phase I tests whether the plan is efficient. Phase II finds the smallest change to each "
    "objective. The Steps tab has them in full."
)
_VERIFIED_TIP = "Verified means that the answer was checked again from the model's own numbers."


class ProgressLine(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._solving = workspace, workspace.solving
        self.steps, self.status = InkedLabel("muted", wrap=False), InkedLabel(wrap=False)
        self.steps.setToolTip(plain_tip(_STEPS_TIP))
        self.steps.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.status.setMinimumWidth(1)
        row((self.steps, 1), self.status, on=self, margins=(6, 2, 4, 0))
        for signal in (workspace.solving.changed, workspace.bad_cells_changed, workspace.notation.changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        if self._solving.activity == "updating" and self._workspace.document.dragging:
            return  # the answer is a moment away, and word of the wait would only flicker
        self.steps.setText("    ".join(_stages(self._solving, self._workspace.notation.numbers)))
        tone, status = self._status()
        self.status.set_ink(tone)
        self.status.setText(status)
        result = self._solving.result
        whole = result is not None and result.whole is not None and result.certificate.verified
        self.status.setToolTip(
            plain_tip(" ".join(what_it_rests_on(result)) if result and whole else _VERIFIED_TIP)
        )

    def _status(self) -> tuple[theme.Tone | None, str]:
        solving, result = self._solving, self._solving.result
        if self._workspace.has_bad_cells and solving.steps:
            return "warning", "⚠ Out of date: a cell marked ✗ needs correcting."
        if solving.activity == "updating":
            return "warning", "Out of date. Solving again…"
        if solving.stale and (solving.steps or solving.failure):
            return "warning", "⚠ Out of date: the model has changed. Press Solve."
        diagnosis = self._workspace.assessment.diagnosis
        if result is None and diagnosis is not None and diagnosis.kind in ("missing", "infeasible"):
            return "warning", "First get a feasible plan."
        if result is None:
            return ("bad", "✗ Not solved") if solving.failure else (None, _PROGRESS[solving.activity])
        if result.whole is not None and result.whole.cut_short and result.certificate.verified:
            return "warning", "⚠ Cut short: only the bounds hold"
        if not result.verified:
            return "bad", "⚠ Not verified: the Steps tab says what failed the check."
        if solving.activity == "cancelled":
            return "warning", "Cancelled: this is the best so far. Its bounds are verified."
        exact = result.status not in ("bounded", "unknown")
        how = "" if result.whole is None else " by branch and bound"
        return "good", f"✓ Verified{how}" if exact else f"✓ The bounds are verified{how}"


def search_bounds(so_far: Result, numbers: Numbers) -> str:
    """'between 1 and 2', in the measure's own terms."""
    amount, bounds = wording_of(so_far).amount, so_far.certificate
    if so_far.rho is None:
        return f"at least {amount(bounds.lower, numbers)}"
    return f"between {amount(bounds.lower, numbers)} and {amount(so_far.rho, numbers)}"


def _stages(solving: Solving, numbers: Numbers) -> list[str]:
    steps, running = solving.steps, solving.result is None
    if not steps:
        return []
    stages = ["✓ Binding rows"]
    for step in steps:
        if isinstance(step, PhaseOne):
            stages.append(f"{'✓' if step.certificate.verified else '⚠'} Phase I")
    if changes := [step for step in steps if isinstance(step, Change)]:
        k = solving.state.problem.k
        sign = "✓" if all(change.certificate.verified for change in changes) else "⚠"
        stages.append(f"{'…' if running and len(changes) < k else sign} Phase II: {len(changes)} of {k}")
    for step in steps:
        if isinstance(step, Search) and running:
            stages.append(f"… Search: {search_bounds(step.so_far, numbers)}")
        elif isinstance(step, Search):
            stages.append("⚠ Search" if step.so_far.status in ("bounded", "unknown") else "✓ Search")
    return stages
