import sys
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QPushButton

from imolp_gui.support import crash


@pytest.fixture
def dialogs(qtbot, monkeypatch):
    """Installs the handler, and gives a function that lists the dialogs on show."""
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    crash.install(lambda: None)

    def shown():
        return [
            w for w in QApplication.topLevelWidgets() if isinstance(w, crash.ErrorDialog) and w.isVisible()
        ]

    yield shown
    for dialog in shown():
        dialog.close()


def fail():
    raise ZeroDivisionError("<b>odd</b>")


@pytest.mark.qt_no_exception_capture
def test_an_error_in_a_slot_is_shown_once_logged_and_can_be_copied(dialogs, qtbot):
    button = QPushButton()
    qtbot.addWidget(button)
    button.clicked.connect(fail)
    for _ in range(3):
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: bool(dialogs()))
    (dialog,) = dialogs()
    assert str(crash.log_path()) in dialog.message.text()
    assert crash.log_path().read_text(encoding="utf-8").count("ZeroDivisionError: <b>odd</b>") == 1
    qtbot.mouseClick(dialog.copy, Qt.MouseButton.LeftButton)
    assert "in fail" in QApplication.clipboard().text()


def test_an_error_in_a_thread_reaches_the_window(dialogs, qtbot):
    thread = threading.Thread(target=fail)
    thread.start()
    thread.join()
    qtbot.waitUntil(lambda: bool(dialogs()))
    assert dialogs()[0].thread() is QApplication.instance().thread()


def test_a_log_that_cannot_be_written_is_said(dialogs):
    crash.log_path().mkdir()
    assert "could not be written" in crash.report(ValueError("x"), None).message.text()
