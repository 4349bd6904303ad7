"""A typical size for each variable, which follows its unit."""

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats, reduce_rows
from solver.model.problem import Problem

_BALANCING_PASSES, _SETTLED = 12, 1e-9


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
    starts = np.append(matrix.indptr, matrix.nnz + cells[0].searchsorted(np.arange(1, problem.k + 1)))
    sizes = np.abs(np.append(matrix.data, problem.objectives[cells]))
    places, shape = (np.append(matrix.indices, cells[1]), starts), (problem.m + problem.k, problem.n)
    present = csr_array(((sizes > 0).astype(float), *places), shape=shape)
    logs = csr_array((np.log2(sizes, out=sizes, where=sizes > 0), *places), shape=shape)
    every_row, transposed = np.ones(shape[0]), present.T
    in_row, in_column = np.maximum(present @ np.ones(problem.n), 1), np.maximum(transposed @ every_row, 1)
    row_logs, column_logs, shifts = logs @ np.ones(problem.n), logs.T @ every_row, np.zeros(problem.n)
    for _ in range(_BALANCING_PASSES):
        row_means = (row_logs + present @ shifts) / in_row
        before, shifts = shifts, (transposed @ row_means - column_logs) / in_column
        if np.abs(shifts - before).max() <= _SETTLED:
            break
    return np.exp2(np.rint(shifts))
