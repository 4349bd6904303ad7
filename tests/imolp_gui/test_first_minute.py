"""The first screen, and the tutorial step by step."""

import re
from pathlib import Path

import pytest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QSlider, QTabBar
from pytest import approx

from imolp_gui.shell.app import open_window

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"


@pytest.fixture
def user(new_user, qtbot, monkeypatch):
    monkeypatch.setattr("gc.freeze", lambda: None)  # later tests must be able to collect this window
    user = new_user(window=open_window())
    user.wait()
    return user


def headline(user):
    user.wait()
    return user.window.results.answer.standing.view.sentence.text()


def test_the_window_starts_on_an_answer_with_few_controls(user):
    assert "8.86% short of efficient" in headline(user)
    assert "is worth 0.273" in user.text()  # 15/55: along the flour row, $15 are traded for 55 kWh
    assert user.standing == "✓ Verified"
    assert not user.window.isWindowModified()
    user.wait_until(lambda: user.window.results.beside.panel)
    kinds = (QAbstractButton, QComboBox, QLineEdit, QSlider, QTabBar)
    controls = [
        control.accessibleName()
        for kind in kinds
        for control in user.window.findChildren(kind)
        if control.isVisible()
        and not isinstance(control.parent(), QComboBox)
        and control.metaObject().className() != "QTableCornerButton"
    ]
    assert len(controls) <= 20, controls
    assert {"Open", "Paste a model", "New model…", "The paper's Example 1"} <= set(controls)


def test_the_papers_example_is_one_click_away_and_solved(user):
    user.click("The paper's Example 1")
    assert user.result.rho == approx(4 / 17**0.5)


def test_new_is_one_click_away_and_says_what_to_type(user):
    user.click("New model")
    user.type("Chairs, Tables\tProfit\tWaste\tWood\n")
    user.wait()
    assert user.titles(user.window.editor.objectives)[:2] == ["Chairs", "Tables"]
    assert [row[2] for row in user.rows(user.window.editor.objectives)] == ["max", "min"]
    assert (user.notice("empty")[:13], user.notice("zero_objective")) == ("Type or paste", None)
    assert "Every coefficient" not in user.text()


def test_the_bakery_goes_as_the_tutorial_says(user):
    user.click("Use the better plan")
    assert "is efficient" in headline(user)
    assert user.problem.point == approx(
        [40 + 40 / 79, 30 - 40 / 79]
    )  # where both objectives gain the same share
    user.press("Ctrl+Z")
    user.wait()
    user.click("Apply")
    assert user.result.status == "efficient"
    assert user.problem.objectives[0].round().tolist() == [33, 66]
    assert "is efficient" in headline(user)
    user.press("Ctrl+Z")
    user.enter(user.window.editor.objectives, 0, 0, "=5*5")
    assert (user.problem.objectives[0, 0], user.result.rho) == (25, 0)
    assert "is efficient" in headline(user)


def test_the_tutorials_table_is_pasted_and_answered(user):
    lines = re.findall(r"^\| (.*)\|$", TUTORIAL.read_text(encoding="utf-8"), re.MULTILINE)
    QApplication.clipboard().setText("\n".join("\t".join(map(str.strip, line.split("|"))) for line in lines))
    user.click("Paste a model")
    # Chairs earn 15 for each offcut and tables less than 9, so a plan of tables alone is beaten.
    assert "short of efficient" in headline(user)
    assert user.problem.variable_names == ("chairs", "tables")


def test_a_plan_that_touches_no_constraint_gets_its_gap_and_a_better_plan(user, shared):
    user.open(shared / "models" / "furniture.csv")
    assert "5.35% short of efficient" in headline(user)
    assert user.window.editor.objectives.isVisible()
    user.click("Use the better plan")
    assert "is efficient" in headline(user)


def test_stiglers_diet_shows_its_foods_and_is_answered_after_one_click(user):
    user.choose("Stigler's own diet (infeasible)")
    assert "infeasible" in headline(user)
    user.click("Use the nearest feasible plan")
    assert "0.29" in headline(user)
    table = user.window.editor.page.variables
    assert [float(row[0]) > 0 for row in user.rows(table)[:6]] == [True] * 5 + [False]
    assert table.rowAt(table.viewport().height() - 1) >= 5


def test_a_model_of_thousands_of_variables_gets_a_plan_that_can_be_read(user, shared):
    user.choose("Solve as I type")
    user.open(shared / "models" / "inner_10-338-3722-a.vlp")
    user.click("Use the optimum of c1")
    user.wait_until(lambda: user.problem.point is not None)
    user.window.workspace.cancel()
    user.click("In the plan only")
    table = user.window.editor.page.variables
    shown = [float(table.cells.index(row, 0).data()) for row in range(table.cells.rowCount())]
    assert 0 < len(shown) == (user.problem.point != 0).sum() < 500
    assert shown == sorted(shown, reverse=True)


def test_the_old_answer_goes_in_the_same_moment_as_its_model(user):
    seen, sentence = [], user.window.results.answer.standing.view.sentence
    user.window.document.opened.connect(lambda: seen.append(sentence.text()))
    user.choose("Stigler's own diet (infeasible)")
    user.wait()
    assert "infeasible" in seen[0]


def test_limits_leave_both_variables_in_view_and_the_next_model_in_its_tables(user):
    editor = user.window.editor
    user.choose("Show limits and costs")
    user.wait_until(lambda: not editor.plan.horizontalScrollBar().maximum(), 5)
    user.choose("A forest plan")
    user.wait()
    user.choose("A production plan")
    user.wait()
    assert editor.objectives.isVisible()
    assert not editor.plan.horizontalScrollBar().maximum()


def test_an_applied_shortfall_still_reads_as_its_share(user):
    changes = user.window.results.answer.changes
    user.choose("Stigler's own diet (infeasible)")
    user.click("Use the nearest feasible plan")
    user.click("Allow 0.1%")
    user.wait()
    changes.other.apply.click()
    assert user.result.status == "efficient"
    assert changes.shortfall.amount.text() == "about 0.1%"
    assert changes.shortfall.slider.value() == changes.shortfall.slider.maximum()
    user.press("Ctrl+Z")
    user.wait()
    assert changes.shortfall.amount.text() == "0.1%"


def test_a_reopened_session_gets_its_curves(user, tmp_path):
    user.choose_with_file("Save as…", tmp_path / "bakery.imolp")
    user.open(tmp_path / "bakery.imolp")
    curves = user.window.results.answer.changes.shortfall._curves
    user.wait_until(lambda: len(curves.curves) == 2)
    assert [curve.rho[0] for curve in curves.curves] == approx([180**0.5, 0.2], rel=1e-4)


def test_the_curves_stay_when_an_examples_slider_first_moves(user):
    shortfall = user.window.results.answer.changes.shortfall
    user.wait_until(lambda: len(shortfall._curves.curves) == 2)
    drawn = shortfall._curves.curves
    shortfall.slider.setFocus()
    user.press("PgUp")
    user.wait()
    assert user.settings.shortfall
    assert shortfall._curves.curves == drawn
    assert user.notice("example") is None
