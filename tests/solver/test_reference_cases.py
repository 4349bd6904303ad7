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


@pytest.mark.parametrize(
    "case", cases("measures.json"), ids=lambda case: f"{case['point']}-{case['shortfall']}"
)
def test_measures(case):
    problem, shortfall = load(case["model"], case["point"]), case["shortfall"]
    standing = solver.standing(problem)
    checked, found = [standing], {"gap": standing.gap, "free_gains": standing.free_gains}
    if "percent" in case:
        checked.append(solver.solve(problem, measure="percent", shortfall=shortfall))
        found |= {"percent": checked[-1].rho, "percent_j": checked[-1].rho_j}
    for p in (1, 2) if "rho_j_norm_1" in case else ():
        checked.append(solver.solve(problem, p, shortfall=shortfall))
        found[f"rho_j_norm_{p}"] = checked[-1].rho_j
    if "weight_ranges" in case:
        checked.append(solver.priorities(problem, shortfall=shortfall))
        found["weight_ranges"] = checked[-1].weight_ranges
    assert all(answer.verified for answer in checked)
    for key in case.keys() - {"model", "point", "shortfall"}:
        assert np.array(found[key]) == pytest.approx(np.array(case[key]), rel=1e-5, abs=1e-9), key


@pytest.mark.parametrize("case", cases("frobenius.json"))
def test_frobenius(case):
    A = np.array(case["A"])
    problem = solver.Problem.from_arrays(case["C"], A, np.zeros(len(A)), np.zeros(A.shape[1]))
    result = solver.solve(problem, measure="frobenius")
    assert (result.status, result.rho, result.verified) == (
        "modified",
        pytest.approx(case["rho"], rel=1e-5),
        True,
    )
