"""The status bar: the current cell, what runs in the background, and the model's size and plan."""

from __future__ import annotations

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from imolp_gui.state.structure import sizes
from imolp_gui.widgets.text import described, plain_label
from imolp_gui.workspace import Workspace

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
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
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
        workspace.document.opened.connect(self.clearMessage)
        workspace.assessment.changed.connect(self._summarise)
        workspace.activity_changed.connect(self._watch)
        self._summarise()
        self._show_progress()

    def _summarise(self) -> None:
        problem, diagnosis = self._workspace.document.problem, self._workspace.assessment.diagnosis
        plan = "checking the plan" if diagnosis is None else _PLAN[diagnosis.kind]
        self.summary.setText(" · ".join((*sizes(problem), plan)))

    def _watch(self) -> None:
        if not self._workspace.activity()[0]:
            self._ticker.stop()
            self._show_progress()
        elif not self._ticker.isActive():
            self._ticker.start()

    def _show_progress(self) -> None:
        label, fraction = self._workspace.activity()
        self.activity.setText(f"{label}…")
        self.progress.setRange(0, 0 if fraction is None else 100)
        self.progress.setValue(round(100 * (fraction or 0)))
        for widget in (self.activity, self.progress):
            widget.setVisible(bool(label))
