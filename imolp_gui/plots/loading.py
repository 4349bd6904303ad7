"""Loading pyqtgraph without stalling the window."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from importlib import import_module

from PySide6.QtCore import QObject, QTimer, Signal

from imolp_gui.support.worker import Worker

_QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtSvg", "QtOpenGL", "QtOpenGLWidgets", "QtTest")
_PANEL = "imolp_gui.plots.panel"
_SLICE_S = 0.015


class PlotLoader(QObject):
    """`loaded` comes once. If the import failed, the listener's own import shows why.

    pyqtgraph asks for every class of Qt, and PySide makes each when it is first asked for. That is left to
    the GUI thread, a few at a time, so that no two threads make the same class. A worker does the rest.
    """

    loaded = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._classes: Iterator[object] | None = None
        self.is_done = False
        self._worker = Worker(self)
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._advance)

    def start(self) -> None:
        if self._classes is None:
            self._classes = iter(()) if _PANEL in sys.modules else _qt_classes()
            self._timer.start()

    def _advance(self) -> None:
        end = time.perf_counter() + _SLICE_S
        if any(time.perf_counter() > end for _ in self._classes or ()):
            self._timer.start()
        else:
            self._worker.start(lambda cancel: import_module(_PANEL), self._finish, self._finish)

    def _finish(self, _: object) -> None:
        self.is_done = True
        self.loaded.emit()


def _qt_classes() -> Iterator[object]:
    for name in _QT_MODULES:
        try:
            module = import_module(f"PySide6.{name}")
        except ImportError:  # pyqtgraph does without some of them
            continue
        yield from (getattr(module, member) for member in dir(module))
