"""Background jobs that the user waits for, and sees in the status bar."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from imolp_gui.support.worker import Callback, Job, OnError, Worker


class Tasks(QObject):
    """One job at a time. `run` replaces the present one, and `queue` waits for it."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.label = ""
        self.fraction: float | None = None
        self.replaces_model = False
        self._waiting: deque[Callable[[], None]] = deque()
        self._worker = Worker(self)

    @property
    def busy(self) -> bool:
        return bool(self.label)

    def run(
        self, label: str, job: Job, on_done: Callback, on_error: OnError, *, replaces_model: bool = False
    ) -> None:
        """While a job that replaces the model runs, the model can be neither edited nor solved."""
        self.label, self.fraction, self.replaces_model = label, None, replaces_model
        self._worker.start(job, partial(self._finish, on_done), partial(self._finish, on_error))
        self.changed.emit()

    def queue(self, label: str, job: Job, on_done: Callback, on_error: OnError) -> None:
        self._waiting.append(partial(self.run, label, job, on_done, on_error))
        self._start_next()

    def report_progress(self, fraction: float) -> None:
        """For the job to call, from its own thread."""
        self.fraction = fraction

    def cancel(self) -> None:
        self._waiting.clear()
        if self.busy:
            self._worker.cancel()
            self._rest()

    def _finish(self, callback: Callback, outcome: Any) -> None:
        self._rest()
        try:
            callback(outcome)
        finally:
            self._start_next()

    def _rest(self) -> None:
        self.label, self.fraction, self.replaces_model = "", None, False
        self.changed.emit()

    def _start_next(self) -> None:
        if self._waiting and not self.busy:
            self._waiting.popleft()()
