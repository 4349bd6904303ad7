"""Starting and ending the application."""

from __future__ import annotations

import gc
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from imolp_gui.support import crash
from imolp_gui.support.worker import wait_for_workers
from solver.base.background import exit_at_once
from solver.base.resources import icon_path

if TYPE_CHECKING:
    from imolp_gui.shell.main_window import MainWindow

_GRACE_SECONDS = 1.0


def run(argv: Sequence[str]) -> int:
    """`argv` is the program's name and, if given, the files to open."""
    application = QApplication.instance() or QApplication(list(argv[:1]))
    QApplication.setApplicationName("IMOLP")
    QApplication.setWindowIcon(QIcon(str(icon_path())))
    crash.install(QApplication.activeWindow)
    window = open_window()
    window.opening.open_files([Path(name) for name in argv[1:]])
    status = application.exec()
    window.workspace.shutdown()
    if not wait_for_workers(_GRACE_SECONDS):
        exit_at_once(status)
    return status


def open_window() -> MainWindow:
    """The modules live until the end, so the garbage collector need never spend time on them."""
    gc.disable()
    from imolp_gui.shell.main_window import MainWindow

    gc.freeze()
    gc.enable()
    window = MainWindow()
    window.results.loader.loaded.connect(gc.freeze)
    window.show()
    window.solving.solve()
    return window
