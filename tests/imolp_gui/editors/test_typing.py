import math

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytest import approx

from imolp_gui.support.notation import typed_number
from solver.base.errors import InputError
from solver.formats.sessions.session import Session
from solver.model.problem import Problem


@pytest.fixture
def editor(user):
    return user.window.editor


def place(table):
    return table.currentIndex().row(), table.currentIndex().column()


def test_enter_returns_to_the_column_where_tabbing_began(user, editor):
    user.type("1\t3/2\n3\t4\n")
    assert user.problem.objectives.tolist() == [[1, 1.5], [3, 4], [2, 1.5]]
    assert place(editor.objectives) == (2, 0)


def test_arrows_leave_a_cell_that_was_typed_over_but_move_the_caret_after_f2(user, editor):
    user.type("7")
    user.press("Right", "F2", "Left")
    user.type("2\n")
    assert user.problem.objectives[0].tolist() == [7, -1.25]


def test_escape_keeps_the_old_value_and_opening_a_cell_keeps_every_digit(user, editor):
    user.enter(editor.objectives, 0, 0, "1/3")
    user.press("Up", "F2", "Return", "Up")
    user.type("9")
    user.press("Escape")
    assert user.problem.objectives[0, 0] == 1 / 3
    assert user.rows(editor.objectives)[0][0] == "0.333333"
    assert user.window.document.history.count() == 1


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("abc", "not a number"),
        ("nan", "not a number"),
        ("inf", "infinite"),
        ("=A1*2", "no cell addresses"),
        ("=1/0", "divides by 0"),
        ("1e200", "at most"),
    ],
)
def test_a_bad_entry_stays_in_its_cell_says_why_and_holds_up_solve(user, editor, text, reason):
    before = user.problem
    user.enter(editor.constraints, 1, 0, text)
    assert user.rows(editor.constraints)[1][0] == f"✗ {text}"
    assert user.notice("entry").startswith('Row "a2", column "x1": ')
    assert reason in user.notice("entry")
    assert user.solve() is None
    assert user.problem is before
    assert place(editor.constraints) == (1, 0)
    user.press("Escape")
    assert user.notice("entry") is None
    assert user.solve().rho == approx(4 / math.sqrt(17))


def test_a_result_is_not_called_verified_beside_a_bad_entry(user, editor):
    user.solve()
    user.enter(editor.objectives, 0, 0, "5x")
    assert "Out of date" in user.standing
    user.press("Up", "F2", "Backspace", "Return")
    assert user.result.problem.objectives[0, 0] == 5
    assert user.standing == "✓ Verified"


def test_slacks_follow_the_plan(user, editor):
    assert [row[-1] for row in user.rows(editor.constraints)] == ["● binds", "● binds", "2", "3", "8", "7"]
    user.enter(editor.plan, 0, 0, "9")
    assert [row[-1] for row in user.rows(editor.constraints)][:3] == ["✗ off by 2", "✗ off by 3", "1"]
    assert '"a2" is -55 but must be at least -52 (short by 3)' in user.notice("infeasible")
    assert "infeasible" in user.verdict
    user.press("Ctrl+Z")
    assert user.notice("infeasible") is None


def test_a_row_becomes_a_range_and_one_sided_again(user, editor):
    user.enter(editor.constraints, 4, 3, "2 to 8")
    assert user.rows(editor.constraints)[4][2:] == ["range", "2 to 8", "● binds"]
    user.enter(editor.constraints, 4, 3, "5")
    assert "lower and then its upper" in user.notice("entry")
    user.press("Ctrl+Z")
    user.enter(editor.constraints, 4, 2, "<=")
    assert (user.problem.row_lower[4], user.problem.row_upper[4]) == (-math.inf, 8)


def test_a_type_can_be_picked_from_a_list(user, editor):
    user.click_cell(editor.constraints, 0, 2)
    user.press("Alt+Down", "Up", "Return")
    assert (user.problem.row_lower[0], user.problem.row_upper[0]) == (-23, -23)


def test_a_blank_bound_is_none_and_a_blank_plan_is_missing(user, editor):
    user.enter(editor.plan, 2, 0, "8")
    assert user.rows(editor.plan)[2][:2] == ["● 8", "none"]
    user.press("Delete")
    assert user.problem.upper.tolist() == [math.inf, math.inf]
    user.select(editor.plan, (0, 0), (0, 1))
    user.press("Delete")
    assert user.problem.point is None
    assert user.solve() is None
    assert "no plan" in user.verdict
    user.enter(editor.plan, 0, 1, "10")
    assert user.problem.point.tolist() == [0, 10]


def test_clearing_everything_keeps_the_types(user, editor):
    user.click_cell(editor.constraints, 0, 0)
    user.press("Ctrl+A", "Delete")
    assert {tuple(row[:4]) for row in user.rows(editor.constraints)} == {("0", "0", "≥", "0")}
    assert user.window.document.history.count() == 1


def test_variables_are_inserted_renamed_and_deleted_in_every_table(user, editor):
    user.click_cell(editor.constraints, 1, 1)
    user.press("Ctrl+Shift+I", "Ctrl+Shift+R")
    user.type("x1\n")
    assert 'Two variables are named "x1"' in user.notice("problem")
    user.type("b\n")
    user.click_cell(editor.plan, 0, 0)
    user.press("Ctrl+Shift+D")
    for table in editor.in_tables.tables:
        assert [table.model().headerData(c, Qt.Orientation.Horizontal) for c in (0, 1)] == ["x1b", "x2"]
    assert [user.rows(table)[0][:2] for table in editor.in_tables.tables] == [
        ["0", "-1.5"],
        ["0", "-1"],
        ["0", "7"],
    ]


def test_rows_are_deleted_to_the_last_and_added_again(user, editor):
    user.select(editor.constraints, (0, 0), (5, 0))
    user.press("Ctrl+-")
    assert user.problem.m == 0
    user.choose("Add constraint")
    user.type("1\t1\t\t15\n")
    assert user.rows(editor.constraints) == [["1", "1", "≤", "15", "● binds"]]


def test_a_double_click_on_a_name_renames_it(user, editor):
    QTest.mouseDClick(
        editor.objectives.verticalHeader().viewport(), Qt.MouseButton.LeftButton, pos=QPoint(9, 9)
    )
    user.type("Cost")
    assert user.solve().problem.objective_names == ("Cost", "c2", "c3")


def test_wide_tables_scroll_together_and_keep_their_last_columns_in_reach(user, editor):
    n = 10_000
    problem = Problem.from_arrays(np.ones((2, n)), np.ones((3, n)), np.zeros(3), np.ones(n), lower=0)
    user.window.opening.adopt(Session(problem), "wide")
    user.wait()
    user.press("Ctrl+T")
    user.click_cell(editor.constraints, 0, 5000)
    assert {table.columnAt(0) for table in editor.in_tables.tables} == {editor.plan.columnAt(0)} != {0}
    pinned = editor.constraints.pinned
    assert editor.constraints.visualRect(editor.constraints.currentIndex()).right() < pinned.x()
    assert pinned.columnAt(0) == n

    before = editor.plan.horizontalScrollBar().value()
    user.click_cell(editor.constraints, 1, n + 1)
    user.type("20000")
    assert QApplication.focusWidget().parent() is pinned.viewport()
    user.press("Return")
    user.wait()
    assert user.problem.row_lower.tolist() == [0, 20_000, 0]
    assert editor.constraints.model().index(1, n + 2).data() == "✗ off by 10000"
    assert editor.plan.horizontalScrollBar().value() == before


def test_slacks_that_arrive_late_do_not_disturb_the_next_entry(user, editor):
    n = 30_000
    user.window.opening.adopt(Session(Problem.from_arrays(np.ones((1, n)), None, None, np.ones(n))), "wide")
    user.press("Ctrl+T")
    user.type("2\t3")
    user.wait()
    user.type("4\n")
    assert user.problem.objectives[0, :3].tolist() == [2, 34, 1]


def test_with_a_decimal_comma_numbers_are_shown_typed_and_copied_with_it(user, editor):
    user.choose("Comma (1,5)")
    user.enter(editor.objectives, 0, 0, "1,234")
    assert user.problem.objectives[0, 0] == 1.234
    assert user.rows(editor.objectives)[0][:2] == ["1,234", "-1,5"]
    user.select(editor.objectives, (0, 0), (0, 2))
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "1,234\t-1,5\tmin"


def test_undo_goes_back_to_the_cell(user, editor):
    user.enter(editor.constraints, 3, 1, "5")
    user.click_cell(editor.objectives, 0, 0)
    user.press("Ctrl+Z")
    assert (editor.active, place(editor.constraints)) == (editor.constraints, (3, 1))


def test_names_and_violations_are_found(user, editor):
    user.choose("Stigler's own diet (infeasible)")
    user.wait()
    user.press("Ctrl+T")
    for sought, name in (("BEANS", "Green Beans"), ("", "Green Beans (can)")):
        user.press("Ctrl+F")
        user.type(sought + "\n")
        assert user.problem.variable_names[place(editor.objectives)[1]] == name
    user.click("Show where")
    assert user.problem.constraint_names[place(editor.active)[0]] == "Calories"
    assert user.window.focusWidget() is editor.constraints


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("=8*80", ".", 640),
        ("= (1,200 - 200) / 8", ".", 125),
        ("=0.1+0.2", ".", 0.3),
        ("=-2*-3+50%", ".", 6.5),
        ("=1,5×1.200", ",", 1800),
        ("1,200", ".", 1200),
        ("1,200", ",", 1.2),
        ("1,5", ".", 1.5),
    ],
)
def test_a_formula_is_worked_out_under_the_users_mark(text, decimal, value):
    assert typed_number(text, decimal) == value


@pytest.mark.parametrize(
    "text", ["=2**3", "=2^3", "=1 2", "=(1", "=()", "=n0", "=2(3)", "=1//2", "=1e300*1e300"]
)
def test_anything_but_the_four_operations_is_refused(text):
    with pytest.raises(InputError, match=r"worked out|too large"):
        typed_number(text, ".")


def test_every_kind_of_cell_takes_a_formula_or_a_thousands_mark(user, editor):
    user.enter(editor.objectives, 0, 0, "=8*80")
    user.enter(editor.constraints, 0, 3, "-1,200")
    user.enter(editor.constraints, 0, 2, "=")
    user.enter(editor.plan, 2, 0, "=100/8")
    problem = user.problem
    assert (problem.objectives[0, 0], problem.row_upper[0], problem.upper[0]) == (640, -1200, 12.5)
