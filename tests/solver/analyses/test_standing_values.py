from dataclasses import replace
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from tests.solver.analyses.models import reference_lp, rescaled
from tests.solver.references import random_plan


def test_example_1(example):
    found = solver.standing(example)
    assert (found.gap, found.verified) == (pytest.approx(8 / 85), True)
    assert found.free_gains == pytest.approx([6, 9.5, 7])


@given(st.integers(0, 10**6), st.sampled_from(["plain", "integer", "degenerate", "sparse"]))
def test_free_gains_agree_with_a_plain_program_in_any_units(seed, kind):
    problem = random_plan(seed, kind)
    found, today = solver.standing(rescaled(problem, seed, columns=2)[0]), problem.minimized @ problem.point
    best = [reference_lp(problem, row, problem.minimized, today).fun for row in problem.minimized]
    assert found.verified and found.free_gains == pytest.approx(today - best, abs=1e-6)


def test_each_objective_is_said_to_move_in_its_own_direction():
    names = {"objective_names": ["Profit", "CO2"], "maximize": [True, False]}
    problem = solver.Problem.from_arrays(np.eye(2), None, None, [10, 10], lower=8, upper=11, **names)
    text = " ".join(solver.standing(replace(problem, objective_units=("EUR", "kg"))).sentences)
    assert text.startswith("Your plan is 10% short of efficient")
    assert '"Profit" rises from 10 to 11 EUR (10%)' in text and '"CO2" can fall by 2 kg (20%)' in text


def test_a_value_of_0_may_not_worsen_and_is_left_out_of_the_gap():
    problem = solver.Problem.from_arrays([[1, 0], [0, 1]], [[1, 1]], [8], [10, 0], lower=[0, -5])
    found = solver.standing(problem)
    assert (found.gap, found.verified) == (pytest.approx(0.2), True)
    assert found.better.point == pytest.approx([8, 0]) and found.free_gains == pytest.approx([2, 2])


def test_with_only_values_of_0_the_absolute_gap_is_shown():
    found = solver.standing(solver.Problem.from_arrays(np.eye(2), None, None, [0, 0], lower=[-3, -4]))
    assert (found.gap, found.better.gap) == (None, pytest.approx(3))
    assert found.as_json()["gap"] is None and "is 3 short" in found.sentences[0]


def test_a_gap_of_0_can_hide_an_endless_free_gain():
    found = solver.standing(solver.Problem.from_arrays(np.eye(2), None, None, [1, 1], lower=[1, -inf]))
    assert (found.gap, found.free_gains.tolist(), found.verified) == (0, [0, inf], True)
    assert "not fully efficient" in found.sentences[0]
