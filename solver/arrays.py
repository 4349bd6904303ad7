"""Array types, and norms that neither overflow nor underflow."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def dual_exponent(p: float) -> float:
    """The q with 1/p + 1/q = 1."""
    if p == 1:
        return math.inf
    return 1.0 if p == math.inf else p / (p - 1)


def row_norms(rows: Floats, p: float) -> Floats:
    """The ℓp norm along the last axis, for any 1 ≤ p ≤ ∞."""
    sizes = np.abs(rows)
    if p == 1:
        return sizes.sum(axis=-1)
    largest = sizes.max(axis=-1, initial=0.0)
    if p == math.inf:
        return largest
    sizes /= np.where(largest > 0, largest, 1.0)[..., None]
    return largest * (sizes**p).sum(axis=-1) ** (1 / p)


def norm(vector: Floats, p: float) -> float:
    return float(row_norms(vector, p))


def reduce_rows(operation: np.ufunc, matrix: csr_array, entries: Floats) -> Floats:
    """Reduce `entries`, one per stored value of `matrix`, over each row. An empty row gives 0."""
    starts = matrix.indptr[:-1]
    filled = starts < matrix.indptr[1:]
    reduced = np.zeros(len(starts))
    if len(entries):
        reduced[filled] = operation.reduceat(entries, starts[filled])
    return reduced
