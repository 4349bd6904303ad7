"""The steps of the method, each as it finishes."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QVBoxLayout

from imolp_gui.widgets.listing import Listing
from imolp_gui.widgets.text import plain_label
from imolp_gui.workspace import Workspace
from solver.analyses.explanation.verdicts import StepText, describe_step
from solver.model.result import Change, PhaseOne, Result, Search, Step

_HEADER = {"Step": "", "Value": "", "Meaning": ""}
_GUIDE = "The steps appear here as they finish."


class StepList(Listing):
    step_picked = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.notation, "Steps", "Pick a step to see its picture.", whole_rows=True)
        self._solving, self._notation = workspace.solving, workspace.notation
        self._texts: dict[Step, StepText] = {}
        self._searching = False
        self.horizontalHeader().hide()
        self.setWordWrap(True)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self._guide = plain_label(_GUIDE)
        self._guide.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._guide.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        QVBoxLayout(self.viewport()).addWidget(self._guide)
        workspace.solving.changed.connect(self._refresh)
        workspace.notation.changed.connect(self._reword)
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
        self._guide.setVisible(not steps and not solving.failure and not solving.busy)
        if steps == list(self._texts) and unfinished == self._searching:
            return
        self._searching, numbers = unfinished, self._notation.numbers
        self._texts = {
            step: self._texts.get(step) or describe_step(step, *solving.state, numbers) for step in steps
        }
        self._list()
        if solving.activity in ("solving", "paused"):
            self.scrollToBottom()

    def _reword(self) -> None:
        self._texts = {}
        self._refresh()

    def _list(self) -> None:
        rows = [
            [f"{self._sign(step)} {text.title}", text.value, text.sentence]
            for step, text in self._texts.items()
        ]
        self.fill(_HEADER, rows)
        self._fit_rows()

    def _sign(self, step: Step) -> str:
        if isinstance(step, PhaseOne | Change) and not step.certificate.verified:
            return "⚠"
        return "…" if isinstance(step, Search) and self._searching else "✓"

    def _fit_rows(self) -> None:
        """What does not fit gets more lines. Long titles and values give way to the sentences."""
        for column, most in enumerate((24, 16)):
            self.setColumnWidth(column, min(self.columnWidth(column), self.digits_wide(most)))
        metrics, wrap = self.fontMetrics(), Qt.TextFlag.TextWordWrap
        rooms = [self.columnWidth(column) - self.digits_wide(1) for column in range(len(_HEADER))]
        for row, texts in enumerate(self.cells.rows):
            boxes = (
                metrics.boundingRect(0, 0, room, 0, wrap, str(t))
                for room, t in zip(rooms, texts, strict=True)
            )
            self.setRowHeight(row, min(max(box.height() for box in boxes), 4 * metrics.lineSpacing()) + 4)
