"""Running a job off the GUI thread.

The thread touches no Qt object. It leaves messages in a queue, and a timer on the GUI thread collects them,
so a window may close at any moment.
"""

from __future__ import annotations

import gc
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal

from imolp_gui.support.courtesy import CourteousToken, note_gui_turn
from imolp_gui.support.memory import release_freed_memory
from solver.base.cancel import Cancelled, CancelToken

Job = Callable[[CancelToken], Any]
Callback = Callable[[Any], object]
OnError = Callable[[Exception], object]

_THREAD_NAME = "imolp-worker"
# Every Python callback of the GUI thread may wait this long for the GIL, and one repaint makes hundreds.
_SWITCH_INTERVAL_S = 0.0001
_SLOWEST_POLL_MS = 20
_DELIVERY_BUDGET_S = 0.02
_COLLECT_EVERY_MS = 100
_LONG_JOB_S = 0.5


@dataclass
class _Run:
    """One job and what it has to say. `ending` is the last callback, with its argument."""

    job: Job
    on_done: Callback
    on_error: OnError
    on_item: Callback | None
    cancel: CancelToken = field(default_factory=CourteousToken)
    items: deque[Any] = field(default_factory=deque)
    ending: tuple[Callback, Any] | None = None

    def execute(self) -> None:
        try:
            self.cancel.check()
            value = self.job(self.cancel)
            self.ending = (self.on_done, self._drain(value) if isinstance(value, Generator) else value)
        except Exception as error:
            # Nobody hears of a cancelled job, and its traceback would keep all its arrays.
            self.ending = (self.on_error, Cancelled() if self.cancel.cancelled else error)

    def _drain(self, generator: Generator[Any, None, Any]) -> Any:
        try:
            while True:
                self.items.append(next(generator))
                self.cancel.check()
        except StopIteration as stop:
            return stop.value


class _Lane:
    """Runs jobs in order on one thread, which lives only while there is work."""

    def __init__(self) -> None:
        self._waiting: deque[_Run] = deque()
        self._lock = threading.Lock()
        self._running = False

    def submit(self, run: _Run) -> None:
        with self._lock:
            self._waiting.append(run)
            if self._running:
                return
            self._running = True
        threading.Thread(target=self._work, name=_THREAD_NAME, daemon=True).start()

    def _work(self) -> None:
        while True:
            with self._lock:
                if not self._waiting:
                    self._running = False
                    return
                run = self._waiting.popleft()
            started = time.monotonic()
            run.execute()
            if time.monotonic() > started + _LONG_JOB_S:
                release_freed_memory()


class Worker(QObject):
    """Runs one job at a time. Callbacks run on the GUI thread, and never for a cancelled job."""

    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._lane = _Lane()
        self._run: _Run | None = None
        self._shut_down = False
        self._poll = QTimer(self, timerType=Qt.TimerType.PreciseTimer)
        self._poll.timeout.connect(self._deliver)

    @property
    def busy(self) -> bool:
        return self._run is not None

    def start(self, job: Job, on_done: Callback, on_error: OnError, on_item: Callback | None = None) -> None:
        """Cancel the current job and run `job(cancel)`.

        If that gives a generator, its items go to `on_item` and its return value to `on_done`.
        """
        if self._shut_down:
            return
        previous, self._run = self._run, _Run(job, on_done, on_error, on_item)
        if previous is not None:
            previous.cancel.cancel()
        note_gui_turn(unless_recent=True)
        _caretaker().watch(self._run)
        self._lane.submit(self._run)
        self._poll.start(1)
        if previous is None:
            self.busy_changed.emit(True)

    def cancel(self) -> None:
        """Return at once. The job stops at its next check, and nothing more is heard of it."""
        if self._run is not None:
            self._run.cancel.cancel()
            self._run = None
            self._poll.stop()
            self.busy_changed.emit(False)

    def shutdown(self) -> None:
        """Cancel, and ignore any later job."""
        self._shut_down = True
        self.cancel()

    def _deliver(self) -> None:
        note_gui_turn()
        self._poll.setInterval(min(self._poll.interval() + 1, _SLOWEST_POLL_MS))
        run, deadline = self._run, time.perf_counter() + _DELIVERY_BUDGET_S
        if run is None:
            return
        ending = run.ending  # read first: once it is set, no item can follow
        while run.items and self._run is run and time.perf_counter() < deadline:
            item = run.items.popleft()
            if run.on_item is not None:
                run.on_item(item)
        if ending is not None and not run.items and self._run is run:
            self._run = None
            self._poll.stop()
            self.busy_changed.emit(False)
            callback, argument = ending
            callback(argument)


class _Caretaker(QTimer):
    """Sees that only the GUI thread frees Qt objects, since Qt aborts when another does.

    While any worker runs, it collects the garbage itself, and holds each job with the widgets it refers to.
    """

    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance(), interval=_COLLECT_EVERY_MS)
        self._runs: list[_Run] = []
        self.timeout.connect(self.tidy)
        sys.setswitchinterval(_SWITCH_INTERVAL_S)

    def watch(self, run: _Run) -> None:
        gc.disable()
        self._runs.append(run)
        if not self.isActive():
            self.start()

    def tidy(self) -> None:
        if not _threads():
            self._runs.clear()
            self.stop()
            gc.enable()
            return
        self._runs = [run for run in self._runs if run.ending is None]
        (young, middle, _), (young_limit, middle_limit, _) = gc.get_count(), gc.get_threshold()
        if young > young_limit:
            gc.collect(1 if middle > middle_limit else 0)


@cache
def _caretaker() -> _Caretaker:
    return _Caretaker()


def _threads() -> list[threading.Thread]:
    return [thread for thread in threading.enumerate() if thread.name == _THREAD_NAME]


def shut_down(owner: QObject) -> None:
    """End the jobs and the timers of that object and of all its children, for good."""
    for worker in owner.findChildren(Worker):
        worker.shutdown()
    for timer in owner.findChildren(QTimer):
        timer.stop()


def wait_for_workers(seconds: float) -> bool:
    """Whether every worker's thread has ended within that time."""
    deadline = time.monotonic() + seconds
    # A worker may start further threads meanwhile, and one that is still starting cannot be joined.
    while _threads() and time.monotonic() < deadline:
        time.sleep(0.002)
    _caretaker().tidy()
    return not _threads()
