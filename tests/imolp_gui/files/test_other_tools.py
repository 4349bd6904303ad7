"""Files that other programs wrote, and models that come from the clipboard."""

import pytest
from PySide6.QtWidgets import QApplication
from pytest import approx

from imolp_gui.files.starting import named_problem
from solver.base.errors import InputError

ROWS = "Subject To\n wood: 3 x + y <= 10\n time: x + {} y <= 7\n{}End\n"
MPS = "NAME m\nROWS\n N gain\n L cap\nCOLUMNS\n x gain 2 cap 1\nRHS\n rhs cap 4\nENDATA\n"


@pytest.fixture
def lp(tmp_path):
    def write(name, objective, hours=3, more=""):
        (path := tmp_path / f"{name}.lp").write_text(
            f"Maximize\n {name}: {objective}\n{ROWS.format(hours, more)}"
        )
        return path

    return write


def test_files_that_are_opened_together_are_one_model_with_its_plan(user, lp, tmp_path):
    (plan := tmp_path / "now.sol").write_text("x 0\ny 1\n")
    files = [lp("profit", "5 x + y"), plan, lp("jobs", "y + 2 x")]
    user.open(files)
    assert user.problem.objective_names == ("profit", "jobs")
    assert user.result.problem.point.tolist() == [0, 1]
    assert set(user.window.document.sources) == set(files)


def test_an_objective_is_added_from_a_file_unless_the_constraints_differ(user, lp):
    user.open(lp("profit", "5 x + y"))
    user.choose_with_file("Add an objective from a file…", lp("other", "x + y", hours=4))
    assert '"time"' in user.alert()
    user.choose_with_file("Add an objective from a file…", lp("jobs", "y + 2 x"))
    assert user.problem.objectives.tolist() == [[5, 1], [2, 1]]
    user.click("Undo")
    assert user.problem.k == 1


def test_a_constraint_becomes_an_objective_from_its_menu(user, lp):
    user.open(lp("profit", "5 x + y"))
    user.choose_at_cell(user.window.editor.constraints, 1, 0, "Also minimise this constraint")
    problem = user.problem
    assert (problem.objective_names, problem.maximize.tolist(), problem.m) == (
        ("profit", "time"),
        [True, False],
        2,
    )
    assert problem.objectives[1].tolist() == [1, 3]


def test_an_mps_file_without_a_sense_asks_for_one(user, tmp_path):
    (path := tmp_path / "m.mps").write_text(MPS)
    user.open(path)
    assert user.notice("no_sense")
    user.click("Maximise")
    assert (user.problem.maximize.tolist(), user.notice("no_sense")) == ([True], None)


def test_the_whole_numbers_of_an_lp_file_are_kept(user, lp):
    user.open(lp("profit", "5 x + y", more="General\n y\n"))
    assert user.rows(user.window.editor.plan)[-1][:2] == ["any", "whole"]


def test_a_plan_with_few_significant_digits_is_offered_its_exact_values(user):
    user.paste(
        "name\tx\ty\ttype\trhs\ngain\t1\t1\tmax\t\na\t3\t0\t<=\t20000\nb\t0\t3\t<=\t0.002\n"
        "low\t0\t0\tlower\t\nplan\t6666.7\t0.00066667\tpoint\t\n"
    )
    user.click("Use the exact plan")
    assert user.result.status == "efficient"
    assert user.problem.point == approx([20000 / 3, 0.002 / 3], rel=1e-12)


def test_a_template_is_not_written_over_the_open_model(user, tmp_path):
    user.choose_with_file("New from template…", path := tmp_path / "mine.xlsx")
    user.open(path)
    before = path.stat().st_mtime_ns
    user.choose_with_file("New from template…", path)
    assert "which is an input" in user.alert()
    assert path.stat().st_mtime_ns == before


def test_paste_a_model_says_what_to_copy_and_then_answers(user):
    QApplication.clipboard().clear()
    user.click("Paste a model")
    assert "select the model with its names" in user.alert()
    QApplication.clipboard().setText("name\ty\ttype\trhs\ncost\t1\tmin\t\nneed\t1\t>=\t2\nnow\t2\tpoint\t\n")
    user.click("Paste a model")
    assert (user.result.status, user.alert()) == ("efficient", None)
    assert user.window.isWindowModified()


def test_new_takes_names_or_counts():
    problem = named_problem("Beans, dried\tRye\r\n", "Profit", " Waste ,CO2", "2")
    assert problem.variable_names == ("Beans, dried", "Rye")
    assert (problem.objective_names, problem.maximize.tolist()) == (
        ("Profit", "Waste", "CO2"),
        [True, False, False],
    )
    assert problem.constraint_names == ("a1", "a2")


@pytest.mark.parametrize(
    ("texts", "reason"),
    [
        (("", "a", "", ""), "one variable"),
        (("x", "", "0", ""), "one objective"),
        (("x, x", "a", "", ""), "Two variables"),
    ],
)
def test_new_refuses_what_is_no_model(texts, reason):
    with pytest.raises(InputError, match=reason):
        named_problem(*texts)


def test_solving_as_one_types_stays_ticked_and_says_why_it_pauses(user, monkeypatch):
    monkeypatch.setattr("imolp_gui.shell.solve_commands._QUICK_SECONDS_IF_SMALL", 0)
    user.solve()
    user.type("-12\n")
    assert user.result is None
    assert user.action("Solve as I type").isChecked()
    assert "paused, because this model last took" in user.notice("paused")
    user.click("Do not pause")
    user.type("-4\n")
    assert (user.result.problem.objectives[1, 0], user.notice("paused")) == (-4, None)


@pytest.mark.parametrize("text", ["1\n2\n", "variable,value\ny,2\nx,1\n", "x,y\n1,2\n"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_model_and_a_plain_file_of_its_plan_open_together(user, lp, tmp_path, text, order):
    (plan := tmp_path / "now.txt").write_text(text)
    user.open([lp("profit", "5 x + y"), plan][::order])
    assert user.problem.point.tolist() == [1, 2]


def test_a_table_of_items_is_reviewed_and_opens_with_nothing_to_save(user, shared):
    with user.in_dialog(lambda dialog: dialog.problem is not None and (dialog.accept() or True)):
        user.open(shared / "tools" / "foods.csv")
    assert user.window.windowTitle().startswith("foods.csv")
    assert not user.window.isWindowModified()
