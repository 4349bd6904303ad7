import highspy
import pytest

from solver.base.errors import InputError
from solver.formats.common.choices import Ambiguous, Choices
from solver.formats.reading import read, read_plan
from solver.formats.writing import write_model
from solver.model.problem import Problem
from tests.solver.formats.samples import CSV, MODEL, codes, write_xlsx

SAME_PLAN = [
    "8.5\n-7\n", "8,5\r\n-7,0\r\n", "plan\n8.5\n\n-7", "17/2\n−7\n", "8.5,-7", "8.5, -7", "8,5;-7",
    "8.5\t-7", "8.5 -7", "[8.5, -7]", "[ 8.5 -7. ]", "This year,8.5,-7", "tables,chairs\n-7,8.5\n",
    ",chairs,tables\nplan,8.5,-7\n", "variable,value\ntables,-7\nchairs,8.5\n",
    "Plan for 2026\n\nName;Wert\nCHAIRS;8,5\ntables;-7\n", "chairs, 8.5\ntables, -7",
    "value,name\n8.5,chairs\n-7,tables\n", ",0\n0,8.5\n1,-7\n",
    "name,cost,value\nchairs,1,8.5\ntables,2,-7\n", "chairs = 8.5\ntables: -7\n",
    "chairs 8.5\nchairs 8.5\ntables -7",
    "# Solution for model mill\n# Objective value = 3\nchairs 8.5\ntables -7\nConstant0 1\n",
    "solution status: optimal solution found\nobjective value: 3\n"
    "chairs  8.5 \t(obj:1)\ntables  -7 \t(obj:2)\n",
    "Optimal - objective value 3.0\n      0 chairs   8.5   0\n      1 tables   -7   2\n",
    '<?xml version="1.0"?>\n<CPLEXSolution>\n<variables>\n'
    '<variable name="chairs" index="0" value="8.5"/>\n'
    '<variable name="tables" index="1" status="BS" value="-7" reducedCost="0"/>\n'
    '</variables>\n</CPLEXSolution>',
    CSV.replace("24,6", "8.5,-7"),
]  # fmt: skip


def named(*names):
    return Problem.from_arrays([[1] * len(names)], None, None, variable_names=names)


@pytest.mark.parametrize("text", SAME_PLAN)
def test_a_plan_in_any_usual_form(saved, text):
    problem = read_plan(saved(text, "plan.txt"), MODEL)
    assert (problem.point.tolist(), problem.notices) == ([8.5, -7], ())


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("3.333\n1.667\n", [3.333, 1.667]),
        ("8,7", [8, 7]),
        ("100 200", [100, 200]),
        ("1, 2.5", [1, 2.5]),
        ("1,5\n2,5\n", [1.5, 2.5]),
    ],
)
def test_the_number_of_variables_settles_the_reading(saved, text, point):
    assert read_plan(saved(text, "plan.txt"), MODEL).point.tolist() == point


def test_numbered_variables_make_a_comma_ambiguous(saved):
    path, problem = saved("2,5\n1,7\n", "plan.csv"), named("1", "2")
    with pytest.raises(Ambiguous):
        read_plan(path, problem)
    assert [read_plan(path, problem, choices=Choices(decimal=mark)).point.tolist() for mark in ".,"] == [
        [7, 5],
        [2.5, 1.7],
    ]


def test_names_match_as_a_solver_spells_them_but_no_more_loosely(saved):
    problem = named("Navy Beans, Dried", "x[1]", "y+")
    assert read_plan(saved("Navy_Beans,_Dried 2\nx(1) 3\n", "plan.sol"), problem).point.tolist() == [2, 3, 0]
    with pytest.raises(InputError, match='no variable "y-"'):
        read_plan(saved("x[1] 3\ny- 1\n", "plan.sol"), problem)


def test_variables_left_out_are_zero_with_a_notice_that_goes_with_the_plan(saved):
    partial = read_plan(saved("tables,3\n", "plan.csv"), MODEL)
    assert (partial.point.tolist(), codes(partial.notices)) == ([0, 3], ["plan_zeros"])
    assert read_plan(saved("1\n2\n", "plan.txt"), partial).notices == ()


def test_unnamed_values_for_variables_out_of_their_numbers_order_get_a_notice(saved):
    path = saved("1\n2\n", "plan.txt")
    assert codes(read_plan(path, named("C10", "C9")).notices) == ["plan_order"]
    assert read_plan(path, named("C9", "C10")).notices == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2\n3\n", "3 values, but the model has 2 variables"),
        ("nan\n2\n", '1: "nan" is not a number'),
        ("1,abc", '"abc" is not a number'),
        ("chair,1\ntables,2\n", 'no variable "chair". Is it "chairs"'),
        ("desks 1\nbeds 2\n", 'no variable "desks"'),
        ("chairs,1\nchairs,2\n", "already has another value"),
        ("chairs,1,5\ntables,2,5\n", "several numbers"),
        ("chairs,\ntables,2\n", r'"chairs".*empty'),
        ("chairs,tables\n1,2\n3,4\n", "second row of values"),
        ("1,2,3\n4,5,6\n", "2 rows and 3 columns"),
        ("# nothing\n", "no values"),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", "no values"),
        ("Model status\nOptimal\n# Columns 2\nchairs 1\n", "cut short"),
    ],
)
def test_a_faulty_plan_is_named(saved, text, message):
    with pytest.raises(InputError, match=f"plan.txt: .*{message}"):
        read_plan(saved(text, "plan.txt"), MODEL)


@pytest.mark.parametrize("style", [0, 1, 4], ids=["raw", "pretty", "sparse"])
@pytest.mark.parametrize("integers", ["", "General\n x\n"])
def test_solutions_written_by_highs(saved, tmp_path, style, integers):
    model = saved(
        f"Maximize\n x + 2 y - z\nSubject To\n c: x + y + z <= 5.5\nBounds\n y <= 3.5\n{integers}End\n",
        "m.lp",
    )
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(model))
    highs.run()
    highs.writeSolution(str(tmp_path / "m.sol"), style)
    assert read(model, point=tmp_path / "m.sol").problem.point.tolist() == [2, 3.5, 0]


def test_a_plan_from_a_workbook_or_a_session(tmp_path):
    book = write_xlsx(
        tmp_path / "p.xlsx", Notes=[["see the next sheet"]], Plan=[["tables", 2], ["chairs", 1]]
    )
    write_model(MODEL.with_point([1, 2]), tmp_path / "p.imolp")
    assert [read_plan(path, MODEL).point.tolist() for path in (book, tmp_path / "p.imolp")] == [
        [1, 2],
        [1, 2],
    ]


def test_the_plans_sheet_can_be_chosen_unless_the_choice_is_the_models(tmp_path, saved):
    book = write_xlsx(tmp_path / "p.xlsx", Old=[[1, 2]], New=[[3, 4]])
    assert read(saved(CSV), point=book, choices=Choices(sheet="New")).problem.point.tolist() == [3, 4]
    write_model(MODEL, tmp_path / "m.xlsx")
    with pytest.raises(InputError, match="Name the plan's") as refused:
        read(tmp_path / "m.xlsx", point=book)
    assert not isinstance(refused.value, Ambiguous)
