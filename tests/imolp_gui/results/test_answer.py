"""Walks through the Answer page, with clicks and keys."""

import math
import threading
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytest import approx

import solver
from imolp_gui.state import findings
from imolp_gui.state.operations import State, set_fields, set_settings
from solver.model.problem import Problem
from solver.model.settings import Limit, Settings
from tests.imolp_gui.plots.mouse import LEFT, press_and_move, release

# An ordinary plan that touches no constraint.
FURNITURE = replace(
    Problem.from_arrays(
        [[45, 120, 150, 35], [12, 40, 55, 9]],
        -np.array([[2, 5, 7, 1.5], [8, 30, 35, 12], [1, 2, 3, 1]]),
        [-1200, -7000, -640],
        [150, 60, 60, 100],
        lower=0,
    ),
    maximize=np.array([True, False]),
    objective_names=("Profit", "CO2"),
    variable_names=("Chairs", "Tables", "Desks", "Shelves"),
)


@pytest.fixture
def page(user):
    return user.window.results.answer


def start_on(user, problem, **settings):
    user.window.document.open(State(problem, Settings(**settings)), "Model")
    user.window.solving.ensure_solved()
    user.wait()


def said(user, card):
    user.wait()
    return user.text(card)


def test_an_interior_plan_goes_from_a_trivial_change_to_a_believable_one(user, page):
    start_on(user, FURNITURE)
    assert page.standing.view.sentence.text().startswith("Your plan is 5.35% short of efficient")
    assert page.standing.view.bars.table.lines[1:] == [
        ["Profit", "26450", "27865", "+5.35%", "+6.27%"],
        ["CO2", "8400", "7951", "-5.35%", "-17%"],
    ]
    for card in (page.changes.own, page.changes.other):
        assert card.view.sentence.text().startswith("⚠ This change is trivial")
    assert 'One unit less of "CO2" is worth 0.542 of "Profit"' in user.text(page.priorities)

    user.click("Allow 2%")
    assert "could be off by 4.67%" in said(user, page.changes.other)
    assert "trivial" not in user.text(page)

    before = user.window.document.state
    QTest.mouseClick(page.changes.other.apply, LEFT)
    assert user.result.status == "efficient"
    assert np.abs(user.problem.objectives / FURNITURE.objectives - 1).max() == approx(0.04667, rel=0.011)
    assert [user.settings.shortfall[name].value for name in ("Profit", "CO2")] == approx([529, 168])
    assert user.settings.measure == "norm"
    user.click("Undo")
    assert (user.problem.objectives == FURNITURE.objectives).all()
    assert user.settings == before.settings


def test_stiglers_own_diet_is_nearly_efficient_and_the_slider_shows_it(user, page):
    user.choose("Stigler's own diet (infeasible)")
    assert "infeasible" in said(user, page.standing)
    user.click("Use the nearest feasible plan")
    assert "0.292% short" in said(user, page.standing)
    assert page.changes.own.view.bars.table.lines[1] == ["Cabbage", "1", "0.2624", "-73.8%"]
    assert user.button("Allow 0.1%")

    slider, steps = page.changes.shortfall.slider, user.window.document.history.count()
    middle = slider.height() // 2
    QTest.mousePress(slider, LEFT, pos=QPoint(6, middle))
    for share in (0.2, 0.4, 0.6):
        QTest.mouseMove(slider, QPoint(round(share * slider.width()), middle))
        user.wait()
    QTest.mouseRelease(slider, LEFT, pos=QPoint(round(0.6 * slider.width()), middle))
    allowed = user.settings.shortfall["*"].value
    assert 0.15 < allowed < 0.2
    assert user.window.document.history.count() == steps + 1
    expected = solver.solve(user.problem, measure="percent", shortfall=f"{allowed}%").rho
    assert f"off by {100 * expected:.3g}%" in said(user, page.changes.other)
    user.wait_until(lambda: all(curve.current for curve in user.window.results.answering.curves))

    slider.setFocus()
    user.press("End")
    assert user.result.status == "efficient"
    user.press("Home")
    assert user.result.rho == approx(1.033, abs=1e-3)


def test_a_change_that_is_hard_to_believe_comes_second(user, page):
    user.choose("A forest plan")
    user.window.solving.ensure_solved()
    assert "flips the sign of 36 coefficients" in said(user, page.changes.own)
    other, own = page.changes.other.pos(), page.changes.own.pos()
    assert (other.y(), other.x()) < (own.y(), own.x())
    user.click("Use the better plan")
    assert said(user, page.standing).count("Your plan is efficient") == 1
    assert "Nothing." in user.text(page.changes)


def test_no_part_waits_for_a_slower_one(user, page):
    go_on = threading.Event()
    real = findings._IN_STAGES["other_measure"]

    def slow(*arguments):
        go_on.wait(30)
        yield from real(*arguments)

    with patch.dict(findings._IN_STAGES, other_measure=slow):
        user.press("F5")
        try:
            user.wait_until(lambda: all(text in user.text(page) for text in ("9.41%", "0.9701", "is worth")))
            assert page.changes.other.view.sentence.text() == "Solving…"
        finally:
            go_on.set()
        assert "26.8%" in said(user, page.changes.other)


def test_the_tabs_and_the_pictures_follow_the_measure(user, page):
    results = user.window.results
    user.press("Ctrl+M", "Down", "Down", "Down", "Return")
    assert user.result.rho == approx(2 - math.sqrt(3))
    assert "0.9701" in said(user, page.changes.other)
    user.wait_until(
        lambda: results.beside.panel and results.beside.panel.objective_plot.figure.having("ball")
    )
    assert {len(box.points) for box in results.beside.panel.objective_plot.figure.having("ball")} == {4}
    user.choose("Ranking")
    assert [row[1:3] for row in user.rows(results.ranking.table)] == [
        ["c1", "33.3333"],
        ["c3", "50"],
        ["c2", "100"],
    ]
    user.press("Ctrl+M", "Down", "Return")
    assert user.result.rho == approx(0.9078855)
    user.press("Ctrl+M", "Down", "Return")
    user.type("4\n")
    assert (user.settings.measure, user.settings.norm) == ("norm", 4)


def test_what_the_second_measure_cannot_use_is_named(user, page):
    user.window.workspace.edit("Options", set_settings(relative=True))
    assert 'leaves out "Relative change"' in said(user, page.changes.other)
    user.window.workspace.edit("Options", set_settings(relative=False, limits={"c3": 0.95}))
    assert 'The limit of "c3" is an amount' in said(user, page.changes.other)
    assert not page.changes.other.apply.isVisible()


def test_each_objective_can_have_its_own_shortfall(user, page):
    user.solve()
    user.click("0%")
    user.type("-1\t\t\n")
    assert "cannot be negative" in user.text(QApplication.activeModalWidget())
    user.press("Shift+Tab", "Shift+Tab")
    user.type("5%\t0\t1.5\n")
    assert user.settings.shortfall == {"c1": Limit(5, percent=True), "c3": Limit(1.5)}
    assert user.result.allowances == approx([0.05 * 58.5, 0, 1.5])
    assert user.button("varies")


def test_an_answer_for_an_earlier_model_is_greyed_and_cannot_be_used(user, page):
    user.solve()
    user.choose("Solve as I type")
    user.type("-12\n")
    views = (page.standing.view, page.changes.own.view, page.changes.other.view, page.priorities.view)
    buttons = (page.standing.use, page.changes.own.apply, page.changes.other.apply)
    user.wait_until(lambda: not any(part.isEnabled() for part in (*views, *buttons)), 5)


def pick_on_frontier(user, spot):
    user.choose("Trade-off")
    tab = user.window.results.trade_off
    user.wait_until(lambda: tab.panel and tab.panel.page.plot.figure.having("frontier"))
    chart = tab.panel.page
    user.wait_until(lambda: not chart.plot.drawer.worker.busy)
    QTest.mouseClick(chart.plot.canvas.viewport(), LEFT, pos=chart.plot.canvas.pixel_at(spot))
    user.wait_until(lambda: chart.picked is not None)
    return chart


def test_a_click_on_the_frontier_offers_that_plan(user, page):
    start_on(user, FURNITURE)
    chart = pick_on_frontier(user, (17500, 4500))
    assert chart.plot.figure.having("better")[0].points[0] == approx([27864.9, 7950.65], rel=1e-5)
    assert '"Profit" is 17' in chart.offer.text()
    user.click("Use this plan")
    assert user.result.status == "efficient"
    assert user.problem.values_at(user.problem.point) == approx([17500, 4500], rel=0.01)


def tab_to_the_chart(user):
    user.press("Ctrl+2")
    tab = user.window.results.trade_off
    user.wait_until(lambda: tab.panel and tab.panel.page.plot.figure.having("frontier"))
    chart = tab.panel.page
    user.wait_until(lambda: not chart.plot.drawer.worker.busy)
    for _ in range(8):
        if not chart.plot.canvas.hasFocus():
            user.press("Tab")
    assert chart.plot.canvas.hasFocus()
    return chart


def step(user, chart, key):
    last = chart.picked
    user.press(key)
    user.wait_until(lambda: chart.picked is not last)
    return tuple(chart.picked.round(6).tolist())


def test_the_keyboard_walks_the_frontier_by_its_corners_and_takes_a_plan(user):
    user.choose("A bakery")
    user.wait()
    chart = tab_to_the_chart(user)
    canvas = chart.plot.canvas
    user.press("+", "+")
    walk = [step(user, chart, "Right")]
    while len(walk) < 2 or walk[-1] != walk[-2]:
        walk.append(step(user, chart, "Right"))
        assert canvas.frame.shows(chart.plot.figure.having("picked")[0].points[[0, 0]])
    assert walk[-1] == (40, 30)  # the most profit
    walk = [step(user, chart, "Left") for _ in range(25)]
    profits = np.array(walk) @ [45, 60]
    assert (70, 0) in walk and (np.diff(profits) < 0).all()
    left = canvas.frame.box[0, 0]
    user.press("Shift+Right")
    assert canvas.frame.box[0, 0] > left
    user.press("Tab", "Space")
    assert (user.result.status, user.problem.point) == ("efficient", approx(walk[-1], abs=1e-5))


def test_a_chart_that_was_tabbed_to_shows_that_it_has_the_keys(user):
    canvas = tab_to_the_chart(user).plot.canvas
    rim = canvas.corner().toPoint() + QPoint(int(canvas.frame.size[0] * 0.6), 1)
    assert canvas.viewport().grab().toImage().pixelColor(rim) == canvas.palette().highlight().color()
    user.press("Tab")
    assert canvas.viewport().grab().toImage().pixelColor(rim) == canvas.palette().base().color()


def test_the_keyboard_goes_from_one_whole_plan_to_the_next(user):
    problem = Problem.from_arrays([[-10, 0, -4], [0, -10, -4]], [[-1, -1, -1]], [-1], [0, 0, 1], lower=0)
    start_on(user, replace(problem, integer=np.ones(3, dtype=bool)))
    chart = tab_to_the_chart(user)
    walk = [step(user, chart, key) for key in ("Left", "Left", "Left", "Right", "Right")]
    assert walk == [(0, 0, 1), (1, 0, 0), (1, 0, 0), (0, 0, 1), (0, 1, 0)]


def test_whole_plans_are_points_and_the_relaxation_is_offered(user, page):
    problem = Problem.from_arrays([[-10, 0, -4], [0, -10, -4]], [[-1, -1, -1]], [-1], [0, 0, 1], lower=0)
    start_on(user, replace(problem, integer=np.ones(3, dtype=bool)))
    assert "No weights select it" in user.text(page)
    assert user.standing == "✓ Verified by branch and bound"
    chart = pick_on_frontier(user, (-10, 0))
    assert chart.picked.tolist() == [1, 0, 0]
    assert not chart.plot.figure.having("frontier", "lines")
    user.choose("Answer")
    user.click("Solve with fractions")
    assert "25% short" in said(user, page.standing)


def test_a_dragged_plan_lands_on_a_whole_plan(user):
    user.window.workspace.edit("Whole", set_fields(integer=np.ones(2, dtype=bool)))
    beside = user.window.results.beside
    user.wait()
    user.wait_until(lambda: beside.panel and beside.panel.plan_plot.figure.having("lattice"))
    canvas = beside.panel.plan_plot.canvas
    press_and_move(canvas, (8, 7), (5.3, 3.8))
    release(canvas)
    assert user.result.problem.point.tolist() == [5, 4]


def test_the_better_plan_is_copied_in_the_shape_of_the_sheets_cells(user, page):
    start_on(user, replace(FURNITURE, variable_cells=("Plan!B2", "Plan!C2", "Plan!B3", "Plan!C3")))
    user.click("Copy for the sheet")
    rows = [list(map(float, line.split("\t"))) for line in QApplication.clipboard().text().splitlines()]
    assert np.array(rows) == approx(np.array([[231.169, 75.0645], [0, 241.559]]), rel=1e-5)
    assert "Plan!B2:C3" in user.notice("done")

    start_on(user, replace(FURNITURE, variable_cells=("B2", "C2", "E2", "F2")))
    user.click("Copy for the sheet")
    user.press("Down", "Down", "Return")
    assert list(map(float, QApplication.clipboard().text().split())) == approx([0, 241.559], rel=1e-5)
    user.click("Show every difference")
    assert user.rows(page.standing.differences)[0][:2] == ["Shelves [F2]", "100"]


def test_a_huge_models_second_measure_waits_to_be_asked(user, page, monkeypatch):
    monkeypatch.setattr("solver.reporting.other_measure._MOST_UNASKED", 5)
    user.solve()
    assert "can take minutes" in said(user, page.changes.other)
    user.click("Work it out")
    assert "26.8%" in said(user, page.changes.other)
    assert not user.button("Work it out")
    user.enter(user.window.editor.objectives, 0, 0, "-7")
    assert "can take minutes" in said(user, page.changes.other)
