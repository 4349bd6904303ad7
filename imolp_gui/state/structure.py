"""Operations that insert, delete and rename objectives, constraints and variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count, islice
from typing import Any, Literal, get_args

import numpy as np
from scipy.sparse import csr_array, hstack, issparse, vstack

from imolp_gui.state.operations import (
    Operation,
    Outcome,
    State,
    Transaction,
    compound,
    primitive,
    set_fields,
    set_settings,
)
from solver.base.arrays import Indices
from solver.base.errors import InputError
from solver.base.phrases import counted
from solver.model.options import Form, options
from solver.model.problem import Problem
from solver.model.settings import Settings

Kind = Literal["objective", "constraint", "variable"]
KINDS: tuple[Kind, ...] = get_args(Kind)

# The fields that hold something for each one of a kind, and along which of their axes.
_FIELDS: dict[Kind, dict[str, int]] = {
    "objective": {"objective_names": 0, "objectives": 0, "maximize": 0, "offsets": 0},
    "constraint": {"constraint_names": 0, "constraints": 0, "row_lower": 0, "row_upper": 0},
    "variable": {"variable_names": 0, "objectives": 1, "constraints": 1, "lower": 0, "upper": 0, "point": 0},
}
# Those that a model may lack, each with its blank.
_OPTIONAL: dict[Kind, dict[str, Any]] = {
    "objective": {"objective_units": ""},
    "constraint": {},
    "variable": {"variable_units": "", "variable_cells": "", "integer": False},
}
_PREFIXES = {"objective": "c", "constraint": "a", "variable": "x"}


def names(problem: Problem, kind: Kind) -> tuple[str, ...]:
    return getattr(problem, f"{kind}_names")


def sizes(problem: Problem) -> list[str]:
    return [counted(len(names(problem, kind)), kind) for kind in KINDS]


def blank_problem(objectives: int, constraints: int, variables: int) -> Problem:
    """All zeros, with x ≥ 0 and no plan."""
    return Problem.from_arrays(
        np.zeros((objectives, variables)),
        csr_array((constraints, variables)),
        np.full(constraints, -np.inf),
        b_upper=0.0,
        lower=0.0,
    )


@compound
def insert(edit: Transaction, kind: Kind, position: int, number: int = 1) -> None:
    """Insert blank ones, with names of their own."""
    _forget_file_columns(edit, kind)
    edit.do(_put_back(kind, np.arange(position, position + number), _blanks(edit.problem, kind, number)))


@compound
def delete(edit: Transaction, kind: Kind, positions: Sequence[int]) -> None:
    """Delete those, and the settings that name them."""
    doomed = np.unique(positions)
    present = names(edit.problem, kind)
    if len(doomed) == len(present) and kind != "constraint":
        raise InputError(f"A model needs at least one {kind}. Keep one, or start again with File ▸ New.")
    edit.do(_follow_names(edit.settings, kind, {present[i]: None for i in doomed}))
    _forget_file_columns(edit, kind)
    edit.do(_take_out(kind, doomed))


@primitive
def rename(state: State, kind: Kind, new_names: dict[int, str]) -> Outcome:
    """Rename those at these positions, also in the settings."""
    present = names(state.problem, kind)
    renamed = tuple(new_names.get(i, name).strip() for i, name in enumerate(present))
    if not all(renamed[i] for i in new_names):
        raise InputError(f'A name cannot be empty. Give the {kind} a name, such as "{present[0]}".')
    edit = Transaction(state)
    if renamed != present:
        edit.do(set_fields(**{f"{kind}_names": renamed}))
        edit.do(_follow_names(state.settings, kind, dict(zip(present, renamed, strict=True))))
    return edit.state, rename(kind, {i: present[i] for i in new_names})


@compound
def replace_problem(edit: Transaction, problem: Problem) -> None:
    """Take another model, keeping the settings that still apply to it."""
    for kind in ("objective", "variable"):
        gone = set(names(edit.problem, kind)) - set(names(problem, kind))
        edit.do(_follow_names(edit.settings, kind, dict.fromkeys(gone)))
    edit.do(_swap(problem))


def _forget_file_columns(edit: Transaction, kind: Kind) -> None:
    """With other variables, a plan can no longer be matched by position to the file's columns."""
    if kind == "variable" and edit.problem.folded_columns:
        edit.do(set_fields(folded_columns=()))


def _swap(problem: Problem) -> Operation:
    return lambda state: (state._replace(problem=problem), _swap(state.problem))


def _follow_names(settings: Settings, kind: Kind, changes: dict[str, Any]) -> Operation:
    """Make the settings follow new names. A name that changes to None is gone."""

    def follow(key: Any) -> Any:
        if isinstance(key, str):
            return changes.get(key, key)
        cell = (follow(key[0]), key[1]) if kind == "objective" else (key[0], follow(key[1]))
        return None if None in cell else cell

    fields: dict[str, Any] = {}
    for name, declared in options(Settings).items():
        value, by_cell = getattr(settings, name), declared.form in (Form.CELLS, Form.RANGES)
        if isinstance(value, Mapping) and (kind != "constraint" if by_cell else declared.named == kind):
            fields[name] = {new: entry for key, entry in value.items() if (new := follow(key))}
        elif by_cell and kind != "constraint":
            fields[name] = frozenset(filter(None, map(follow, value)))
    return set_settings(**fields)


def _blanks(problem: Problem, kind: Kind, number: int) -> dict[str, Any]:
    taken = set(names(problem, kind))
    candidates = (f"{_PREFIXES[kind]}{i}" for i in count(len(names(problem, kind)) + 1))
    fresh = tuple(islice((name for name in candidates if name not in taken), number))
    zeros, infinite = np.zeros(number), np.full(number, np.inf)
    if kind == "objective":
        goals = np.full(number, problem.maximize[-1])
        parts = (fresh, np.zeros((number, problem.n)), goals, zeros)
    elif kind == "constraint":
        parts = (fresh, csr_array((number, problem.n)), -infinite, zeros)
    else:
        floor = zeros if (problem.lower >= 0).any() else -infinite
        columns = (np.zeros((problem.k, number)), csr_array((problem.m, number)))
        return dict(zip(_FIELDS[kind], (fresh, *columns, floor, infinite, zeros), strict=True))
    return dict(zip(_FIELDS[kind], parts, strict=True))


def _held(problem: Problem, kind: Kind) -> dict[str, int]:
    optional = {field: getattr(problem, field) for field in _OPTIONAL[kind]}
    return _FIELDS[kind] | {field: 0 for field, value in optional.items() if value is not None and len(value)}


def _filler(blank: str | bool, number: int) -> Any:
    return (blank,) * number if isinstance(blank, str) else np.full(number, blank)


@primitive
def _take_out(state: State, kind: Kind, positions: Indices) -> Outcome:
    kept = np.delete(np.arange(len(names(state.problem, kind))), positions)
    taken, fields = {}, {}
    for field, axis in _held(state.problem, kind).items():
        whole = getattr(state.problem, field)
        taken[field], fields[field] = _pick(whole, positions, axis), _pick(whole, kept, axis)
    return state.with_fields(**fields), _put_back(kind, positions, taken)


@primitive
def _put_back(state: State, kind: Kind, positions: Indices, parts: dict[str, Any]) -> Outcome:
    total = len(names(state.problem, kind)) + len(positions)
    order = np.argsort(np.concatenate((np.delete(np.arange(total), positions), positions)))
    blanks = {field: _filler(blank, len(positions)) for field, blank in _OPTIONAL[kind].items()}
    fields = {
        field: _merge(getattr(state.problem, field), (blanks | parts)[field], order, axis)
        for field, axis in _held(state.problem, kind).items()
    }
    return state.with_fields(**fields), _take_out(kind, positions)


def _merge(whole: Any, part: Any, order: Indices, axis: int) -> Any:
    # Empty columns only renumber the others, which spares a large matrix two copies.
    if issparse(whole) and axis and not part.nnz:
        places = np.argsort(order).astype(whole.indices.dtype)
        return csr_array(
            (whole.data, places[whole.indices], whole.indptr), shape=(whole.shape[0], len(order))
        )
    return _pick(_join((whole, part), axis), order, axis)


def _pick(whole: Any, positions: Indices, axis: int) -> Any:
    if whole is None:
        return None
    if isinstance(whole, tuple):
        return tuple(whole[i] for i in positions.tolist())
    if not issparse(whole):
        return whole.take(positions, axis)
    picked = whole[:, positions] if axis else whole[positions]
    picked.sort_indices()
    return picked


def _join(parts: Sequence[Any], axis: int) -> Any:
    if parts[0] is None:
        return None
    if isinstance(parts[0], tuple):
        return parts[0] + parts[1]
    if issparse(parts[0]):
        return (hstack if axis else vstack)(parts, format="csr")
    return np.concatenate(parts, axis)
