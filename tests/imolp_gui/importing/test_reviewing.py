import numpy as np
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from imolp_gui.importing.goal_list import LABEL, MAX, MIN
from imolp_gui.importing.reviewing import ReviewDialog
from imolp_gui.importing.roles_dialog import RolesDialog
from imolp_gui.importing.sheet_dialog import SheetDialog
from solver.formats.tables.items import ItemTable
from tests.imolp_gui.importing.test_dialog import LEFT, choose
from tests.solver.formats.solver_sheets.books import (
    FURNITURE,
    LIMITS,
    furniture,
    opened,
    solver_names,
    write_book,
)
from tests.solver.formats.solver_sheets.test_proposals import FOODS, draft_of


@pytest.fixture
def reviewed(qtbot):
    def show(path):
        draft = draft_of(lambda: opened(path, review=True))
        dialog = (RolesDialog if isinstance(draft, ItemTable) else SheetDialog)(draft, "Open")
        qtbot.addWidget(dialog)
        with qtbot.waitActive(dialog):
            dialog.show()
        return settled(qtbot, dialog)

    return show


def settled(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.worker.busy)
    return dialog


def click(qtbot, view, row, column, modifier=Qt.NoModifier):
    qtbot.mouseClick(
        view.viewport(), LEFT, modifier, view.visualRect(view.model().index(row, column)).center()
    )


def labels(dialog):
    rows = dialog.goals.model()
    return [rows.index(row, LABEL).data() for row in range(rows.rowCount())]


def mark(dialog, row, column):
    return dialog.preview.table.model().index(row, column).data(Qt.ToolTipRole)


def accepted(qtbot, dialog):
    qtbot.mouseClick(settled(qtbot, dialog).open_button, LEFT)
    assert dialog.result() == QDialog.DialogCode.Accepted
    return dialog.problem


def test_a_second_objective_takes_one_click(qtbot, reviewed, tmp_path):
    dialog = reviewed(furniture(tmp_path / "book.xlsx"))
    assert labels(dialog) == ["Profit", "Waste", "Wood", "Labour"]
    click(qtbot, dialog.goals, 1, MIN)
    marks = [mark(dialog, *cell) for cell in ((2, 1), (3, 3), (4, 3), (5, 5), (3, 1))]
    assert marks == ["Variable", "Objective", "Objective", "Constraint", None]
    problem = accepted(qtbot, dialog)
    assert (problem.objectives.tolist(), problem.maximize.tolist()) == ([[45, 80], [4, 3]], [True, False])


def test_a_cell_of_the_sheet_is_found_in_the_list_and_ticked_by_keys(qtbot, reviewed, tmp_path):
    dialog = reviewed(furniture(tmp_path / "book.xlsx"))
    click(qtbot, dialog.goals, 0, MAX)
    assert not dialog.open_button.isEnabled() and "Tick at least one" in dialog.status.text()
    click(qtbot, dialog.preview.table, 6, 3)
    for key in (Qt.Key_Left, Qt.Key_Space):
        qtbot.keyClick(dialog.goals, key)
    problem = accepted(qtbot, dialog)
    assert (problem.objective_names, problem.maximize.tolist()) == (("Labour",), [True])


def test_a_refused_model_is_marked_and_another_can_be_chosen(qtbot, reviewed, tmp_path):
    sheets = {"Model": FURNITURE | {"D4": ("=B3*C3", 336)}, "Plain": FURNITURE}
    names = solver_names("B3:C3", "D4", LIMITS) | solver_names("B3:C3", "D5", sheet="Plain")
    dialog = reviewed(write_book(tmp_path / "book.xlsx", sheets, names))
    assert "not linear" in dialog.status.text() and mark(dialog, 3, 3) == "Fault"
    assert not dialog.open_button.isEnabled()
    choose(qtbot, dialog.sheets, "Plain")
    assert accepted(qtbot, dialog).variable_cells == ("Plain!B3", "Plain!C3")


def test_a_proposal_is_corrected(qtbot, reviewed, tmp_path):
    dialog = reviewed(write_book(tmp_path / "book.xlsx", {"Model": FURNITURE}, {}))
    assert (dialog.variables.text(), dialog.problem.objective_names) == ("B3:C3", ("Profit", "Waste"))
    click(qtbot, dialog.preview.table, 2, 2)
    qtbot.mouseClick(dialog.use_selection, LEFT)
    assert settled(qtbot, dialog).problem.row_upper.tolist() == [400 - 5 * 24, 450 - 10 * 24]
    dialog.variables.selectAll()
    qtbot.keyClicks(dialog.variables, "B3:C3")
    qtbot.keyClick(dialog.variables, Qt.Key_Return)
    assert settled(qtbot, dialog).isVisible()
    dialog.rules.setCurrentRow(0)
    qtbot.keyClick(dialog.rules, Qt.Key_Space)
    qtbot.keyClick(dialog.non_negative, Qt.Key_Space)
    problem = accepted(qtbot, dialog)
    assert (problem.k, problem.m, problem.lower.tolist()) == (2, 0, [-np.inf, -np.inf])


def test_a_data_tables_roles_are_corrected(qtbot, reviewed, tmp_path):
    (tmp_path / "foods.csv").write_text(FOODS.replace("Minimum", "Bedarf"))
    dialog = reviewed(tmp_path / "foods.csv")
    assert not dialog.open_button.isEnabled() and "Bedarf" in dialog.status.text()
    qtbot.keyClicks(dialog.rows[4], "Min")
    qtbot.keyClicks(dialog.columns[5], "Max")
    problem = accepted(qtbot, dialog)
    assert (problem.objective_names, problem.lower.tolist()) == (("Cost", "CO2", "Protein"), [0, 0, 0])
    assert problem.row_lower.tolist() == [-np.inf, -np.inf, 1000, 30]


@pytest.fixture
def confirming(qtbot):
    """Presses Open in any dialog that proposes a model."""

    def confirm():
        if isinstance(dialog := QApplication.activeModalWidget(), ReviewDialog):
            qtbot.mouseClick(dialog.open_button, LEFT)

    timer = QTimer(interval=10)
    timer.timeout.connect(confirm)
    timer.start()
    yield
    timer.stop()


def test_the_window_answers_for_a_workbook_and_for_a_pasted_data_table(user, confirming, tmp_path):
    user.open(furniture(tmp_path / "book.xlsx"))
    assert (user.problem.variable_names, user.result.status) == (("Chairs", "Tables"), "efficient")
    QApplication.clipboard().setText(FOODS.replace(",", "\t"))
    with user.answering("Discard"):
        user.click("Paste a model")
        user.wait()
    assert (user.problem.objective_names, user.result.status) == (("Cost", "CO2"), "modified")
