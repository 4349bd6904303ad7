import json

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import solver
from solver.model.allowances import value_sizes
from tests.solver.whole import enumeration
from tests.solver.whole.enumeration import KINDS, best, corners, knapsack, least_gain, random_model

seeds = st.integers(0, 10**6)
measures = st.sampled_from([1, 2, np.inf, "percent"])
few = settings(max_examples=15)


def measured(measure):
    return {"measure": "percent"} if measure == "percent" else {"norm": measure}


def assert_whole_and_feasible(problem, point):
    assert np.array_equal(point[problem.integer], np.rint(point[problem.integer]))
    assert (problem.constraints @ point <= problem.row_upper + 1e-8).all()
    assert (problem.lower <= point).all() and (point <= problem.upper).all()


def test_the_reference_knapsacks(shared):
    for case in json.loads((shared / "cases" / "integer.json").read_text()):
        problem = knapsack(case["C"], case["a"], case["b"], case["point"])
        result, percent = solver.solve(problem), solver.solve(problem, measure="percent")
        explanation = solver.explain(result)
        assert result.verified and percent.verified and result.status != "bounded"
        assert explanation.efficiency == case["efficiency"]
        found = [explanation.better.gap, percent.rho, result.rho, *result.rho_j]
        assert found == pytest.approx([case["gap"], case["percent"], case["rho"], *case["rho_j"]], rel=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@few
@given(seed=seeds, measure=measures, allowance=st.sampled_from([0, 0, 0.7]))
@example(seed=218, measure=np.inf, allowance=0)  # the deciding rival ties in the other objective
@example(seed=7, measure="percent", allowance=0)  # no rival attains the least level
def test_each_change_is_the_least_and_leaves_no_better_plan(kind, seed, measure, allowance):
    problem = random_model(seed, kind)
    allowances = np.full(problem.k, allowance)
    result = solver.solve(problem, shortfall=allowance or None, **measured(measure))
    assert result.verified and not result.gap
    assert (result.status == "efficient") == (least_gain(problem, problem.objectives, allowances) < 1e-9)
    for objectives in (result.modified_objectives, *map(result.objectives_with, result.changes)):
        assert least_gain(problem, objectives, allowances) < 1e-6
    if not allowance:
        assert solver.solve(solver.modified_model(result)).status == "efficient"
    alone = [enumeration.rho_alone(problem, j, measure, allowances) for j in range(problem.k)]
    assert result.rho_j == pytest.approx(alone, rel=1e-6, abs=1e-7)
    assert result.rho <= min(alone) * (1 + 1e-6) + 1e-7


@pytest.mark.parametrize("kind", ["binary", "general"])
@few
@given(
    seed=seeds, measure=st.sampled_from([1, np.inf, "percent"]), rule=st.sampled_from(["", "locks", "limits"])
)
def test_the_least_change_to_all_objectives(kind, seed, measure, rule):
    problem, rng = random_model(seed, kind), np.random.default_rng(seed)
    names, variables = problem.objective_names, problem.variable_names
    locked = np.argwhere(rng.random((problem.k, problem.n)) < 0.4 * (rule == "locks"))
    limits = (
        rng.choice([0, 0.4, 0.9] if measure == "percent" else [0, 2.1, 6.3], problem.k)
        if rule == "limits"
        else None
    )
    texts = [] if limits is None else [f"{100 * x}%" if measure == "percent" else x for x in limits]
    result = solver.solve(
        problem,
        locked_coefficients=[(names[i], variables[j]) for i, j in locked],
        limits=dict(zip(names, texts, strict=False)),
        **measured(measure),
    )
    expected = enumeration.rho_together(problem, measure, np.zeros(problem.k), locked, limits)
    assert result.verified and (result.status == "impossible") == (expected is None)
    if expected is not None:
        # The switches of the other formulation leak a little.
        assert result.rho == pytest.approx(expected, abs=2e-3) and not result.gap
        assert least_gain(problem, result.modified_objectives) < 1e-7
        assert all(result.modified_objectives[i, j] == problem.objectives[i, j] for i, j in locked)
    elif result.growth is not None:
        too_little = limits * result.growth * 0.99
        assert enumeration.rho_together(problem, measure, np.zeros(problem.k), locked, too_little) is None


@pytest.mark.parametrize("kind", KINDS)
@few
@given(seed=seeds)
def test_the_standing_and_the_verdict(kind, seed):
    problem = random_model(seed, kind)
    for _ in range(2):
        C, zeros, units = problem.minimized, np.zeros(problem.k), value_sizes(problem)
        standing, free = solver.standing(problem), [best(problem, C, zeros, row) for row in C]
        gap = best(problem, C, zeros, np.zeros(problem.n), units if units.any() else units + 1)
        assert standing.verified and standing.better.gap == pytest.approx(gap, abs=1e-7)
        assert standing.free_gains == pytest.approx(free, abs=1e-7)
        beaten = least_gain(problem, problem.objectives) > 1e-9
        expected = "not efficient" if beaten else "dominated" if max(free) > 1e-9 else "efficient"
        result = solver.solve(problem, 1)
        assert solver.explain(result).efficiency == expected
        if standing.better.point is None:
            break
        assert_whole_and_feasible(problem, standing.better.point)
        problem = problem.with_point(standing.better.point)
    assert expected == "efficient"
    gains = -np.vstack(list(corners(problem))) @ C.T
    weights = linprog(zeros, gains, np.full(len(gains), 1e-9), [zeros + 1], [1])
    assert result.whole.selected == (weights.status == 0)
    assert result.weights is None or (gains @ result.weights).max() < 1e-6


@pytest.mark.parametrize("kind", ["binary", "general"])
@few
@given(seed=seeds, hold_others=st.booleans())
def test_the_trade_off_has_every_efficient_plan(kind, seed, hold_others):
    problem = random_model(seed, kind)
    if problem.k == 1:
        with pytest.raises(solver.InputError, match="two objectives"):
            solver.trade_off(problem, "c1", "c1")
        return
    losses = (np.vstack(list(corners(problem))) @ problem.minimized.T).round(9)
    losses = np.unique(losses[(losses[:, 2:] <= 0).all(axis=1) | (not hold_others), :2], axis=0)
    efficient = np.array([loss for loss in losses if (losses <= loss).all(axis=1).sum() == 1])
    found = solver.trade_off(problem, "c1", "c2", hold_others=hold_others)
    assert found.state == "exact"
    assert found.corners == pytest.approx(
        problem.values_at(problem.point)[:2] + efficient * problem.signs[:2], abs=1e-8
    )
    for plan, corner in zip(found.plans, found.corners, strict=True):
        assert_whole_and_feasible(problem, plan)
        assert problem.values_at(plan)[:2] == pytest.approx(corner)


@pytest.mark.parametrize("kind", ["binary", "general"])
@few
@given(seed=seeds)
def test_a_plan_with_fractions_is_offered_whole_ones(kind, seed):
    problem = random_model(seed, kind)
    plans = problem.point + np.vstack(list(corners(problem)))
    split = problem.with_point(np.random.default_rng(seed).uniform(-0.5, 2.5, problem.n))
    with pytest.raises(solver.InputError, match="must be a whole number"):
        solver.solve(split)
    nearest = solver.solve(split, 1, nearest_feasible=True).problem.point
    assert_whole_and_feasible(problem, nearest)
    assert np.abs(nearest - split.point).sum() == pytest.approx(np.abs(plans - split.point).sum(axis=1).min())
    better = solver.better_plan(split)
    assert_whole_and_feasible(problem, better.point)
    assert better.verified
    assert better.gap == pytest.approx(((split.point - plans) @ problem.minimized.T).min(axis=1).max())
    optimum = solver.solve(split, 1, optimum_of="c1").problem.point
    assert optimum @ problem.minimized[0] == pytest.approx((plans @ problem.minimized[0]).min())
    assert_whole_and_feasible(problem, optimum)
