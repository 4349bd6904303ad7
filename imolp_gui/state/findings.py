"""Running analyses off the GUI thread, and keeping what they found."""

from __future__ import annotations

from functools import partial
from typing import Generic

from PySide6.QtCore import QObject, Signal

from imolp_gui.state.document import Document
from imolp_gui.state.operations import State
from imolp_gui.support.worker import Worker
from solver.analyses.analysis import Analysis, Found


class Inquiry(QObject, Generic[Found]):
    """One analysis, on a thread of its own.

    `finding` or `failure` belongs to `state`. It stays after an edit, until a newer one takes its place.
    """

    changed = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, analysis: Analysis[Found], parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.analysis, self.worker = document, analysis, Worker(self)
        self.state: State | None = None
        self.finding: Found | None = None
        self.failure: Exception | None = None
        document.changed.connect(self.cancel)
        document.opened.connect(partial(self._keep, None, None))

    @property
    def busy(self) -> bool:
        return self.worker.busy

    @property
    def stale(self) -> bool:
        return self.state is not self._document.state

    @property
    def current(self) -> Found | None:
        return None if self.stale else self.finding

    def start(self) -> None:
        """Run it on the document as it is, unless that is done or under way."""
        if self.busy or not self.stale:
            return
        state = self._document.state
        keep = partial(self._keep, state)
        self.worker.start(partial(self.analysis.run, *state), keep, keep)
        self.changed.emit()

    def cancel(self) -> None:
        self.worker.cancel()
        self.changed.emit()

    def _keep(self, state: State | None, outcome: Found | Exception | None) -> None:
        self.state = state
        self.finding, self.failure = (None, outcome) if isinstance(outcome, Exception) else (outcome, None)
        if self.failure is not None:
            self.failed.emit(self.failure)
        self.changed.emit()


class Findings(QObject):
    """`findings[analysis]` is the one inquiry for that analysis, which views and exports share."""

    changed = Signal()
    failed = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._inquiries: dict[Analysis, Inquiry] = {}

    def __getitem__(self, analysis: Analysis[Found]) -> Inquiry[Found]:
        if analysis not in self._inquiries:
            inquiry = self._inquiries[analysis] = Inquiry(self._document, analysis, self)
            inquiry.changed.connect(self.changed)
            inquiry.failed.connect(self.failed)
        return self._inquiries[analysis]

    @property
    def busy(self) -> bool:
        return any(inquiry.busy for inquiry in self._inquiries.values())

    def cancel(self) -> None:
        for inquiry in self._inquiries.values():
            inquiry.cancel()

    def shutdown(self) -> None:
        for inquiry in self._inquiries.values():
            inquiry.worker.shutdown()
