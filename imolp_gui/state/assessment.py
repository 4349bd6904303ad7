"""How the plan stands in the model as it is now."""

from __future__ import annotations

from PySide6.QtCore import QObject, QTimer, Signal

from imolp_gui.state.document import Document
from imolp_gui.state.operations import State
from imolp_gui.support.notation import Notation
from imolp_gui.support.worker import OnError, Worker
from solver.analyses.repair.diagnosis import Diagnosis, diagnose
from solver.base.phrases import Numbers
from solver.model.binding import Binding, find_binding

# A large model waits this long, so that the edit is painted before a thread competes for the GIL.
_DELAY_MS = 40


class Assessment(QObject):
    """`diagnosis` is None while it is being worked out, and `binding` also when there is no plan."""

    changed = Signal()

    def __init__(self, document: Document, notation: Notation, on_error: OnError) -> None:
        super().__init__(document)
        self._document, self._notation, self._on_error = document, notation, on_error
        self._worker = Worker(self)
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._delay.timeout.connect(self._start)
        self.binding: Binding | None = None
        self.diagnosis: Diagnosis | None = None
        document.changed.connect(self._assess)
        notation.changed.connect(self._assess)
        self._assess()

    def _assess(self) -> None:
        self._worker.cancel()
        if self._document.state.is_small:
            self._delay.stop()
            self._take(_assessed(self._document.state, self._notation.numbers))
        else:
            self._take((None, None))
            self._delay.start()

    def _start(self) -> None:
        state, numbers = self._document.state, self._notation.numbers
        self._worker.start(lambda cancel: _assessed(state, numbers), self._take, self._on_error)

    def _take(self, outcome: tuple[Binding | None, Diagnosis | None]) -> None:
        self.binding, self.diagnosis = outcome
        self.changed.emit()


def _assessed(state: State, numbers: Numbers) -> tuple[Binding | None, Diagnosis]:
    problem, settings = state
    binding = None if problem.point is None else find_binding(problem, settings.tolerance)
    return binding, diagnose(problem, settings, binding, numbers)
