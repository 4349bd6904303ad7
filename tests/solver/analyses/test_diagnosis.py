from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.analyses.repair.diagnosis import diagnose
from solver.model.settings import Settings
from tests.solver.analyses.models import corner


def codes(problem, **settings):
    return [notice.code for notice in diagnose(problem, Settings(**settings)).notices]


@pytest.mark.parametrize(
    ("plan", "kind", "decimals", "expected"),
    [
        (None, "missing", None, ["missing"]),
        ([10 / 3, 5 / 3], "boundary", None, []),
        ([1, 1], "interior", None, ["interior"]),
        ([4, 4], "infeasible", None, ["infeasible"]),
        ([3.333, 1.667], "infeasible", 3, ["infeasible", "rounded"]),
        ([3.3, 1.7], "infeasible", 1, ["infeasible", "rounded"]),
        ([3.333, 1.666], "interior", 3, ["rounded", "interior"]),
        ([3.75, 2e-9], "boundary", 7, ["rounded"]),
        ([3.339, 1.667], "infeasible", None, ["infeasible"]),
    ],
)
def test_each_kind_of_plan(plan, kind, decimals, expected):
    diagnosis = solver.diagnose(corner(plan))
    assert (diagnosis.kind, diagnosis.decimals, codes(corner(plan))) == (kind, decimals, expected)


@pytest.mark.parametrize("plan", [[8, 7], [8, 6], [9, 4], [10, 3], [9.5, 4], [0.5, 0.5], [8, 8], [0, 0]])
def test_a_plainly_exact_plan_gets_no_rounding_offer(example, plan):
    assert solver.diagnose(example.with_point(plan)).decimals is None


def test_an_exact_vertex_gets_no_offer_though_another_row_is_near():
    problem = solver.Problem.from_arrays(
        [[1, 1]], [[1, 0], [0, 1], [1, 1]], [1.25, 2.75, 3.999], [1.25, 2.75]
    )
    assert solver.diagnose(problem).decimals is None


def test_values_of_very_different_size_are_not_noise():
    assert (
        solver.diagnose(solver.Problem.from_arrays([[1, 1]], None, None, [1e9, 1], lower=0)).decimals is None
    )


def test_no_shared_plan_gets_a_rounding_offer(shared):
    for model in ("afiro.mps", "forplan.mps", "80bau3b.mps", "bensolve_ex11.vlp", "stigler_diet.csv"):
        problem = solver.load(shared / "models" / model, shared / "cases" / f"{model[:-4]}.point.txt")
        assert solver.diagnose(problem).decimals is None, model


def test_stiglers_shortfall_is_more_than_rounding_explains():
    diagnosis = solver.diagnose(solver.load_example("stigler-1939"))
    assert (diagnosis.kind, diagnosis.decimals) == ("infeasible", None)
    assert '"Calories" is 2992.14' in diagnosis.notices[0].text


def test_a_plan_that_meets_only_equalities_is_interior():
    problem = solver.Problem.from_arrays([[1, 2]], [[1, 1]], [2], [1, 1], b_upper=2, lower=0)
    assert "nothing but equalities" in solver.diagnose(problem).notices[0].text
    assert solver.diagnose(problem.with_point([2, 0])).kind == "boundary"


def test_only_variables_without_a_floor_are_offered_one():
    rows, lower = [[-2, 0, 0, 0], [0, -1, 0, 0], [1, 1, 1, 1]], [-np.inf, -np.inf, -5, -np.inf]
    sides = {"b": [-np.inf, -3, 4], "b_upper": [0, np.inf, np.inf]}
    problem = solver.Problem.from_arrays([[1, 1, 1, 1]], rows, x_hat=[1, 1, 1, 1], lower=lower, **sides)
    assert solver.diagnose(problem).unfloored == (1, 3)
    assert codes(problem) == ["unfloored"]
    assert codes(problem.with_point([3, -1, 1, 1])) == []


def test_relative_change_is_suggested_past_a_factor_of_100():
    def sized(factor):
        return replace(corner([0, 0]), objectives=np.array([[3.0, 4], [5 * factor, 0]]))

    assert codes(sized(100)) == []
    assert codes(sized(101)) == ["sizes"]
    assert codes(sized(101), relative=True) == []
    assert codes(sized(0)) == ["zero_objective"]
    assert codes(sized(101), measure="percent") == []
