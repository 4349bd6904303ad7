"""Plans as solvers print them and as spreadsheets save them, rounded ones included."""

import json
import shutil
import subprocess

import highspy
import pytest

import solver
from solver.base.errors import InputError
from tests.solver.formats.bakery import BEST, lp, mps
from tests.solver.formats.samples import codes

LONG = "oat_loaves_with_a_name_that_fills_a_line"
REPORT = (
    "Problem: b\nRows: 1\nColumns: 2\nStatus: OPTIMAL\n\n No. Row name St Activity\n--- ---\n 1 flour NU 20 "
    "20\n\n"
    " No. Column name St Activity\n--- ---\n 1 rye B 4.5 0\n 2 oat\n    NL 2 0 < eps\n\nEnd of output\n"
)
CBC = "Optimal - objective value 17.5\n"
GUROBI = (
    '{ "SolutionInfo": { "Status": 2, "ObjVal": [ 17.5, 3]}, "Vars": [ '
    '{ "VarName": "oat", "X": 2}, { "VarName": "rye", "X": 4.5000000000000000e+00, "Xn": [ 4.5, 1]}]}'
)


@pytest.fixture
def plan(saved):
    return lambda text, model=None: solver.load(saved(model or lp(), "m.lp"), saved(text, "plan.sol"))


@pytest.mark.parametrize(
    "text",
    [
        CBC + "0 flour 17 0\n1 rye 20 1\n0 rye 4.5 0\n1 oat 2 0\n",
        "Feasible solution - objective 0.0\n0 rye 4.5 3.0\n1 oat 2.0 2.0\n",
        REPORT,
        GUROBI,
        json.dumps(json.loads(GUROBI), indent=4),
        json.dumps(dict(reversed(json.loads(GUROBI).items()))),
        '{"SolutionInfo": {}, "Vars": [{"VTag": ["rye"], "X": "4.5"}, {"VTag": ["oat"], "X": "2"}]}',
        "c Problem: b\ns bas 1 2 f f 17.5\ni 1 u 20 1\nj 1 b 4.5 0\nj 2 b 2 0\ne o f\n",
        "s mip 1 2 o 17.5\ni 1 20\nj 1 4.5\nj 2 2\ne o f\n",
        "\nActual values of the variables:\nrye 9\n\nActual values of the variables:\nrye 4.5 oat 2\n\nDual "
        "value\n",
        "variable;value\nrye;4,5\noat;2,0\n",
        "Sorte;Menge (kg, roh)\nrye;4,5\noat;2\n",
        "Item\t2025\nrye\t4,5\noat\t2,0\n",
        "Plan for May\n\nwhat;how much;note\nrye;4,5;a, b\noat;2,0;\n",
        "rye;oat;Remarks\n4,5;2,0;checked\n",
        "Nr\tWert\n1\t4,5\n2\t2,0\n",
    ],
)
def test_a_plan_is_found_in_each_layout(plan, text):
    assert plan(text).point.tolist() == [4.5, 2]


def test_gurobis_json_may_be_one_long_line_without_the_zeros(saved):
    names = [f"x[{j},type]" for j in range(3000)]
    model = saved(f"Minimize\n {' + '.join(names)}\nEnd\n", "m.lp")
    values = [{"VarName": name, "X": j / 8} for j, name in enumerate(names) if j]
    solution = saved(json.dumps({"SolutionInfo": {"Status": 2}, "Vars": values}), "m.json")
    problem = solver.load(model, solution)
    assert problem.point.tolist() == [j / 8 for j in range(3000)]
    assert codes(problem.notices) == ["plan_zeros"]


def test_cbcs_rows_are_passed_over_where_the_index_does_not_fall(plan):
    assert plan(CBC + "0 flour 8 0\n1 oat 2 0\n").point.tolist() == [0, 2]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (REPORT.partition(" 2 oat")[0], "cut short"),
        (REPORT.replace("OPTIMAL", "UNDEFINED"), "no values"),
        ("s bas 1 2 u u 0\nj 1 b 0 0\nj 2 b 0 0\n", "no values"),
        ("s bas 1 2 f f 0\nj 1 b 0 0\n", "cut short"),
        ('{ "SolutionInfo": { "Status": 3}}', "no values"),
        (GUROBI[:-20], "cut short"),
        (GUROBI.replace('"X": 2', '"RC": 2'), "lacks its name or its value"),
        (GUROBI.replace('"X": 2', '"X": null'), 'Entry 1 of "Vars".*not a number'),
        (GUROBI.replace("rye", "wheat"), 'Entry 2 of "Vars".*no variable "wheat"'),
        ("wheat;3\nrye;4,5\noat;2\n", 'no variable "wheat"'),
    ],
)
def test_a_solution_that_is_not_whole_is_refused(plan, text, fault):
    with pytest.raises(InputError, match=fault):
        plan(text)


@pytest.mark.parametrize("style", [-1, 0, 1, 2, 3, 4])
@pytest.mark.parametrize("rest", ["", "General\n oat\n"])
def test_every_style_of_highs_is_read(saved, tmp_path, style, rest):
    path = saved(lp(rest=rest).replace("oat", LONG), "m.lp")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    highs.writeSolution(str(tmp_path / "h.sol"), style)
    assert solver.load(path, tmp_path / "h.sol").point == pytest.approx(
        highs.getSolution().col_value, rel=1e-5
    )


@pytest.mark.parametrize(
    "command",
    [
        "glpsol --freemps m.mps -o out",
        "glpsol --freemps m.mps -w out",
        "glpsol --freemps m.mps --interior -w out",
        "cbc m.mps solve printi all solu out",
        "lp_solve -fmps m.mps -S4",
    ],
)
def test_the_solvers_own_output_is_read(saved, tmp_path, command):
    if not shutil.which(command.split()[0]):
        pytest.skip("the solver is not installed")
    model = saved(mps(sign="-").replace("bakery", "bakery FREE"), "m.mps")
    shown = subprocess.run(command.split(), cwd=tmp_path, capture_output=True, check=True).stdout
    found = tmp_path / "out" if command.endswith("out") else saved(shown, "out")
    assert solver.load(model, found).point == pytest.approx(BEST, rel=1e-5)


def test_the_other_names_show_which_spelling_a_solution_has(saved):
    model = saved("name,a-b,a b,type,rhs\nc,1,2,min,\n")
    for text in ("a_b 2\na-b 1\n", "a_b 1\na_b_2 2\n"):
        assert solver.load(model, saved(text, "plan.sol")).point.tolist() == [1, 2]
    with pytest.raises(InputError, match='"a_b"'):
        solver.load(model, saved("a_b 2\n", "plan.sol"))


def test_pyomos_names_fit_in_either_spelling(saved):
    in_python, in_file = ("x[a b,1]", "x[c-d,é]"), ("x(a_b_1)", "x(c_d__)")
    for own, given in ((in_python, in_file), (in_file, in_python)):
        model = saved('name,"{}","{}",type,rhs\nc,1,2,min,\n'.format(*own))
        assert solver.load(
            model, saved('"{1}",2\n"{0}",4.5\n'.format(*given), "plan.csv")
        ).point.tolist() == [4.5, 2]


@pytest.mark.parametrize("limit", [20, 30])
def test_six_digits_are_recognised_advised_first_and_undone(saved, imolp, answer, limit):
    rows = f" flour: 0.02 rye + 400 oat <= {limit}\n oven: 0.04 rye + 100 oat <= {limit}\n"
    saved(lp("Maximize\n 0.03 rye + 200 oat", rows), "m.lp")
    best = [150 / 7 * limit, 0.01 / 7 * limit]
    saved("rye {:.6g}\noat {:.6g}\n".format(*best), "plan.txt")
    assert "--digits 6" in imolp("solve m.lp --point plan.txt --tolerance 1e-9")[2].partition("--nearest")[0]
    assert "--digits 6 first" in imolp("solve m.lp --point plan.txt --tolerance 1e-9 --nearest-feasible")[2]
    found = answer("m.lp --point plan.txt --digits 6")
    assert (found["status"], found["point"]) == ("efficient", pytest.approx(best, rel=1e-12))


def test_decimals_are_not_taken_for_digits(plan):
    rows = " flour: 0.02 rye + 4 oat <= 20\n oven: 0.04 rye + oat <= 20\n"
    diagnosis = solver.diagnose(plan("rye 428.571\noat 2.857\n", lp(rows=rows)))
    assert (diagnosis.digits, diagnosis.decimals, codes(diagnosis.notices)[0]) == (None, 3, "rounded")


@pytest.mark.parametrize(
    ("keywords", "fault"),
    [
        ({"digits": 0}, "from 1 to 17"),
        ({"digits": 6, "decimals": 2}, "one of the two"),
        ({"digits": 6}, "fewer digits"),
    ],
)
def test_digits_that_cannot_help_are_refused(plan, keywords, fault):
    with pytest.raises(InputError, match=fault):
        solver.solve(plan("rye 4.3\noat 2.9\n"), **keywords)
