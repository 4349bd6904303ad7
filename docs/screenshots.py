"""Make the pictures in docs/images again: python docs/screenshots.py"""

import os
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from imolp_gui.shell.app import open_window
from tests.imolp_gui.user import User

DOCS = Path(__file__).resolve().parent
_DRAWING_SECONDS = 3


def take(user, folder, name, widget=None):
    user.wait()
    drawn = time.monotonic() + _DRAWING_SECONDS
    user.wait_until(lambda: time.monotonic() > drawn)
    user.window.statusBar().clearMessage()
    if not (widget or user.window).grab().save(str(folder / f"{name}.png")):
        sys.exit(f"Cannot write to {folder}")


def follow_the_tutorial(folder):
    user = User(size=(1366, 730), patience=120, window=open_window())
    user.choose("Light")
    take(user, folder, "window")

    user.choose("Stigler's own diet (infeasible)")
    take(user, folder, "by-variable", user.window.editor)
    user.click("Use the nearest feasible plan")
    take(user, folder, "diet")

    with user.answering("Discard"):
        user.choose("The paper's example")
    user.wait()
    user.choose("Dark")
    user.choose("Geometry")
    take(user, folder, "geometry")
    user.leave()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["IMOLP_HOME"] = home
        application = QApplication([])
        (DOCS / "images").mkdir(exist_ok=True)
        follow_the_tutorial(DOCS / "images")
