"""What the dialogs share that show a sheet beside the model that is made of it."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QWidget

from imolp_gui.importing.preview import Preview
from imolp_gui.state.structure import sizes
from imolp_gui.support import theme
from imolp_gui.support.worker import Worker, shut_down
from imolp_gui.widgets import layouts
from imolp_gui.widgets.text import InkedLabel
from solver.base.errors import InputError
from solver.base.phrases import listed
from solver.model.problem import Notice, Problem

_SIDE_WIDTH = 440
_LONGEST_STATUS = 520


class PreviewDialog(QDialog):
    """`problem` is the model as chosen so far, or None while something is missing or wrong."""

    def __init__(self, title: str, verb: str, tip: str, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.problem: Problem | None = None
        self.worker = Worker(self)
        self.preview = Preview()
        self.status = InkedLabel()
        self.status.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.open_button = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.open_button.setToolTip(tip)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(lambda: shut_down(self))

    def add_button(self, text: str, tip: str, slot: Callable[[], object]) -> QPushButton:
        button = self.buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
        button.setAutoDefault(False)
        button.setToolTip(tip)
        button.clicked.connect(slot)
        return button

    def put_beside_preview(self, side: layouts.Part, spacing: int = -1) -> None:
        body = layouts.row(side, (self.preview, 1), spacing=spacing)
        layouts.column((body, 1), self.buttons, on=self, margins=None)
        # Enter, as after typing a range, must never cancel, also while there is no model to open.
        for button in self.findChildren(QPushButton):
            button.setAutoDefault(False)
        self.open_button.setDefault(True)

    def summary(self, problem: Problem) -> str:
        raise NotImplementedError

    def set_problem(self, problem: Problem | None) -> None:
        self.problem = problem
        self.open_button.setEnabled(problem is not None)
        if problem is not None:
            self.say(self.summary(problem))

    def fail(self, error: Exception) -> None:
        self.set_problem(None)
        self.say(f"⚠ {error}", "warning")
        if not isinstance(error, InputError):
            raise error

    def say(self, text: str, tone: theme.Tone | None = None) -> None:
        self.status.set_ink(tone)
        self.status.setText(text)


class ReviewDialog(PreviewDialog):
    """For a model that a reader proposes."""

    def __init__(self, title: str, parent: QWidget | None) -> None:
        super().__init__(title, "&Open", "Open the model as it is chosen here.", parent)

    def lay_out(self, *controls: layouts.Part) -> None:
        side = QWidget()
        side.setFixedWidth(_SIDE_WIDTH)
        layouts.column(*controls, (self.status, 1), on=side, spacing=8)
        self.put_beside_preview(side, spacing=12)
        self.resize(1200, 640)

    def summary(self, problem: Problem) -> str:
        plan = " It has no plan yet." if problem.point is None else ""
        return with_notices(f"✓ Ready: {listed(sizes(problem))}.{plan}", problem.notices)

    def say(self, text: str, tone: theme.Tone | None = None) -> None:
        super().say(text if len(text) <= _LONGEST_STATUS else f"{text[:_LONGEST_STATUS]}…", tone)


def with_notices(lead: str, notices: Iterable[Notice]) -> str:
    return "\n".join((lead, *(notice.text for notice in notices if notice.code != "proposed")))
