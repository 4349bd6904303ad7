import time
from unittest.mock import patch

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog
from pytest import approx

from solver.formats.reading import read

TABLE = "name,oak,ash,type,rhs\ncost,2,3,min,\nneed,1,1,>=,4\nfloor,0,0,lower,\nnow,0,4,point,\n"


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "wood.csv").write_text(TABLE)
    return path


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # older PySide takes only the deprecated form
def test_a_dropped_file_opens_and_solve_waits_for_it(user, table):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(table))])
    details = (
        QPoint(50, 50),
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    enabled = []
    user.action("Solve").enabledChanged.connect(enabled.append)
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(user.window, kind(*details))
    user.wait()
    assert enabled == [False, True]
    assert user.problem.variable_names == ("oak", "ash")
    assert not user.window.isWindowModified()


@pytest.mark.parametrize(
    ("content", "words"),
    [(None, "bad.csv"), (TABLE.replace("2,3", "2,three"), "three"), ("\0\1\2", "bad.csv")],
)
def test_a_bad_file_is_named_and_the_open_model_stays(user, tmp_path, content, words):
    before, path = user.solve(), tmp_path / "bad.csv"
    if content is not None:
        path.write_text(content)
    user.open(path)
    assert words in user.alert()
    assert user.result is before
    assert user.action("Solve").isEnabled()


def test_a_plan_of_the_wrong_size_is_refused_and_a_right_one_can_be_undone(user, tmp_path):
    (path := tmp_path / "plan.txt").write_text("1\n2\n3\n")
    user.choose_with_file("Load a plan…", path)
    assert "3" in user.alert()
    path.write_text("10\n3\n")
    user.choose_with_file("Load a plan…", path)
    assert (user.problem.point.tolist(), user.alert()) == ([10, 3], None)
    user.press("Ctrl+Z")
    assert user.problem.point.tolist() == [8, 7]


def test_a_file_with_two_plans_asks_which(user, table):
    table.write_text(TABLE + "later,4,0,point,\n")
    with patch("imolp_gui.files.opening.ask_choice", side_effect=lambda _, question: question.options[1][0]):
        user.open(table)
    assert user.problem.point.tolist() == [4, 0]


def test_the_template_opens_as_a_model(user, tmp_path):
    user.choose_with_file("New from template…", tmp_path / "mine")
    user.click("Open it here")
    assert user.result.verified
    assert user.window.windowTitle().startswith("mine.xlsx")


def test_save_takes_in_a_half_typed_cell(user, tmp_path):
    user.type("42")
    user.choose_with_file("Save", tmp_path / "a.imolp")
    assert read(tmp_path / "a.imolp").problem.objectives[0, 0] == 42
    assert not user.window.isWindowModified()


def test_save_never_writes_over_a_model_file_or_an_unnoticed_session(user, table):
    user.open(table)
    (session := table.with_suffix(".imolp")).write_text("precious")
    with user.answering("No"):
        user.choose_with_file("Save", table.with_suffix(""))
    assert (table.read_text(), session.read_text()) == (TABLE, "precious")


def test_closing_asks_about_unsaved_work_and_waits_for_the_save(user, tmp_path):
    user.type("42")
    with user.answering("Cancel"):
        assert not user.window.close()
    assert user.window.isWindowModified()

    for path, stays in ((tmp_path / "no folder" / "a.imolp", True), (tmp_path / "a.imolp", False)):
        with (
            user.answering("Save"),
            patch.object(QFileDialog, "getSaveFileName", return_value=(str(path), "")),
        ):
            user.window.close()
            user.wait_until(lambda: not user.window.workspace.is_writing)
        assert user.window.isVisible() == stays == (user.alert() is not None)
    assert read(tmp_path / "a.imolp").problem.objectives[0, 0] == 42


def test_closing_waits_for_an_export_that_has_yet_to_be_solved(user, tmp_path):
    with patch.object(QFileDialog, "getSaveFileName", return_value=(str(tmp_path / "r.xlsx"), "")):
        user.press("Ctrl+E")
    user.window.close()
    user.wait_until(lambda: not user.window.isVisible())
    assert "ranking" in [name.lower() for name in openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames]


def test_csv_follows_the_decimal_mark_and_overwrites_nothing(user, tmp_path):
    (tmp_path / "ranking.csv").write_text("mine")
    user.choose("Comma (1,5)")
    user.choose_with_file("Results as CSV files…", tmp_path)
    assert (tmp_path / "ranking.csv").read_text() == "mine"
    assert "c3;0,97014250" in (tmp_path / "The paper's example results" / "ranking.csv").read_text(
        "utf-8-sig"
    )


def test_the_modified_model_has_the_change_on_show_and_losses_are_said(user, tmp_path):
    user.solve()
    user.click("Change c1 instead")
    user.choose_with_file("Modified model…", tmp_path / "new.vlp")
    assert read(tmp_path / "new.vlp").problem.objectives[0] == approx(user.result.changes[0].row)
    assert "no plan" in user.alert()
    user.choose_with_file("Model…", tmp_path / "old.lp")
    assert (read(tmp_path / "old.lp").problem.objectives == user.problem.objectives).all()


def test_another_layout_is_offered_to_the_import_dialog(user, tmp_path):
    (path := tmp_path / "odd.csv").write_text("Our figures\n\n1,2\n3,4\n5,6\n")
    user.open(path)
    titles = []

    def look_and_cancel():
        titles.append(QApplication.activeModalWidget().windowTitle())
        QApplication.activeModalWidget().reject()

    QTimer.singleShot(0, look_and_cancel)
    user.button("Point at its parts").click()
    assert "odd.csv" in titles[0]
    assert user.problem.objective_names == ("c1", "c2", "c3")


def test_cancel_stops_a_slow_file_and_leaves_the_model(user, table):
    def slow(path, *, cancel, **options):
        while True:
            cancel.check()
            time.sleep(0.01)

    before = user.problem
    with patch("imolp_gui.files.opening.read", slow):
        user.window.opening.open_file(table)
        assert not user.action("Solve").isEnabled()
        user.click("Cancel")
    assert user.solve().problem is before


def test_dialogs_start_beside_a_file_that_came_from_the_command_line(user, table):
    user.window.opening.open_file(table)
    user.wait()
    with patch.object(QFileDialog, "getOpenFileName", return_value=("", "")) as dialog:
        user.choose("Load a plan…")
    assert dialog.call_args.args[2] == str(table.parent)


def test_an_export_does_not_wait_for_a_slow_better_plan_and_says_so(user, tmp_path, monkeypatch):
    monkeypatch.setattr("imolp_gui.files.exporting._BETTER_PLAN_SECONDS", 0)
    with patch("imolp_gui.state.findings.Inquiry.start"):
        user.choose_with_file("Results as CSV files…", tmp_path / "quick")
    assert "left out" in user.alert()
    assert "left out" in (tmp_path / "quick" / "explanation.csv").read_text("utf-8-sig")
    assert "x1" not in (tmp_path / "quick" / "better_plan.csv").read_text("utf-8-sig")

    user.choose("Find a better plan")
    user.wait()
    user.choose_with_file("Results as CSV files…", tmp_path / "full")
    assert "left out" not in user.alert()
    assert "x1" in (tmp_path / "full" / "better_plan.csv").read_text("utf-8-sig")
