"""The steps of the method, each as it finishes."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent

from imolp_gui.results.solving import Solving
from imolp_gui.widgets.listing import Listing
from imolp_gui.workspace import Workspace
from solver.reporting.words import StepText, describe_step
from solver.result import Change, PhaseOne, Result, Search, Step

_HEADER = {"Step": "", "Value": "", "Meaning": ""}


class StepList(Listing):
    step_picked = Signal(object)

    def __init__(self, workspace: Workspace, solving: Solving) -> None:
        super().__init__(workspace.notation, "Steps", "Pick a step to see its picture.", whole_rows=True)
        self._solving = solving
        self._texts: dict[Step, StepText] = {}
        self._searching = False
        self.horizontalHeader().hide()
        self.setWordWrap(True)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        solving.changed.connect(self._refresh)
        self.picked.connect(lambda row: self.step_picked.emit(list(self._texts)[row]))

    def mark(self, step: Step | None) -> None:
        steps = list(self._texts)
        self.pick(steps.index(step) if step in steps else None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_rows()

    def _refresh(self) -> None:
        solving = self._solving
        steps = [step for step in solving.steps if not isinstance(step, Result)]
        unfinished = solving.activity in ("solving", "cancelled")
        if steps == list(self._texts) and unfinished == self._searching:
            return
        self._searching = unfinished
        self._texts = {step: self._texts.get(step) or describe_step(step, *solving.state) for step in steps}
        rows = [
            [f"{self._sign(step)} {text.title}", text.value, text.sentence]
            for step, text in self._texts.items()
        ]
        self.fill(_HEADER, rows)
        self._fit_rows()
        if solving.activity in ("solving", "paused"):
            self.scrollToBottom()

    def _sign(self, step: Step) -> str:
        if isinstance(step, PhaseOne | Change) and not step.certificate.verified:
            return "⚠"
        return "…" if isinstance(step, Search) and self._searching else "✓"

    def _fit_rows(self) -> None:
        """A sentence that does not fit gets a second line."""
        room, metrics = self.columnWidth(2) - self.digits_wide(1), self.fontMetrics()
        for row, text in enumerate(self._texts.values()):
            lines = 1 + (metrics.horizontalAdvance(text.sentence) > room)
            self.setRowHeight(row, lines * metrics.height() + 4)
