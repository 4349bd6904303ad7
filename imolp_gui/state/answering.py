"""The analyses behind the Answer page. They run beside each solve, and none waits for a slower one."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from imolp_gui.state.document import Document
from imolp_gui.state.findings import Findings, Inquiry
from imolp_gui.state.solving import Solving
from solver.analyses.priorities.priorities import PRIORITIES
from solver.analyses.shortfall_curve.curve import SHORTFALL_CURVE, ShortfallCurve
from solver.analyses.standing.standing import STANDING
from solver.base.cancel import Cancelled, CancelToken, Timed
from solver.base.errors import SolverError
from solver.model.problem import Problem
from solver.model.settings import COEFFICIENT_RULES, Settings
from solver.reporting.other_measure import OTHER_MEASURE, other_settings, waits_to_be_asked

# A curve takes 13 solves, and is drawn only if one took less than this.
_QUICK_SECONDS = 0.3
_REST_MS, _GRACE_MS = 700, 400
_CURVE_SECONDS = 8.0
_SEARCHING = COEFFICIENT_RULES | {"limits", "spread"}


def _curve(other: bool, problem: Problem, settings: Settings, cancel: CancelToken) -> ShortfallCurve:
    """A shortfall brings in every row, so its solves can be far slower than the one that was timed."""
    settings = other_settings(problem, settings)[0] if other else settings
    try:
        return SHORTFALL_CURVE.run(problem, settings, Timed(cancel, _CURVE_SECONDS))
    except Cancelled:
        cancel.check()
        raise SolverError("The curve takes too long to draw.") from None


_CURVES = [replace(SHORTFALL_CURVE, run=partial(_curve, other)) for other in (False, True)]


class Answering(QObject):
    """`changed` comes once, however much changes before the event loop next turns."""

    changed = Signal()

    def __init__(self, document: Document, solving: Solving, findings: Findings) -> None:
        super().__init__(document)
        self._document, self._solving = document, solving
        self.standing, self.other = findings[STANDING], findings[OTHER_MEASURE]
        self.priorities = findings[PRIORITIES]
        self.curves = [findings[curve] for curve in _CURVES]
        self._parts = (self.standing, self.other, self.priorities)
        self._quick = False
        self._announcer = QTimer(self, singleShot=True, interval=0)
        self._announcer.timeout.connect(self.changed)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._draw_curves)
        document.changed.connect(self._rest.stop)
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self.announce)
        document.edited.connect(self._grace.start)
        solving.started.connect(self._start)
        solving.solved.connect(self._timed)
        for part in self._parts:
            part.finished.connect(self._go_on)
        for signal in (solving.changed, solving.chosen_changed, findings.changed, document.changed):
            signal.connect(self.announce)

    @property
    def solve_outdated(self) -> bool:
        return self._solving.stale and not (self._solving.busy and self._grace.isActive())

    @property
    def other_waits(self) -> bool:
        """Whether the second measure is left until the user asks for it."""
        return self.other.stale and not self.other.busy and waits_to_be_asked(self._document.problem)

    def outdated(self, part: Inquiry) -> bool:
        """Whether its finding belongs to an earlier model. To avoid flicker, that takes a moment."""
        return part.finding is not None and part.stale and not self._grace.isActive()

    def announce(self) -> None:
        if not self._announcer.isActive():  # restarting it would put the page off for as long as news comes
            self._announcer.start()

    def _start(self) -> None:
        self._quick = self._is_surely_quick()  # a result from a session is never timed
        self.standing.start()
        leader = None if self._document.state.is_small else self.standing
        self.priorities.start(after=leader)
        if not self.other_waits:
            self.other.start(after=leader)

    def _timed(self, seconds: float) -> None:
        result = self._solving.result
        if result is not None and result.status == "efficient":
            self.other.cancel()  # no measure needs a change then
        # The first solve also pays for imports, so a small model is not judged by it.
        self._quick = seconds < _QUICK_SECONDS or self._is_surely_quick()
        self._go_on()

    def _is_surely_quick(self) -> bool:
        state = self._document.state
        may_search = state.settings.in_use & _SEARCHING or state.settings.measure == "frobenius"
        return state.is_small and not may_search

    def _go_on(self) -> None:
        """A part that a drag has overtaken runs again. The curves wait until the user rests."""
        if self._solving.current_result is None:
            return
        for part in self._parts:
            if part.overtaken and not (part is self.other and self.other_waits):
                part.start()
        self._rest.start()

    def _draw_curves(self) -> None:
        standing, document = self.standing.current, self._document
        at_rest = not (document.dragging or self._solving.stale or any(part.busy for part in self._parts))
        if self._quick and at_rest and standing and standing.gap and not document.problem.has_integers:
            for curve in self.curves:
                curve.start()
