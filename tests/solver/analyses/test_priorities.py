from dataclasses import replace
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from tests.solver.references import Boxes, random_plan


def test_the_production_example():
    found = solver.priorities(solver.load_example("production"))
    assert (found.verified, found.used_gap) == (True, False)
    assert found.weight_ranges == pytest.approx(np.array([[0, 1 / 3], [2 / 3, 1]]))
    assert found.rates[1, 0] == pytest.approx([2, inf])
    assert 'One unit of "Offcuts reused" is worth at least 2 of "Profit" to you.' in found.sentences


def test_units_and_directions_are_in_the_sentence():
    names = {"objective_names": ["Profit", "CO2"], "maximize": [True, False]}
    problem = solver.Problem.from_arrays([[3], [2]], None, None, [1], lower=0, upper=2, **names)
    found = solver.priorities(replace(problem, objective_units=("EUR", "kg")))
    assert found.sentences[-1] == 'One kg less of "CO2" is worth 1.5 EUR of "Profit" to you.'


def test_a_plan_that_no_weights_select_uses_its_gap_and_says_so(example):
    found = solver.priorities(example, shortfall="1%")
    assert found.verified and found.used_gap and "9.41%" in found.sentences[0]
    assert found.weight_ranges[:, 0] == pytest.approx(
        solver.better_plan(example, relative=True).weights, abs=1e-6
    )


@given(st.integers(0, 10**6), st.sampled_from(["plain", "integer", "degenerate", "sparse"]))
def test_ranges_and_rates_agree_with_the_primal_programs(seed, kind):
    problem = random_plan(seed, kind)
    found = solver.priorities(problem, shortfall=f"{120 * solver.standing(problem).gap}%")
    assert found.verified and not found.used_gap
    boxes, units = Boxes(problem, found.allowances), np.eye(problem.k)

    def ends(own, total):
        low, high = (boxes.optimum(0, 0, sign * own, total) for sign in (1, -1))
        return [low.fun, inf if high.status == 3 else -high.fun]

    for i, own in enumerate(units):
        assert found.weight_ranges[i] == pytest.approx(ends(own, np.ones(problem.k)), abs=1e-7)
        if i != found.yardstick:
            assert found.rates[i, found.yardstick] == pytest.approx(
                ends(own, units[found.yardstick]), abs=1e-7, rel=1e-6
            )


def test_an_endless_gain_has_no_priorities():
    with pytest.raises(solver.InputError, match="without end"):
        solver.priorities(solver.Problem.from_arrays(np.eye(2), None, None, [1, 1]))
