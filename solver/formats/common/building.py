"""What every reader needs to finish a Problem."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse import coo_array, csr_array

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.formats.common import size_limits
from solver.formats.common.numbers import quoted
from solver.model.problem import Notice


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names in quotes, and a count of the rest."""
    shown = ", ".join(map(quoted, names[:most]))
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def distinct(names: Sequence[str], pattern: str = "{} ({})") -> list[str]:
    """The names, with a number added to each repeat."""
    taken, numbers, result = set(names), dict[str, int](), []
    for name in names:
        fresh = name
        if name in numbers:
            while fresh in taken:
                numbers[name] += 1
                fresh = pattern.format(name, numbers[name])
            taken.add(fresh)
        numbers.setdefault(name, 1)
        result.append(fresh)
    return result


def filled_names(names: Sequence[str], prefix: str) -> tuple[str, ...]:
    return tuple(name or f"{prefix}{number}" for number, name in enumerate(names, start=1))


def unique_names(names: Sequence[str], prefix: str, things: str, notices: list[Notice]) -> tuple[str, ...]:
    """Blank names get a default, and repeats a number and a notice."""
    filled = filled_names(names, prefix)
    unique = distinct(filled)
    if renamed := [new for old, new in zip(filled, unique, strict=True) if old != new]:
        notices.append(
            Notice("renamed", f"Some {things} share a name. The repeats are now {listed(renamed)}.")
        )
    return tuple(unique)


class RowStack:
    """A sparse matrix, gathered one dense row at a time."""

    def __init__(self, width: int) -> None:
        self.width = width
        self._starts, self._columns, self._values = array("i", [0]), array("i"), array("d")

    def add(self, row: Floats) -> None:
        columns = np.flatnonzero(row)
        size_limits.NON_ZEROS.check(len(self._values) + len(columns), "The model has at least")
        size_limits.ROWS.check(len(self._starts), "The model has at least")
        self._columns.frombytes(columns.astype(np.intc).tobytes())
        self._values.frombytes(row[columns].tobytes())
        self._starts.append(len(self._values))

    def matrix(self) -> csr_array:
        parts = (np.asarray(self._values), np.asarray(self._columns), np.asarray(self._starts))
        return csr_array(parts, shape=(len(self._starts) - 1, self.width))


class Entries:
    """A sparse matrix, gathered entry by entry in any order. Readers append to the three arrays."""

    def __init__(self) -> None:
        self.rows, self.columns, self.values = array("i"), array("i"), array("d")

    def check_size(self) -> None:
        size_limits.NON_ZEROS.check(len(self.values), "The model has at least")

    def matrix(self, shape: tuple[int, int], describe: Callable[[int, int], str] | None = None) -> csr_array:
        """Repeated entries add up, unless `describe` is given to name one in a refusal."""
        self.check_size()
        rows, columns = np.asarray(self.rows), np.asarray(self.columns)
        matrix = coo_array((np.asarray(self.values), (rows, columns)), shape=shape).tocsr()
        if describe is not None and matrix.nnz < len(rows):
            places = np.sort(rows.astype(np.int64) * shape[1] + columns)
            row, column = divmod(int(places[np.argmin(np.diff(places))]), shape[1])
            raise InputError(f"{describe(row, column)} is given twice. Keep one of the two entries.")
        matrix.eliminate_zeros()
        return matrix
