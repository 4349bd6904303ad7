import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QFileDialog, QLineEdit, QRadioButton

from imolp_gui.importing.dialog import ImportDialog
from imolp_gui.widgets.asking import ask_choice
from solver.formats.common.choices import Ambiguous
from tests.solver.formats.samples import INF, MODEL, contents_of, write_xlsx
from tests.solver.formats.test_importing import PRODUCTS, RANGES, A, B, C, indexed

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def opened(qtbot):
    def open_dialog(*paths):
        dialog = ImportDialog(paths)
        qtbot.addWidget(dialog)
        with qtbot.waitActive(dialog):
            dialog.show()
        qtbot.waitUntil(lambda: dialog.status.text() != "Reading…")
        return dialog

    return open_dialog


def select(qtbot, dialog, part, cells):
    """Click the part, then the range's first cell, and Shift-click its last."""
    qtbot.mouseClick(dialog.rows[part].button, LEFT)
    table = dialog.preview.table
    for cell, modifier in zip(cells.split(":"), (Qt.NoModifier, Qt.ShiftModifier), strict=True):
        index = table.model().index(int(cell[1:]) - 1, ord(cell[0]) - ord("A"))
        table.scrollTo(index)
        qtbot.mouseClick(table.viewport(), LEFT, modifier, table.visualRect(index).center())


def choose(qtbot, box, text):
    while box.currentText() != text:
        assert box.currentIndex() < box.count() - 1, text
        qtbot.keyClick(box, Qt.Key.Key_Down)


def imported(qtbot, dialog):
    qtbot.waitUntil(dialog.open_button.isEnabled)
    qtbot.mouseClick(dialog.open_button, LEFT)
    assert dialog.result() == QDialog.DialogCode.Accepted
    return dialog.problem


def test_an_odd_layout_is_imported_with_clicks_alone(qtbot, opened, tmp_path):
    dialog = opened(write_xlsx(tmp_path / "odd.xlsx", Products=PRODUCTS.rows))
    assert "objectives" in dialog.status.text() and not dialog.open_button.isEnabled()
    for part, cells in ({"objectives": "B3:C4", "constraints": "E3:G4"} | RANGES).items():
        select(qtbot, dialog, part, cells)
        assert dialog.rows[part].cells.text() == cells
    for part in ("objectives", "constraints"):
        qtbot.keyClick(dialog.rows[part].transpose, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: "max Profit, min Waste" in dialog.status.text())
    assert contents_of(imported(qtbot, dialog)) == contents_of(MODEL)


def test_named_sheets_are_found_and_only_goals_and_signs_are_asked(qtbot, opened, tmp_path):
    dialog = opened(write_xlsx(tmp_path / "m.xlsx", a=indexed(A), b=indexed(B), c=indexed(C)))
    assert "min or max" in dialog.status.text() and not dialog.open_button.isEnabled()
    choose(qtbot, dialog.rows["goals"].source, "As typed")
    qtbot.keyClicks(dialog.rows["goals"].cells, "max, min")
    qtbot.keyClick(dialog.rows["goals"].cells, Qt.Key.Key_Return)
    assert dialog.isVisible()
    qtbot.waitUntil(lambda: "signs" in dialog.status.text())
    choose(qtbot, dialog.rows["signs"].source, "All ≤")
    choose(qtbot, dialog.rows["lower"].source, "All 0 (x ≥ 0)")
    problem = imported(qtbot, dialog)
    assert (problem.objectives.tolist(), problem.constraints.toarray().tolist()) == (C, A)
    assert (problem.maximize.tolist(), problem.lower.tolist()) == ([True, False], [0, 0])
    assert (problem.row_lower.tolist(), problem.row_upper.tolist()) == ([-INF] * 3, [12400, -450.75, 0])


def test_another_file_and_the_decimal_mark_can_be_chosen(qtbot, opened, tmp_path, monkeypatch):
    (tmp_path / "margins.csv").write_text("1,234;2\n")
    (tmp_path / "today.csv").write_text("5;6\n")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(tmp_path / "today.csv")], ""))
    dialog = opened(tmp_path / "margins.csv")
    select(qtbot, dialog, "objectives", "A1:B1")
    choose(qtbot, dialog.rows["goals"].source, "All max")
    qtbot.waitUntil(lambda: "ambiguous" in dialog.status.text())
    choose(qtbot, dialog.decimal, "Comma (1,5)")
    qtbot.mouseClick(dialog.add_file, LEFT)
    qtbot.waitUntil(lambda: dialog.preview.tabs.count() == 2)
    choose(qtbot, dialog.rows["point"].source, "today.csv")
    problem = imported(qtbot, dialog)
    assert (problem.objectives.tolist(), problem.point.tolist()) == ([[1.234, 2]], [5, 6])


def test_an_unreadable_file_is_explained_in_the_dialog(qtbot, opened, tmp_path):
    dialog = opened(tmp_path / "absent.xlsx")
    qtbot.mouseClick(dialog.rows["signs"].button, LEFT)
    choose(qtbot, dialog.rows["signs"].source, "All ≤")
    qtbot.wait(30)
    assert "no such file" in dialog.status.text() and not dialog.open_button.isEnabled()


def test_every_control_is_described(opened, tmp_path):
    dialog = opened(write_xlsx(tmp_path / "m.xlsx", C=C))
    controls = [
        widget for kind in (QComboBox, QLineEdit, QRadioButton) for widget in dialog.findChildren(kind)
    ]
    assert controls and all(widget.toolTip() and widget.accessibleName() for widget in controls)


@pytest.mark.parametrize(("key", "answer"), [(Qt.Key.Key_Return, "b"), (Qt.Key.Key_Escape, None)])
def test_a_question_is_answered_or_cancelled_with_the_keyboard(qtbot, key, answer):
    def press():
        options = QApplication.activeModalWidget().options
        qtbot.keyClick(options, Qt.Key.Key_Down)
        qtbot.keyClick(options, key)

    QTimer.singleShot(0, press)
    assert ask_choice(None, Ambiguous("Which?", "sheet", [("a", "First"), ("b", "<b>Second</b>")])) == answer
