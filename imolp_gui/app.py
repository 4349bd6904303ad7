"""Starting and ending the application."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from imolp_gui import crash
from imolp_gui.main_window import MainWindow
from imolp_gui.worker import wait_for_workers
from resources import icon_path

_GRACE_SECONDS = 1.0


def run(argv: Sequence[str]) -> int:
    """`argv` is the program's name and, if given, the file to open."""
    application = QApplication.instance() or QApplication(list(argv[:1]))
    QApplication.setApplicationName("IMOLP")
    QApplication.setWindowIcon(QIcon(str(icon_path())))
    crash.install(QApplication.activeWindow)
    window = MainWindow()
    window.show()
    if len(argv) > 1:
        window.opening.open_file(Path(argv[1]))
    status = application.exec()
    window.solving.shutdown()
    if not wait_for_workers(_GRACE_SECONDS):
        _exit_at_once(status)
    return status


def _exit_at_once(status: int) -> None:
    """A solver that cannot be interrupted is still running. Python's orderly exit would abort inside it."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    os._exit(status)
