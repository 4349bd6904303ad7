import inspect
import signal
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import solver
from solver.base.resources import example_path
from solver.formats.common.choices import ReadingOptions
from solver.model.settings import Settings


def test_importing_is_cheap_and_solving_needs_no_reader_or_analysis():
    code = """
import sys, solver
assert "numpy" not in sys.modules
assert solver.solve(solver.Problem.from_arrays([[1, -1]], [[1, 0]], [0], [0, 0])).rho == 1
print([m for m in sys.modules if m.startswith(("solver.formats", "solver.analyses", "PySide6"))])
"""
    root = Path(solver.__file__).parents[1]
    done = subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[]\n", "")


def test_every_public_name_is_there_and_documented():
    assert all(getattr(solver, name).__doc__ for name in solver.__all__)
    assert not hasattr(solver, "run")


def test_every_setting_and_choice_has_a_keyword():
    assert {field.name for field in fields(Settings)} <= set(inspect.signature(solver.solve).parameters)
    assert {field.name for field in fields(ReadingOptions)} <= set(inspect.signature(solver.load).parameters)


def test_a_plan_may_be_given_as_numbers():
    assert solver.load(example_path("paper.csv"), [10, 3]).point.tolist() == [10, 3]


@pytest.mark.parametrize(
    ("plan", "keywords", "moved"),
    [
        ([8, 7], {"optimum_of": "c1"}, [10, 3]),
        ([8, 7], {"optimum_of": {"c2": 1, "c3": 1}}, [10, 0]),
        ([11, 2], {"nearest_feasible": True}, [10, 2]),
        ([9.5, 2], {"nearest_boundary": True}, [10, 2]),
        ([8, 7], {"use_better_plan": True}, [10, 5 / 3]),
    ],
)
def test_a_plan_never_changes_silently(example, plan, keywords, moved):
    solved = solver.solve(example.with_point(plan), **keywords).problem
    assert solved.point == pytest.approx(moved)
    assert [notice.code for notice in solved.notices] == ["plan"]


def test_nonnegative_adds_the_floors():
    problem = solver.Problem.from_arrays([[1, 1]], None, None, [0, 0])
    assert (solver.solve(problem).status, solver.solve(problem, nonnegative=True).status) == (
        "modified",
        "efficient",
    )


def test_the_modified_model_takes_the_answer_or_a_named_change(example):
    result = solver.solve(example, limits={"c2": 0})
    assert solver.modified_model(result).objectives[2] == pytest.approx([38 / 17, 19 / 34])
    assert solver.modified_model(result, "c1").objectives[[0, 2]].ravel() == pytest.approx(
        [-5.4, -2.7, 2, 1.5]
    )
    with pytest.raises(solver.InputError, match='rule out changing "c2"'):
        solver.modified_model(result, "c2")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"limits": [1, 2, 3]}, "Give a dict"),
        ({"locked_coefficients": ("c1", "x1")}, "not a pair"),
        ({"ranges": {("c1", "x1"): 3}}, "not a pair"),
        ({"optimum_of": "cost"}, 'no objective "cost"'),
        ({"optimum_of": [1, 2, 3]}, "dict of weights"),
        ({"norm": 0.5}, "at least 1"),
    ],
)
def test_bad_keywords_get_a_message(example, keywords, message):
    with pytest.raises(solver.InputError, match=message):
        solver.solve(example, **keywords)


def test_a_path_in_place_of_a_problem_gets_a_message():
    with pytest.raises(solver.InputError, match=r"solver\.load"):
        solver.solve("model.csv")


def test_every_public_function_describes_its_parameters_result_and_errors():
    functions = [getattr(solver, name) for name in solver.__all__ if name.islower()]
    for function in (*functions, solver.Problem.from_arrays):
        signature, text = inspect.signature(function), function.__doc__
        assert [name for name in signature.parameters if f"  {name}: " not in text] == []
        assert "Raises:" in text and ("Returns:" in text or signature.return_annotation is None)


def test_what_the_functions_return_can_be_imported(example):
    result = solver.solve(example)
    returned = (
        result.certificate,
        solver.explain(result).best_nontrivial,
        solver.explain(result),
        solver.diagnose(example),
        solver.better_plan(example),
        solver.trade_off(example, "c1", "c3"),
        solver.load_example("paper").notices[0],
    )
    assert all(getattr(solver, type(value).__name__) is type(value) for value in returned)


def test_progress_hears_of_each_step(example):
    lines = []
    solver.solve(example, progress=lines.append)
    assert [line.split(":")[0] for line in lines] == [
        "Binding at the plan",
        "Phase I",
        *["Phase II"] * 3,
        "Result",
    ]


def test_ctrl_c_interrupts_a_solve_and_is_handled_as_before_afterwards(example):
    lines = []

    def press_ctrl_c(line):
        lines.append(line)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        solver.solve(example, progress=press_ctrl_c)
    assert len(lines) == 1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_session_opens_with_its_settings_and_result(example, tmp_path):
    solver.export(
        solver.solve(example, norm=1, limits={"c3": "25%"}, locked_coefficients=[("c2", "x1")]),
        tmp_path / "s.imolp",
    )
    session = solver.load_session(tmp_path / "s.imolp")
    assert session.result.verified and session.result.rho > 1.01
    assert solver.solve(session.problem, **session.keywords).rho == pytest.approx(session.result.rho)
    assert solver.solve(solver.load(tmp_path / "s.imolp")).rho == pytest.approx(4 / 17**0.5)


def test_highs_is_shared_with_the_users_program_in_either_order():
    code = """
import highspy, solver
def theirs(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.minimize(highs.addVariable(lb=2))
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None
ours = lambda: round(solver.better_plan(solver.load_example("paper")).gap, 6)
print(theirs(3), ours(), ours(), theirs(4), ours())
solver.solve(solver.load_example("paper"), 1, progress=lambda _: print(theirs(0), end=" "))
"""
    root = Path(solver.__file__).parents[1]
    done = subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("2.0 4.0 4.0 2.0 4.0\n" + "2.0 " * 6, "")
