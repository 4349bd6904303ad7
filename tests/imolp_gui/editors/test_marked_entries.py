"""What the user typed stays until it is corrected or dropped, whatever happens around it."""

import pytest

from solver.formats.sessions.session import Session
from tests.imolp_gui.editors.test_by_variable import SHOP


@pytest.fixture
def editor(user):
    user.window.opening.adopt(Session(SHOP), "shop")
    user.wait()
    user.press("Ctrl+T")
    return user.window.editor


@pytest.fixture
def by_variable(user, editor):
    user.press("Ctrl+B")
    return editor.by_variable.variables


def marked(user, table):
    """The row and the column of each cell that shows the entry."""
    return [
        (name, title.rstrip(" ▾▴"))
        for name, row in zip(user.row_names(table), user.rows(table), strict=True)
        for title, text in zip(user.titles(table), row, strict=True)
        if text == "✗ twelve"
    ]


def test_it_follows_its_variable_when_a_filter_is_cleared_or_the_rows_are_sorted(user, by_variable):
    user.press("Ctrl+F")
    user.type("elm")
    user.enter(by_variable, 0, 1, "twelve")
    user.press("Ctrl+F", "Backspace")
    assert len(user.row_names(by_variable)) == 4
    assert marked(user, by_variable) == [("elm", "Profit (max)")]
    user.choose_at_cell(by_variable, 0, 0, "Sort by name")
    assert marked(user, by_variable) == [("elm", "Profit (max)")]
    user.click("Correct it")
    user.type("12\n")
    assert user.problem.objectives[0].tolist() == [1, 2, 12, 4]
    assert user.notice("entry") is None


@pytest.mark.parametrize("command", ["Show units", "Show whole numbers", "Show limits and costs"])
def test_it_follows_its_column_when_others_are_shown_and_hidden(user, by_variable, command):
    user.enter(by_variable, 1, 6, "twelve")  # the constraint "Waste", which is named like an objective
    for _ in range(2):
        user.choose(command)
        assert marked(user, by_variable) == [("ash", "Waste")]
    assert len(user.titles(by_variable)) == 7
    assert "Out of date" in user.standing


@pytest.mark.parametrize(
    ("command", "name"), [("Show whole numbers", "kind"), ("Show limits and costs", "weight")]
)
def test_its_own_row_stays_in_view(user, editor, command, name):
    user.choose(command)
    user.enter(editor.plan, 3, 1, "twelve")
    user.choose(command)
    assert marked(user, editor.plan) == [(name, "ash")]
    assert user.action(command).isChecked()
    assert "First correct" in user.window.statusBar().currentMessage()
    user.press("Escape")
    user.choose(command)
    assert name not in user.row_names(editor.plan)


def test_a_new_plan_does_not_filter_its_row_away(user, by_variable, tmp_path):
    user.click("In the plan only")
    user.enter(by_variable, 0, 1, "twelve")
    (tmp_path / "plan.txt").write_text("1 1 0 0")
    user.choose_with_file("Load a plan…", tmp_path / "plan.txt")
    assert user.row_names(by_variable) == ["oak", "ash", "Alder"]
    assert marked(user, by_variable) == [("Alder", "Profit (max)")]


def test_it_follows_insertions_deletions_and_new_names_and_goes_with_its_own_row(user, editor):
    table = editor.constraints
    user.enter(table, 1, 2, "twelve")
    for key in ("Ctrl+I", "Ctrl+Shift+I", "Ctrl+-", "Ctrl+-", "Ctrl+Shift+D"):
        user.click_cell(table, 0, 0)
        user.press(key)
        assert marked(user, table) == [("Waste", "elm")]
    user.click_cell(table, 0, 0)
    user.press("Ctrl+R")
    user.type("Scrap\n")
    assert marked(user, table) == [("Scrap", "elm")]
    assert user.notice("entry").startswith('Row "Scrap", column "elm"')
    user.press("Ctrl+-")
    assert user.notice("entry") is None


def test_redo_leaves_it(user, editor):
    user.enter(editor.objectives, 0, 0, "9")
    user.press("Ctrl+Z")
    user.enter(editor.objectives, 1, 1, "twelve")
    user.press("Ctrl+Y")
    assert (user.problem.objectives[0, 0], marked(user, editor.objectives)) == (9, [("Waste", "ash")])


def test_a_paste_replaces_only_the_entries_that_it_covers(user, editor):
    for row in (0, 1):
        user.enter(editor.objectives, row, 1, "twelve")
    user.click_cell(editor.objectives, 0, 0)
    user.paste("7\t2")  # the 2 is the old value
    assert marked(user, editor.objectives) == [("Waste", "ash")]


def test_a_paste_by_name_replaces_the_entry_of_that_variable(user, by_variable):
    for row in (0, 1):
        user.enter(by_variable, row, 0, "twelve")
    user.click_cell(by_variable, 3, 0)
    user.paste("ash\t1\npine\t1")
    assert marked(user, by_variable) == [("Alder", "plan")]
