from math import inf, nan

import numpy as np
import pytest

from solver.base.errors import InputError
from solver.methods.choice import run
from solver.model.binding import find_binding
from solver.model.problem import Problem
from solver.model.settings import Settings


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        (([[1, "two"]], [[1, 1]], [0], [0, 0]), "C, row 1, column 2: 'two' is not a number"),
        (([[1, nan]], [[1, 1]], [0], [0, 0]), '"x2" in objective "c1" is nan'),
        (([[1, 1]], [[1, 1], [inf, 0]], [0, 0], [0, 0]), '"x1" in constraint "a2" is inf'),
        (([[1, 1]], [[1, 1]], [nan], [0, 0]), 'right side of "a1" is nan'),
        (([[1, 1]], [[1, 1]], [0], [0, inf]), 'value of "x2" is inf'),
        (([[1, 1], [1]], [[1, 1]], [0], [0, 0]), "C has rows of different lengths"),
        (([[1, 1]], [[1, 1, 1]], [0], [0, 0]), "A has 3 columns, but the model has 2 variables"),
        (([[1, 1]], [[1, 1]], [0, 0], [0, 0]), "b has 2 values, but the model has 1 constraint"),
        (([[1, 1]], [[1, 1]], [0], [0]), "The plan has 1 value"),
        (([], None, None, None), "at least one objective"),
    ],
)
def test_bad_arrays_name_the_place(arrays, message):
    with pytest.raises(InputError, match=message):
        Problem.from_arrays(*arrays)


def test_a_problem_keeps_its_own_copy():
    C = np.ones((1, 2))
    problem = Problem.from_arrays(C, None, None, [0, 0])
    C[0, 0] = 5
    assert problem.objectives.tolist() == [[1, 1]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"norm": 0.5}, "p must be at least 1"),
        ({"norm": "two"}, "not a number"),
        ({"tolerance": -1}, "tolerance is -1"),
        ({"epsilon": nan}, "not a number"),
        ({"limits": {"c1": -1}}, 'limit of "c1" is -1'),
        ({"limits": {"c9": 1}}, 'no objective "c9"'),
        ({"costs": {"c1": 0}}, "must be positive"),
        ({"variable_weights": {"x1": -2}}, "must be positive"),
        ({"variable_weights": {"y": 2}}, 'no variable "y"'),
        ({"ranges": {("c1", "x1"): (1, 0)}}, "is empty"),
        ({"ranges": {("c1", "x1"): (0, 1)}}, "leaves out its present value, -6"),
    ],
)
def test_bad_options_are_named(example, options, message):
    with pytest.raises(InputError, match=message):
        run(example, Settings(**options))


@pytest.mark.parametrize(
    ("x", "binds", "violated"), [(1 + 9e-7, True, False), (1 + 2e-6, False, False), (1 - 2e-6, False, True)]
)
@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
def test_binding_is_judged_relative_to_the_row(x, binds, violated, unit):
    rows = find_binding(Problem.from_arrays([[1]], [[unit]], [unit], [x]), 1e-6).rows
    assert (rows.binds[0], rows.violated[0]) == (binds, violated)


def test_another_solvers_noise_is_noticed():
    bounds = find_binding(Problem.from_arrays([[1, 1]], None, None, [1e-9, 1], lower=0), 1e-6).bounds
    assert (bounds.binds.tolist(), bounds.noisy.tolist()) == ([False, False], [True, False])
