import json
from functools import cache

import numpy as np
import pytest

import solver
from tests.conftest import SHARED


def cases(name):
    path = SHARED / "cases" / name
    return json.loads(path.read_text()) if path.exists() else []


@cache
def load(model, point):
    return solver.load(SHARED / "models" / model, point=SHARED / "cases" / point)


def assert_close(found, expected, objectives):
    scale = np.maximum(np.abs(expected), 1e-3 * np.abs(objectives).max())
    assert (np.abs(np.subtract(found, expected)) <= 1e-6 * scale).all(), (found, expected)


@pytest.mark.parametrize("case", cases("expected.json"), ids=lambda case: f"{case['model']}-{case['norm']}")
def test_real_models(case):
    problem = load(case["model"], case["point"])
    result = solver.solve(problem, norm=float(case["norm"]))
    expected = [case["lower_bound"], case["rho"], *case["rho_j"]]
    assert_close([result.lower_bound, result.rho, *result.rho_j], expected, problem.objectives)
    assert result.verified


@pytest.mark.parametrize("case", cases("limited.json"))
def test_limits_and_costs(case):
    A = np.array(case["A"])
    problem = solver.Problem.from_arrays(case["C"], A, np.zeros(len(A)), np.zeros(A.shape[1]))
    names = problem.objective_names
    limits = {name: limit for name, limit in zip(names, case["limit"], strict=True) if limit is not None}
    costs = dict(zip(names, case["cost"], strict=True))
    result = solver.solve(problem, norm=float(case["norm"]), limits=limits, costs=costs)
    assert result.verified
    assert result.status == ("impossible" if case["rho"] is None else "modified")
    if case["rho"] is not None:
        assert_close(result.rho, case["rho"], problem.objectives)
