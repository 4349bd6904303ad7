"""Getting figures made: at once if that is quick, and otherwise in a worker."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QObject, QTimer, Signal

from imolp_gui.support.worker import Worker
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError, SolverError
from solver.figures.figure import Figure

Job = Callable[[CancelToken], Figure | Iterator[Figure]]

_PATIENCE_MS = 250


class Drawer(QObject):
    """`is_current` is false while the last figure that was `drawn` belongs to an older request."""

    drawn = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.is_current = True
        self._next: Job | None = None
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._admit_waiting)

    def request(self, job: Job, *, quick: bool = False, dragging: bool = False) -> None:
        """During a drag a running job may finish first: cancelling each for the next would show none."""
        if dragging and self.worker.busy:
            self._next = job
            return
        self._next = None
        if quick:
            self.worker.cancel()
            try:
                self._deliver(job(NEVER))
            except (InputError, SolverError) as error:
                self._fail(error)
            return
        self.is_current = False
        if not dragging and not self._patience.isActive():
            self._patience.start()
        self.worker.start(job, self._finish, self._fail, self._deliver)

    def stop(self) -> None:
        """Keep what is drawn, unless it is out of date."""
        self._next = None
        self._patience.stop()
        self.worker.cancel()
        if not self.is_current:
            self.drawn.emit(Figure("", "Stopped."))

    def _deliver(self, figure: object) -> None:
        self._patience.stop()
        self.is_current = True
        self.drawn.emit(figure)

    def _finish(self, figure: Figure | None) -> None:
        if figure is not None:
            self._deliver(figure)
        if self._next is not None:
            self.request(self._next, dragging=True)

    def _fail(self, error: Exception) -> None:
        self._finish(Figure("", f"This picture cannot be drawn. {error}"))
        if not isinstance(error, InputError | SolverError):
            raise error

    def _admit_waiting(self) -> None:
        self.drawn.emit(Figure("", "Drawing…"))
