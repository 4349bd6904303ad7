from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar, nnls

import solver
from solver.methods.choice import recheck
from tests.solver.cones import random_problem
from tests.solver.references import sides


def frobenius(problem, **options):
    result = solver.solve(problem, measure="frobenius", **options)
    assert result.verified
    return result


@cache
def normals(problem):
    return np.vstack((sides(problem, only_binding=True)[0].toarray(), np.zeros(problem.n))).T


def cost_of_weights(problem, weights):
    return nnls(normals(problem), weights @ problem.minimized)[1] / np.linalg.norm(weights)


def test_example_1(example):
    result = frobenius(example)
    assert (result.status, result.rho) == ("modified", pytest.approx(0.9078855))
    assert np.linalg.norm(result.modified_objectives - example.objectives) == pytest.approx(result.rho)


@given(st.integers(0, 10**6))
def test_two_objectives_agree_with_a_grid_and_a_local_search(seed):
    problem, angles = random_problem(seed, k=2), np.linspace(0, np.pi / 2, 201)

    def cost(angle):
        return cost_of_weights(problem, np.array([np.cos(angle), np.sin(angle)]))

    best = angles[np.argmin([cost(angle) for angle in angles])]
    near = (max(best - 0.01, 0), min(best + 0.01, np.pi / 2))
    least = min(cost(best), minimize_scalar(cost, bounds=near, options={"xatol": 1e-10}).fun)
    assert frobenius(problem).rho == pytest.approx(least, abs=1e-6)


@pytest.mark.parametrize("k", [3, 4, 5, 6])
@pytest.mark.parametrize("seed", [0, 1])
def test_up_to_six_objectives_give_the_global_optimum(k, seed):
    problem = random_problem(10 * k + seed, largest=14, k=k)
    result = frobenius(problem)
    samples = np.random.default_rng(0).dirichlet(np.full(k, 0.5), 300)
    assert result.status != "bounded"
    assert result.rho == pytest.approx(cost_of_weights(problem, result.weights), abs=1e-7)
    assert result.rho <= min(cost_of_weights(problem, weights) for weights in samples) + 1e-7


def test_objectives_at_right_angles_where_all_weights_tie():
    result = frobenius(solver.Problem.from_arrays(np.eye(6), None, None, np.zeros(6)))
    assert (result.status, result.rho) == ("modified", pytest.approx(1))


def test_many_objectives_end_with_bounds_around_the_optimum():
    C = np.abs(np.random.default_rng(0).normal(size=(14, 30)))
    result = frobenius(solver.Problem.from_arrays(C, None, None, np.zeros(30)))
    assert result.status == "bounded" and 0 < result.certificate.lower < result.rho <= min(result.rho_j)
    assert "not proved the smallest" in solver.explain(result).verdict


def test_costs_scale_the_rows(example):
    costs = np.array([2, 0.5, 3])
    scaled = replace(example, objectives=example.objectives * costs[:, None])
    priced = frobenius(example, costs=dict(zip(example.objective_names, costs, strict=True)))
    assert priced.rho == pytest.approx(frobenius(scaled).rho)


def test_the_best_single_change_is_not_certified_as_the_optimum(example):
    papers = solver.solve(example)
    assert not recheck(replace(papers, settings=replace(papers.settings, measure="frobenius"))).verified
    assert not recheck(replace(frobenius(example), directions=papers.directions)).verified


def test_limits_do_not_combine_with_it(example):
    with pytest.raises(solver.InputError, match=r"frobenius.*--limit"):
        frobenius(example, limits={"c1": 1})
