"""A typical size for each variable, which follows its unit."""

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats, reduce_rows
from solver.model.problem import Problem

_BALANCING_PASSES = 12


def natural_steps(problem: Problem) -> Floats:
    """A typical size for each variable, from the coefficients, the right sides and the bounds."""
    units = _balanced_units(problem)
    reach = largest_terms(problem.constraints, units)
    reach[reach == 0] = np.inf
    sides = np.array((problem.row_lower, problem.row_upper))
    sides[np.isinf(sides)] = 0.0
    sizes = np.abs(np.concatenate((*(sides / reach), problem.lower / units, problem.upper / units)))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    # The lower median, because huge bounds often stand in for no bound.
    return units * (np.quantile(sizes, 0.5, method="lower") if len(sizes) else 1.0)


def largest_terms(matrix: csr_array, steps: Floats) -> Floats:
    """The most by which one step of one variable moves each row."""
    return reduce_rows(np.maximum, matrix, np.abs(matrix.data) * steps[matrix.indices])


def _balanced_units(problem: Problem) -> Floats:
    """Column factors that bring the logarithms of the coefficients near zero, once rows are scaled too."""
    matrix, cells = problem.constraints, problem.objectives.nonzero()
    rows = np.concatenate((np.repeat(np.arange(problem.m), np.diff(matrix.indptr)), problem.m + cells[0]))
    columns, sizes = (
        np.append(matrix.indices, cells[1]),
        np.abs(np.append(matrix.data, problem.objectives[cells])),
    )
    rows, columns, logs = rows[sizes > 0], columns[sizes > 0], np.log2(sizes[sizes > 0])
    in_row = np.maximum(np.bincount(rows, minlength=1), 1)
    in_column = np.maximum(np.bincount(columns, minlength=problem.n), 1)
    shifts = np.zeros(problem.n)
    for _ in range(_BALANCING_PASSES):
        row_means = np.bincount(rows, logs + shifts[columns], minlength=1) / in_row
        shifts = np.bincount(columns, row_means[rows] - logs, minlength=problem.n) / in_column
    return np.exp2(np.rint(shifts))
