from dataclasses import replace
from math import inf, sqrt

import cvxpy as cp
import numpy as np
import pytest

from solver.methods.choice import recheck, run
from solver.model.problem import Problem
from solver.model.settings import Settings
from tests.benchmarks import script
from tests.solver.cones import random_problem


def solved(problem, **options):
    result = run(problem, Settings(**options))
    assert result.verified
    assert recheck(result).verified
    if result.rho:
        assert run(replace(problem, objectives=result.modified_objectives), Settings()).status == "efficient"
    return result


def within(problem, reach):
    return {
        (objective, variable): (value - reach, value + reach)
        for objective, row in zip(problem.objective_names, problem.objectives, strict=True)
        for variable, value in zip(problem.variable_names, row, strict=True)
    }


def cost_at(problem, weights, p, reach):
    """For fixed weights the problem is convex."""
    generators, moves = script.normals(problem), cp.Variable(problem.objectives.shape)
    beta = cp.Variable(generators.shape[1], nonneg=True)
    rules = [weights @ (problem.minimized + moves) == generators @ beta, cp.abs(moves) <= reach]
    return cp.Problem(cp.Minimize(cp.sum(cp.norm(moves, p, axis=1))), rules).solve(cp.CLARABEL)


def test_a_locked_coefficient_makes_another_objective_the_best(example):
    result = solved(example, locked_coefficients={("c3", "x2")})
    assert (result.status, result.rho, result.changed) == ("modified", pytest.approx(3 / sqrt(5)), (0,))
    assert result.changes[2].row == pytest.approx([6, 1.5])


@pytest.mark.parametrize("p", [1, 2, 3, inf])
@pytest.mark.parametrize("maximize", [False, True])
def test_zeros_stay_zero(p, maximize):
    sign = -1 if maximize else 1
    problem = Problem.from_arrays([[3 * sign, 0]], [[1, 2]], [0], [0, 0], maximize=maximize)
    result = solved(problem, norm=p, keep_zeros=True)
    assert (result.status, result.modified_objectives.tolist()) == ("modified", [[0, 0]])


@pytest.mark.parametrize("maximize", [False, True])
def test_signs_stay(maximize):
    sign = -1 if maximize else 1
    problem = Problem.from_arrays([[4 * sign, -sign]], [[1, 1]], [0], [0, 0], maximize=maximize)
    assert solved(problem).modified_objectives[0] == pytest.approx([1.5 * sign, 1.5 * sign])
    assert solved(problem, keep_signs=True).modified_objectives[0] == pytest.approx([0, 0], abs=1e-8)


@pytest.mark.parametrize("p", [2, inf])
def test_several_objectives_move_where_no_single_one_can(example, p):
    result = solved(example, norm=p, ranges=within(example, 0.6))
    assert not any(change.allowed for change in result.changes)
    assert result.changed == (0, 2)
    assert np.abs(result.modified_objectives - example.objectives).max() <= 0.6 + 1e-12
    assert (result.status == "modified") == (result.gap == 0)
    on_grid = min(cost_at(example, np.array([w, 0, 1 - w]), p, 0.6) for w in np.linspace(0.2, 0.4, 21))
    assert result.certificate.lower <= result.rho <= on_grid * (1 + 1e-6) < 1.1 * result.rho


def test_impossible_only_with_a_proof(example):
    result = solved(example, ranges=within(example, 0.5))
    d = result.directions[0]
    assert (result.status, result.growth) == ("impossible", None)
    assert (example.objectives @ d + 0.5 * np.abs(d).sum() < 0).all()
    assert solved(example, norm=inf, ranges=within(example, 0.55)).rho is not None


def test_the_growth_factor_respects_the_ranges(example):
    limits, ranges = {"c1": 0.1, "c2": 0.1, "c3": 0.2}, within(example, 0.6)
    growth = solved(example, limits=limits, ranges=ranges).growth
    assert growth > solved(example, limits=limits).growth * 1.1
    for factor, works in ((0.999, False), (1.001, True)):
        grown = {name: limit * growth * factor for name, limit in limits.items()}
        assert (solved(example, limits=grown, ranges=ranges, spread=True).rho is not None) == works


@pytest.mark.parametrize("seed", range(8))
def test_the_options_combine(seed):
    problem = random_problem(seed, "integer", 5, k=2)
    options = {"norm": [1, 2, inf, 3][seed % 4], "spread": seed > 5, "relative": seed % 3 == 0}
    options |= {"variable_weights": {"x1": 2}, "costs": {"c1": 1.5}, "skip_phase_1": seed == 1}
    result = solved(problem, keep_zeros=True, keep_signs=True, **options)
    assert result.certificate.lower >= solved(problem, **options).rho * (1 - 1e-6)
    assert (result.modified_objectives[problem.objectives == 0] == 0).all()
    assert (result.modified_objectives * problem.objectives >= 0).all()
