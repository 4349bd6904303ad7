"""What every writer needs."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csc_array, csr_array

from solver.base.phrases import counted
from solver.model.problem import Notice, Problem


def stored_entries(matrix: csr_array | csc_array, at: int) -> Iterator[tuple[int, float]]:
    """The positions and values in one row, or in one column of a matrix stored by columns."""
    span = slice(matrix.indptr[at], matrix.indptr[at + 1])
    return zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)


def one_sided(lower: float, upper: float) -> list[tuple[str, float]]:
    """A row's signs and right sides: two for a ranged row, and none for a free one."""
    sides = [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]
    return [(sign, float(rhs)) for sign, rhs in sides if math.isfinite(rhs)]


def ranged_rows(problem: Problem) -> int:
    """How many rows have two different sides."""
    spans = problem.row_upper - problem.row_lower
    return int((np.isfinite(spans) & (spans != 0)).sum())


def free_rows_lost(problem: Problem) -> list[Notice]:
    free = int((np.isinf(problem.row_lower) & np.isinf(problem.row_upper)).sum())
    text = f"The file leaves out {counted(free, 'row')} with no limit on either side."
    return [Notice("free_rows_lost", text)] if free else []
