"""Works a window with mouse and keyboard, and reads what it shows."""

import time
from contextlib import contextmanager
from unittest.mock import patch

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLabel, QMessageBox, QToolBar

from imolp_gui.shell.main_window import MainWindow

_KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}


class User:
    """Only the platform's file dialogs and the question about unsaved work are stood in for."""

    def __init__(self, size=(1366, 730), patience=30, window=None):
        self._patience = patience
        self.window = window or MainWindow("paper")
        if size is not None:
            self.window.resize(*size)
        self.window.show()
        self.activate()

    def activate(self):
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)

    def leave(self):
        self.wait_until(lambda: not self.window.workspace.is_writing)
        with self.answering("Discard"):
            self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    @property
    def problem(self):
        return self.window.document.problem

    @property
    def settings(self):
        return self.window.document.settings

    @property
    def result(self):
        self.wait()
        return self.window.solving.current_result

    @property
    def verdict(self):
        self.wait()
        return self.window.results.verdict.sentence.text()

    @property
    def standing(self):
        QApplication.processEvents()
        return self.window.results.progress.status.text()

    def notice(self, name):
        return self.window.workspace.notices.text(name)

    def alert(self, name="file"):
        return self.window.workspace.alerts.text(name)

    def text(self, widget=None):
        """All that the visible labels say."""
        labels = (widget or self.window).findChildren(QLabel)
        return "\n".join(label.text() for label in labels if label.isVisible())

    @staticmethod
    def rows(view):
        model = view.model()
        columns = range(model.columnCount())
        return [[model.index(row, column).data() for column in columns] for row in range(model.rowCount())]

    @staticmethod
    def row_names(view):
        return [
            view.model().headerData(row, Qt.Orientation.Vertical) for row in range(view.model().rowCount())
        ]

    @staticmethod
    def titles(view):
        model = view.model()
        return [model.headerData(column, Qt.Orientation.Horizontal) for column in range(model.columnCount())]

    @staticmethod
    def wait_until(condition, seconds=30):
        deadline = time.monotonic() + seconds
        QApplication.processEvents()
        while not condition():
            assert time.monotonic() < deadline, "timed out"
            time.sleep(0.002)
            QApplication.processEvents()

    def is_busy(self):
        workspace = self.window.workspace
        return workspace.activity()[0] or workspace.assessment.diagnosis is None

    def wait(self):
        for _ in range(2):  # the end of one job may start another, as opening starts a solve
            self.wait_until(lambda: not self.is_busy(), self._patience)
        QApplication.processEvents()

    def _focus(self):
        QApplication.processEvents()
        dialog = QApplication.activePopupWidget() or QApplication.activeModalWidget()
        if dialog is None and not self.window.isActiveWindow():
            self.activate()
        self._top = dialog or self.window  # PySide drops a child's wrapper with its parent's
        return self._top.focusWidget() or self._top

    def type(self, text):
        for character in text:
            if character.isascii():
                QTest.keyClick(self._focus(), _KEYS.get(character, character))
            else:
                press = QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, character)
                QApplication.sendEvent(self._focus(), press)

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(self._focus(), combination.key(), combination.keyboardModifiers())

    def click_cell(self, view, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        QApplication.processEvents()
        index = view.model().index(row, column)
        view.scrollTo(index)
        view = view.showing(index) if hasattr(view, "showing") else view
        QTest.mouseClick(
            view.viewport(), Qt.MouseButton.LeftButton, modifier, view.visualRect(index).center()
        )

    def click_title(self, view, column):
        header = view.horizontalHeader()
        spot = QPoint(header.sectionViewportPosition(column) + 20, 8)
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=spot)

    def choose_at_cell(self, view, row, column, text):
        """From that cell's context menu."""
        self.click_cell(view, row, column)
        view.customContextMenuRequested.emit(view.visualRect(view.model().index(row, column)).center())
        menu = QApplication.activePopupWidget()
        (action,) = (action for action in menu.actions() if action.text().replace("&", "") == text)
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())

    def select(self, view, corner, other_corner):
        self.click_cell(view, *corner)
        self.click_cell(view, *other_corner, Qt.KeyboardModifier.ShiftModifier)

    def enter(self, view, row, column, text):
        self.click_cell(view, row, column)
        self.type(text + "\n")

    def button(self, start):
        buttons = self.window.findChildren(QAbstractButton)
        return next((b for b in buttons if b.isVisible() and b.text().startswith(start)), None)

    def click(self, start):
        self.wait_until(lambda: self.button(start), 20)
        QTest.mouseClick(self.button(start), Qt.MouseButton.LeftButton)

    def action(self, text):
        commands = (a for a in self.window.findChildren(QAction) if not isinstance(a.parent(), QToolBar))
        (action,) = (a for a in commands if a.text().replace("&", "") == text)
        return action

    def choose(self, text):
        assert self.action(text).isEnabled()
        self.action(text).trigger()

    def choose_with_file(self, text, path):
        """Choose a command, and answer its file dialog."""
        names = list(map(str, path if isinstance(path, list) else [path]))
        answer = (names[0], "")
        with (
            patch.object(QFileDialog, "getOpenFileName", lambda *_: answer),
            patch.object(QFileDialog, "getOpenFileNames", lambda *_: (names, "")),
            patch.object(QFileDialog, "getSaveFileName", lambda *_: answer),
            patch.object(QFileDialog, "getExistingDirectory", lambda *_: str(path)),
        ):
            self.choose(text)
            self.wait()

    @staticmethod
    def answering(button):
        return patch.object(QMessageBox, "question", lambda *_: getattr(QMessageBox.StandardButton, button))

    @contextmanager
    def in_dialog(self, act):
        """Try `act` on the next modal dialog until it gives something, then close the dialog."""
        outcomes, timer = [], QTimer(interval=20)

        def attempt():
            if (dialog := QApplication.activeModalWidget()) and (outcome := act(dialog)):
                timer.stop()
                outcomes.append(outcome)
                if dialog.isVisible():
                    dialog.close()

        timer.timeout.connect(attempt)
        timer.start()
        yield outcomes
        timer.stop()

    def open(self, path, plan=None):
        with self.answering("Discard"):
            self.choose_with_file("Open…", path)
        if plan is not None:
            self.choose_with_file("Load a plan…", plan)

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")
        self.wait()

    def solve(self):
        self.click("Solve")
        return self.result
