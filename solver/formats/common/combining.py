"""One model from several that differ only in their objectives."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats, Indices
from solver.base.errors import InputError
from solver.base.phrases import POINT, named, quoted
from solver.formats.common import size_limits
from solver.formats.common.building import distinct
from solver.formats.common.spellings import Spellings
from solver.model.problem import Notice, Problem
from solver.model.whole import whole_flags

# Writers print 12 digits or more, and not all the same number.
_SAME = 1e-11
_WAY_OUT = "The files must have the same constraints and bounds, and differ only in their objectives."


def combined(first: Problem, other: Problem, labels: tuple[str, str]) -> Problem:
    """`first` with the objectives of `other` after its own. `labels` name the two in messages."""
    spellings = Spellings(first.variable_names)
    places = [spellings.find(name) for name in other.variable_names]
    if len({*places} - {None}) < len(places) - places.count(None):
        exact = {name: j for j, name in enumerate(first.variable_names)}
        places = [exact.get(name) for name in other.variable_names]
    new = np.array([j for j, place in enumerate(places) if place is None], dtype=int)
    columns = np.array([-1 if place is None else place for place in places])
    columns[new] = first.n + np.arange(len(new))
    unshared = [other.variable_names[j] for j in new]
    unshared += [first.variable_names[j] for j in np.setdiff1d(np.arange(first.n), columns)]
    if len(new) == other.n:
        raise InputError(f"{labels[0]} and {labels[1]} have no variable's name in common. {_WAY_OUT}")
    size_limits.check_shape(first.k + other.k, first.m, first.n + len(new))
    base = _widened(first, other, new)
    aligned = _aligned(other, base, columns)
    if difference := next(_differences(base, aligned, labels), None):
        raise InputError(f"{difference}. {_WAY_OUT}")
    notices = [
        Notice(notice.code, f"{labels[1]}: {notice.text}")
        for notice in other.notices
        if notice not in first.notices
    ]
    if unshared:
        text = (
            f"Only one of {labels[0]} and {labels[1]} has {named(unshared)}. The other's objective has 0 "
            "there."
        )
        notices.append(Notice("unshared", text))
    if base.point is not None and aligned.point is not None and not np.array_equal(base.point, aligned.point):
        notices.append(Notice("other_plan", f"{labels[1]} has another plan, which was not read."))
    point = aligned.point if base.point is None else base.point
    return _with_objectives(replace(base, point=point), aligned, labels[1], notices)


def _widened(first: Problem, other: Problem, new: Indices) -> Problem:
    """PuLP and Pyomo leave out of a file the variables that it does not use."""
    if not len(new):
        return first
    matrix, units, cells = first.constraints, first.variable_units, first.variable_cells
    return replace(
        first,
        objectives=np.pad(first.objectives, ((0, 0), (0, len(new)))),
        constraints=csr_array((matrix.data, matrix.indices, matrix.indptr), (first.m, first.n + len(new))),
        lower=np.append(first.lower, other.lower[new]),
        upper=np.append(first.upper, other.upper[new]),
        integer=np.append(whole_flags(first), whole_flags(other)[new]),
        point=None if first.point is None else np.append(first.point, np.zeros(len(new))),
        variable_names=(*first.variable_names, *(other.variable_names[j] for j in new)),
        variable_units=(*units, *[""] * len(new)) if units else (),
        variable_cells=(*cells, *[""] * len(new)) if cells else (),
    )


def _aligned(other: Problem, base: Problem, columns: Indices) -> Problem:
    """`other` over the variables of `base`, where its own are at `columns`."""

    def spread(values: np.ndarray, rest: np.ndarray) -> np.ndarray:
        whole = rest.copy()
        whole[..., columns] = values
        return whole

    matrix = other.constraints
    return replace(
        other,
        objectives=spread(other.objectives, np.zeros((other.k, base.n))),
        constraints=csr_array(
            (matrix.data, columns[matrix.indices], matrix.indptr), (other.m, base.n)
        ).sorted_indices(),
        lower=spread(other.lower, base.lower),
        upper=spread(other.upper, base.upper),
        integer=spread(whole_flags(other), whole_flags(base)),
        point=None if other.point is None else spread(other.point, np.zeros(base.n)),
        variable_names=base.variable_names,
        variable_units=base.variable_units,
        variable_cells=base.variable_cells,
    )


def _with_objectives(base: Problem, other: Problem, label: str, notices: list[Notice]) -> Problem:
    def is_repeat(i: int) -> bool:
        same = (base.minimized == other.minimized[i]).all(axis=1)
        return any(base.objective_names[at] == other.objective_names[i] for at in np.flatnonzero(same))

    added = [i for i in range(other.k) if not is_repeat(i)]
    if len(added) < other.k:
        repeats = (name for i, name in enumerate(other.objective_names) if i not in added)
        notices.append(Notice("repeated", f"{label} repeats {named(repeats)}, which was taken only once."))
    # PuLP and others give every objective the same name, so the file's name says more.
    stem = PurePath(label.removesuffix(".gz")).stem
    names = [
        stem if name in base.objective_names and other.k == 1 else name for name in other.objective_names
    ]
    units = [problem.objective_units or ("",) * problem.k for problem in (base, other)]
    all_units = (*units[0], *(units[1][i] for i in added))
    return replace(
        base,
        objectives=np.vstack((base.objectives, other.objectives[added])),
        maximize=np.append(base.maximize, other.maximize[added]),
        offsets=np.append(base.offsets, other.offsets[added]),
        objective_names=tuple(distinct([*base.objective_names, *(names[i] for i in added)])),
        objective_units=all_units if any(all_units) else (),
        notices=(*base.notices, *notices),
    )


def _differences(a: Problem, b: Problem, labels: tuple[str, str]) -> Iterator[str]:
    yield from _row_differences(a, b, labels)
    yield from _row_differences(b, a, (labels[1], labels[0]))
    for what, own, others in (("lower", a.lower, b.lower), ("upper", a.upper, b.upper)):
        for j in _unequal(own, others):
            yield _contrast(f"The {what} bound of {quoted(a.variable_names[j])}", own[j], others[j], labels)
    for j in np.flatnonzero(whole_flags(a) != whole_flags(b)):
        has, lacks = labels if whole_flags(a)[j] else labels[::-1]
        yield f"{quoted(a.variable_names[j])} is a whole number in {has}, but not in {lacks}"


def _unequal(own: Floats, others: Floats) -> Indices:
    return np.flatnonzero(~np.isclose(own, others, rtol=_SAME, atol=0))


def _contrast(subject: str, own: float, other: float, labels: Sequence[str]) -> str:
    first, second = POINT.told_apart(own, other)
    return f"{subject} is {first} in {labels[0]}, but {second} in {labels[1]}"


def _halves(problem: Problem) -> Iterator[tuple[int, bytes, Floats]]:
    """Each side of each row as "at most": the row, its columns, and its coefficients with the limit."""
    matrix = problem.constraints.sorted_indices()
    for r in range(problem.m):
        span = slice(matrix.indptr[r], matrix.indptr[r + 1])
        for sign, limit in ((1, problem.row_upper[r]), (-1, problem.row_lower[r])):
            # Some writers leave out a row that has no terms and always holds.
            if np.isfinite(limit) and (span.start < span.stop or sign * limit < 0):
                yield (
                    r,
                    matrix.indices[span].astype(np.int64).tobytes(),
                    sign * np.append(matrix.data[span], limit) + 0.0,
                )


def _row_differences(a: Problem, b: Problem, labels: tuple[str, str]) -> Iterator[str]:
    """The rows of `a` that `b` lacks, under any name, in any order, and however their sides are split."""
    by_columns: dict[bytes, dict[bytes, Floats]] = {}
    for _, columns, numbers in _halves(b):
        by_columns.setdefault(columns, {})[numbers.tobytes()] = numbers
    for r, columns, numbers in _halves(a):
        alike = by_columns.get(columns, {})
        if numbers.tobytes() not in alike and not (
            alike and np.isclose(list(alike.values()), numbers, rtol=_SAME, atol=0).all(axis=1).any()
        ):
            yield _row_difference(a, b, r, labels)


def _row_difference(a: Problem, b: Problem, r: int, labels: tuple[str, str]) -> str:
    name = a.constraint_names[r]
    own, others = ([at for at, row in enumerate(p.constraint_names) if row == name] for p in (a, b))
    if own.index(r) >= len(others):
        return f"The constraint {quoted(name)} is in {labels[0]}, but not in {labels[1]}"
    s = others[own.index(r)]
    first, second = (
        np.append(p.constraints[[at]].toarray(), (p.row_lower[at], p.row_upper[at]))
        for p, at in ((a, r), (b, s))
    )
    j = _unequal(first, second)[0]
    part = (
        f"coefficient of {quoted(a.variable_names[j])} in"
        if j < a.n
        else ("lower limit of", "upper limit of")[j - a.n]
    )
    return _contrast(f"The {part} the constraint {quoted(name)}", first[j], second[j], labels)
