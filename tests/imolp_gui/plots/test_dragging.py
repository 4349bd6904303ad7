import pytest

from tests.imolp_gui.plots.mouse import press_and_move, release


@pytest.fixture
def panel(user):
    user.solve()
    user.choose("Geometry")
    pictures = user.window.results.pictures
    user.wait_until(lambda: pictures.panel and pictures.panel.objective_plot.figure.title == "Result")
    return pictures.panel


def plan_drawn(panel):
    return panel.plan_plot.figure.having("plan")[0].points[0].tolist()


def test_dragging_the_plan_changes_the_verdict_and_is_one_undo_step(user, panel):
    canvas, before = panel.plan_plot.canvas, user.verdict
    assert "0.9701" in before
    view = canvas.frame.box.copy()
    press_and_move(canvas, (8, 7), (10, 3))
    user.wait_until(lambda: "already efficient" in user.verdict and plan_drawn(panel) == [10, 3])
    assert canvas.frame.box == pytest.approx(view)
    release(canvas)
    assert user.problem.point.tolist() == [10, 3]
    assert user.result.status == "efficient"

    user.press("Ctrl+Z")
    assert user.problem.point.tolist() == [8, 7]
    user.wait_until(lambda: user.verdict == before and plan_drawn(panel) == [8, 7])
    assert not user.window.document.unsaved


def test_dragging_an_objective_keeps_the_picked_step(user, panel):
    for _ in range(4):
        panel.stepper.previous.click()
    plot = panel.objective_plot
    user.wait_until(lambda: plot.figure.title.startswith("Phase I:"))
    press_and_move(plot.canvas, (2, 1.5), (1, -2))
    release(plot.canvas)
    assert user.problem.objectives[2] == pytest.approx([1, -2], abs=0.11)
    user.wait_until(lambda: user.result is not None and "d* = 0)" in plot.figure.caption, 5)
    assert plot.figure.title.startswith("Phase I:")
    user.press("Ctrl+Z")
    assert user.problem.objectives[2].tolist() == [2, 1.5]


def test_picking_a_ranking_row_shows_its_picture(user, panel):
    results = user.window.results
    results.tabs.setCurrentWidget(results.ranking)
    user.click_cell(results.ranking.table, 1, 1)
    results.tabs.setCurrentWidget(results.pictures)
    user.wait_until(lambda: panel.objective_plot.figure.title == "Phase II: change c1 alone", 5)
    assert 'new "c1"' in panel.plan_plot.caption.text()
