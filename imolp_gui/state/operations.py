"""Operations that change values.

An operation takes a state, and gives the new state with the operation that undoes it. The undoing one holds
only what changed. An operation that fails raises `InputError`, and the state stays as it was.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec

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

    def with_fields(self, **fields: Any) -> State:
        return self._replace(problem=replace(self.problem, **fields))


Outcome = tuple[State, "Operation"]
Operation = Callable[[State], Outcome]
_Arguments = ParamSpec("_Arguments")


class Transaction:
    """Several operations as one. Each can look at the state that those before it left."""

    def __init__(self, state: State) -> None:
        self.problem, self.settings = state
        self._undoing: list[Operation] = []

    @property
    def state(self) -> State:
        return State(self.problem, self.settings)

    def do(self, operation: Operation) -> None:
        (self.problem, self.settings), undo = operation(self.state)
        self._undoing.append(undo)

    def finish(self) -> Outcome:
        return self.state, chain(*reversed(self._undoing))


def primitive(apply: Callable[Concatenate[State, _Arguments], Outcome]) -> Callable[_Arguments, Operation]:
    """For a function that gives its own undoing. Callers leave out the state, and get an operation."""

    @wraps(apply)
    def bind(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Operation:
        return lambda state: apply(state, *args, **kwargs)

    return bind


def compound(steps: Callable[Concatenate[Transaction, _Arguments], None]) -> Callable[_Arguments, Operation]:
    """For a function that does other operations. Callers leave out the transaction, and get an operation."""

    @wraps(steps)
    def apply(state: State, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Outcome:
        edit = Transaction(state)
        steps(edit, *args, **kwargs)
        return edit.finish()

    return primitive(apply)


@compound
def chain(edit: Transaction, *operations: Operation) -> None:
    for operation in operations:
        edit.do(operation)


@primitive
def set_fields(state: State, **fields: Any) -> Outcome:
    """Replace whole fields of the problem."""
    old = {name: getattr(state.problem, name) for name in fields}
    return state.with_fields(**fields), set_fields(**old)


@primitive
def set_settings(state: State, **fields: Any) -> Outcome:
    new = replace(state.settings, **fields)
    old = {name: getattr(state.settings, name) for name in fields}
    return state if new == state.settings else state._replace(settings=new), set_settings(**old)


@primitive
def set_entries(state: State, field: str, entries: dict[Any, Any]) -> Outcome:
    """Change some entries of a mapping in the settings. None removes one."""
    mapping = getattr(state.settings, field)
    merged = {key: value for key, value in {**mapping, **entries}.items() if value is not None}
    new, _ = set_settings(**{field: merged})(state)
    return new, set_entries(field, {key: mapping.get(key) for key in entries})


@primitive
def set_values(state: State, field: str, where: Any, values: Any) -> Outcome:
    """Write into one of the problem's dense arrays."""
    array = getattr(state.problem, field).copy()
    old = array[where].copy()
    array[where] = values
    if not np.array_equal(array[where], old):
        state = state.with_fields(**{field: array})
    return state, set_values(field, where, old)


@primitive
def set_coefficients(state: State, top: int, columns: Indices, block: csr_array) -> Outcome:
    """Write `block` into A, from row `top` down, in those columns."""
    matrix, bottom = state.problem.constraints, top + block.shape[0]
    band = _rows(matrix, top, bottom)
    old = band[:, columns]
    if (old != block).nnz:
        kept = band.copy()
        kept.data[np.isin(kept.indices, columns)] = 0.0
        band = kept + csr_array((block.data, columns[block.indices], block.indptr), shape=band.shape)
        band.sort_indices()
        parts = (_rows(matrix, 0, top), band, _rows(matrix, bottom, matrix.shape[0]))
        state = state.with_fields(constraints=vstack(parts, format="csr"))
    return state, set_coefficients(top, columns, old)


def _rows(matrix: csr_array, top: int, bottom: int) -> csr_array:
    """`matrix[top:bottom]`, without the entry-by-entry copy that slicing makes."""
    starts = matrix.indptr[top : bottom + 1]
    stored = slice(starts[0], starts[-1])
    shape = (bottom - top, matrix.shape[1])
    return csr_array((matrix.data[stored], matrix.indices[stored], starts - starts[0]), shape=shape)
