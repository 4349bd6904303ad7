"""Operations that change values.

An operation takes a state, and gives the new state with the operation that undoes it. The undoing one holds
only what changed. An operation that fails raises `InputError`, and the state stays as it was.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from solver.base.arrays import Indices
from solver.model.problem import Problem
from solver.model.settings import Settings


class State(NamedTuple):
    problem: Problem
    settings: Settings

    @property
    def size(self) -> int:
        """About how many numbers the model holds."""
        return self.problem.objectives.size + self.problem.constraints.nnz + self.problem.m

    @property
    def is_small(self) -> bool:
        """Whether a pass over all its numbers is too quick to notice."""
        return self.size <= 5000


Operation = Callable[[State], tuple[State, "Operation"]]


class Transaction:
    """Several operations as one. Each can look at the state that those before it left."""

    def __init__(self, state: State) -> None:
        self.problem, self.settings = state
        self._undoing: list[Operation] = []

    def do(self, operation: Operation) -> None:
        (self.problem, self.settings), undo = operation(State(self.problem, self.settings))
        self._undoing.append(undo)

    def finish(self) -> tuple[State, Operation]:
        return State(self.problem, self.settings), chain(*reversed(self._undoing))


def chain(*operations: Operation) -> Operation:
    def apply(state: State) -> tuple[State, Operation]:
        edit = Transaction(state)
        for operation in operations:
            edit.do(operation)
        return edit.finish()

    return apply


def set_fields(**fields: Any) -> Operation:
    """Replace whole fields of the problem."""

    def apply(state: State) -> tuple[State, Operation]:
        old = {name: getattr(state.problem, name) for name in fields}
        return state._replace(problem=replace(state.problem, **fields)), set_fields(**old)

    return apply


def set_settings(**fields: Any) -> Operation:
    def apply(state: State) -> tuple[State, Operation]:
        new = replace(state.settings, **fields)
        old = {name: getattr(state.settings, name) for name in fields}
        return state if new == state.settings else state._replace(settings=new), set_settings(**old)

    return apply


def set_entries(field: str, entries: dict[Any, Any]) -> Operation:
    """Change some entries of a mapping in the settings. None removes one."""

    def apply(state: State) -> tuple[State, Operation]:
        mapping = getattr(state.settings, field)
        merged = {key: value for key, value in {**mapping, **entries}.items() if value is not None}
        new, _ = set_settings(**{field: merged})(state)
        return new, set_entries(field, {key: mapping.get(key) for key in entries})

    return apply


def set_values(field: str, where: Any, values: Any) -> Operation:
    """Write into one of the problem's dense arrays."""

    def apply(state: State) -> tuple[State, Operation]:
        array = getattr(state.problem, field).copy()
        old = array[where].copy()
        array[where] = values
        if not np.array_equal(array[where], old):
            state = state._replace(problem=replace(state.problem, **{field: array}))
        return state, set_values(field, where, old)

    return apply


def set_coefficients(top: int, columns: Indices, block: csr_array) -> Operation:
    """Write `block` into A, from row `top` down, in those columns."""

    def apply(state: State) -> tuple[State, Operation]:
        matrix, bottom = state.problem.constraints, top + block.shape[0]
        band = _rows(matrix, top, bottom)
        old = band[:, columns]
        if (old != block).nnz:
            kept = band.copy()
            kept.data[np.isin(kept.indices, columns)] = 0.0
            band = kept + csr_array((block.data, columns[block.indices], block.indptr), shape=band.shape)
            band.sort_indices()
            parts = (_rows(matrix, 0, top), band, _rows(matrix, bottom, matrix.shape[0]))
            state = state._replace(problem=replace(state.problem, constraints=vstack(parts, format="csr")))
        return state, set_coefficients(top, columns, old)

    return apply


def _rows(matrix: csr_array, top: int, bottom: int) -> csr_array:
    """`matrix[top:bottom]`, without the entry-by-entry copy that slicing makes."""
    starts = matrix.indptr[top : bottom + 1]
    stored = slice(starts[0], starts[-1])
    shape = (bottom - top, matrix.shape[1])
    return csr_array((matrix.data[stored], matrix.indices[stored], starts - starts[0]), shape=shape)
