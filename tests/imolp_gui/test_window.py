import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QTextDocumentFragment
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMenu,
)

from imolp_gui.support import theme
from solver.examples import EXAMPLES

CLOSE_IN_MID_SOLVE = """
import sys, numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from imolp_gui.shell.app import run
from imolp_gui.shell.main_window import MainWindow
from solver.formats.sessions.session import Session, save_session
from solver.model.problem import Problem
from solver.model.settings import Settings

random = np.random.default_rng(0)
zeros = np.zeros(500)
problem = Problem.from_arrays(random.normal(size=(10, 500)), random.normal(size=(500, 500)), zeros, zeros)
save_session(Session(problem, Settings(norm=3)), sys.argv[1])
application = QApplication([])

def act():
    (window,) = (w for w in application.topLevelWidgets() if isinstance(w, MainWindow))
    if window.solving.steps:
        timer.stop()
        QTimer.singleShot(500, lambda: (print(window.solving.activity), window.close()))
    elif window.document.problem.n == 500 and not window.solving.busy:
        window.solve.solve.trigger()

timer = QTimer(interval=20, timeout=act)
timer.start()
sys.exit(run(sys.argv))
"""


def test_closing_in_mid_solve_ends_the_process_cleanly(tmp_path):
    command = [sys.executable, "-c", CLOSE_IN_MID_SOLVE, tmp_path / "slow.imolp"]
    ended = subprocess.run(
        command, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=120
    )
    assert (ended.returncode, ended.stdout) == (0, "solving\n")
    assert "Traceback" not in ended.stderr


def test_every_control_has_a_tooltip_and_an_accessible_name(user):
    user.press("Ctrl+L")
    user.solve()
    kinds = (QAbstractButton, QAbstractItemView, QComboBox, QLineEdit)
    controls = [control for kind in kinds for control in user.window.findChildren(kind)]
    own = [
        control
        for control in controls
        if control.window() is user.window
        and not isinstance(control, QHeaderView)
        and not isinstance(control.parent(), QComboBox)
        and control.metaObject().className() not in ("QTableCornerButton", "QToolBarExtension")
        and not control.objectName().startswith(("qt_", "Scroll"))
    ]
    assert len(own) > 30
    assert [control for control in own if not (control.toolTip() and control.accessibleName())] == []


def test_every_command_is_in_a_menu_with_keys_of_its_own(user):
    menus = user.window.menuBar().findChildren(QMenu) + user.window.findChildren(
        QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly
    )
    commands = [
        action
        for action in user.window.findChildren(QAction)
        if action.statusTip() and action.parent() is user.window
    ]
    assert set(commands) <= {action for menu in menus for action in menu.actions()}
    shortcuts = Counter(key.toString() for action in commands for key in action.shortcuts())
    assert max(shortcuts.values()) == 1
    for menu in (user.window.menuBar(), *menus):
        letters = [m[1].lower() for action in menu.actions() if (m := re.search("&(.)", action.text()))]
        assert len(letters) == len(set(letters)), [action.text() for action in menu.actions()]


def test_the_keyboard_reaches_the_results_and_comes_back(user):
    user.solve()
    user.press("F6", "Down", "Down")
    assert user.window.results.isAncestorOf(user.window.focusWidget())
    user.press("F6")
    user.type("5\n")
    assert user.problem.objectives[0, 0] == 5


def test_a_name_is_never_markup(user):
    name = "<b>R&D</b>"
    user.press("Ctrl+R")
    user.type(name + "\n")
    user.wait()
    user.press("Ctrl+7")
    labels = [label for label in user.window.findChildren(QLabel) if name in label.text()]
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
    tip = user.window.editor.objectives.model().headerData(
        0, Qt.Orientation.Vertical, Qt.ItemDataRole.ToolTipRole
    )
    assert QTextDocumentFragment.fromHtml(tip).toPlainText().startswith(name)
    assert "<b>R&&D</b>" in user.button("Change <b>").text()


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_each_example_opens_with_its_credit_and_fits_a_small_screen(user, example):
    if example.whole:  # its search takes seconds
        user.choose("Solve as I type")
    user.choose(example.title)
    assert (user.result is None) == (example.whole or "infeasible" in example.title)
    assert example.credit in user.notice("example")
    assert (user.window.width(), user.window.height()) == (1366, 730)


def test_the_layout_colours_and_decimal_mark_are_remembered(qtbot, new_user, dark):
    user = new_user()
    user.window.resize(790, 600)
    user.window.results.sides.setSizes([300, 200])
    user.press("Ctrl+3")
    for choice in ("Light", "Comma (1,5)"):
        user.choose(choice)
    height, sizes = user.window.height(), user.window.results.sides.sizes()
    user.window.close()
    theme.set_mode("dark")

    window = new_user(size=None).window
    assert (window.height(), window.results.sides.sizes()) == (height, sizes)
    assert window.results.tabs.currentWidget() is window.results.ranking
    assert (theme.is_dark(), window.workspace.notation.decimal) == (False, ",")


@pytest.mark.parametrize(
    "command",
    [
        "Tutorial",
        "The Answer page and the report",
        "Reading the results",
        "The window and its keys",
        "Glossary",
    ],
)
def test_help_opens_the_page_that_was_asked_for(user, command):
    user.choose(command)
    assert user.window.help.viewer.contents.currentItem().text() == command
