from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from solver.formats.sessions.session import Session
from solver.model.problem import Problem

SHOP = Problem.from_arrays(
    [[1, 2, 3, 4], [40, 30, 20, 10]],
    [[1, 1, 1, 1], [0, 5, 0, 7]],
    [0, 0],
    [0, 2, 0, 5],
    b_upper=[7, 90],
    lower=0,
    maximize=[True, False],
    objective_names=["Profit", "Waste"],
    constraint_names=["Hours", "Waste"],
    variable_names=["oak", "ash", "elm", "Alder"],
)


@pytest.fixture
def table(user):
    user.window.opening.adopt(Session(SHOP), "shop")
    user.wait()
    user.press("Ctrl+B")
    return user.window.editor.by_variable.variables


def test_a_wide_model_opens_by_variable_with_its_plan_first(user):
    user.choose("Stigler's own diet (infeasible)")
    user.wait()
    page = user.window.editor.page
    assert user.row_names(page.variables)[:2] == ["Navy Beans, Dried", "Wheat Flour (Enriched)"]
    assert user.rows(page.constraints)[0] == ["2992.14", "≥", "3000", "✗ off by 7.86"]
    user.click("In the plan only")
    assert len(user.row_names(page.variables)) == 5
    assert "5 of 77 variables" in user.text(page)
    user.choose("A bakery")
    user.wait()
    assert user.window.editor.objectives.isVisible()


def test_each_row_has_the_plan_the_bounds_and_every_coefficient(user, table):
    assert user.titles(table) == [
        "plan ▾",
        "Profit (max)",
        "Waste (min)",
        "at least",
        "at most",
        "Hours",
        "Waste",
    ]
    assert user.row_names(table) == ["Alder", "ash", "oak", "elm"]
    assert user.rows(table)[0] == ["5", "4", "10", "0", "none", "1", "7"]


def test_typing_reaches_the_variable_of_that_row_and_the_rows_hold_still(user, table):
    user.click_cell(table, 1, 0)
    user.type("6\t=2*11\t33\t1\t8\t0\t9\n")
    problem = user.problem
    assert user.row_names(table) == ["Alder", "ash", "oak", "elm"]
    assert problem.point.tolist() == [0, 6, 0, 5]
    assert problem.objectives.tolist() == [[1, 22, 3, 4], [40, 33, 20, 10]]
    assert (problem.lower[1], problem.upper[1]) == (1, 8)
    assert problem.constraints.toarray().tolist() == [[1, 0, 1, 1], [0, 9, 0, 7]]


def test_a_bad_entry_is_named_as_it_stands_in_this_table(user, table):
    user.enter(table, 0, 1, "x")
    assert user.notice("entry").startswith('Row "Alder", column "Profit (max)": "x" is not a number')


def test_titles_sort_and_the_search_filters(user, table):
    for order in (["oak", "ash", "elm", "Alder"], ["Alder", "elm", "ash", "oak"], list(SHOP.variable_names)):
        user.click_title(table, 2)
        assert user.row_names(table) == order
    user.choose_at_cell(table, 0, 0, "Sort by name")
    assert user.row_names(table) == ["Alder", "ash", "elm", "oak"]
    user.press("Ctrl+F")
    user.type("L\n")
    assert user.row_names(table) == ["Alder", "elm"]
    user.type("\t\t")
    user.press("Down", "Delete")
    assert user.problem.objectives[1].tolist() == [40, 30, 0, 10]


def test_the_sorting_stays_with_its_column_when_others_come_and_go(user, table):
    user.click_title(table, 2)
    user.choose("Show units")
    assert user.titles(table)[:4] == ["plan", "unit", "Profit (max)", "Waste (min) ▾"]
    user.click("In the plan only")
    assert user.row_names(table) == ["ash", "Alder"]
    user.click_cell(user.window.editor.page.objectives, 1, 0)
    user.press("Ctrl+-")
    assert not any("▾" in title for title in user.titles(table))


def test_rows_are_renamed_deleted_and_added_as_variables(user, table):
    user.click_cell(table, 0, 0)
    user.press("Ctrl+R")
    user.type("yew\tfir\n")
    assert user.problem.variable_names == ("oak", "fir", "elm", "yew")
    user.press("Ctrl+-")
    assert user.problem.variable_names == ("oak", "elm", "yew")
    user.click("In the plan only")
    user.choose("Add variable")
    user.type("3\n")
    assert user.problem.point.tolist() == [0, 0, 5, 3]


@pytest.mark.parametrize(
    ("column", "text", "field", "expected", "said"),
    [
        (0, "1;2;3;4", "point", [3, 2, 4, 1], "as they are shown"),
        (0, "elm|1;oak|2", "point", [2, 2, 1, 5], None),
        (0, "Variable|Value;elm|1;pine|2", "point", [0, 2, 1, 5, 2], '1 variable ("pine")'),
        (0, "|Waste (min)|Profit;ash|7|8", "objectives", [[1, 8, 3, 4], [40, 7, 20, 10]], None),
        (0, "plan||Name;1||elm;||;2||oak", "point", [2, 2, 1, 5], None),
        (0, "elm|1;oak|2;Total|3", "point", [2, 2, 1, 5], 'The row "Total" was left out'),
        (4, "elm|9", "upper", [np.inf, np.inf, 9, np.inf], None),
    ],
)
def test_a_block_goes_by_its_names_or_else_as_the_rows_are_shown(
    user, table, column, text, field, expected, said
):
    user.click_cell(table, 0, column)
    user.paste(text.replace("|", "\t").replace(";", "\r\n"))
    assert getattr(user.problem, field).tolist() == expected
    assert said in user.notice("done") if said else user.notice("done") is None


def test_a_block_never_spills_into_hidden_rows_or_unknown_columns(user, table):
    user.click("In the plan only")
    user.click_cell(table, 0, 0)
    for text, reason in (
        ("1\n2\n3", "runs past the variables on show"),
        ("\tplan\tCO2\nash\t1\t2", 'no column "CO2"'),
    ):
        user.paste(text)
        assert reason in user.notice("problem")
    assert user.problem is SHOP


def test_copying_and_locking_follow_the_rows_on_show(user, table):
    user.select(table, (0, 0), (1, 1))
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "5\t4\n2\t2"
    user.choose_at_cell(table, 0, 2, "Lock coefficients")
    assert user.settings.locked_coefficients == {("Waste", "Alder")}


def test_a_constraints_limit_is_edited_in_its_summary(user, table):
    constraints = user.window.editor.page.constraints
    user.click_cell(constraints, 1, 1)
    user.type("<=\t45\n")
    assert user.rows(constraints)[1] == ["45", "≤", "45", "● binds"]


def test_units_kinds_and_cell_addresses_stay_with_their_variables(user):
    cells = ("S!B2", "S!C2", "S!D2", "S!E2")
    user.window.opening.adopt(Session(replace(SHOP, variable_cells=cells)), "shop")
    user.press("Ctrl+T")
    editor = user.window.editor
    assert user.row_names(editor.plan) == ["plan", "at least", "at most"]
    user.choose("Show units")
    user.enter(editor.plan, 3, 1, "m3")
    user.enter(editor.objectives, 1, 5, "kg")
    user.click_cell(editor.plan, 0, 2)
    user.choose("Only 0 or 1")
    user.enter(editor.plan, 4, 3, "integer")
    marked = user.problem
    user.click_cell(editor.objectives, 0, 0)
    user.press("Ctrl+Shift+D", "Right", "Ctrl+Shift+I", "Ctrl+I")
    problem = user.problem
    assert problem.variable_units == ("m3", "", "", "")
    assert problem.variable_cells == ("S!C2", "", "S!D2", "S!E2")
    assert problem.objective_units == ("", "", "kg")
    assert user.rows(editor.plan)[4][:4] == ["any", "any", "0 or 1", "whole"]
    assert "S!D2" in editor.plan.model().headerData(2, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    for field in ("variable_units", "variable_cells", "objective_units", "integer", "upper"):
        assert list(getattr(user.problem, field)) == list(getattr(marked, field))


def test_the_switch_to_relax_appears_with_whole_numbers_and_gives_them_back(user, table):
    assert user.button("Allow fractions") is None
    user.select(table, (0, 0), (1, 0))
    user.choose("Whole number")
    user.click("Allow fractions")
    assert (user.problem.has_integers, user.button("Allow fractions").isChecked()) == (False, True)
    user.click("Allow fractions")
    assert user.problem.integer.tolist() == [False, True, False, True]
    assert user.problem.notices == ()


def test_round_off_in_a_sum_shows_as_zero(user):
    row = [[0.1, 0.2, -0.3]]
    user.window.opening.adopt(Session(Problem.from_arrays(row, row, [0], [1, 1, 1])), "sum")
    user.press("Ctrl+B")
    page = user.window.editor.page
    assert (user.rows(page.objectives)[0][-1], user.rows(page.constraints)[0][0]) == ("0", "0")


def test_marking_a_variable_while_fractions_are_allowed_does_not_lose_the_others_unsaid(user, table):
    user.choose("Whole number")
    user.click("Allow fractions")
    user.click_cell(table, 2, 0)
    user.choose("Only 0 or 1")
    user.click("Make them whole again")
    assert user.problem.integer.tolist() == [True, False, False, True]


@pytest.mark.parametrize("undone", [False, True])
def test_a_variable_renamed_while_fractions_are_allowed_is_whole_again_afterwards(user, table, undone):
    user.choose("Whole number")
    marks = user.problem.integer.tolist()
    user.click("Allow fractions")
    user.click_cell(table, 0, 0)
    user.press("Ctrl+R")
    user.type("yew\n")
    assert user.problem.variable_names[marks.index(True)] == "yew"
    if undone:
        user.press("Ctrl+Z")
    user.click("Allow fractions")
    assert user.problem.integer.tolist() == marks


def test_a_session_saved_while_fractions_are_allowed_keeps_its_whole_numbers(user, table, tmp_path):
    user.choose("Whole number")
    marks = user.problem.integer.tolist()
    user.click("Allow fractions")
    user.choose_with_file("Save as…", tmp_path / "work.imolp")
    assert user.problem.integer is None
    user.open(tmp_path / "work.imolp")
    assert user.problem.integer.tolist() == marks
    assert not user.button("Allow fractions").isChecked()


def test_the_view_stays_until_a_marked_entry_is_corrected_or_dropped(user, table):
    editor = user.window.editor
    user.enter(table, 0, 0, "twelve")
    user.click_title(table, 1)
    editor.views.setFocus()
    user.press("Left")
    assert (editor.views.currentIndex(), table.isVisible(), user.rows(table)[0][0]) == (1, True, "✗ twelve")
    user.click("Keep the old value")
    editor.views.setFocus()
    user.press("Left")
    assert editor.objectives.isVisible()


def test_a_filter_waits_for_a_marked_entry(user, table):
    page = user.window.editor.by_variable
    user.enter(table, 0, 0, "twelve")
    page.search.setFocus()
    user.type("z")
    user.click("In the plan only")
    assert (user.rows(table)[0][0], page.search.text(), page.used_only.isChecked()) == ("✗ twelve", "", False)
