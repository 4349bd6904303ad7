"""Make the pictures in docs/images again: python docs/screenshots.py"""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.imolp_gui.user import User

DOCS = Path(__file__).resolve().parent
_DRAWING_MS = 1000


def take(user, folder, name, widget=None):
    user.wait()
    QTest.qWait(_DRAWING_MS)
    user.window.statusBar().clearMessage()
    if not (widget or user.window).grab().save(str(folder / f"{name}.png")):
        sys.exit(f"Cannot write to {folder}")


def follow_the_tutorial(folder):
    user = User(size=(1280, 720))
    user.choose("Light")
    user.solve()
    take(user, folder, "window")
    user.click("Show the best change")
    user.press("Ctrl+2")
    take(user, folder, "ranking", user.window.results)
    user.window.results.setSizes([1, 1000])
    sizes = user.window.results.sizes()
    user.press("Ctrl+5")
    take(user, folder, "explanation", user.window.results.tabs)
    user.window.results.setSizes([sum(sizes) // 3, sum(sizes) * 2 // 3])

    user.choose("Stigler's own diet (infeasible)")
    take(user, folder, "infeasible", user.window.editor)

    user.choose("The paper's example with a limit")
    user.choose("Dark")
    user.press("Ctrl+1")
    user.wait()
    user.solve()
    take(user, folder, "limits")
    user.leave()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["IMOLP_HOME"] = home
        application = QApplication([])
        (DOCS / "images").mkdir(exist_ok=True)
        follow_the_tutorial(DOCS / "images")
