"""What a session holds, field by field. The names here are the format's keys, so none may change."""

from __future__ import annotations

from typing import Any, get_args

import numpy as np
from scipy.sparse import csr_array

from solver.formats.common import size_limits
from solver.formats.sessions.values import (
    COUNT,
    FLAG,
    NUMBER,
    TEXT,
    Kind,
    Sizes,
    array,
    flags,
    floats,
    mapping,
    member,
    one_of,
    optional,
    pair,
    read_members,
    record,
    require,
    sequence,
    write_members,
)
from solver.model.binding import Binding, Sides
from solver.model.options import Form, options
from solver.model.problem import Notice, Problem
from solver.model.result import Certificate, Change, PhaseOne, Result, Status, Support, WholeSearch
from solver.model.settings import Limit, Settings

_NAMES = sequence(TEXT)
_AXES = {"k": "objective_names", "m": "constraint_names", "n": "variable_names"}
_SPARSE_PARTS = {
    "indptr": array("<i4", COUNT, None),
    "indices": array("<i4", COUNT, None),
    "data": floats(None),
}


def _read_sparse(data: Any, sizes: Sizes) -> csr_array:
    starts, columns, values = (member(data, name, kind, sizes) for name, kind in _SPARSE_PARTS.items())
    size_limits.NON_ZEROS.check(len(values))
    require(len(starts) == sizes["m"] + 1 and len(columns) == len(values), "has the wrong length")
    rising = starts[0] == 0 and starts[-1] == len(values) and bool((starts[1:] >= starts[:-1]).all())
    require(
        rising and bool(np.all((columns >= 0) & (columns < sizes["n"]))), "has entries outside the matrix"
    )
    return csr_array((values, columns, starts), shape=(sizes["m"], sizes["n"]))


_PROBLEM_RECORD = record(
    Problem,
    objective_names=_NAMES,
    constraint_names=_NAMES,
    variable_names=_NAMES,
    objectives=floats("k", "n"),
    maximize=flags("k"),
    offsets=floats("k"),
    constraints=Kind(lambda matrix: write_members(matrix, _SPARSE_PARTS), _read_sparse),
    row_lower=floats("m"),
    row_upper=floats("m"),
    lower=floats("n"),
    upper=floats("n"),
    point=optional(floats("n")),
    notices=sequence(record(Notice, code=TEXT, text=TEXT)),
    integer=optional(flags("n")),
    variable_units=_NAMES,
    objective_units=_NAMES,
    variable_cells=_NAMES,
    folded_columns=sequence(pair(COUNT, TEXT)),
)


def _read_problem(data: Any, _: Sizes) -> Problem:
    sizes = {axis: len(member(data, key, _NAMES, {})) for axis, key in _AXES.items()}
    size_limits.check_shape(sizes["k"], sizes["m"], sizes["n"])
    return _PROBLEM_RECORD.read(data, sizes)


PROBLEM = Kind(_PROBLEM_RECORD.write, _read_problem)

_COEFFICIENT = pair(TEXT, TEXT)
_COEFFICIENTS = sequence(_COEFFICIENT)
_FORMS = {
    Form.SWITCH: FLAG,
    Form.NUMBER: optional(NUMBER),
    Form.WORD: TEXT,
    Form.NUMBERS: mapping(TEXT, NUMBER),
    Form.AMOUNTS: mapping(TEXT, record(Limit, value=NUMBER, percent=FLAG)),
    Form.CELLS: Kind(lambda cells: _COEFFICIENTS.write(sorted(cells)), _COEFFICIENTS.read),
    Form.RANGES: mapping(_COEFFICIENT, pair(NUMBER, NUMBER)),
}
SETTINGS = record(Settings, **{name: _FORMS[declared.form] for name, declared in options(Settings).items()})


def _sides(axis: str) -> Kind:
    marks = dict.fromkeys(("at_lower", "at_upper", "violated", "noisy"), flags(axis))
    return record(Sides, values=floats(axis), slack=floats(axis), **marks)


_CERTIFICATE = record(Certificate, lower=NUMBER, upper=NUMBER, verified=FLAG)
_SUPPORT = record(Support, weights=floats("k"), rows=floats("m"), bounds=floats("n"))
_PHASE_ONE = record(
    PhaseOne,
    distance=NUMBER,
    hull_point=floats("n"),
    cone_point=floats("n"),
    support=_SUPPORT,
    direction=floats("n"),
    certificate=_CERTIFICATE,
)
_CHANGE = record(
    Change,
    objective=COUNT,
    rho=NUMBER,
    length=NUMBER,
    row=floats("n"),
    support=_SUPPORT,
    direction=floats("n"),
    certificate=_CERTIFICATE,
    allowed=FLAG,
)
_WHOLE_SEARCH = record(
    WholeSearch,
    beaten=optional(FLAG),
    rivals=floats(None, "n"),
    improvable=sequence(optional(FLAG), "k"),
    selected=optional(FLAG),
    relaxed_rho=optional(NUMBER),
    cut_short=FLAG,
    seal=TEXT,
)
_RESULT = {
    "status": one_of(*get_args(Status)),
    "binding": record(Binding, rows=_sides("m"), bounds=_sides("n")),
    "phase_one": optional(_PHASE_ONE),
    "changes": sequence(optional(_CHANGE), "k"),
    "rho": optional(NUMBER),
    "modified_objectives": optional(floats("k", "n")),
    "lengths": optional(floats("k")),
    "support": optional(_SUPPORT),
    "certificate": _CERTIFICATE,
    "directions": floats(None, "n"),
    "limits_reached": sequence(COUNT),
    "growth": optional(NUMBER),
    "growth_support": optional(_SUPPORT),
    "branches_solved": COUNT,
    "whole": optional(_WHOLE_SEARCH),
}


def result_kind(problem: Problem, settings: Settings) -> Kind:
    """A result names its model and settings only where they differ from the session's."""
    shared: dict[str, Any] = {"problem": problem, "settings": settings}
    kinds = {"problem": PROBLEM, "settings": SETTINGS}

    def write(result: Result) -> dict[str, Any]:
        own = {name: kind for name, kind in kinds.items() if getattr(result, name) != shared[name]}
        return write_members(result, own | _RESULT)

    def read(data: Any, _: Sizes) -> Result:
        require(isinstance(data, dict), "is not an object")
        context = shared | {
            name: member(data, name, kind, {}) for name, kind in kinds.items() if name in data
        }
        sizes = {axis: getattr(context["problem"], axis) for axis in _AXES}
        result = Result(**(context | read_members(Result, data, _RESULT, sizes)))
        _check_result(result)
        return result

    return optional(Kind(write, read))


def _check_result(result: Result) -> None:
    require(result.problem.point is not None, "has no plan")
    require(result.whole is None or result.problem.has_integers, "is for whole numbers, but the model is not")
    numbered = all(change is None or change.objective == j for j, change in enumerate(result.changes))
    require(numbered and all(j < result.problem.k for j in result.limits_reached), "names a wrong objective")
    answered = result.status not in ("impossible", "unknown")
    answer = (result.rho, result.modified_objectives, result.lengths, result.support)
    require(all((part is not None) == answered for part in answer), "does not agree with its status")
