"""Columns that a writer adds to hold a constant or a range. Left in, they would have costs to change."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from solver.base.arrays import Flags
from solver.base.phrases import named
from solver.model.problem import Notice, Problem
from solver.model.whole import whole_flags

CONSTANT_COLUMN = re.compile(r"Constant\d*|ONE_VAR_CONSTANT")
# Gurobi and CPLEX name a range's column after its row, and GLPK numbers it.
SLACK_COLUMN = re.compile(r"(?:MPS_)?Rg(.+)|~r_\d+")
# Pyomo may fix its constant's column by this row.
_CONSTANT_ROW = "c_e_ONE_VAR_CONSTANT"


def folded(problem: Problem) -> Problem:
    """The model with constant terms and two-sided rows in place of such columns."""
    names, matrix = problem.variable_names, problem.constraints
    constant, fixing = _constants(problem)
    slack = np.zeros(problem.n, dtype=bool)
    shift = matrix @ constant.astype(float)
    row_lower, row_upper = problem.row_lower - shift, problem.row_upper - shift
    ranged = []
    for j, r, coefficient in _slacks(problem):
        if row_lower[r] == row_upper[r]:
            ends = row_lower[r] - coefficient * np.array([problem.lower[j], problem.upper[j]])
            row_lower[r], row_upper[r], slack[j] = ends.min(), ends.max(), True
            ranged.append(problem.constraint_names[r])
    kept = ~(constant | slack)
    if kept.all() or not kept.any():
        return problem
    text = (
        f"The file states the range of {named(ranged)} through a slack column. Each is read as a constraint "
        f"with two sides, so these are not variables: {named(compress(names, slack))}."
    )
    return replace(
        problem,
        objectives=np.ascontiguousarray(problem.objectives[:, kept]),
        offsets=problem.offsets + problem.objectives[:, constant].sum(axis=1),
        constraints=matrix[:, np.flatnonzero(kept)][np.flatnonzero(~fixing)],
        row_lower=row_lower[~fixing],
        row_upper=row_upper[~fixing],
        lower=problem.lower[kept],
        upper=problem.upper[kept],
        integer=None if problem.integer is None else problem.integer[kept],
        constraint_names=tuple(compress(problem.constraint_names, ~fixing)),
        variable_names=tuple(compress(names, kept)),
        folded_columns=tuple((j, names[j]) for j in np.flatnonzero(~kept).tolist()),
        notices=(*problem.notices, Notice("ranges_folded", text)) if ranged else problem.notices,
    )


def _constants(problem: Problem) -> tuple[Flags, Flags]:
    """The columns that are fixed at 1, and the rows that do nothing but fix them."""
    matrix = problem.constraints
    candidate = np.array([bool(CONSTANT_COLUMN.fullmatch(name)) for name in problem.variable_names])
    candidate &= (problem.lower <= 1) & (problem.upper >= 1)
    constant, fixing = candidate & (problem.lower == problem.upper), np.zeros(problem.m, dtype=bool)
    if _CONSTANT_ROW in problem.constraint_names:
        row = matrix[[r := problem.constraint_names.index(_CONSTANT_ROW)]]
        if (
            row.nnz == 1
            and candidate[row.indices[0]]
            and row.data[0] == problem.row_lower[r] == problem.row_upper[r]
        ):
            constant[row.indices[0]] = fixing[r] = True
    return constant, fixing


def _slacks(problem: Problem) -> list[tuple[int, int, float]]:
    """Each slack's column, row and coefficient. It is named as one, and is in one row and no objective."""
    marks = [
        (j, mark) for j, name in enumerate(problem.variable_names) if (mark := SLACK_COLUMN.fullmatch(name))
    ]
    if not marks:
        return []
    columns = problem.constraints.tocsc()
    plain = (np.diff(columns.indptr) == 1) & ~problem.objectives.any(axis=0)
    plain &= (problem.lower <= problem.upper) & ~whole_flags(problem)
    found = []
    for j, mark in marks:
        if plain[j]:
            r, coefficient = int(columns.indices[columns.indptr[j]]), float(columns.data[columns.indptr[j]])
            if abs(coefficient) == 1 and _is_named_after(mark[1], problem.constraint_names[r]):
                found.append((j, r, coefficient))
    return found


def _is_named_after(stem: str | None, row: str) -> bool:
    """A tool that passes the model on may respell the names, or number the rows afresh."""
    if stem is None or (re.fullmatch(r"[Rc]\d+", stem) and re.fullmatch(r"[Rca]\d+", row)):
        return True
    return re.sub(r"#\d+$|[\W_]", "", stem) == re.sub(r"#\d+$|[\W_]", "", row)
