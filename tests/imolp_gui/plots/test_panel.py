from dataclasses import replace
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QMarginsF, QPoint, Qt
from PySide6.QtGui import QColor, QHelpEvent, QImage, QTextDocument
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QFileDialog, QMessageBox, QToolTip

from imolp_gui.plots.canvas import Canvas
from imolp_gui.plots.panel import GeometryPanel
from imolp_gui.plots.styles import STYLES
from imolp_gui.support import theme
from imolp_gui.support.worker import shut_down
from solver.examples import load_example
from solver.methods.choice import run
from solver.model.problem import Problem
from solver.model.settings import Settings
from tests.imolp_gui.plots.mouse import LEFT, move, press_and_move, release, scroll
from tests.imolp_gui.user import User

PLAN, CHARTS = range(2)


@pytest.fixture
def panel(request, qtbot, example):
    panel = GeometryPanel(getattr(request, "param", "geometry"))
    qtbot.addWidget(panel, before_close_func=shut_down)
    panel.resize(760, 400)
    panel.show()
    solve(panel, example)
    return panel


def settle(panel):
    for _ in range(3):
        User.wait_until(lambda: not any(plot.drawer.worker.busy for plot in panel.page.plots))


def solve(panel, problem, settings=None):
    result = run(problem, settings or Settings())
    panel.set_model(problem, result.settings)
    panel.set_steps(result.steps)
    settle(panel)
    return result


def turn_to(panel, page):
    panel.buttons.button(page).click()
    settle(panel)
    return panel.page


def hover(canvas, spot):
    pixel = canvas.pixel_at(spot)
    move(canvas, pixel)
    QApplication.sendEvent(
        canvas.viewport(), QHelpEvent(QEvent.Type.ToolTip, pixel, canvas.mapToGlobal(pixel))
    )
    shown = QTextDocument()
    shown.setHtml(QToolTip.text())
    return shown.toPlainText()


def test_the_buttons_go_through_the_five_pictures(panel):
    picked, titles = [], []
    panel.step_picked.connect(picked.append)
    while panel.stepper.previous.isEnabled():
        titles.append(panel.objective_plot.title.text())
        QTest.mouseClick(panel.stepper.previous, LEFT)
        settle(panel)
    changes = [f"Phase II: change {name} alone" for name in ("c3", "c2", "c1")]
    assert titles == ["Result", *changes, "Phase I: is there a gap?"]
    assert picked == panel.stepper.steps[-2::-1]
    QTest.mouseClick(panel.stepper.next, LEFT)
    settle(panel)
    assert "d* = 0.7022" in panel.objective_plot.caption.text()


def test_the_pictures_follow_a_running_solve_and_drop_it_with_the_model(panel, example):
    steps = panel.stepper.steps
    panel.set_steps(steps[:3])
    User.wait_until(lambda: panel.objective_plot.figure.title == "Phase II: change c1 alone", 5)
    panel.set_model(example.with_point([10, 3]), Settings())
    settle(panel)
    assert panel.objective_plot.figure.title == "The objectives"
    assert not panel.stepper.box.isEnabled()


def assert_labels_are_clear(canvas):
    """Of points all along each arrow, and of the rim of each solid dot."""
    spots, turn = [], np.exp(2j * np.pi * np.arange(24) / 24)
    for mark in canvas.figure.marks:
        pixels = canvas.frame.place(mark)
        if mark.shape in ("arrow", "heading"):
            spots += np.linspace(*pixels, 400).tolist()
        elif mark.shape == "dots" and mark.role in ("plan", "better", "distance", "objective", "faint"):
            rim = STYLES[mark.role].radius * np.column_stack([turn.real, turn.imag])
            spots += (pixels[:, None] + rim).reshape(-1, 2).tolist()
    for label in canvas.drawing.labels:
        if label.text.strip("↑→ ") not in canvas.figure.axes:
            room = label.rect + QMarginsF(1, 1, 1, 1)
            assert not any(room.contains(*spot) for spot in spots), label.text
            assert [other for other in canvas.drawing.labels if room.intersects(other.rect)] == [label]


def test_the_first_screens_labels_are_clear_of_arrows_dots_and_each_other(user):
    user.choose("A bakery")
    user.wait()
    beside = user.window.results.beside
    user.wait_until(lambda: beside.panel and beside.panel.objective_plot.figure.having("ball"))
    user.wait_until(lambda: beside.panel.plan_plot.figure.having("better"))
    for plot in beside.panel.page.plots:
        assert_labels_are_clear(plot.canvas)
        assert {"Oven hours", "Cake tins", "Energy"} <= {label.text for label in plot.canvas.drawing.labels}
    figure = beside.panel.objective_plot.figure
    tips = np.array([mark.points[1] for mark in figure.having("generator")])
    assert np.hypot(*(tips - figure.having("plan")[0].points).T).min() > 20


@pytest.mark.parametrize("name", ["paper", "paper-limit", "stigler", "forest"])
def test_labels_neither_overlap_nor_leave_the_view(panel, name):
    session = load_example(name)
    result = solve(panel, session.problem, session.settings)
    for page, steps in ((PLAN, result.steps), (CHARTS, [result])):
        turn_to(panel, page)
        for step in steps:
            panel.show_step(step)
            settle(panel)
            for plot in panel.page.plots:
                rects = [label.rect for label in plot.canvas.drawing.labels]
                assert len(rects) > 2
                assert all(plot.canvas.frame.rect.contains(rect) for rect in rects)
                assert not any(first.intersects(second) for first, second in combinations(rects, 2))
                assert_labels_are_clear(plot.canvas)


@pytest.mark.parametrize("size", [1e-6, 1, 1e6])
def test_data_of_any_size_is_drawn_in_place_at_equal_scales(panel, example, size):
    solve(panel, replace(example, row_lower=example.row_lower * size, point=example.point * size))
    canvas = panel.plan_plot.canvas
    assert canvas.frame.pixel[0] == pytest.approx(canvas.frame.pixel[1])
    assert pytest.approx(canvas.frame.box) == np.array(canvas.box.viewRange()).T
    image = canvas.viewport().grab().toImage()
    plan, inside, outside = (
        image.pixelColor(canvas.pixel_at(size * np.array(s))) for s in [(8, 7), (2, 2), (9, 9.5)]
    )
    assert (plan, outside) == (QColor("black"), QColor("white"))
    assert inside != outside


def test_colours_follow_the_palette(panel):
    canvas = panel.plan_plot.canvas
    theme.set_mode("dark")
    try:
        settle(panel)
        image = canvas.viewport().grab().toImage()
    finally:
        theme.set_mode("system")
    assert image.pixelColor(canvas.pixel_at((8, 7))).lightness() > 200
    assert image.pixelColor(canvas.pixel_at((9, 9.5))).lightness() < 60


def test_hovering_gives_names_as_plain_text_with_their_values(panel, example):
    solve(panel, replace(example, objective_names=("<b>x</b>", "c2", "c3")))
    assert "a4: slack 3" in hover(panel.plan_plot.canvas, (2, 10))
    assert "x1 = 8, x2 = 7" in hover(panel.plan_plot.canvas, (8, 7))
    assert "<b>x</b> (min): (-6, -1.5)" in hover(panel.objective_plot.canvas, (-6, -1.5))


def test_zoom_pan_and_fit(panel, example):
    canvas = panel.plan_plot.canvas
    fitted, under_mouse = canvas.frame, canvas.pixel_at((4, 4))
    scroll(canvas, (4, 4), 2)
    assert canvas.frame.pixel[0] == pytest.approx(canvas.frame.pixel[1])
    assert canvas.frame.pixel[0] < 0.8 * fitted.pixel[0]
    assert (canvas.pixel_at((4, 4)) - under_mouse).manhattanLength() <= 2
    zoomed = canvas.frame.box
    solve(panel, example.with_point([10, 3]))
    assert canvas.frame.box[:, 0] == pytest.approx(zoomed[:, 0])
    zoomed = canvas.frame.box
    QTest.keyClick(canvas, Qt.Key.Key_Right)
    assert canvas.frame.box[0, 0] > zoomed[0, 0]
    assert canvas.frame.box[:, 1] == pytest.approx(zoomed[:, 1])
    panel.plan_plot.fit_action.trigger()
    assert canvas.frame.shows(canvas.figure.focus)


def test_a_click_on_the_plan_is_no_drag_and_a_double_click_places_it(panel, example):
    heard, canvas = [], panel.plan_plot.canvas
    panel.drag_started.connect(lambda: heard.append("start"))
    panel.dragged.connect(lambda objective, plan: heard.append((objective, plan.tolist())))
    panel.drag_finished.connect(lambda: heard.append("finish"))
    QTest.mouseClick(canvas.viewport(), LEFT, pos=canvas.pixel_at((8, 7)))
    assert not heard
    panel.set_model(replace(example, point=None), Settings())
    settle(panel)
    QTest.mouseDClick(canvas.viewport(), LEFT, pos=canvas.pixel_at((4, 10)))
    release(canvas)
    assert heard == ["start", (None, [4, 10]), "finish"]


def test_the_figure_stays_under_the_mouse_when_the_plot_is_resized_in_a_drag(panel):
    canvas = panel.plan_plot.canvas
    before = [canvas.viewport().mapToGlobal(canvas.pixel_at(spot)) for spot in [(0, 0), (10, 3)]]
    press_and_move(canvas, (8, 7), (5, 5))
    panel.resize(700, 470)
    settle(panel)
    assert [canvas.viewport().mapToGlobal(canvas.pixel_at(spot)) for spot in [(0, 0), (10, 3)]] == before
    release(canvas)


def test_the_map_is_a_toggle(panel):
    QTest.mouseClick(panel.page.mapped, LEFT, pos=QPoint(8, 8))
    settle(panel)
    assert len(panel.plan_plot.figure.having("map")) == 12


def test_the_slice_goes_through_the_variables_that_the_user_picks(panel):
    solve(panel, Problem.from_arrays([[3, 2, 1]], [[-1, -5, -2]], [-11], [1, 1, 1], lower=0))
    assert panel.plan_plot.figure.axes == ("x1", "x2")
    vertical = panel.page.variables.boxes[1]
    QTest.keyClick(vertical, Qt.Key.Key_Down)
    settle(panel)
    assert panel.plan_plot.figure.axes == ("x1", "x3")
    vertical.lineEdit().selectAll()
    QTest.keyClicks(vertical, "x1")
    QTest.keyClick(vertical, Qt.Key.Key_Return)
    settle(panel)
    assert panel.plan_plot.figure.axes == ("x3", "x1")


@pytest.mark.parametrize("panel", ["trade-off"], indirect=True)
def test_the_frontier_is_computed_only_while_it_shows_and_can_be_stopped(panel, example):
    page = panel.page
    assert not page.plot.figure.having("frontier_after")
    page.after.click()
    settle(panel)
    assert page.plot.figure.having("frontier_after")
    panel.hide()
    shown = page.plot.figure
    solve(panel, example.with_point([10, 3]))
    assert page.plot.figure is shown
    panel.show()
    panel.buttons.button(0).click()
    page.stop.click()
    assert (page.plot.figure.caption, page.stop.text()) == ("Stopped.", "Restart")
    page.stop.click()
    settle(panel)
    assert page.plot.figure.having("plan")[0].points.tolist() == [[-64.5, -28.5]]


def test_an_option_that_names_no_objective_is_explained_in_the_picture(panel, example):
    panel.set_model(example, Settings(costs={"gone": 2}))
    settle(panel)
    assert 'no objective "gone"' in panel.objective_plot.figure.caption


def save(action, path):
    with patch.object(QFileDialog, "getSaveFileName", return_value=(str(path), "")):
        action.trigger()


@pytest.mark.parametrize(
    ("panel", "page"), [("geometry", PLAN), ("trade-off", 0), ("geometry", CHARTS)], indirect=["panel"]
)
def test_each_plot_saves_and_copies(panel, page, tmp_path):
    for number, plot in enumerate(turn_to(panel, page).plots):
        for action, suffix in ((plot.png_action, ".png"), (plot.svg_action, ".svg")):
            save(action, tmp_path / str(number))
            User.wait_until((tmp_path / f"{number}{suffix}").exists, 10)
        svg = tmp_path / f"{number}.svg"
        assert QSvgRenderer(str(svg)).isValid()
        assert plot.figure.title in svg.read_text(encoding="utf-8")
        assert "<image" not in svg.read_text(encoding="utf-8")
        plot.copy_action.trigger()
        saved, copied = QImage(str(tmp_path / f"{number}.png")), QApplication.clipboard().image()
        assert saved.width() > 1000
        assert saved.convertToFormat(copied.format()).constBits() == copied.constBits()
    QApplication.clipboard().clear()


def test_a_picture_that_cannot_be_saved_says_why(panel, tmp_path):
    save(panel.plan_plot.png_action, tmp_path / "absent" / "plan.png")
    User.wait_until(lambda: panel.findChild(QMessageBox), 10)
    assert "Choose a folder that exists" in panel.findChild(QMessageBox).text()
    panel.findChild(QMessageBox).close()


def test_every_control_is_described_and_the_panel_fits_a_small_window(panel):
    for page in (CHARTS, PLAN):
        turn_to(panel, page)
    for kind in (QAbstractButton, QComboBox, Canvas):
        for control in panel.findChildren(kind):
            assert control.toolTip()
            assert control.accessibleName()
    assert panel.minimumSizeHint().width() <= 560
    assert panel.minimumSizeHint().height() <= 330
