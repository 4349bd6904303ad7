import math

import pytest
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication
from pytest import approx

from solver.model.settings import Limit, Settings

LIMIT, COST = 3, 4


@pytest.fixture
def table(user):
    user.press("Ctrl+L")
    return user.window.editor.objectives


def test_the_controls_show_only_when_asked_for_or_in_use(user):
    editor = user.window.editor
    assert (len(user.rows(editor.objectives)[0]), len(user.rows(editor.plan))) == (4, 3)
    assert user.button("Relative change") is None
    user.choose("The paper's example with a limit")
    user.wait()
    assert (len(user.rows(editor.objectives)[0]), len(user.rows(editor.plan))) == (6, 4)
    user.press("Ctrl+L")
    assert user.button("Relative change") is not None
    user.click("Remove them all")
    assert (user.settings, user.button("Relative change")) == (Settings(), None)


def test_every_setting_reaches_the_solver_and_is_undone(user, table):
    user.enter(table, 0, LIMIT, "10%")
    user.enter(table, 1, COST, "3/2")
    user.enter(user.window.editor.plan, 3, 1, "2")
    for switch in ("Relative change", "Spread the change", "Zeros stay zero", "Signs stay"):
        user.click(switch)
    switches = dict.fromkeys(("relative", "spread", "keep_zeros", "keep_signs"), True)
    limits = {"c1": Limit(10, percent=True)}
    assert user.result.settings == Settings(
        limits=limits, costs={"c2": 1.5}, variable_weights={"x2": 2}, **switches
    )
    user.press(*["Ctrl+Z"] * 7)
    assert user.settings == Settings()
    assert not user.button("Signs stay").isChecked()


@pytest.mark.parametrize(("column", "text", "reason"), [(LIMIT, "-1", "negative"), (COST, "0", "positive")])
def test_a_bad_limit_or_cost_is_named(user, table, column, text, reason):
    user.enter(table, 2, column, text)
    assert reason in user.notice("entry")
    assert '"c3"' in user.notice("entry")
    assert user.settings == Settings()


def test_the_answer_shows_the_limit_reached_and_the_change_ruled_out(user, table):
    results = user.window.results
    user.enter(table, 2, LIMIT, "0.95")
    assert user.result.rho == approx(1.0039676, rel=1e-6)
    assert "Search" in user.rows(results.steps)[-1][0]
    assert "ruled out by its limit" in user.rows(results.ranking.table)[0][-1]
    assert [name for name in user.row_names(results.matrix.grid) if "changed" in name] == [
        "c1: changed",
        "c3: changed (at its limit)",
    ]
    user.press("Ctrl+2")
    user.choose("Ranking")
    user.click_cell(results.ranking.table, 0, 0)
    assert not user.button("Apply this change").isEnabled()


def test_impossible_shows_its_growth_factor_and_direction(user, table):
    user.select(table, (0, LIMIT), (2, LIMIT))
    user.paste("0.5")
    assert f"factor of {6 / math.sqrt(73) / 0.5:.4g}" in user.verdict
    matrix = user.window.results.matrix.grid
    assert user.row_names(matrix)[0] == "Direction that proves it"
    assert (user.problem.objectives @ list(map(float, user.rows(matrix)[0])) < 0).all()


def test_the_context_menu_locks_a_coefficient_and_gives_another_a_range(user):
    table = user.window.editor.objectives

    def from_the_menu(row, column, key):
        user.click_cell(table, row, column)
        spot = table.visualRect(table.currentIndex()).center()
        QApplication.sendEvent(
            table.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, spot)
        )
        user.press(key)

    from_the_menu(2, 0, "K")
    from_the_menu(2, 1, "G")
    user.type("2\t1\n")
    assert "is empty" in user.text(QApplication.activeModalWidget())
    user.press("Backspace", "Shift+Tab")
    user.type("1\n")
    assert user.rows(table)[2][:2] == ["[2]", "↔ 1.5"]
    assert user.settings.ranges == {("c3", "x2"): (1, math.inf)}
    assert user.result.modified_objectives[2, 0] == 2
    assert user.result.modified_objectives[2, 1] >= 1
