"""A model as LP, MPS, MOP or VLP. Each writer yields the file's lines and appends what it had to change."""

import math
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np
from scipy.sparse import csr_array, vstack

from solver.base.phrases import named
from solver.formats.algebraic.naming import lp_name, mps_name, written_names
from solver.formats.common.exporting import free_rows_lost, one_sided, stored_entries
from solver.formats.common.numbers import format_number as number
from solver.model.problem import Notice, Problem, default_names
from solver.model.whole import whole_flags

_WRITTEN_BY = "Written by IMOLP"
# Version 1.0 wrote no remark, so its LP and MPS files are told by their first lines.
MARK = (
    rf"\A. {_WRITTEN_BY}\n|\ANAME +IMOLP\n|\AM..imize( multi-objectives)?\n \S+:"
    r"( Priority=0 Weight=-?1 AbsTol=0 RelTol=0\n  )? [+-] [\d.e+-]+ \S"
    r"(?s:.*\nSubject To\n( \S+: [+-] \d|Bounds)|.{30000})"
)
_CONSTANT = "Constant0"
_LINE_WIDTH = 100
_MPS_KINDS = {">=": "G", "<=": "L", "=": "E"}


def _weights(problem: Problem) -> list[int]:
    """A file has one sense, the first objective's. A weight of −1 reverses it."""
    return [1 if maximize == problem.maximize[0] else -1 for maximize in problem.maximize]


def _free_side(problem: Problem, plain: bool, notices: list[Notice]) -> list[tuple[str, float]]:
    """What stands for a row with no limit. GLPK takes −1e30 for a number, and its answers suffer."""
    if not plain:
        return [(">=", -1e30)]
    notices += free_rows_lost(problem)
    return []


def _lp_terms(start: str, terms: Iterable[tuple[float, str]], end: str = "") -> Iterator[str]:
    line = start
    for value, name in terms:
        term = f" {'-' if value < 0 else '+'} {number(abs(value))} {name}"
        if len(line) + len(term) > _LINE_WIDTH and line != start:
            yield line
            line = "  "
        line += term
    yield line + end


def lp_lines(problem: Problem, notices: list[Notice]) -> Iterator[str]:
    legal = partial(lp_name, plain=problem.k == 1)
    free = _free_side(problem, problem.k == 1, notices)
    variables = written_names(problem.variable_names, legal, "variables", notices)
    rows = [
        (r, *side)
        for r in range(problem.m)
        for side in one_sided(problem.row_lower[r], problem.row_upper[r]) or free
    ]
    own_names = [*problem.objective_names, *(problem.constraint_names[r] for r, _, _ in rows)]
    names = written_names(own_names, legal, "rows", notices)
    yield f"\\ {_WRITTEN_BY}"
    yield from _lp_objectives(problem, names, variables)
    yield "Subject To"
    for name, (r, sign, rhs) in zip(names[problem.k :], rows, strict=True):
        terms = [(value, variables[j]) for j, value in stored_entries(problem.constraints, r)]
        yield from _lp_terms(f" {name}:", terms or [(0.0, variables[0])], f" {sign} {number(rhs)}")
    if not rows and problem.k == 1:
        yield f" no_constraint: + 0 {variables[0]} >= -1e+30"  # GLPK wants at least one
    yield "Bounds"
    for name, lower, upper in zip(variables, problem.lower.tolist(), problem.upper.tolist(), strict=True):
        if lower == upper:
            yield f" {name} = {number(upper)}"
        elif upper < math.inf:
            yield f" {number(lower)} <= {name} <= {number(upper)}"
        elif lower != 0:
            yield f" {name} free" if lower == -math.inf else f" {name} >= {number(lower)}"
    if problem.offsets.any():
        yield f" {_CONSTANT} = 1"
    if problem.has_integers:
        yield from ("General", *(f" {name}" for name in compress(variables, whole_flags(problem))))
    yield "End"


def _lp_objectives(problem: Problem, names: Sequence[str], variables: Sequence[str]) -> Iterator[str]:
    yield ("Maximize" if problem.maximize[0] else "Minimize") + (" multi-objectives" if problem.k > 1 else "")
    for i, weight in enumerate(_weights(problem)):
        # Readers order the variables by first mention, so the first objective mentions them all.
        terms = [
            term for term in zip(problem.objectives[i].tolist(), variables, strict=True) if term[0] or i == 0
        ]
        terms = terms or [(0.0, variables[0])]
        if problem.offsets[i]:
            # Gurobi would read a bare constant as a variable, and GLPK refuses it.
            terms.append((problem.offsets[i], _CONSTANT))
        if problem.k > 1:
            yield f" {names[i]}: Priority=0 Weight={weight} AbsTol=0 RelTol=0"
        yield from _lp_terms("  " if problem.k > 1 else f" {names[i]}:", terms)


def _mps_sides(
    lower: float, upper: float, free: list[tuple[str, float]]
) -> list[tuple[str, float, float | None]]:
    """Kind, right side and range. Two rows stand in where no range gives both ends exactly."""
    span = upper - lower
    if 0 < span < math.inf and lower + span == upper:
        return [("G", lower, span)]
    if 0 < span < math.inf and upper - span == lower:
        return [("L", upper, span)]
    return [(_MPS_KINDS[sign], rhs, None) for sign, rhs in one_sided(lower, upper) or free]


def mps_lines(problem: Problem, notices: list[Notice], *, bare_objectives: bool = False) -> Iterator[str]:
    """Readers of MOP expect bare N rows, whereas Gurobi and CPLEX keep only those with attributes."""
    plain = problem.k == 1 and not bare_objectives
    legal = partial(mps_name, plain=plain)
    variables = written_names(problem.variable_names, legal, "variables", notices)
    yield f"* {_WRITTEN_BY}"
    if plain:
        problem = yield from _mps_sense_remark(problem, notices)
    free = _free_side(problem, plain, notices)
    ends = zip(problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True)
    rows = [(r, *side) for r, (lower, upper) in enumerate(ends) for side in _mps_sides(lower, upper, free)]
    own_names = [*problem.objective_names, *(problem.constraint_names[row[0]] for row in rows)]
    names = written_names(own_names, legal, "rows", notices)
    named_rows = list(zip(names[problem.k :], rows, strict=True))
    weights = _weights(problem)
    bare = problem.k == 1 or (bare_objectives and min(weights) > 0)
    # FREE tells CBC not to look for the fields in fixed columns.
    yield "NAME          IMOLP FREE" if plain else "NAME          IMOLP"
    if not plain:
        yield from ("OBJSENSE", "    MAX" if problem.maximize[0] else "    MIN")
    yield "ROWS"
    yield from (
        f" N  {name}" + ("" if bare else f"  0 {w} 0 0") for name, w in zip(names, weights, strict=False)
    )
    yield from (f" {kind}  {name}" for name, (_, kind, _, _) in named_rows)
    yield "COLUMNS"
    kept = problem.constraints[np.array([row[0] for row in rows], dtype=int)]
    columns = vstack([csr_array(problem.objectives), kept], format="csr").tocsc()
    integers = whole_flags(problem).tolist()
    for j, variable in enumerate(variables):
        if integers[j] and not (j and integers[j - 1]):
            yield "    MARKER    'MARKER'  'INTORG'"
        yield from (
            _mps_entry(variable, names[r], value)
            for r, value in list(stored_entries(columns, j)) or [(0, 0.0)]
        )
        if integers[j] and not any(integers[j + 1 : j + 2]):
            yield "    MARKER    'MARKER'  'INTEND'"
    # Readers disagree on the sign of an objective's right side, so a column holds the constant.
    if as_column := plain and problem.offsets.any():
        yield _mps_entry(_CONSTANT, names[0], problem.offsets[0])
    yield "RHS"
    if not as_column:
        yield from (_mps_entry("RHS", names[i], -problem.offsets[i]) for i in np.flatnonzero(problem.offsets))
    yield from (_mps_entry("RHS", name, rhs) for name, (_, _, rhs, _) in named_rows if rhs)
    if ranges := [_mps_entry("RANGE", name, span) for name, (_, _, _, span) in named_rows if span]:
        yield from ("RANGES", *ranges)
    yield "BOUNDS"
    for bounded in zip(variables, problem.lower.tolist(), problem.upper.tolist(), integers, strict=True):
        yield from _mps_bounds(*bounded)
    if as_column:
        yield _mps_entry("BOUND", _CONSTANT, 1, "FX")
    yield "ENDATA"


def _mps_sense_remark(problem: Problem, notices: list[Notice]) -> Generator[str, None, Problem]:
    """GLPK refuses OBJSENSE and CBC ignores it. So minimise, with the sense in lp_solve's remark."""
    yield f"*<meta origsense='{'MAX' if problem.maximize[0] else 'MIN'}'>"
    if not problem.maximize[0]:
        return problem
    text = (
        f"Not every solver reads the goal of an MPS file, so {named(problem.objective_names)} was negated "
        "and is minimised there. The best plan is the same, and IMOLP reads the file as the maximisation."
    )
    notices.append(Notice("minimised", text))
    return replace(problem, objectives=-problem.objectives, offsets=-problem.offsets)


def _mps_entry(first: str, second: str, value: float, kind: str = "") -> str:
    return f" {kind:2} {first:8}  {second:8}  {number(value)}"


def _mps_bounds(name: str, lower: float, upper: float, integer: bool) -> Iterator[str]:
    if lower == upper:
        yield _mps_entry("BOUND", name, lower, "FX")
        return
    if lower == -math.inf:
        yield f" {'FR' if upper == math.inf else 'MI'} BOUND     {name}"
    elif lower != 0 or upper < 0:
        yield _mps_entry("BOUND", name, lower, "LO")
    if upper < math.inf:
        yield _mps_entry("BOUND", name, upper, "UP")
    elif integer and lower > -math.inf:
        yield f" PL BOUND     {name}"  # or some readers take it for a binary


def vlp_lines(problem: Problem, notices: list[Notice]) -> Iterator[str]:
    maximize = bool(problem.maximize.all())
    objectives = csr_array(problem.objectives if maximize else problem.minimized)
    notices += _vlp_notices(problem, negated=not maximize)
    sizes = f"{problem.m} {problem.n} {problem.constraints.nnz} {problem.k} {objectives.nnz}"
    yield f"c {_WRITTEN_BY}"
    yield f"p vlp {'max' if maximize else 'min'} {sizes}"
    for letter, matrix in (("a", problem.constraints), ("o", objectives)):
        for r in range(matrix.shape[0]):
            yield from (f"{letter} {r + 1} {j + 1} {number(value)}" for j, value in stored_entries(matrix, r))
    limits = {"i": (problem.row_lower, problem.row_upper), "j": (problem.lower, problem.upper)}
    for letter, (lowers, uppers) in limits.items():
        for index, ends in enumerate(zip(lowers, uppers, strict=True), start=1):
            sides = one_sided(*ends)
            kind = {"": "f", ">=": "l", "<=": "u", "=": "s", ">=<=": "d"}["".join(sign for sign, _ in sides)]
            yield " ".join((letter, str(index), kind, *(number(value) for _, value in sides)))
    yield "e"


def _vlp_notices(problem: Problem, negated: bool) -> Iterator[Notice]:
    names = (problem.objective_names, problem.constraint_names, problem.variable_names)
    if any(own != default_names(prefix, len(own)) for own, prefix in zip(names, "cax", strict=True)):
        yield Notice(
            "names_lost", "VLP holds no names. They will read back as c1…, a1… and x1…, in the same order."
        )
    if negated and problem.maximize.any():
        turned = named([problem.objective_names[i] for i in np.flatnonzero(problem.maximize)])
        yield Notice(
            "negated", f"VLP has one goal for all objectives, so these were negated and minimised: {turned}."
        )
