from math import inf

import pytest

import solver
from solver.analyses.explanation.trivial import Triviality, triviality
from solver.methods.choice import run
from solver.model.problem import Problem
from solver.model.settings import Settings


@pytest.mark.parametrize("p", [1, 1.1, 1.5, 2, 3, inf])
def test_the_papers_own_optimum_is_trivial(example, p):
    assert triviality(run(example, Settings(norm=p))) == Triviality(False, True, (False, False, True))


def test_an_answer_that_moves_two_objectives(example):
    assert triviality(run(example, Settings(limits={"c3": 0.95}))).answer


def test_an_efficient_vertex_is_not_trivial(example):
    assert triviality(run(example.with_point([10, 3]), Settings())) == Triviality(False, False, (False,) * 3)


@pytest.mark.parametrize(
    ("objective", "rows", "options", "trivial"),
    [
        pytest.param([1, 1], [[1, 1]], {}, False, id="inequality"),
        pytest.param([1, 1], [[1, 1]], {"b_upper": 0}, True, id="equality"),
        pytest.param([1, 1], [[1, 1], [-1, -1]], {}, True, id="two inequalities"),
        pytest.param([1, 2], [[-1, -1]], {"lower": 0}, True, id="row and bounds"),
        pytest.param([1, 0], [[-1, 0]], {"lower": 0}, True, id="one-entry row and bound"),
        pytest.param([1, 1], [[-1, 0]], {"lower": 0}, False, id="one variable stays free"),
    ],
)
def test_implicit_equalities_count(objective, rows, options, trivial):
    problem = Problem.from_arrays([objective], rows, [0] * len(rows), [0, 0], **options)
    assert triviality(run(problem, Settings())).original == trivial


def test_a_real_model_that_is_trivial_before_any_change(shared):
    name = "inner_22-8-25-a"
    problem = solver.load(shared / f"models/{name}.vlp", point=shared / f"cases/{name}.point.txt")
    assert triviality(run(problem, Settings())).original
