"""The status bar: the current cell, what runs in the background, and the model's size and plan."""

from __future__ import annotations

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from imolp_gui.state.solving import Solving
from imolp_gui.state.workspace import Workspace
from imolp_gui.widgets.text import described, plain_label
from solver.base.phrases import counted

_PLAN = {
    "missing": "no plan yet",
    "infeasible": "plan is infeasible",
    "interior": "plan is feasible (interior)",
    "boundary": "plan is feasible",
}
_MESSAGE_MS = 8000
# Work that is over sooner than this never shows, so the bar does not flicker.
_TICK_MS = 150


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace, solving: Solving) -> None:
        super().__init__()
        self._workspace, self._solving = workspace, solving
        self.summary, self.activity = plain_label(wrap=False), plain_label(wrap=False)
        self.progress = described(QProgressBar(textVisible=False), "Progress", "Cancel stops it")
        self.progress.setFixedSize(140, self.fontMetrics().height() - 2)
        for widget in (self.activity, self.progress, self.summary):
            self.addPermanentWidget(widget)
        self.cell = plain_label(wrap=False)
        self.cell.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(self.cell, 1)
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._show_progress)
        workspace.said.connect(lambda text: self.showMessage(text, _MESSAGE_MS))
        workspace.assessment.changed.connect(self._summarise)
        workspace.notation.changed.connect(self._summarise)
        for signal in (solving.changed, *(tasks.changed for tasks in workspace.tasks)):
            signal.connect(self._watch)
        self._summarise()
        self._show_progress()

    def _summarise(self) -> None:
        problem, diagnosis = self._workspace.document.problem, self._workspace.assessment.diagnosis
        sizes = (
            counted(problem.k, "objective"),
            counted(problem.m, "constraint"),
            counted(problem.n, "variable"),
        )
        plan = "checking the plan" if diagnosis is None else _PLAN[diagnosis.kind]
        self.summary.setText(self._workspace.notation.worded(" · ".join((*sizes, plan))))

    def _work(self) -> tuple[str, float | None]:
        for tasks in self._workspace.tasks:
            if tasks.busy:
                return tasks.label, tasks.fraction
        solving = self._solving
        if not solving.busy:
            return "", None
        return "Explaining" if solving.activity == "explaining" else "Solving", None

    def _watch(self) -> None:
        if not self._work()[0]:
            self._ticker.stop()
            self._show_progress()
        elif not self._ticker.isActive():
            self._ticker.start()

    def _show_progress(self) -> None:
        label, fraction = self._work()
        self.activity.setText(f"{label}…")
        self.progress.setRange(0, 0 if fraction is None else 100)
        self.progress.setValue(round(100 * (fraction or 0)))
        for widget in (self.activity, self.progress):
            widget.setVisible(bool(label))
