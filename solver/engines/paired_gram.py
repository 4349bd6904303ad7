"""BᵀWB for a sparse B with short rows. It is linear in the weights, so it takes one product."""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array

from solver.base.arrays import Floats, Indices
from solver.engines.gram import ALWAYS_DENSE, DENSE_ADVANTAGE, Gram, SparseFactors, System, dense_system

_MOST_FULL, _MOST_PAIRS = 1200, 2e6
# Beyond these, it pays to factorise only the rows that have weight, though each pattern is ordered anew.
_MOST_THIN_ENTRIES, _MOST_THIN_WORK = 25_000, 5e6
_ROUGH_SHIFT = 1e-6
# A shift that holds an unknown at 0 without changing the system's pattern.
FROZEN = 1e30


def paired_gram(matrix: csr_array) -> Gram | None:
    size = matrix.shape[1]
    if (np.diff(matrix.indptr).astype(float) ** 2).sum() > _MOST_PAIRS:
        return None
    entries = (matrix.T @ matrix).nnz
    if size <= _MOST_FULL and (size <= ALWAYS_DENSE or entries > size**2 / 12):
        return FullPairGram(matrix)
    if entries > _MOST_THIN_ENTRIES:
        return None
    thin = ThinPairGram(matrix)
    return thin if thin.factors.work() <= min(_MOST_THIN_WORK, size**3 / DENSE_ADVANTAGE) else None


def _pairs(matrix: csr_array) -> tuple[Floats, Indices, Indices]:
    """Each entry with itself and with those after it in its row: products, both columns, and rows' starts."""
    counts, entries = np.diff(matrix.indptr), np.arange(matrix.indptr[-1])
    partners = np.repeat(matrix.indptr[1:], counts) - entries
    first = np.repeat(entries, partners)
    second = first + np.arange(len(first)) - np.repeat(partners.cumsum() - partners, partners)
    one, other = matrix.indices[first], matrix.indices[second]
    ends = np.array((np.minimum(one, other), np.maximum(one, other)), dtype=np.intp)
    return matrix.data[first] * matrix.data[second], ends, np.append(0, np.cumsum(counts * (counts + 1) // 2))


class _Paired:
    """`places` are where the products of `_pairs` go among the Gram matrix's `length` stored entries."""

    def __init__(
        self, matrix: csr_array, products: Floats, places: Indices, starts: Indices, length: int
    ) -> None:
        self._matrix, self._size, fixed = matrix, matrix.shape[1], starts[-2]
        self._pairs = csc_array(
            (products[:fixed], places[:fixed], starts[:-1]), shape=(length, len(starts) - 2)
        )
        self._last_places = places[fixed:]
        self._last_pairs = np.array(np.triu_indices(np.diff(matrix.indptr)[-1])) + matrix.indptr[-2]

    def _entries(self, pairs: csc_array, weights: Floats) -> Floats:
        entries = pairs @ weights[:-1].astype(pairs.dtype)
        entries[self._last_places] += self._matrix.data[self._last_pairs].prod(axis=0)
        return entries

    def _only(self, columns: Indices, solve: System) -> System:
        """A system for these columns, from one for all."""
        shifts: dict[int, tuple[Floats, Floats]] = {}

        def padded(shift: Floats, right: Floats) -> Floats:
            whole = np.zeros((2, self._size)) + np.array([[FROZEN], [0.0]])
            whole[:, columns] = shift, right
            return solve(shifts.setdefault(id(shift), (shift, whole[0]))[1], whole[1])[columns]

        return solve if len(columns) == self._size else padded


class FullPairGram(_Paired):
    """For a Gram matrix that is fairly full, and so is factorised as a dense one."""

    def __init__(self, matrix: csr_array) -> None:
        (products, (low, high), starts), size = _pairs(matrix), matrix.shape[1]
        super().__init__(matrix, products, low * size + high, starts, size**2)

    def system(self, weights: Floats, columns: Indices) -> System:
        def fresh() -> Floats:
            return self._entries(self._pairs, weights).reshape(self._size, self._size)

        # Copying most of the matrix costs more than factorising the unused part along with it.
        if len(columns) < 0.9 * self._size:
            return dense_system(lambda: fresh()[np.ix_(columns, columns)])
        return self._only(columns, dense_system(fresh))

    def rough_system(self, weights: Floats) -> System:
        """For all columns, in single precision, which takes half the time."""

        def fresh() -> Floats:
            entries = self._entries(self._rough_pairs, weights)
            entries[:: self._size + 1] *= 1 + _ROUGH_SHIFT
            return entries.reshape(self._size, self._size)

        return dense_system(fresh)

    @cached_property
    def _rough_pairs(self) -> csc_array:
        return self._pairs.astype(np.float32)


class ThinPairGram(_Paired):
    """For a Gram matrix whose factors stay sparse even if every row has weight."""

    def __init__(self, matrix: csr_array) -> None:
        (products, (low, high), starts), size = _pairs(matrix), matrix.shape[1]
        diagonal = np.arange(size) * (size + 1)
        pattern, places = np.unique(np.append(high * size + low, diagonal), return_inverse=True)
        super().__init__(matrix, products, places[:-size], starts, len(pattern))
        self.factors = SparseFactors(pattern % size, pattern.searchsorted(np.arange(size + 1) * size))

    def system(self, weights: Floats, columns: Indices) -> System:
        return self._only(columns, self.factors.system(self._entries(self._pairs, weights)))
