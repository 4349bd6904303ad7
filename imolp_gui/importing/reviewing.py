"""What the dialogs share that show a sheet beside a proposed model."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QWidget

from imolp_gui.importing.preview import Preview
from imolp_gui.support import theme
from imolp_gui.support.worker import Worker
from imolp_gui.widgets import layouts
from imolp_gui.widgets.text import plain_label, set_ink
from solver.base.errors import InputError
from solver.base.phrases import counted
from solver.model.problem import Problem

_SIDE_WIDTH = 440
_LONGEST_STATUS = 520


class ReviewDialog(QDialog):
    """`problem` is the model as chosen so far, or None while something is missing or wrong."""

    def __init__(self, title: str, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.problem: Problem | None = None
        self.worker = Worker(self)
        self.preview = Preview()
        self.status = plain_label()
        self.status.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.open_button = self.buttons.addButton("&Open", QDialogButtonBox.ButtonRole.AcceptRole)
        self.open_button.setToolTip("Open the model as it is chosen here.")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.worker.shutdown)

    def lay_out(self, *controls: layouts.Part) -> None:
        side = QWidget()
        side.setFixedWidth(_SIDE_WIDTH)
        layouts.column(*controls, (self.status, 1), on=side, spacing=8)
        layouts.column(
            (layouts.row(side, (self.preview, 1), spacing=12), 1), self.buttons, on=self, margins=None
        )
        # Enter must never cancel, also while Open is disabled.
        for button in self.findChildren(QPushButton):
            button.setAutoDefault(False)
        self.open_button.setDefault(True)
        self.resize(1200, 640)

    def set_problem(self, problem: Problem | None) -> None:
        self.problem = problem
        self.open_button.setEnabled(problem is not None)
        if problem is not None:
            sizes = f"{counted(problem.k, 'objective')}, {counted(problem.m, 'constraint')}"
            plan = " It has no plan yet." if problem.point is None else ""
            ready = f"✓ Ready: {sizes} and {counted(problem.n, 'variable')}.{plan}"
            self.say(
                "\n".join((ready, *(notice.text for notice in problem.notices if notice.code != "proposed")))
            )

    def fail(self, error: Exception) -> None:
        self.set_problem(None)
        self.say(f"⚠ {error}", "warning")
        if not isinstance(error, InputError):
            raise error

    def say(self, text: str, tone: theme.Tone | None = None) -> None:
        set_ink(self.status, None if tone is None else theme.ink(tone))
        self.status.setText(text if len(text) <= _LONGEST_STATUS else f"{text[:_LONGEST_STATUS]}…")
