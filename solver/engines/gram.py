"""Systems (BᵀWB + diag(shift)) x = b, where B is some columns of one matrix, with a weight on each row."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from scipy.sparse import csc_array, csr_array

from solver.base.arrays import Floats, Indices
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.engines.cholesky import factorise, solve_with

# Takes the shift and b, and returns x. It factorises again only when given another shift array.
System = Callable[[Floats, Floats], Floats]

ALWAYS_DENSE = 250
MOST_DENSE = 2500
# Up to this size the entries per row choose the method. Beyond it, the work is estimated first.
_MODERATE, _FEW_PER_ROW, _MOST_SPARSE_WORK = 2000, 24, 2e10
# Dense factors of n columns cost as much as n³ over this many multiplications in sparse ones.
DENSE_ADVANTAGE = 30
_MOST_GRADIENT_STEPS = 2000
# More multiplications than this to form BᵀB would take over a second, in which nothing can be cancelled.
_MOST_PRODUCTS, _MOST_PRODUCTS_IF_LARGE = 3e8, 3e7


class Gram(Protocol):
    def system(self, weights: Floats, columns: Indices) -> System:
        """The matrix's last row may change at any time, and its weight is 1."""
        ...


class DenseGram:
    """Keeps BᵀWB for all columns, and updates it as weights change."""

    def __init__(self, matrix: Floats) -> None:
        self._matrix = matrix
        self._weights = np.zeros(len(matrix) - 1)
        self._gram = np.zeros((matrix.shape[1],) * 2)

    def system(self, weights: Floats, columns: Indices) -> System:
        weights, matrix = weights[:-1], self._matrix
        changed, rows = (weights != self._weights).nonzero()[0], weights.nonzero()[0]
        if len(changed) >= len(rows):
            block = matrix[rows] * np.sqrt(weights[rows])[:, None]
            self._gram = block.T @ block
        elif len(changed):
            block = matrix[changed]
            self._gram += (block.T * (weights[changed] - self._weights[changed])) @ block
        self._weights = weights
        whole = len(columns) == len(self._gram)
        gram = self._gram.copy() if whole else self._gram.take(columns, axis=0).take(columns, axis=1)
        last = matrix[-1].take(columns)
        if len(tail := last.nonzero()[0]):
            last = last[tail[0] :]
            gram[tail[0] :, tail[0] :] += last[:, None] * last
        return dense_system(gram.copy)


class SparseGram:
    def __init__(self, matrix: csr_array, cancel: CancelToken) -> None:
        self._matrix, self._cancel = matrix, cancel
        self._memory = np.empty(0)
        self._factors: SparseFactors | None = None
        self._fills_in = False

    def system(self, weights: Floats, columns: Indices) -> System:
        rows = weights.nonzero()[0]
        block = self._matrix[rows]
        block.data *= np.repeat(np.sqrt(weights[rows]), np.diff(block.indptr))
        if len(columns) < block.shape[1]:
            block = block[:, columns]
        size = len(columns)
        products = (np.diff(block.indptr).astype(float) ** 2).sum()
        if products > (_MOST_PRODUCTS if size <= MOST_DENSE else _MOST_PRODUCTS_IF_LARGE):
            return _iterative(block, self._cancel)
        gram = block.T @ block
        if size > ALWAYS_DENSE and not self._filled_in(size) and _stays_sparse(gram):
            indices, starts, values = _upper_triangle(gram)
            self._factors = SparseFactors(indices, starts)
            return self._factors.system(values)
        return (
            dense_system(lambda: self._unpack(gram))
            if size <= MOST_DENSE
            else _iterative(block, self._cancel)
        )

    def _filled_in(self, size: int) -> bool:
        """Whether sparse factors have proved dearer than dense ones, which few entries do not rule out."""
        if size > MOST_DENSE:
            return False
        if self._factors is not None and not self._fills_in:
            self._fills_in = self._factors.work() > size**3 / DENSE_ADVANTAGE
        return self._fills_in

    def _unpack(self, gram: csc_array) -> Floats:
        """Into memory that is used again, because fresh pages cost as much as the factorisation."""
        size = gram.shape[0]
        if len(self._memory) < size**2:
            self._memory = np.empty(size**2)
        return gram.toarray(out=self._memory[: size**2].reshape(size, size).T).T


def dense_system(fresh_gram: Callable[[], Floats]) -> System:
    factor, factored = np.empty(0), None

    def solve(shift: Floats, right: Floats) -> Floats:
        nonlocal factor, factored
        if shift is not factored:
            shifted = fresh_gram()
            shifted.flat[:: len(shift) + 1] += shift
            if not factorise(factor := shifted.T):
                raise SolverError("The Gram matrix is not positive definite.")
            factored = shift
        return solve_with(factor, right)

    return solve


def _upper_triangle(gram: csc_array) -> tuple[Indices, Indices, Floats]:
    size = gram.shape[0]
    columns = np.repeat(np.arange(size), np.diff(gram.indptr))
    above = gram.indices < columns
    # Each column lists its entries above the diagonal, then the diagonal, which is there even if it is 0.
    starts = np.concatenate(([0], np.cumsum(np.bincount(columns[above], minlength=size) + 1)))
    diagonal, entries = starts[1:] - 1, np.arange(np.count_nonzero(above)) + columns[above]
    indices, values = np.empty(starts[-1], dtype=np.int64), np.zeros(starts[-1])
    indices[entries], values[entries] = gram.indices[above], gram.data[above]
    indices[diagonal], values[diagonal] = np.arange(size), gram.diagonal()
    return indices, starts, values


class SparseFactors:
    """For one pattern of an upper triangle, by columns and with the diagonal. It is ordered only once."""

    def __init__(self, indices: Indices, starts: Indices) -> None:
        self._upper = csc_array((np.zeros(len(indices)), indices, starts), shape=(len(starts) - 1,) * 2)
        self._diagonal = starts[1:] - 1
        self._factors: Any = None

    def system(self, values: Floats) -> System:
        """It is valid until the next is used."""
        factored = None

        def solve(shift: Floats, right: Floats) -> Floats:
            nonlocal factored
            if shift is not factored:
                self._factorise(values, factored := shift)
            return self._factors.solve(right)

        return solve

    def work(self) -> float:
        """The multiplications of one factorisation."""
        if self._factors is None:
            self._factorise(0 * self._upper.data, np.ones(len(self._diagonal)))
        return float((np.diff(self._factors.factors()[0].indptr).astype(float) ** 2).sum())

    def _factorise(self, values: Floats, shift: Floats) -> None:
        import qdldl

        self._upper.data[:] = values
        self._upper.data[self._diagonal] += shift
        try:
            if self._factors is None:
                self._factors = qdldl.Solver(self._upper, upper=True)
            else:
                self._factors.update(self._upper, upper=True)
        except (ValueError, RuntimeError) as error:
            raise SolverError("The Gram matrix is singular.") from error


def _iterative(block: csr_array, cancel: CancelToken) -> System:
    """Conjugate gradients, for matrices whose factors would fill in. A rough answer still leads downhill."""
    from scipy.sparse.linalg import LinearOperator, cg

    transposed, shape = block.T, (block.shape[1],) * 2
    diagonal = np.bincount(block.indices, block.data**2, shape[0])

    def solve(shift: Floats, right: Floats) -> Floats:
        product = LinearOperator(shape, lambda x: transposed @ (block @ x) + shift * x, dtype=float)
        jacobi = LinearOperator(shape, lambda x: x / (diagonal + shift), dtype=float)
        steps = _MOST_GRADIENT_STEPS
        return cg(product, right, rtol=1e-2, maxiter=steps, M=jacobi, callback=lambda _: cancel.check())[0]

    return solve


def _stays_sparse(gram: csc_array) -> bool:
    size = gram.shape[0]
    if size <= _MODERATE:
        return gram.nnz <= _FEW_PER_ROW * size
    return _envelope_work(gram) <= min(size**3 / DENSE_ADVANTAGE, _MOST_SPARSE_WORK)


def _envelope_work(gram: csc_array) -> float:
    """About the most that a sparse factorisation costs: that of a banded one, with the full rows last."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    size = gram.shape[0]
    light = np.flatnonzero(np.diff(gram.indptr) <= 5 * np.sqrt(size))
    if not len(light):
        return np.inf
    pattern = gram[light][:, light].tocoo()
    places = np.argsort(reverse_cuthill_mckee(pattern.tocsr(), symmetric_mode=True))
    first = np.arange(len(light))
    np.minimum.at(first, places[pattern.row], places[pattern.col])
    return float(((np.arange(len(light)) - first + float(size - len(light))) ** 2).sum())
