import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver.verify.optimality import duality_gap
from tests.solver.analyses.models import binding_at, random_vertex, reference_lp, rescaled


def test_example_1(example):
    better = solver.better_plan(example)
    assert better.verified
    assert better.gap == pytest.approx(4)
    assert better.point == pytest.approx([10, 5 / 3])
    assert better.weights == pytest.approx([0.5, 0, 0.5])
    assert better.gains == pytest.approx([4, 26 / 3, 4])
    assert "better by at least 4 in every objective" in better.sentences[0]


@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([0, 2]))
def test_the_gap_and_the_weights_agree_with_a_plain_lp_in_any_units(seed, relative, push):
    problem = random_vertex(seed)
    problem = problem.with_point(problem.point + push * np.random.default_rng(seed).normal(size=problem.n))
    values = problem.minimized @ problem.point
    units = np.abs(values) if relative else np.ones(problem.k)
    rows, cost = np.column_stack([problem.minimized, units]), np.append(np.zeros(problem.n), -1)
    gap = -reference_lp(problem, cost, rows, values, [(None, None)]).fun

    scaled, _ = rescaled(problem, seed, columns=3)
    better = solver.better_plan(scaled, relative=relative)
    assert better.verified
    assert better.gap == pytest.approx(gap, rel=1e-6, abs=1e-8)
    best = reference_lp(problem, better.weights @ problem.minimized).fun
    assert better.weights @ values - best == pytest.approx(gap * (better.weights @ units), rel=1e-6, abs=1e-8)
    assert better.point is None or binding_at(scaled, better.point).feasible


def box(objectives, plan, upper=1):
    return solver.Problem.from_arrays(objectives, None, None, plan, lower=0, upper=upper, maximize=True)


@pytest.mark.parametrize("size", [1, 1e-9, 1e9])
def test_a_dominated_plan_is_beaten_though_its_gap_is_zero(size):
    better = solver.better_plan(box([[1, 0], [0, size]], [1, 0.25]))
    assert (better.gap, better.point.tolist(), better.verified) == (0, [1, 1], True)
    assert better.gains == pytest.approx([0, 0.75 * size], abs=0)
    assert "worse in none" in better.sentences[0]


def test_nothing_beats_an_efficient_plan():
    better = solver.better_plan(solver.load_example("production"))
    assert (better.point, better.gap, better.verified) == (None, 0, True)
    assert better.sentences[0] == "No feasible plan beats yours."


def test_an_infeasible_plan_out_of_reach_shows_a_loss():
    better = solver.better_plan(box([[1, 0], [0, 1]], [1.5, 0.5]))
    assert (better.gap, better.point.tolist()) == (-0.5, [1, 1])
    assert '"c1" loses 0.5' in better.sentences[1]


def test_an_unbounded_gain_is_reported_as_such():
    better = solver.better_plan(box([[1, 0], [0, 1]], [1, 1], upper=math.inf))
    assert (better.gap, better.weights) == (math.inf, None)
    assert (better.gains > 0).all()
    assert "unbounded" in better.sentences[0]


def test_one_objective_may_gain_without_end_while_the_gap_is_finite():
    better = solver.better_plan(box([[1, 0], [0, 1]], [0.5, 1], upper=[1, math.inf]))
    assert (better.gap, better.verified) == (0.5, True)
    assert 'The gain in "c2" is unbounded' in better.sentences[1]


def test_a_zero_objective_leaves_no_gap():
    better = solver.better_plan(box([[0, 0], [1, 1]], [0.5, 0.5]))
    assert (better.gap, better.point.tolist(), better.weights.tolist()) == (0, [1, 1], [1, 0])


def test_the_relative_gap_needs_values_that_are_not_zero_and_counts_constant_terms():
    problem = box([[1, 0], [0, 1]], [0, 0.25])
    with pytest.raises(solver.InputError, match='undefined, as "c1" has the value 0'):
        solver.better_plan(problem, relative=True)
    assert solver.better_plan(replace(problem, offsets=np.array([10.0, 0])), relative=True).gap == 0.1


def test_the_check_measures_how_far_a_plan_is_from_optimal(example):
    weights, steps = np.array([1.0, 0, 0]), np.ones(2)
    multipliers = np.array([1.5, 0, 3, 0, 0, 0])
    assert duality_gap(example.with_point([10, 3]), weights, multipliers, steps, 1e-6) == 0
    assert duality_gap(example, weights, multipliers, steps, 1e-6) == 6
    assert duality_gap(example.with_point([10, 3]), weights, multipliers / 2, steps, 1e-6) == math.inf
