"""What every part of one window shares."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from imolp_gui.state.assessment import Assessment
from imolp_gui.state.document import Document
from imolp_gui.state.findings import Findings
from imolp_gui.state.operations import Operation, State
from imolp_gui.state.solving import Solving
from imolp_gui.support import crash
from imolp_gui.support.notation import Notation
from imolp_gui.support.tasks import Tasks
from imolp_gui.support.worker import shut_down
from imolp_gui.widgets.messages import Message, MessageBar, Offer
from solver.base.errors import InputError, SolverError

Shortcut = str | QKeySequence.StandardKey


class Workspace(QObject):
    """`notices` about the model stand under the tables, and `alerts` about files span the window."""

    said = Signal(str)
    alerted = Signal()
    activity_changed = Signal()
    finish_typing = Signal()
    bad_cells_changed = Signal()

    def __init__(self, window: QWidget, state: State, name: str) -> None:
        super().__init__(window)
        self.document = Document(state, name, self)
        self.notation = Notation(self)
        self.assessment = Assessment(self.document, self.notation, self.report)
        self.solving, self.findings = Solving(self.document), Findings(self.document)
        self.tasks = self.jobs, self.saves, self.exports = [Tasks(self) for _ in range(3)]
        self.notices, self.alerts = MessageBar("Notices", 215), MessageBar("File messages", 110, wide=True)
        # Each says whether what was typed is acceptable, and if not, leads the user to it.
        self.entry_checks: list[Callable[[], bool]] = []
        self.has_bad_cells = False
        self.model_controls: list[QAction | QWidget] = []  # disabled while a model loads
        self.document.changed.connect(lambda: self.notices.withdraw("problem", "done"))
        self.document.opened.connect(self.notices.forget_dismissals)
        for bar in (self.notices, self.alerts):
            bar.offer_taken.connect(self.finish_typing)
        self.jobs.changed.connect(self._guard_the_model)
        self.solving.failed.connect(self.report)
        self.findings.failed.connect(self.report)
        for signal in (self.solving.changed, self.findings.changed, *(tasks.changed for tasks in self.tasks)):
            signal.connect(self.activity_changed)

    @property
    def window(self) -> QWidget:
        window = self.parent()
        assert isinstance(window, QWidget)
        return window

    @property
    def is_writing(self) -> bool:
        return self.saves.busy or self.exports.busy

    def activity(self) -> tuple[str, float | None]:
        """What runs in the background, if anything, and how far it has come, if that is known."""
        for tasks in self.tasks:
            if tasks.busy:
                return tasks.label, tasks.fraction
        if self.solving.busy:
            return "Explaining" if self.solving.activity == "explaining" else "Solving", None
        return "Analysing" if self.findings.busy else "", None

    def cancel(self) -> None:
        """Stop all of that, except a save."""
        for part in (self.jobs, self.exports, self.findings, self.solving):
            part.cancel()

    def action(
        self,
        text: str,
        tip: str,
        slot: Callable[[], object],
        shortcuts: Sequence[Shortcut] = (),
        *,
        edits: bool = False,
        checkable: bool = False,
    ) -> QAction:
        """Every action first finishes a half-typed cell. One that `edits` is disabled while a model loads."""
        action = QAction(text, self.window, checkable=checkable, statusTip=tip)
        keys = [
            key
            for shortcut in shortcuts
            for key in (
                [QKeySequence(shortcut)] if isinstance(shortcut, str) else QKeySequence.keyBindings(shortcut)
            )
        ]
        action.setShortcuts(list({key.toString(): key for key in keys}.values()))
        action.setToolTip(
            f"{tip} ({keys[0].toString(QKeySequence.SequenceFormat.NativeText)})" if keys else tip
        )
        action.triggered.connect(self.finish_typing)
        action.triggered.connect(lambda: slot())
        if edits:
            self.model_controls.append(action)
        return action

    def entries_accepted(self) -> bool:
        """Whether the model is what the screen shows."""
        self.finish_typing.emit()
        return all(check() for check in self.entry_checks)

    def edit(self, name: str, operation: Operation) -> bool:
        """Make an edit, or say why not."""
        try:
            self.document.edit(name, operation)
        except InputError as error:
            self.complain(error)
            return False
        return True

    def start_drag(self) -> None:
        self.finish_typing.emit()
        self.document.set_dragging(True)

    def undoable(self, text: str) -> Message:
        """Word of an edit that the user did not type."""
        undo = Offer("Undo", "Take this edit back", self.document.history.undo)
        return Message("good", text, [undo], closable=True)

    def complain(self, error: Exception, lead: str = "", offers: Sequence[Offer] = ()) -> None:
        self.report(error)
        self.notices.post(
            "problem", Message("bad", lead + self.notation.describe(error), offers, closable=True)
        )

    def alert(self, lead: str, error: Exception, offers: Sequence[Offer] = ()) -> None:
        self.report(error)
        self.alerts.post(
            "file", Message("bad", f"{lead} {self.notation.describe(error)}", offers, closable=True)
        )
        self.alerted.emit()

    def report(self, error: Exception) -> None:
        """A failure that nobody foresaw is logged, and shown with its details."""
        if not isinstance(error, InputError | SolverError | OSError | MemoryError):
            crash.report(error, self.window)

    def shutdown(self) -> None:
        self.solving.cancel()  # its steps have a token of their own, which outlasts a pause
        shut_down(self.window)

    def _guard_the_model(self) -> None:
        for control in self.model_controls:
            control.setEnabled(not self.jobs.replaces_model)
