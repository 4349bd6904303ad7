import pytest

import solver
from solver.examples import EXAMPLES, load_example
from solver.methods.choice import run
from solver.model.whole import relaxed


@pytest.mark.parametrize(
    ("name", "status", "rho", "trivial", "changed"),
    [
        ("bakery", "modified", 30 / 5**0.5, False, 1),
        ("paper", "modified", 4 / 17**0.5, True, 1),
        ("paper-limit", "modified", 1.0039676, True, 2),
        ("production", "efficient", 0, False, 0),
        ("stigler", "modified", 0.738791822, False, 1),
        ("forest", "modified", 274.852366, False, 1),
    ],
)
def test_each_example_gives_its_answer(name, status, rho, trivial, changed):
    session = load_example(name)
    result = run(session.problem, session.settings)
    assert (result.status, result.rho, result.verified) == (status, pytest.approx(rho), True)
    assert (solver.explain(result).trivial, len(result.changed)) == (trivial, changed)


def test_the_projects_are_efficient_only_in_whole_numbers():
    problem = load_example("projects").problem
    assert solver.solve(problem).status == "efficient"
    assert solver.standing(relaxed(problem)).gap == pytest.approx(0.166, abs=5e-4)


def test_the_plan_that_the_production_example_suggests_needs_a_change():
    result = solver.solve(solver.load_example("production").with_point([0, 35]))
    assert (result.status, solver.explain(result).trivial) == ("modified", False)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_opens_with_its_plan_blurb_and_credit_and_no_other_notice(example):
    problem = load_example(example.name).problem
    assert problem.point is not None
    assert [notice.text for notice in problem.notices] == [f"{example.blurb} {example.credit}"]


def test_an_unknown_name_lists_the_examples():
    with pytest.raises(solver.InputError, match="paper, paper-limit, production"):
        load_example("nothing")
