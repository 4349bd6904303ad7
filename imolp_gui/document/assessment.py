"""How the plan stands in the model as it is now."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from imolp_gui.document.document import Document
from imolp_gui.document.operations import State
from imolp_gui.worker import Worker
from solver.analysis.diagnosis import Diagnosis, diagnose
from solver.binding import Binding, find_binding

# Up to this size it takes about a millisecond, and the slacks change with the cell instead of after it.
_ASSESSED_AT_ONCE = 20_000


class Assessment(QObject):
    """`diagnosis` is None while it is being worked out, and `binding` also when there is no plan."""

    changed = Signal()

    def __init__(self, document: Document, on_error: Callable[[Exception], object]) -> None:
        super().__init__(document)
        self._document, self._on_error = document, on_error
        self._worker = Worker(self)
        self.binding: Binding | None = None
        self.diagnosis: Diagnosis | None = None
        document.changed.connect(self._assess)
        self._assess()

    def shutdown(self) -> None:
        self._worker.shutdown()

    def _assess(self) -> None:
        state = self._document.state
        if state.size <= _ASSESSED_AT_ONCE:
            self._worker.cancel()
            self._take(_assessed(state))
        else:
            self._take((None, None))
            self._worker.start(lambda cancel: _assessed(state), self._take, self._on_error)

    def _take(self, outcome: tuple[Binding | None, Diagnosis | None]) -> None:
        self.binding, self.diagnosis = outcome
        self.changed.emit()


def _assessed(state: State) -> tuple[Binding | None, Diagnosis]:
    problem, settings = state
    binding = None if problem.point is None else find_binding(problem, settings.tolerance)
    return binding, diagnose(problem, settings, binding)
