"""Reference values for the examples that ship, so that a clone with no other data checks real models."""

from functools import cache
from math import inf

import pytest

import solver

FURNITURE = solver.Problem.from_arrays(
    [[45, 120, 150, 35], [12, 40, 55, 9]],
    [[-2, -5, -7, -1.5], [-8, -30, -35, -12], [-1, -2, -3, -1]],
    [-1200, -7000, -640],
    [150, 60, 60, 100],
    lower=0,
    maximize=[True, False],
)


@cache
def model(name):
    if name == "furniture":
        return FURNITURE
    return solver.solve(solver.load_example(name), nearest_feasible=True).problem


@pytest.mark.parametrize(
    ("name", "p", "lower_bound", "rho_j"),
    [
        ("stigler", 1, 1.1757303, [1.21234239, 26.7451738, 95.530108]),
        ("stigler", 2, 0.707389599, [0.738791822, 13.1968654, 40.7455161]),
        ("stigler", 3, 0.614675069, [0.64823281, 10.1657618, 31.0868376]),
        ("stigler", inf, 0.442697342, [0.47333259, 6.40909191, 18.7045476]),
        ("forest", 1, 1804.35367, [18577.0172, 1840.95857, 43355.7889]),
        ("forest", 2, 269.329413, [3111.53078, 274.852366, 7081.76834]),
        ("forest", inf, 102.347258, [1096.95428, 105.030116, 1925.03135]),
    ],
)
def test_the_papers_method(name, p, lower_bound, rho_j):
    result = solver.solve(model(name), p)
    assert result.verified and [result.lower_bound, *result.rho_j] == pytest.approx([lower_bound, *rho_j])


@pytest.mark.parametrize(
    ("name", "shortfall", "gap", "percentage", "rho", "trivial"),
    [
        ("paper", "5%", "9.412", "12.76", "0.5885", False),
        ("stigler-1939", "0%", "0.292", "34.66", "1.033", False),
        ("stigler-1939", "0.1%", "0.292", "0.5417", "0.01719", False),
        ("furniture", "0%", "5.349", "8.847", "5.859", True),
        ("furniture", "2%", "5.349", "4.667", None, False),
        ("forest", "0.99%", "4.948", "5.805", "216.5", False),
    ],
)
def test_the_gap_the_percentage_and_the_shortfall(name, shortfall, gap, percentage, rho, trivial):
    problem = model(name)
    standing, in_l2 = solver.standing(problem), solver.solve(problem, shortfall=shortfall)
    in_percent = solver.solve(problem, measure="percent", shortfall=shortfall)
    assert standing.verified and in_l2.verified and in_percent.verified
    assert (f"{100 * standing.gap:.4g}", f"{100 * in_percent.rho:.4g}") == (gap, percentage)
    assert rho in (None, f"{in_l2.rho:.4g}")
    assert solver.explain(in_percent).trivial == trivial
