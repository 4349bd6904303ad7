"""What every writer needs."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.sparse import csc_array, csr_array

from solver.base.phrases import counted
from solver.formats.common.building import distinct
from solver.formats.common.numbers import quoted
from solver.model.problem import Notice, Problem

_LONGEST_NAME = 240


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


def legal_names(
    names: Sequence[str], legal: Callable[[str], str], things: str, notices: list[Notice]
) -> list[str]:
    """Distinct names that a solver's file can hold. A name that is legal already keeps it."""
    cleaned = [legal(name[:_LONGEST_NAME]) for name in names]
    order = sorted(range(len(names)), key=lambda i: cleaned[i] != names[i])
    for i, name in zip(order, distinct([cleaned[i] for i in order], "{}_{}"), strict=True):
        cleaned[i] = name
    if changed := [(old, new) for old, new in zip(names, cleaned, strict=True) if old != new]:
        old, new = map(quoted, changed[0])
        text = f"The format cannot hold {counted(len(changed), 'name')} of {things}."
        notices.append(Notice("names_changed", f"{text} For example, {old} is now {new}."))
    return cleaned
