"""Unexpected errors: each is logged and shown with details to copy, and the application carries on."""

import os
import platform
import sys
import threading
import traceback
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, qVersion
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import isValid

from imolp_gui.support.folders import data_folder
from solver import __version__

_LARGEST_LOG = 1_000_000


def log_path() -> Path:
    return data_folder() / "errors.log"


def install(parent_getter: Callable[[], QWidget | None]) -> None:
    """Report every exception that nothing else catches, from any thread."""
    relay = _Relay(parent_getter)

    def hook(kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        relay.raised.emit(error or kind())

    sys.excepthook = hook
    threading.excepthook = lambda args: hook(args.exc_type, args.exc_value, args.exc_traceback)


def report(exception: BaseException, parent: QWidget | None) -> "ErrorDialog":
    """Log the error and show it. An error that repeats, as one in painting does, opens no second dialog."""
    details = _details(exception)
    dialog = ErrorDialog.latest
    if dialog is None or not isValid(dialog) or not dialog.isVisible():
        dialog = ErrorDialog.latest = ErrorDialog(details, _log(details), parent)
        dialog.show()
    elif details not in dialog.details.toPlainText():
        _log(details)
        dialog.details.appendPlainText(details)
    return dialog


class ErrorDialog(QDialog):
    # Also keeps a dialog without a parent from being collected.
    latest: "ErrorDialog | None" = None

    def __init__(self, details: str, logged: bool, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected error")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        where = f"They are also in {log_path()}." if logged else f"They could not be written to {log_path()}."
        self.message = QLabel(
            "IMOLP met an error that it did not expect. Your model is still open: save it, then carry on.\n\n"
            f"If you report the error, include these details. {where}"
        )
        self.message.setTextFormat(Qt.TextFormat.PlainText)
        self.message.setWordWrap(True)
        self.details = QPlainTextEdit(details)
        self.details.setReadOnly(True)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.details.setAccessibleName("Details of the error")
        self.details.setToolTip("Where the error arose, and the versions in use")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.button(QDialogButtonBox.StandardButton.Close).setToolTip("Go back to the model")
        buttons.rejected.connect(self.close)
        self.copy = buttons.addButton("&Copy details", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy.setToolTip("Copy the details to the clipboard")
        self.copy.clicked.connect(self._copy)
        layout = QVBoxLayout(self)
        for widget in (self.message, self.details, buttons):
            layout.addWidget(widget)
        self.resize(680, 400)

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.details.toPlainText())


class _Relay(QObject):
    """Carries an exception to the GUI thread, and out of the event in which it arose."""

    raised = Signal(object)

    def __init__(self, parent_getter: Callable[[], QWidget | None]) -> None:
        super().__init__(QApplication.instance())
        self._parent_getter = parent_getter
        self.raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def _show(self, error: BaseException) -> None:
        if isinstance(error, KeyboardInterrupt):
            QApplication.closeAllWindows()
            return
        try:
            report(error, self._parent_getter())
        except Exception:  # it would come straight back here
            traceback.print_exception(error)


def _details(exception: BaseException) -> str:
    versions = (
        f"IMOLP {__version__}, Python {platform.python_version()}, Qt {qVersion()}, {platform.platform()}"
    )
    return f"{versions}\n{''.join(traceback.format_exception(exception))}"


def _log(details: str) -> bool:
    path = log_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            os.replace(path, path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}\n{details}\n")
    except OSError:
        return False
    return True
