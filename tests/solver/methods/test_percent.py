from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver.methods.choice import recheck
from tests.solver.analyses.models import rescaled
from tests.solver.references import Boxes, random_plan

seeds = st.integers(0, 10**6)
kinds = st.sampled_from(["plain", "integer", "degenerate", "sparse"])
shares_of_the_gap = st.sampled_from([0, 0, 0.3, 0.9])


def percent(problem, **options):
    result = solver.solve(problem, measure="percent", **options)
    assert result.verified
    return result


def part_of_the_gap(problem, share):
    return f"{100 * share * solver.standing(problem).gap}%"


def test_example_1(example):
    result = percent(example)
    assert (result.rho, result.lower_bound) == pytest.approx((2 - 3**0.5,) * 2)
    assert result.rho_j == pytest.approx([1 / 3, 1, 1 / 2])
    assert "every number in the objectives may be off by 26.8%" in solver.explain(result).verdict
    assert np.abs(result.modified_objectives / example.objectives - 1).max() == pytest.approx(result.rho)


@given(seeds, kinds, shares_of_the_gap)
def test_agrees_with_bisection(seed, kind, share):
    problem = random_plan(seed, kind)
    result = percent(problem, shortfall=part_of_the_gap(problem, share))
    boxes = Boxes(problem, result.allowances)
    assert result.rho == pytest.approx(boxes.least_share(steps=24), abs=2e-7)
    assert result.rho_j == pytest.approx([boxes.least_share_alone(j) for j in range(problem.k)], abs=2e-7)


@given(seeds, kinds)
def test_costs_weights_limits_locks_and_ranges_stay_exact(seed, kind):
    problem, rng = random_plan(seed, kind), np.random.default_rng(seed)
    (k, n), today = problem.objectives.shape, problem.objectives
    costs, weights, limits = rng.uniform(0.5, 2, k), rng.uniform(0.5, 2, n), rng.choice([0, 0.3, 1, 5, 5], k)
    down, up = np.abs(today) * rng.choice([0, 0.2, 9, 9], (2, k, n))
    signs = bool(rng.integers(2))
    names, variables = problem.objective_names, problem.variable_names
    cells = {
        (names[i], variables[j]): (today[i, j] - down[i, j], today[i, j] + up[i, j])
        for i, j in np.ndindex(k, n)
    }
    result = percent(
        problem,
        costs=dict(zip(names, costs, strict=True)),
        variable_weights=dict(zip(variables, weights, strict=True)),
        limits={name: f"{100 * limit}%" for name, limit in zip(names, limits, strict=True)},
        ranges=cells,
        keep_signs=signs,
    )
    if signs:
        down, up = (
            np.where(today > 0, np.minimum(down, today), down),
            np.where(today < 0, np.minimum(up, -today), up),
        )
    caps = np.where(problem.maximize[:, None], (up, down), (down, up))

    def at(level):
        return np.minimum(caps, np.abs(today) * np.minimum(level / costs[:, None] / weights, limits[:, None]))

    least = Boxes(problem).least_share(at, most=32, steps=28)
    assert result.status == "impossible" if least is None else result.rho == pytest.approx(least, abs=1e-6)


@given(seeds, shares_of_the_gap)
def test_no_unit_matters(seed, share):
    problem = random_plan(seed)
    shortfall, units = (
        part_of_the_gap(problem, share),
        10 ** np.random.default_rng(seed).uniform(-4, 4, problem.k),
    )
    other = rescaled(problem, seed, columns=3)[0]
    other = replace(other, objectives=other.objectives * units[:, None], offsets=other.offsets * units)
    first, second = percent(problem, shortfall=shortfall), percent(other, shortfall=shortfall)
    assert [second.rho, *second.rho_j] == pytest.approx([first.rho, *first.rho_j], rel=1e-6, abs=1e-9)


def test_a_share_that_directions_only_approach():
    result = percent(solver.Problem.from_arrays([[-1, 1], [0, -1]], None, None, [0, 0], lower=0))
    assert (result.rho, result.certificate.lower) == pytest.approx((1, 1), rel=1e-9)
    assert solver.explain(result).trivial


def test_only_the_coefficients_that_matter_move():
    problem = solver.Problem.from_arrays(
        [[-3, -1, 50], [-2, -1, 50]], [[-1, -1, 0]], [-1], [0.5, 0.5, 0], lower=0
    )
    result = percent(problem)
    assert result.rho == pytest.approx(1 / 3)
    assert (result.modified_objectives != problem.objectives).tolist() == [[False] * 3, [True, True, False]]


def test_the_limits_must_grow_by_the_share_that_is_missing(example):
    result = percent(example, limits=dict.fromkeys(example.objective_names, "10%"))
    assert (result.status, result.growth) == ("impossible", pytest.approx((2 - 3**0.5) / 0.1, rel=1e-6))
    assert percent(example, limits=dict.fromkeys(example.objective_names, 0)).growth is None


def test_no_better_than_shrinking_is_trivial():
    line = solver.Problem.from_arrays([[1]], None, None, [10], lower=8)
    explanation = solver.explain(percent(line, shortfall="5%"))
    assert explanation.result.rho == pytest.approx(1 - 5 / 20)
    assert explanation.trivial and "scaling the objectives down" in explanation.sentences[0]


@pytest.mark.parametrize(
    "falsify",
    [
        lambda r: replace(r, rho=r.rho * (1 - 1e-5)),
        lambda r: replace(r, directions=r.directions[:0]),
        lambda r: replace(r, directions=r.changes[0].direction[None]),
        lambda r: replace(r, modified_objectives=r.modified_objectives.round(5)),
        lambda r: replace(r, status="efficient"),
        lambda r: replace(r, settings=replace(r.settings, limits={"c1": "20%"})),
        lambda r: replace(r, settings=replace(r.settings, shortfall="1%")),
        lambda r: replace(r, settings=replace(r.settings, measure="norm")),
        lambda r: replace(r, changes=(replace(r.changes[0], rho=0.33), *r.changes[1:])),
        lambda r: replace(
            r, changes=(replace(r.changes[0], direction=r.changes[2].direction), *r.changes[1:])
        ),
    ],
)
def test_a_false_claim_fails_the_check(example, falsify):
    result = percent(example)
    assert recheck(result).verified and not recheck(falsify(result)).verified


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"norm": 1}, "no method for .*--norm"),
        ({"relative": True, "spread": True}, "--relative.*--spread"),
        ({"epsilon": 0.1}, "--epsilon"),
        ({"limits": {"c1": 0.5}}, "takes only shares"),
    ],
)
def test_options_that_do_not_combine_are_named(example, options, message):
    with pytest.raises(solver.InputError, match=message):
        percent(example, **options)
