"""A change that is hard to believe is flagged, round-off is not listed, and an applied change delivers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver.analyses.applying import applied
from solver.analyses.explanation.doubts import doubts
from tests.solver.references import random_plan


def test_the_forest_is_warned_of_its_negative_stocks():
    explanation = solver.explain(solver.solve(solver.load_example("forest")))
    found = explanation.doubts
    assert (found.signs_flipped, round(found.after / found.before)) == (36, 281)
    assert "flips the sign of 36 coefficients" in explanation.sentences[0]
    assert "percentage measure" in explanation.sentences[1]


def test_each_kind_of_doubt_is_counted():
    problem = solver.Problem.from_arrays([[1, 0, 2, -4, 5]], None, None, np.zeros(5))
    found = doubts(problem, np.array([[-0.1, 3, 9, -1, 0]]))
    assert (found.signs_flipped, found.zeros_filled, found.outsized, found.worst) == (1, 1, 2, ("c1", "x3"))
    assert doubts(problem, np.array([[2, 0, 0, -1, 5.0]])) is None


@pytest.mark.parametrize("name", ["stigler", "forest"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"norm": 1},
        {"norm": 3},
        {"norm": "inf"},
        {"measure": "percent"},
        {"measure": "frobenius"},
    ],
)
def test_round_off_is_neither_a_change_nor_a_weight(name, options):
    result = solver.explain(solver.solve(solver.load_example(name), **options)).result
    today = result.problem.objectives
    moves = np.abs(result.modified_objectives - today)
    assert result.verified and not ((moves > 0) & (moves < 1e-8 * np.abs(today))).any()
    assert not ((result.weights > 0) & (result.weights < 1e-9)).any()


@pytest.mark.parametrize("name", ["stigler", "forest"])
def test_the_edge_stays_dominated_and_the_strict_change_does_not(name):
    result = solver.solve(solver.load_example(name))
    edge, past = (solver.modified_model(result, strict=strict) for strict in (False, True))
    assert [solver.explain(solver.solve(model)).efficiency for model in (edge, past)] == [
        "dominated",
        "efficient",
    ]
    assert np.linalg.norm(past.objectives - result.problem.objectives, axis=1).sum() < 1.001 * result.rho


@given(
    st.integers(0, 10**6),
    st.sampled_from(
        [
            {},
            {"norm": 1},
            {"measure": "percent"},
            {"measure": "frobenius"},
            {"keep_zeros": True},
            {"limits": {"c1": "30%"}},
        ]
    ),
)
def test_what_is_said_after_applying_is_what_a_new_solve_finds(seed, options):
    result = solver.solve(random_plan(seed, "sparse"), **options)
    if result.rho:
        found = applied(result)
        again = solver.solve(found.problem)
        assert (again.status, not any(again.rho_j)) == ("efficient", found.strict)
        assert found.extra <= 0.01


def test_where_nothing_cheap_is_allowed_the_edge_is_applied_and_the_plan_stays_dominated():
    problem = solver.Problem.from_arrays([[1, 0], [0, 10]], None, None, [0, 0])
    result = solver.solve(problem, keep_zeros=True)
    changed = solver.modified_model(result, strict=True)
    assert changed.objectives.tolist() == [[0, 0], [0, 10]]
    assert "stays dominated" in changed.notices[-1].text
