from dataclasses import replace
from math import inf, sqrt

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from solver.base.cancel import Cancelled, CancelToken
from solver.base.errors import InputError
from solver.methods.choice import run, steps
from solver.model.binding import Binding, InfeasiblePlan
from solver.model.problem import Problem
from solver.model.result import Change, PhaseOne, Result
from solver.model.settings import Settings
from tests.benchmarks import script
from tests.solver.cones import KINDS, random_problem

NORMS = (1, 1.5, 2, 3, inf)
seeds, norms = st.integers(0, 10_000), st.sampled_from(NORMS)


def solved(problem, p=2, **options):
    result = run(problem, Settings(norm=p, **options))
    assert result.verified
    return result


@pytest.mark.parametrize(
    ("p", "values"),
    [
        (1, [3 / 4, 3 / 2, 2, 1]),
        (1.5, [0.7372617, 1.4422496, 1.9229994, 0.9948453]),
        (2, [6 / sqrt(73), 3 / sqrt(5), 4 / sqrt(5), 4 / sqrt(17)]),
        (3, [0.6534455, 1.2258604, 1.6344805, 0.9244817]),
        (inf, [6 / 11, 1, 4 / 3, 4 / 5]),
    ],
)
def test_example_values(example, p, values):
    result = solved(example, p)
    assert [result.lower_bound, *result.rho_j] == pytest.approx(values, abs=1e-7)
    assert (result.status, result.changed, result.rho) == (
        "modified",
        (2,),
        pytest.approx(values[3], abs=1e-7),
    )


def test_example_answer(example):
    result = solved(example)
    assert result.modified_objectives == pytest.approx(np.array([[-6, -1.5], [-3, 0.5], [38 / 17, 19 / 34]]))
    assert result.weights == pytest.approx([19 / 70, 0, 51 / 70])
    assert result.multipliers == [("a1", pytest.approx(0)), ("a2", pytest.approx(0))]
    assert result.phase_one.hull_point == pytest.approx([-18 / 73, 48 / 73])


@pytest.mark.parametrize(("p", "near"), [(1.0001, 1.0), (1.2, 1.0), (60, 0.8), (3000, 0.8)])
def test_extreme_norms_lie_next_to_their_limits(example, p, near):
    rho = solved(example, p).rho
    assert rho == pytest.approx(4 / np.linalg.norm([0.25, 1], p / (p - 1)) / 4, rel=1e-6)
    assert rho == pytest.approx(near, abs=0.01)


def test_steps_come_in_the_papers_order(example):
    kinds = [type(step) for step in steps(example, Settings())]
    assert kinds == [Binding, PhaseOne, Change, Change, Change, Result]


def test_epsilon_stops_early_and_reports_the_gap(example):
    result = solved(example, epsilon=0.7)
    assert result.rho_j == [pytest.approx(3 / sqrt(5)), None, None]
    assert result.gap == pytest.approx(3 / sqrt(5) - 6 / sqrt(73))
    assert solved(example, epsilon=0).gap == 0


def test_phase_one_can_be_skipped(example):
    result = solved(example, skip_phase_1=True)
    assert (result.lower_bound, result.rho) == (None, pytest.approx(4 / sqrt(17)))
    assert solved(example.with_point([10, 3]), skip_phase_1=True).status == "efficient"


def test_max_objectives_come_back_in_their_own_signs(example):
    flipped = replace(example, objectives=-example.objectives, maximize=np.ones(3, dtype=bool))
    result = solved(flipped)
    assert result.modified_objectives[2] == pytest.approx([-38 / 17, -19 / 34])
    assert result.weights == pytest.approx([19 / 70, 0, 51 / 70])


def test_ties_share_a_rank():
    result = solved(Problem.from_arrays([[1, 0, 0], [0, 2, 0], [0, 0, 1]], None, None, [0, 0, 0]))
    assert [(rank, change.objective) for rank, change in result.ranking] == [(1, 0), (1, 2), (3, 1)]


@pytest.mark.parametrize("p", NORMS)
@pytest.mark.parametrize(
    ("arrays", "bounds", "rho_j"),
    [
        pytest.param(([[2], [3]], [[1]], [0], [5]), {}, [2, 3], id="nothing binds"),
        pytest.param(([[0, -2]], None, None, [1, 1]), {}, [2], id="no constraints"),
        pytest.param(([[-2]], [[1], [2], [3]], [1, 2, 3], [1]), {}, [2], id="more rows than variables"),
        pytest.param(([[0, 0], [0, 3]], None, None, [1, 1]), {}, [0, 3], id="zero objective"),
        pytest.param(([[0, 3], [0, 3]], None, None, [1, 1]), {}, [3, 3], id="repeated objective"),
        pytest.param(([[1, 2]], np.eye(2), [0, 0], [0, 0]), {}, [0], id="efficient"),
        pytest.param(([[1, -2]], None, None, [1, 1]), {"lower": 1, "upper": 1}, [0], id="all fixed"),
        pytest.param(([[1, 1]], [[1, 1]], [2], [1, 1]), {"b_upper": 2}, [0], id="equality"),
        pytest.param(([[1, 0]], [[1, 0]], [0], [2, 1]), {"b_upper": 2}, [1], id="top of a range"),
        pytest.param(([[1, 0]], [[0, 0]], [0], [2, 1]), {}, [1], id="zero row"),
    ],
)
def test_edge_cases(arrays, bounds, rho_j, p):
    result = solved(Problem.from_arrays(*arrays, **bounds), p)
    assert result.rho_j == pytest.approx(rho_j, abs=1e-9)
    assert result.status == ("modified" if min(rho_j) else "efficient")
    assert (result.lower_bound == 0) == (min(rho_j) == 0)


@pytest.mark.parametrize("p", NORMS)
def test_a_big_coefficient_does_not_hide_a_row(p):
    """x ≥ 1e9·y and y ≥ 0 keep x from falling, though the row barely notices x."""
    problem = Problem.from_arrays([[1, 0]], [[1, -1e9]], [0], [0, 0], lower=[-inf, 0])
    assert solved(problem, p).status == "efficient"


@pytest.mark.parametrize("p", NORMS)
@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_units_do_not_matter(example, p, factor):
    expected = np.array(solved(example, p).rho_j)
    A, b = example.constraints.toarray(), example.row_lower
    rows = np.array([1e8, 1e-8, 1, 1e8, 1e-8, 1])
    for same in (
        Problem.from_arrays(example.objectives, A * rows[:, None], b * rows, example.point),
        Problem.from_arrays(example.objectives, np.tile(A, (3, 1)), np.tile(b, 3), example.point),
        Problem.from_arrays(example.objectives, sp.coo_matrix(A), b * factor, example.point * factor),
    ):
        assert solved(same, p).rho_j == pytest.approx(expected, rel=1e-7)
    for scales in (np.full(3, factor), np.array([factor, 1, 1 / factor])):
        rescaled = solved(replace(example, objectives=example.objectives * scales[:, None]), p)
        assert np.array(rescaled.rho_j) / scales == pytest.approx(expected, rel=1e-7)
        assert 0 < rescaled.lower_bound <= rescaled.rho * (1 + 1e-7)


def test_the_exact_answer_sits_on_the_edge(example):
    changed = solved(replace(example, objectives=solved(example).modified_objectives))
    assert changed.rho_j == [0, pytest.approx(1.2127, abs=1e-4), 0]


@given(seeds, st.sampled_from(["plain", "integer", "degenerate", "sparse"]), norms)
def test_agrees_with_the_plain_formulation(seed, kind, p):
    problem = random_problem(seed, kind)
    result = solved(problem, p)
    assert result.lower_bound <= result.rho
    assert result.rho in result.rho_j
    distance, rho_j = script.paper(problem, p)
    assert [result.lower_bound, *result.rho_j] == pytest.approx([distance, *rho_j], rel=1e-5, abs=1e-6)


def greatest_common_gain(problem, objectives):
    """A forward LP: the most that a nearby feasible plan gains in every objective at once."""
    generators = script.normals(problem).T.toarray()
    rows = np.vstack([objectives * problem.signs[:, None], -generators])
    rows /= np.maximum(np.abs(rows).max(axis=1, keepdims=True), 1e-300)
    gain = np.append(np.ones(problem.k), np.zeros(len(generators)))
    cost, bounds = [0] * problem.n + [-1], [(-1, 1)] * problem.n + [(None, None)]
    return -linprog(cost, np.column_stack([rows, gain]), np.zeros(len(rows)), bounds=bounds).fun


@given(seeds, st.sampled_from(KINDS), norms)
def test_no_plan_beats_the_given_one_after_any_change(seed, kind, p):
    problem = random_problem(seed, kind)
    result = solved(problem, p)
    for change in result.changes:
        assert greatest_common_gain(problem, result.objectives_with(change)) <= 1e-7
    assert (greatest_common_gain(problem, problem.objectives) > 1e-7) == (result.status == "modified")


def test_costs_and_variable_weights_are_changes_of_units(example):
    weighted = solved(example, 1, variable_weights={"x2": 3}, costs={"c3": 2})
    stretched = Problem.from_arrays(
        example.objectives * [1, 3] * [[1], [1], [2]],
        example.constraints.toarray() * [1, 3],
        example.row_lower,
        example.point / [1, 3],
    )
    plain = solved(stretched, 1)
    assert [weighted.lower_bound, *weighted.rho_j] == pytest.approx([plain.lower_bound, *plain.rho_j])


def test_relative_change_is_a_share_of_each_objective(example):
    shares = np.array(solved(example).rho_j) / np.linalg.norm(example.objectives, axis=1)
    result = solved(example, relative=True)
    assert (result.rho_j, result.changed) == (pytest.approx(shares), (0,))


def test_an_infeasible_plan_names_its_rows(example):
    with pytest.raises(InfeasiblePlan, match=r'"a1" is -25 but must be at least -23 \(short by 2\); "a2"'):
        solved(example.with_point([9, 7]))


def test_a_missing_plan_is_refused(example):
    with pytest.raises(InputError, match="no plan"):
        solved(replace(example, point=None))


def test_cancel_stops_the_stream(example):
    cancel = CancelToken()
    stream = steps(example, Settings(), cancel)
    next(stream)
    cancel.cancel()
    with pytest.raises(Cancelled):
        next(stream)
