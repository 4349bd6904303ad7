"""Long sums, kept by number and written out only for the model's own rows.

Writing out every cell of a running total would take time that grows with the square of its length.
"""

import heapq
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats, Indices
from solver.formats.common import size_limits
from solver.formats.solver_sheets.formulas.effort import Effort
from solver.formats.solver_sheets.formulas.values import Affine, Amount

_MOST_LOOSE_TERMS = 12

Row = tuple[Indices, Floats]


class Bundles:
    """Terms below `n` are variables. A bundle refers only to terms with lower numbers than its own."""

    def __init__(self, n: int, effort: Effort) -> None:
        self._n, self._effort = n, effort
        self._terms: list[dict[int, float]] = []
        self._reaches: list[int] = []
        self._rows: dict[int, Row] = {}

    def tied(self, form: Affine) -> Affine:
        """The same form, with few terms."""
        if len(form.terms) <= _MOST_LOOSE_TERMS:
            return form
        self._reaches.append(self.reach(form))
        self._terms.append(form.terms)
        return Affine(form.constant, {self._n + len(self._terms) - 1: 1.0}, form.value, form.size)

    def reach(self, form: Affine) -> int:
        """At most this many variables have a part in the form."""
        n = self._n
        return min(n, sum(1 if term < n else self._reaches[term - n] for term in form.terms))

    def matrix(self, amounts: Sequence[Amount]) -> tuple[csr_array, Floats]:
        """The coefficients, a row for each amount, and the constant terms."""
        n = self._n
        terms = [amount.terms if isinstance(amount, Affine) else {} for amount in amounts]
        used = sorted({term for row in terms for term in row if term >= n})
        kept = 0
        for bundle in used:
            if bundle not in self._rows:
                self._rows[bundle] = self._written_out(bundle)
            kept += len(self._rows[bundle][0])
            size_limits.NON_ZEROS.check(kept, "The model has at least")
        longest = (max((len(self._rows[term][0]) for term in row if term >= n), default=0) for row in terms)
        size_limits.NON_ZEROS.check(sum(longest), "The model has at least")
        by_term = _stacked([_row(row) for row in terms], n + len(self._terms))
        matrix = by_term[:, :n]
        if used:
            matrix = matrix + by_term[:, used] @ _stacked([self._rows[bundle] for bundle in used], n)
        constants = [amount.constant if isinstance(amount, Affine) else amount for amount in amounts]
        return csr_array(matrix), np.array(constants, dtype=float)

    def _written_out(self, bundle: int) -> Row:
        """Weights flow from the highest bundle down, so each is opened once."""
        n, weights, waiting, known = self._n, {bundle: 1.0}, [-bundle], []
        while waiting:
            current = -heapq.heappop(waiting)
            share = weights.pop(current)
            if current in self._rows:
                columns, values = self._rows[current]
                known.append((columns, share * values))
                self._effort.spend(1 + len(columns) // 16)
                continue
            self._effort.spend(len(self._terms[current - n]))
            for term, weight in self._terms[current - n].items():
                if term >= n and term not in weights:
                    heapq.heappush(waiting, -term)
                weights[term] = weights.get(term, 0.0) + share * weight
        if not known:
            return _row(weights)
        all_columns, all_values = map(np.concatenate, zip(_row(weights), *known, strict=True))
        columns, places = np.unique(all_columns, return_inverse=True)
        return columns, np.bincount(places, all_values).astype(float)


def _row(terms: dict[int, float]) -> Row:
    return np.fromiter(terms, np.int32, len(terms)), np.fromiter(terms.values(), float, len(terms))


def _stacked(rows: list[Row], width: int) -> csr_array:
    columns, values = map(np.concatenate, zip(_row({}), *rows, strict=True))
    starts = np.cumsum([0, *(len(row[0]) for row in rows)], dtype=np.int32)
    return csr_array((values, columns, starts), shape=(len(rows), width))
