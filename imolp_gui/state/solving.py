"""Running the algorithm, and what it has found so far."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal

from PySide6.QtCore import QObject, QTimer, Signal

from imolp_gui.state.document import Document
from imolp_gui.state.operations import State
from imolp_gui.support.courtesy import CourteousToken
from imolp_gui.support.worker import Worker
from solver.analyses.explanation.explanation import Explanation, explain
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.methods.choice import run, steps
from solver.model.result import Change, Result, Search, Step

# "updating" solves out of sight and leaves the old answer up, so that nothing flickers as the user types.
Activity = Literal["idle", "solving", "updating", "paused", "cancelled", "explaining"]

_FIRST_PAINT_MS = 100


class Solving(QObject):
    """`steps`, `result` and `explanation` belong to `state`, which the document may since have left."""

    changed = Signal()
    chosen_changed = Signal()
    started = Signal()  # an answer for the document as it is was asked for
    failed = Signal(object)
    solved = Signal(float)  # with the seconds it took

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._worker = Worker(self)
        self._announcer = QTimer(self, singleShot=True, interval=0)
        self._announcer.timeout.connect(self.changed)
        self._token = CourteousToken()
        self._remaining: Iterator[Step] = iter(())
        self._waiting: list[tuple[Callable[[Explanation], None], Callable[[], None]]] = []
        self.activity: Activity = "idle"
        self.state = self._document.state
        self.steps: list[Step] = []
        self.result: Result | None = None
        self.explanation: Explanation | None = None
        self.failure: Exception | None = None
        self.chosen: int | None = None  # the objective whose own change is on show; None for the answer
        self._document.edited.connect(self._stop)
        self._document.opened.connect(self._forget)

    @property
    def stale(self) -> bool:
        return self.state is not self._document.state

    @property
    def busy(self) -> bool:
        return self.activity in ("solving", "updating", "explaining")

    @property
    def is_awaited(self) -> bool:
        return bool(self._waiting)

    @property
    def current_result(self) -> Result | None:
        return None if self.stale else self.result

    @property
    def chosen_change(self) -> Change | None:
        return None if self.result is None or self.chosen is None else self.result.changes[self.chosen]

    def solve(self, *, one_step: bool = False) -> None:
        """Go on from a pause, or start again."""
        if self.activity != "paused":
            self._stop()
            self._start_on(self._document.state)
            self._remaining = steps(*self.state, self._token)
        remaining, started = self._remaining, time.perf_counter()

        def job(cancel: CancelToken) -> Iterator[Step]:
            for step in remaining:
                yield step
                if one_step and not isinstance(step, Search):
                    return

        def done(_: None) -> None:
            if not isinstance(self.steps[-1], Result):
                self._become("paused")
                return
            self._finish(self.steps[-1])
            if not one_step:
                self.solved.emit(time.perf_counter() - started)

        self._become("solving")
        self._worker.start(job, done, self._fail, self._add)
        self.started.emit()

    def ensure_solved(self) -> None:
        if self.current_result is None and not self.busy:
            self.solve()

    def update(self) -> None:
        """Solve, and show nothing until the answer is there. A search among whole plans shows its bounds."""
        if self._document.problem.has_integers and not self._document.dragging:
            self._stop()
            self.solve()
            return
        self._stop()
        state, started = self._document.state, time.perf_counter()

        def job(cancel: CancelToken) -> Result | Explanation:
            result = run(*state, cancel)
            with contextlib.suppress(SolverError):  # the answer stands, and `explain` then says what failed
                return explain(result, cancel, with_better_plan=False)
            return result

        def done(outcome: Result | Explanation) -> None:
            self._start_on(state, keep_choice=True)
            if isinstance(outcome, Result):
                self._finish(outcome)
            else:
                self._explained(outcome)
            self.solved.emit(time.perf_counter() - started)

        def failed(error: Exception) -> None:
            self._start_on(state, keep_choice=True)
            self._fail(error)

        self._become("updating")
        self._worker.start(job, done, failed)
        self.started.emit()

    def cancel(self) -> None:
        """The finished steps stay, and so does the best answer of a search."""
        interrupted = self.activity in ("solving", "paused")
        self._stop()
        if interrupted:
            last = self.steps[-1] if self.steps else None
            if isinstance(last, Search | Result):
                self._show(last.so_far if isinstance(last, Search) else last)
            self._become("cancelled")

    def restore(self, result: Result) -> None:
        """Show a result that was stored with the document."""
        self._start_on(self._document.state)
        self._show(result)
        QTimer.singleShot(_FIRST_PAINT_MS, self, self.explain)
        QTimer.singleShot(_FIRST_PAINT_MS, self, self.started.emit)

    def explain(self) -> None:
        if (result := self.current_result) is not None and self.explanation is None and not self.busy:
            self._become("explaining")
            self._worker.start(partial(explain, result, with_better_plan=False), self._explained, self._fail)

    def when_explained(self, callback: Callable[[Explanation], None], dropped: Callable[[], None]) -> None:
        """Solve and explain first, as needed. An edit, Cancel or a failure calls `dropped` instead."""
        if self.explanation is not None and not self.stale:
            callback(self.explanation)
            return
        self.ensure_solved()
        self.explain()
        self._waiting.append((callback, dropped))

    def choose(self, objective: int | None) -> None:
        self.chosen = objective
        self.chosen_changed.emit()

    def announce(self) -> None:
        """Send `changed` once, however much changes before the event loop next turns."""
        if not self._announcer.isActive():
            self._announcer.start()

    def _start_on(self, state: State, *, keep_choice: bool = False) -> None:
        if not keep_choice or state.problem.objective_names != self.state.problem.objective_names:
            self.chosen = None
        self.state, self.steps, self.result, self.explanation, self.failure = state, [], None, None, None

    def _stop(self) -> None:
        if self.stale and self.result is None:
            self.failure = None
        self._token.cancel()
        self._worker.cancel()
        self._token, self._remaining = CourteousToken(), iter(())
        self._become("idle")
        while self._waiting:
            self._waiting.pop(0)[1]()

    def _forget(self) -> None:
        self._stop()
        self._start_on(self._document.state)

    def _add(self, step: Step) -> None:
        if isinstance(step, Search) and isinstance(self.steps[-1], Search):
            self.steps.pop()
        self.steps.append(step)
        self.announce()

    def _show(self, result: Result) -> None:
        self.result, self.steps = result, result.steps
        self._remaining = iter(())
        self._become("idle")

    def _finish(self, result: Result) -> None:
        self._show(result)
        self.explain()

    def _explained(self, explanation: Explanation) -> None:
        self.explanation = explanation
        self._show(explanation.result)
        while self._waiting:
            self._waiting.pop(0)[0](explanation)

    def _fail(self, error: Exception) -> None:
        self._stop()
        self.failure = error
        self.failed.emit(error)

    def _become(self, activity: Activity) -> None:
        self.activity = activity
        self.announce()
