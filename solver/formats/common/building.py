"""What every reader needs to finish a Problem."""

from array import array
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.sparse import coo_array, csr_array

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.base.phrases import named
from solver.formats.common import size_limits
from solver.model.problem import Notice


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
            Notice("renamed", f"Some {things} share a name. The repeats are now {named(renamed)}.")
        )
    return tuple(unique)


class Entries:
    """A sparse matrix, gathered in any order."""

    def __init__(self) -> None:
        self.rows, self.columns, self.values = array("i"), array("i"), array("d")

    def add(self, row: int, column: int, value: float) -> None:
        self.rows.append(row)
        self.columns.append(column)
        self.values.append(value)
        if not len(self.values) % 65536:
            self._check_size()

    def extend(self, row: int, columns: Iterable[int], values: Sequence[float]) -> None:
        self.rows.extend([row] * len(values))
        self.columns.extend(columns)
        self.values.extend(values)
        self._check_size()

    def _check_size(self) -> None:
        size_limits.NON_ZEROS.check(len(self.values), "The model has at least")

    def matrix(self, shape: tuple[int, int], describe: Callable[[int, int], str] | None = None) -> csr_array:
        """Repeated entries add up, unless `describe` is given to name one in a refusal."""
        self._check_size()
        rows, columns = np.asarray(self.rows), np.asarray(self.columns)
        matrix = coo_array((np.asarray(self.values), (rows, columns)), shape=shape).tocsr()
        if describe is not None and matrix.nnz < len(rows):
            places = np.sort(rows.astype(np.int64) * shape[1] + columns)
            row, column = divmod(int(places[np.argmin(np.diff(places))]), shape[1])
            raise InputError(f"{describe(row, column)} is given twice. Keep one of the two entries.")
        matrix.eliminate_zeros()
        return matrix


def stacked(rows: Iterable[Floats], width: int) -> csr_array:
    """A sparse matrix from dense rows, of which only one is held at a time."""
    entries, height = Entries(), 0
    for height, row in enumerate(rows, start=1):
        size_limits.ROWS.check(height, "The model has at least")
        entries.extend(height - 1, np.flatnonzero(row).tolist(), row[row != 0].tolist())
    return entries.matrix((height, width))
