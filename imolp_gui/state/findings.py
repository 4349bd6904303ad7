"""Running analyses off the GUI thread, and keeping what they found."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Generic

from PySide6.QtCore import QObject, Signal

from imolp_gui.state.document import Document
from imolp_gui.state.operations import State
from imolp_gui.support.worker import Worker
from solver.analyses.analysis import Analysis, Found
from solver.analyses.priorities.priorities import PRIORITIES
from solver.analyses.shortfall_curve.curve import SHORTFALL_CURVE
from solver.analyses.standing.standing import STANDING, Standing, standing_steps
from solver.base.cancel import CancelToken
from solver.model.options import options
from solver.model.problem import Problem
from solver.model.settings import Settings
from solver.reporting.other_measure import OTHER_MEASURE, other_measure_steps

# The options that an analysis does not read. Changing one of them leaves its finding current.
_IGNORED = {
    STANDING.key: set(options(Settings)) - {"tolerance", "time_limit"},
    PRIORITIES.key: set(options(Settings)) - {"tolerance", "shortfall"},
    SHORTFALL_CURVE.key: {"shortfall"},
}
# The longest that one analysis leaves the cores to another, until that has its first finding.
_HEAD_START_S, _POLL_S = 3.0, 0.02
_TO_PAINT_S = 0.1


def _wait_for(finding: threading.Event, cancel: CancelToken) -> None:
    end = time.monotonic() + _HEAD_START_S
    while not finding.wait(_POLL_S) and time.monotonic() < end:
        cancel.check()
    time.sleep(_TO_PAINT_S)


def _standings(problem: Problem, settings: Settings, cancel: CancelToken) -> Iterator[Standing]:
    """The gap of a large model need not wait for each objective's free gain."""
    return standing_steps(problem, settings, cancel, gap_first=not State(problem, settings).is_small)


# The analyses that have something to show before they end.
_IN_STAGES: dict[str, Callable[[Problem, Settings, CancelToken], object]] = {
    STANDING.key: _standings,
    OTHER_MEASURE.key: other_measure_steps,
}


class Inquiry(QObject, Generic[Found]):
    """One analysis, on a thread of its own.

    `finding` or `failure` belongs to `state`. It stays after an edit, until a newer one takes its place.
    A finding that is not `complete` is what was known along the way.
    """

    changed = Signal()
    finished = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, analysis: Analysis[Found], parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.analysis, self.worker = document, analysis, Worker(self)
        self._options = set(options(Settings)) - _IGNORED.get(analysis.key, set())
        self._running_on: State | None = None
        self.state: State | None = None
        self.finding: Found | None = None
        self.failure: Exception | None = None
        self.complete = False
        self._has_spoken = threading.Event()
        document.changed.connect(self._follow_edit)
        document.opened.connect(self._forget)

    @property
    def busy(self) -> bool:
        return self.worker.busy

    @property
    def stale(self) -> bool:
        return not self._fits(self.state)

    @property
    def overtaken(self) -> bool:
        """Whether its last run was left to end on a model that has changed since."""
        return self.stale and self._running_on is not None and not self.busy

    @property
    def current(self) -> Found | None:
        return None if self.stale else self.finding

    def start(self, after: Inquiry | None = None) -> None:
        """Run it on the document as it is, unless that is done or under way. `after` gets a head start."""
        if self.busy or (self.complete and not self.stale):
            return
        state = self._running_on = self._document.state
        run = _IN_STAGES.get(self.analysis.key, self.analysis.run)
        finish = partial(self._finish, state)
        awaited = None if after is None else after._has_spoken

        def job(cancel: CancelToken) -> object:
            if awaited and not awaited.is_set():
                _wait_for(awaited, cancel)
            return run(*state, cancel)

        self._has_spoken.clear()
        self.worker.start(job, finish, finish, partial(self._keep, state))
        self.changed.emit()

    def cancel(self) -> None:
        self._running_on = None
        self.worker.cancel()
        self.changed.emit()

    def _fits(self, state: State | None) -> bool:
        problem, settings = self._document.state
        if state is None or state.problem is not problem:
            return False
        return all(getattr(state.settings, name) == getattr(settings, name) for name in self._options)

    def _follow_edit(self) -> None:
        """During a drag a run may finish first: cancelling each for the next would show none."""
        if not (self._document.dragging or self._fits(self._running_on)):
            self.cancel()

    def _forget(self) -> None:
        self.cancel()
        self._keep(None, None)

    def _keep(self, state: State | None, outcome: Found | Exception | None) -> None:
        self._has_spoken.set()
        self.state, self.complete = state, False
        self.finding, self.failure = (None, outcome) if isinstance(outcome, Exception) else (outcome, None)
        self.changed.emit()

    def _finish(self, state: State, outcome: Found | Exception | None) -> None:
        self._keep(state, outcome or self.finding)
        self.complete = True
        if self.failure is not None:
            self.failed.emit(self.failure)
        self.finished.emit()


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
        """Nobody waits for the curves above the slider, so they do not count."""
        return any(
            part.busy and part.analysis.key != SHORTFALL_CURVE.key for part in self._inquiries.values()
        )

    def cancel(self) -> None:
        for inquiry in self._inquiries.values():
            inquiry.cancel()
