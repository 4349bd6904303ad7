from dataclasses import replace
from math import inf, sqrt

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog, nnls

from solver.methods.choice import recheck, run, steps
from solver.model.problem import Problem
from solver.model.result import Search
from solver.model.settings import Settings
from tests.benchmarks import script
from tests.solver.cones import KINDS, random_problem

seeds, norms = st.integers(0, 10_000), st.sampled_from([1, 2, 3, inf])


def solved(problem, **options):
    result = run(problem, Settings(**options))
    assert result.verified
    assert recheck(result).verified
    return result


def cost(result):
    return inf if result.rho is None else result.rho


def limited(seed, p, kind="plain", k=None):
    """A problem that is not efficient, with limits that rule out most single changes, and costs."""
    problem, rng = random_problem(seed, kind, k=k), np.random.default_rng(seed)
    free = solved(problem, norm=p)
    assume(free.rho > 0)
    limits = np.array(free.rho_j) * rng.choice([0, 0.45, 0.6, 0.75, 0.9, 3], problem.k)
    return problem, limits, rng.uniform(0.5, 2, problem.k)


def by_name(problem, limits, costs):
    names = problem.objective_names
    return {"limits": dict(zip(names, limits, strict=True)), "costs": dict(zip(names, costs, strict=True))}


def test_the_papers_open_problem(example):
    result = solved(example, limits={"c3": 0.95})
    assert (result.status, result.rho) == ("modified", pytest.approx(1.0039676, abs=1e-7))
    assert result.lengths == pytest.approx([0.0539676, 0, 0.95], abs=1e-7)
    assert result.limits_reached == (2,)
    assert [change.allowed for change in result.changes] == [True, True, False]


def test_a_percentage_is_of_the_objectives_size(example):
    assert solved(example, limits={"c3": "38%"}).rho == pytest.approx(1.0039676, abs=1e-7)


def test_a_lock_leaves_the_second_best(example):
    result = solved(example, limits={"c3": 0})
    assert (result.rho, result.changed) == (pytest.approx(3 / sqrt(5)), (0,))


def test_a_limit_that_is_just_enough(example):
    result = solved(example, norm=1, limits={"c1": 0, "c2": 0, "c3": 1})
    assert (result.status, result.rho, result.limits_reached) == ("modified", pytest.approx(1), (2,))


@pytest.mark.parametrize("skip", [False, True])
def test_impossible_comes_with_a_direction_and_a_factor(example, skip):
    limits = np.array([0, 0.1, 0.1])
    result = solved(example, **by_name(example, limits, np.ones(3)), skip_phase_1=skip)
    assert (result.status, result.rho, result.lower_bound) == ("impossible", None, None)
    d = result.directions[0]
    assert (example.constraints[:2] @ d >= -1e-12).all()
    assert (-example.objectives @ d > limits * np.linalg.norm(d)).all()
    for factor, status in ((0.9999, "impossible"), (1.0001, "modified")):
        assert (
            solved(example, **by_name(example, limits * result.growth * factor, np.ones(3))).status == status
        )


def test_no_factor_helps_when_everything_is_locked(example):
    result = solved(example, limits={"c1": 0, "c2": 0, "c3": 0})
    assert (result.status, result.growth) == ("impossible", None)


def test_an_efficient_plan_needs_no_change_under_any_lock(example):
    assert solved(example.with_point([10, 3]), limits={"c1": 0, "c2": 0, "c3": 0}).status == "efficient"


@given(seeds, norms)
def test_spreading_costs_the_phase_one_distance(seed, p):
    result = solved(random_problem(seed), norm=p, spread=True)
    assert result.rho == pytest.approx(result.lower_bound, rel=1e-6)


@settings(max_examples=20)
@given(seeds, norms)
def test_agrees_with_plain_enumeration(seed, p):
    problem, limits, costs = limited(seed, p)
    result = solved(problem, norm=p, **by_name(problem, limits, costs))
    assert cost(result) == pytest.approx(script.enumeration(problem, p, limits, costs), rel=1e-5)


@settings(max_examples=20)
@given(seeds, norms)
def test_spreading_under_limits_is_the_least_level_that_works(seed, p):
    problem, limits, costs = limited(seed, p)
    level = cost(solved(problem, norm=p, spread=True, **by_name(problem, limits, costs)))
    generators = script.normals(problem)

    def shortfall(lengths):
        w, beta = cp.Variable(problem.k, nonneg=True), cp.Variable(generators.shape[1] + 1, nonneg=True)
        residual = w @ problem.minimized - np.column_stack([generators.toarray(), np.zeros(problem.n)]) @ beta
        return cp.Problem(cp.Minimize(cp.norm(residual, p) - w @ lengths), [cp.sum(w) == 1]).solve(
            cp.CLARABEL
        )

    assert shortfall(np.minimum(limits, level * 0.999 / costs)) > 0
    assert level == inf or shortfall(np.minimum(limits, level * 1.001 / costs)) < 0


@settings(max_examples=8)
@given(seeds)
def test_no_weights_on_a_grid_do_better(seed):
    problem, limits, costs = limited(seed, 2, k=3)
    best = cost(solved(problem, **by_name(problem, limits, costs)))
    generators = np.column_stack([script.normals(problem).toarray(), np.zeros(problem.n)])
    for w in (np.array([i, j, 30 - i - j]) / 30 for i in range(31) for j in range(31 - i)):
        distance = nnls(generators, w @ problem.minimized)[1]
        if distance <= w @ limits:
            assert linprog(costs, [-w], [-distance], bounds=[(0, t) for t in limits]).fun >= best * (1 - 1e-6)


@given(seeds, norms, st.sampled_from(KINDS), st.floats(0, 1), st.booleans())
def test_tightening_a_limit_never_lowers_the_cost(seed, p, kind, share, spread):
    problem, limits, costs = limited(seed, p, kind)
    before = solved(problem, norm=p, spread=spread, **by_name(problem, limits, costs))
    limits[seed % problem.k] *= round(share, 3)
    after = solved(problem, norm=p, spread=spread, **by_name(problem, limits, costs))
    assert {before.status, after.status} <= {"modified", "impossible"}
    assert cost(after) >= cost(before) * (1 - 1e-6)
    if after.rho:
        assert solved(replace(problem, objectives=after.modified_objectives), norm=p).status == "efficient"


def test_every_stage_of_a_search_is_a_checked_answer_with_a_true_bound():
    C = np.random.default_rng(1).normal(size=(8, 30))
    problem = Problem.from_arrays(C, None, None, np.zeros(30))
    *stream, result = steps(problem, Settings(limits=dict.fromkeys(problem.objective_names, 1.9)))
    stages = [step.so_far for step in stream if isinstance(step, Search)]
    assert result.status == "modified"
    assert len(result.changed) > 2
    assert stages[0].status == "bounded"
    for stage in stages[:: len(stages) // 8]:
        assert recheck(stage).verified
        assert stage.certificate.lower <= result.rho <= stage.rho
