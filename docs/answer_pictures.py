"""Make the pictures of answer.md and pictures.md again: python docs/answer_pictures.py"""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from docs.screenshots import DOCS, take
from imolp_gui.shell.app import open_window
from tests.imolp_gui.user import User


def open_example(user, title):
    with user.answering("Discard"):
        user.choose(title)
    user.wait()


def take_all(folder):
    user = User(size=(1366, 730), patience=120, window=open_window())
    results = user.window.results
    user.choose("Light")

    user.choose("Trade-off")
    user.wait_until(
        lambda: results.trade_off.panel and results.trade_off.panel.page.plot.figure.having("better")
    )
    canvas = results.trade_off.panel.page.plot.canvas
    middle = canvas.figure.having("frontier", "lines")[0].points[:2].mean(axis=0)
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=canvas.pixel_at(tuple(middle)))
    take(user, folder, "trade-off", results.trade_off)

    open_example(user, "Stigler's own diet (infeasible)")
    user.click("Use the nearest feasible plan")
    user.click("Allow 0.1%")
    take(user, folder, "answer", results)

    open_example(user, "The paper's example")
    user.choose("Geometry")
    take(user, folder, "plan-and-objectives", results.pictures)
    user.press("Ctrl+M", "Down", "Down", "Down", "Return")
    user.choose("Allow a shortfall…")
    user.type("5%\t5%\t5%\n")
    take(user, folder, "boxes", results.pictures)
    user.leave()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["IMOLP_HOME"] = home
        application = QApplication([])
        take_all(DOCS / "images")
