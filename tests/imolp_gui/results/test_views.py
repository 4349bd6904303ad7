import math
from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytest import approx


@pytest.fixture
def results(user):
    user.solve()
    return user.window.results


def test_the_ranking_stands_beside_the_lower_bound_and_marks_the_trivial_row(user, results):
    user.press("Ctrl+3")
    assert user.rows(results.ranking.table) == [
        ["1", "c3", "0.970143", "chosen; trivial"],
        ["2", "c1", "1.34164", ""],
        ["3", "c2", "1.78885", ""],
    ]
    assert "d* = 0.7022" in user.text(results.ranking)


def test_the_matrix_marks_the_changed_cells_and_filters_them(user, results):
    user.press("Ctrl+4")
    assert user.row_names(results.matrix.grid) == [
        "c1",
        "c2",
        "c3: now",
        "c3: changed",
        "c3: difference",
        "c3: difference in %",
    ]
    assert user.rows(results.matrix.grid)[3:] == [
        ["▲ 2.23529", "▼ 0.558824"],
        ["+0.23529", "-0.94118"],
        ["+11.765", "-62.745"],
    ]
    user.select(results.matrix.grid, (3, 0), (3, 1))
    user.press("Ctrl+C")
    assert list(map(float, QApplication.clipboard().text().split())) == approx([38 / 17, 19 / 34], rel=1e-9)
    user.click("Changed only")
    assert [row[0] for row in user.rows(results.matrix.grid)] == ["1.5", "▼ 0.558824", "-0.94118", "-62.745"]


def test_weights_and_multipliers_are_named(user, results):
    assert user.rows(results.weights.weights) == [["c1", "0.271429"], ["c2", "0"], ["c3", "0.728571"]]
    assert [row[0] for row in user.rows(results.weights.multipliers)] == ["a1", "a2"]


def test_picking_a_row_shows_that_change_and_applies_it(user, results):
    user.press("Ctrl+3")
    user.click_cell(results.ranking.table, 2, 1)
    assert user.row_names(results.ranking.change)[0] == "c2: now"
    before = user.problem.objectives
    user.click("Apply this change")
    assert user.result.status == "efficient"
    assert np.linalg.norm(user.problem.objectives - before, axis=1) == approx(
        [0, 4 / math.sqrt(5), 0], rel=0.01
    )
    user.click("Undo")
    assert (user.problem.objectives == before).all()


def test_a_trivial_answer_points_to_the_best_change_that_is_not(user, results):
    assert "trivial" in results.verdict.notes.text("trivial")
    user.click("Change c1 instead")
    user.choose("Modified matrix")
    assert "c1: changed" in user.row_names(results.matrix.grid)
    user.click("Apply this change")
    assert user.result.status == "efficient"
    assert results.verdict.notes.text("trivial") is None


def test_the_better_plan_can_be_used_and_undone(user, results):
    user.click("Use the better plan")
    assert user.problem.point == approx([10, 227 / 85])
    assert user.result.status == "efficient"
    user.press("Ctrl+Z")
    assert user.problem.point.tolist() == [8, 7]


def test_an_interior_plan_is_offered_a_better_plan_and_the_boundary(user):
    user.enter(user.window.editor.plan, 0, 1, "1")
    assert "room in every constraint" in user.notice("interior")
    user.choose("Find a better plan")
    user.wait_until(lambda: user.button("Use the better plan"))
    user.click("Move to the nearest boundary")
    user.wait()
    assert user.problem.point == approx([8, 0])
    assert user.notice("interior") is None


def test_a_plan_is_found_for_the_users_weights(user):
    user.choose("Start from an optimal plan…")
    user.type("0\t0\t0\n")
    assert "Every weight is 0" in user.text(QApplication.activeModalWidget())
    user.press("Shift+Tab")
    user.type("1\n")
    assert user.result.problem.point == approx([10, 0])


def test_uneven_objectives_are_offered_relative_change(user):
    user.type("-6000\n")
    user.click("Use relative change")
    assert user.result.settings.relative
    assert user.notice("sizes") is None


def test_the_relaxation_notice_stays_beside_the_result(user, shared):
    user.open(shared / "models" / "vopt_2ap03.mop")
    user.click("Allow fractions")
    user.wait()
    user.click("Use the optimum of")
    assert user.result.verified
    assert "relaxation" in user.window.results.verdict.notes.text("relaxation")


def test_dragging_the_plan_changes_the_verdict_and_is_one_undo_step(user, results):
    user.wait_until(lambda: results.beside.panel is not None)
    QTest.qWait(100)
    canvas = results.beside.panel.plan_plot.canvas
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=canvas.pixel_at((8, 7)))
    for point in ((8.5, 6), (9, 5), (10, 3)):
        QTest.mouseMove(canvas.viewport(), canvas.pixel_at(point))
        user.wait_until(lambda point=point: user.problem.point == approx(point, abs=0.1))
    assert "already efficient" in user.verdict
    QTest.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=canvas.pixel_at((10, 3)))
    assert user.result.problem.point == approx([10, 3])
    user.press("Ctrl+Z")
    assert user.result.problem.point.tolist() == [8, 7]
    assert not user.window.document.history.canUndo()


def test_a_sentence_can_be_copied(user, results):
    user.choose("Ranking")
    results.verdict.sentence.setFocus()
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == user.verdict


def test_many_changed_coefficients_are_listed_downwards_largest_first(user):
    user.choose("Stigler's diet")
    user.wait()
    result, grid = user.solve(), user.window.results.matrix.grid
    (changed,) = result.changed
    before, after = result.problem.objectives[changed], result.modified_objectives[changed]
    most = np.abs(after - before).argmax()
    assert len(user.rows(grid)) == np.count_nonzero(after != before) > 4
    assert user.row_names(grid)[0] == user.problem.variable_names[most]
    assert [float(cell.lstrip("▲▼")) for cell in user.rows(grid)[0]] == approx(
        [before[most], after[most], after[most] - before[most], 100 * (after[most] / before[most] - 1)],
        rel=1e-4,
    )


def test_the_tabs_do_not_ask_for_solve_while_it_runs(user):
    user.choose("Modified matrix")
    results = user.window.results
    with patch("imolp_gui.state.solving.Worker.start"):
        user.choose("Solve")
        user.wait_until(lambda: "Solving…" in user.text(results.matrix), 5)
        user.choose("Cancel")
    user.wait_until(lambda: "Press Solve" in user.text(results.matrix), 5)


def test_the_pictures_bring_no_command_of_pyqtgraph(user):
    user.wait_until(lambda: user.window.results.beside.panel is not None)
    assert "Export..." not in {action.text() for action in user.window.findChildren(QAction)}
