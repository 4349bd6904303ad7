from dataclasses import replace
from math import inf

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.methods.choice import recheck, run
from solver.methods.paper.tidy import tidy
from solver.model.problem import Problem
from solver.model.settings import Settings
from tests.benchmarks import script
from tests.solver.cones import random_problem

seeds = st.integers(0, 10_000)


@given(seeds, st.sampled_from(["plain", "integer", "sparse"]))
def test_the_largest_entry_norm_moves_least_in_total(seed, kind):
    problem = random_problem(seed, kind)
    result = tidy(run(problem, Settings(norm=inf))).result
    assert recheck(result).verified
    change = result.ranking[0][1]
    j = change.objective
    others = np.delete(problem.minimized, j, axis=0)
    generators = np.column_stack([script.normals(problem).toarray(), -others.T, np.zeros(problem.n)])
    move = problem.minimized[j] - generators @ cp.Variable(generators.shape[1], nonneg=True)
    reference = cp.Problem(cp.Minimize(cp.norm1(move)), [move <= change.rho, move >= -change.rho])
    least = reference.solve(cp.HIGHS, primal_feasibility_tolerance=1e-10)
    assert np.abs(change.row - problem.objectives[j]).sum() == pytest.approx(least, abs=1e-5)
    assert result.modified_objectives == pytest.approx(result.objectives_with(change))


@given(seeds)
def test_the_sum_norms_pick_ignores_the_order_and_scale_of_rows(seed):
    problem = random_problem(seed, "integer")
    order = np.arange(problem.m)[::-1]
    shuffled = replace(
        problem, constraints=7 * problem.constraints[order], row_upper=problem.row_upper[order]
    )
    first, second = (tidy(run(each, Settings(norm=1))).result for each in (problem, shuffled))
    assert first.modified_objectives == pytest.approx(second.modified_objectives, abs=1e-7)


@pytest.mark.parametrize(
    ("p", "objective", "row", "unique"),
    [
        (1, [1, 3], [1, 1], False),
        (1, [1, 3], [1, 2], True),
        (inf, [1, 3], [1, 1], True),
        (inf, [1, 3], [0, 1], False),
    ],
)
def test_says_whether_the_change_is_the_only_one(p, objective, row, unique):
    problem = Problem.from_arrays([objective], [row], [0], [0, 0])
    assert tidy(run(problem, Settings(norm=p))).unique == unique


def test_a_limited_answer_stays_within_its_limits(example):
    result = tidy(run(example, Settings(norm=inf, limits={"c3": 0.7}))).result
    assert recheck(result).verified
    assert (result.changed, result.limits_reached) == ((0, 2), (2,))
