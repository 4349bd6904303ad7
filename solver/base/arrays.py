"""Array types, and norms that neither overflow nor underflow."""

import math
from typing import Any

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


def greatest(vector: Floats) -> float:
    """`vector.max(initial=0)` in a fifth of the time on the many short vectors of a small solve."""
    return max(float(vector[vector.argmax()]), 0.0) if len(vector) else 0.0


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
    # The squares' sum is the fast way, where it neither overflows nor underflows.
    if p == 2 and 1e-250 < (squares := float(np.vdot(vector, vector))) < math.inf:
        return math.sqrt(squares)
    return greatest(np.abs(vector)) if p == math.inf else float(row_norms(vector, p))


def reduce_rows(operation: np.ufunc, matrix: csr_array, entries: Floats) -> Floats:
    """Reduce `entries`, one per stored value of `matrix`, over each row. An empty row gives 0."""
    starts = matrix.indptr[:-1]
    filled = starts < matrix.indptr[1:]
    reduced = np.zeros(len(starts))
    if len(entries):
        reduced[filled] = operation.reduceat(entries, starts[filled])
    return reduced


def row_entries(matrix: csr_array, rows: Indices) -> tuple[Indices, Indices, Floats]:
    """The stored entries of these rows: each one's place in `rows`, its column and its value."""
    starts = matrix.indptr[rows]
    counts = matrix.indptr[rows + 1] - starts
    places = np.arange(len(rows)).repeat(counts)
    at = np.arange(len(places)) + (starts - counts.cumsum() + counts)[places]
    return places, matrix.indices[at], matrix.data[at]


def sparse_from_entries(rows: Indices, columns: Indices, values: Floats, shape: tuple[int, int]) -> csr_array:
    """The entries must be in row order."""
    return csr_array((values, columns, rows.searchsorted(np.arange(shape[0] + 1))), shape=shape)


def from_entries(rows: Indices, columns: Indices, values: Floats, shape: tuple[int, int]) -> Any:
    """A matrix to multiply by, from entries in row order. It is dense where that is faster."""
    if shape[0] * shape[1] > 30_000 + 4 * len(values):
        return sparse_from_entries(rows, columns, values, shape)
    return np.bincount(rows * shape[1] + columns, values, shape[0] * shape[1]).reshape(shape)


def unit_vector(length: int, place: int) -> Floats:
    vector = np.zeros(length)
    vector[place] = 1.0
    return vector
