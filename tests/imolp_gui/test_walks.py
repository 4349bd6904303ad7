"""What a new user does first, with mouse and keyboard alone."""

import csv
import math

import pytest
from PySide6.QtWidgets import QApplication
from pytest import approx

from solver.formats.reading import read
from solver.model.settings import Limit

WORKSHOP = (
    "Werkstatt\r\n"
    "Name\tStühle\tTische\tTyp\tGrenze\r\n"
    "Gewinn\t4,5\t1,0\tmax\t\r\n"
    "Qualität\t3\t0,5\tmax\t\r\n"
    "Holz\t1\t1\t<=\t5\r\n"
    "Zeit\t1\t4\t<=\t10\r\n"
    "Plan\t3,333\t1,667\tpoint\t\r\n"
)
TWO_OBJECTIVES = """NAME mill
ROWS
 N cost
 N smoke
 G demand
COLUMNS
 coal cost 2 smoke 5
 coal demand 1
 gas cost 3 smoke 1
 gas demand 1
RHS
 rhs demand 10
ENDATA
"""


def test_type_a_model_from_nothing_solve_it_and_export_it(user, tmp_path):
    user.press("Ctrl+N")
    user.type("chairs, tables\tProfit, Jobs\t\t2\n")
    user.type("9/2\t1\t\t3\t.5\t\t")
    user.type("1\t1\t<=\t5\t1\t4\t\t10\t")
    user.type("10/3\t5/3")
    user.press("F5")

    assert user.problem.variable_names == ("chairs", "tables")
    # Both objectives lie on one side of the cone, whose nearer edge is (1, 1).
    assert user.result.rho_j == approx([3.5 / math.sqrt(2), 2.5 / math.sqrt(2)])
    assert user.verdict == 'Not efficient. Smallest change: move "Jobs" by 1.768.'
    assert user.standing == "✓ Verified"

    (folder := tmp_path / "out").mkdir()
    user.choose_with_file("Results as CSV files…", folder)
    with open(folder / "modified_objectives.csv", encoding="utf-8-sig") as file:
        header, profit, jobs = csv.reader(file)
    assert (header[1:], profit) == (["chairs", "tables"], ["Profit", "4.5", "1"])
    assert list(map(float, jobs[1:])) == approx([1.75, 1.75])


def test_paste_a_model_with_decimal_commas_and_a_rounded_plan(user):
    user.paste(WORKSHOP)
    assert user.problem.objectives.tolist() == [[4.5, 1], [3, 0.5]]
    assert user.problem.point.tolist() == [3.333, 1.667]
    assert '"Zeit" is 10.001 but must be at most 10' in user.notice("infeasible")

    user.click("Use the exact plan")
    assert user.result.rho == approx(2.5 / math.sqrt(2))
    assert user.problem.point == approx([10 / 3, 5 / 3])
    assert "from 3.333 to 3.33333" in user.notice("done")
    assert user.notice("infeasible") is None

    user.click("Add x ≥ 0")
    assert user.problem.lower.tolist() == [0, 0]
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert user.problem.objective_names == ("c1", "c2", "c3")


def test_open_an_mps_file_with_no_plan_and_reach_an_explained_answer(user, tmp_path):
    (path := tmp_path / "mill.mps").write_text(TWO_OBJECTIVES)
    user.open(path)
    assert user.notice("missing")
    assert user.rows(user.window.editor.plan)[0] == ["?", "?", "no plan yet"]

    user.click("Use the optimum of cost")
    assert "already efficient" in user.verdict
    assert user.problem.point.tolist() == [10, 0]
    user.press("Ctrl+7")
    assert 'It is held in place by "demand"' in user.text(user.window.results.explanation)


def test_lock_one_objective_limit_another_save_quit_reopen_and_make_the_pdf(new_user, tmp_path):
    user = new_user()
    user.choose("Show limits and costs")
    user.press("Down")
    user.type("lock\n0.95\n")
    assert user.result.rho == approx(1.0039676, rel=1e-6)
    user.choose_with_file("Save", tmp_path / "work")
    assert not user.window.isWindowModified()
    user.press("Ctrl+Q")
    assert not user.window.isVisible()

    user = new_user()
    user.press("Alt+F", "R", "1")
    user.wait()
    assert user.window.windowTitle().startswith("work.imolp")
    assert user.settings.limits == {"c2": Limit(0), "c3": Limit(0.95)}
    assert [row[3] for row in user.rows(user.window.editor.objectives)] == ["none", "locked", "0.95"]
    assert user.result.rho == approx(1.0039676, rel=1e-6)
    assert user.standing == "✓ Verified"
    user.choose_with_file("PDF report…", tmp_path / "report")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert user.alert().startswith("Wrote")


def test_stiglers_own_diet_goes_from_infeasible_to_explained_with_clicks_alone(user):
    user.choose("Stigler's own diet (infeasible)")
    user.wait()
    assert "infeasible" in user.notice("infeasible")
    user.click("Use the nearest feasible plan")
    assert user.result.verified
    assert (user.problem.point > 0).sum() == 5
    user.press("Ctrl+7")
    assert '"Cost" moves by' in user.text(user.window.results.explanation)


@pytest.mark.parametrize("model", ["stigler_diet.csv", "forest_plan.csv", "bensolve_ex07.vlp"])
def test_a_real_model_is_solved_exported_saved_and_reopened(user, shared, tmp_path, model):
    user.open(shared / "models" / model, shared / "cases" / f"{model.split('.')[0]}.point.txt")
    result = user.solve()
    assert result.verified
    user.choose_with_file("Modified model…", tmp_path / "modified.csv")
    assert (read(tmp_path / "modified.csv").problem.objectives == result.modified_objectives).all()
    user.choose_with_file("Save as…", tmp_path / "saved.imolp")
    user.choose("The paper's example")
    user.wait()
    user.open(tmp_path / "saved.imolp")
    assert (user.result.rho_j, user.standing) == (result.rho_j, "✓ Verified")
    assert QApplication.activeModalWidget() is None
