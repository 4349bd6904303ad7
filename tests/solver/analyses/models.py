"""Models for the tests of the analyses, and SciPy's LP on the raw data as their reference."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, diags_array

from solver.model.binding import find_binding
from solver.model.problem import Problem


def corner(point=None):
    """Its vertex (10/3, 5/3) has no exact decimals."""
    names = {"constraint_names": ["wood", "labour"], "variable_names": ["x", "y"]}
    return Problem.from_arrays([[1, 3], [2, 1]], [[-2, -5], [-4, -1]], [-15, -15], point, lower=0, **names)


def random_vertex(seed, n=4, spare=4, k=3):
    """A bounded model whose plan is a vertex of its first n rows. The other rows have plenty of slack."""
    rng = np.random.default_rng(seed)
    vertex = rng.uniform(1, 9, n)
    rows = np.vstack([np.linalg.qr(rng.normal(size=(n, n)))[0] + 0.15, rng.normal(size=(spare, n))])
    b = rows @ vertex - np.append(np.zeros(n), rng.uniform(0.5, 2, spare))
    maximize = rng.random(k) < 0.5
    return Problem.from_arrays(rng.normal(size=(k, n)), rows, b, vertex, lower=0, upper=10, maximize=maximize)


def rescaled(problem, seed, columns=0):
    """The same model in other units: rows by up to 1e±8, the whole plan by 1e±6, variables by 10^±columns."""
    rng = np.random.default_rng(seed)
    rows, size = 10 ** rng.uniform(-8, 8, problem.m), 10 ** rng.uniform(-6, 6)
    units = size * 10 ** rng.uniform(-columns, columns, problem.n)
    scaled = replace(
        problem,
        objectives=problem.objectives / units,
        constraints=csr_array(diags_array(rows) @ problem.constraints @ diags_array(1 / units)),
        row_lower=problem.row_lower * rows,
        row_upper=problem.row_upper * rows,
        lower=problem.lower * units,
        upper=problem.upper * units,
        point=None if problem.point is None else problem.point * units,
    )
    return scaled, units


def binding_at(problem, point):
    return find_binding(problem.with_point(point), 1e-6)


def reference_lp(problem, cost, rows=None, sides=None, extra=()):
    """min cost·(x, extra) over the model and rows·(x, extra) ≤ sides. `extra` holds the new bounds."""
    matrix = np.hstack([problem.constraints.toarray(), np.zeros((problem.m, len(extra)))])
    left = np.vstack([matrix, -matrix, *([] if rows is None else [rows])])
    right = np.concatenate([problem.row_upper, -problem.row_lower, [] if sides is None else sides])
    finite = np.isfinite(right)
    bounds = [*zip(problem.lower, problem.upper, strict=True), *extra]
    return linprog(cost, left[finite], right[finite], bounds=bounds)
