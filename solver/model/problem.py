"""The model as people write it, with its plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, issparse

from solver.base.arrays import Flags, Floats
from solver.base.errors import InputError
from solver.base.phrases import counted, named

# Products of three such numbers still fit a float.
LARGEST_NUMBER = 1e100


@dataclass(frozen=True)
class Notice:
    """Something the user should know about a model. `code` is for programs, `text` for people."""

    code: str
    text: str


@dataclass(frozen=True, eq=False)
class Problem:
    """Optimise each row of `objectives` over `row_lower ≤ A x ≤ row_upper` and `lower ≤ x ≤ upper`.

    Objectives are in the user's own signs; `offsets` are their constant terms. A missing side or bound is
    infinite. Objective and variable names are unique. Nobody writes to the arrays, so problems may share
    them: derive a changed problem with `dataclasses.replace`, which checks it again.
    """

    objectives: Floats
    maximize: Flags
    offsets: Floats
    constraints: csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    point: Floats | None
    objective_names: tuple[str, ...]
    constraint_names: tuple[str, ...]
    variable_names: tuple[str, ...]
    notices: tuple[Notice, ...] = ()
    # Each of these is empty, or has one entry for each variable or objective.
    integer: Flags | None = None
    variable_units: tuple[str, ...] = ()
    objective_units: tuple[str, ...] = ()
    variable_cells: tuple[str, ...] = ()  # addresses in the workbook that the model came from
    # The helper columns that a reader removed, each with its place among the file's columns.
    folded_columns: tuple[tuple[int, str], ...] = ()

    def __post_init__(self) -> None:
        _check_sizes(self)
        _check_names(self)
        _check_numbers(self)
        sides = ("row_lower", "row_upper", "lower", "upper")
        for name in ("objectives", "maximize", "offsets", "point", "integer", *sides):
            if (array := getattr(self, name)) is not None:
                array.setflags(write=False)

    @classmethod
    def from_arrays(
        cls,
        C: ArrayLike,
        A: Any,
        b: ArrayLike | None,
        x_hat: ArrayLike | None = None,
        *,
        maximize: ArrayLike = False,
        b_upper: ArrayLike = np.inf,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
        objective_names: Sequence[str] | None = None,
        constraint_names: Sequence[str] | None = None,
        variable_names: Sequence[str] | None = None,
    ) -> Problem:
        """Build the model min Cx subject to b ≤ Ax ≤ b_upper and lower ≤ x ≤ upper.

        Args:
            C: One row of coefficients for each objective.
            A: One row for each constraint: dense, sparse or None.
            b: The constraints' lower sides.
            x_hat: The plan.
            maximize: Whether to maximise: one flag for all objectives, or one each.
            b_upper: The constraints' upper sides: one number for all, or one each.
            lower: The variables' lower bounds, likewise.
            upper: The variables' upper bounds, likewise.
            integer: Whether a variable must be whole, likewise. With the bounds 0 and 1 it is binary.
            objective_names: By default c1, c2 and so on.
            constraint_names: By default a1, a2 and so on.
            variable_names: By default x1, x2 and so on.

        Returns:
            The model, with copies of the arrays.

        Raises:
            InputError: The sizes disagree, a name repeats, or an entry is not a usable number.
        """
        objectives = _matrix(C, "C")
        k, n = objectives.shape
        constraints = _sparse_matrix(A, n)
        m, whole = constraints.shape[0], _spread(integer, n, "integer") != 0
        return cls(
            objectives=objectives,
            maximize=_spread(maximize, k, "maximize") != 0,
            offsets=np.zeros(k),
            constraints=constraints,
            row_lower=_vector([] if b is None else b, "b"),
            row_upper=_spread(b_upper, m, "b_upper"),
            lower=_spread(lower, n, "lower"),
            upper=_spread(upper, n, "upper"),
            point=None if x_hat is None else _vector(x_hat, "The plan"),
            objective_names=_names(objective_names, "c", k),
            constraint_names=_names(constraint_names, "a", m),
            variable_names=_names(variable_names, "x", n),
            integer=whole if whole.any() else None,
        )

    @property
    def k(self) -> int:
        """The number of objectives."""
        return self.objectives.shape[0]

    @property
    def m(self) -> int:
        """The number of constraint rows."""
        return self.constraints.shape[0]

    @property
    def n(self) -> int:
        """The number of variables."""
        return self.objectives.shape[1]

    @property
    def has_integers(self) -> bool:
        return self.integer is not None and bool(self.integer.any())

    def unit_of(self, objective: int) -> str:
        return self.objective_units[objective] if self.objective_units else ""

    @cached_property
    def signs(self) -> Floats:
        """−1 for a max objective and 1 for a min objective."""
        return np.where(self.maximize, -1.0, 1.0)

    @cached_property
    def minimized(self) -> Floats:
        """The paper's C: every objective as one to minimise."""
        return self.objectives * self.signs[:, None]

    @property
    def reference_point(self) -> Floats:
        """The plan or, without one, zero as nearly as the bounds allow."""
        return np.clip(0.0, self.lower, self.upper) if self.point is None else self.point

    def values_at(self, point: Floats) -> Floats:
        """The objectives' values, in the user's signs and with their constant terms."""
        return self.objectives @ point + self.offsets

    def objective_index(self, name: str) -> int:
        return places_of([name], self.objective_names, "objective")[0]

    def with_point(self, point: ArrayLike) -> Problem:
        """The same model with another plan."""
        return replace(self, point=_vector(point, "The plan"))

    def require_point(self) -> Floats:
        if self.point is None:
            raise InputError(
                "The model has no plan. Add a row of type 'point' with a value for each variable, "
                "or load a plan from its own file."
            )
        return self.point


def places_of(wanted: Iterable[str], names: tuple[str, ...], kind: str) -> list[int]:
    """Where each wanted name stands among the model's names of that kind."""
    wanted = list(wanted)
    places = {name: place for place, name in enumerate(names)} if wanted else {}
    for name in wanted:
        if name not in places:
            choices = named(get_close_matches(str(name), names) or names, 10)
            raise InputError(f'There is no {kind} "{name}". Use one of the model\'s names: {choices}.')
    return [places[name] for name in wanted]


def default_names(prefix: str, count: int) -> tuple[str, ...]:
    return tuple(f"{prefix}{number}" for number in range(1, count + 1))


def _names(given: Sequence[str] | None, prefix: str, count: int) -> tuple[str, ...]:
    return default_names(prefix, count) if given is None else tuple(map(str, given))


def _floats(values: Any, label: str) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise InputError(f"{label} has complex numbers. Give real ones.")
        return np.array(values, dtype=float, order="C")
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(_first_non_number(values, label)) from None


def _first_non_number(values: Any, label: str) -> str:
    for index, value in np.ndenumerate(np.array(values, dtype=object)):
        if isinstance(value, list | tuple | np.ndarray):
            break
        try:
            float(value)
        except (TypeError, ValueError, OverflowError):
            axes = ("row", "column") if len(index) == 2 else ("entry",)
            place = ", ".join(f"{axis} {i + 1}" for axis, i in zip(axes, index, strict=False))
            return f"{label}{', ' if place else ''}{place}: {value!r} is not a number. Give a number."
    return f"{label} has rows of different lengths. Give every row one number per variable."


def _matrix(values: Any, label: str) -> Floats:
    matrix = np.atleast_2d(_floats(values.toarray() if issparse(values) else values, label))
    if matrix.ndim != 2:
        raise InputError(f"{label} has {matrix.ndim} dimensions. Give a table of rows and columns.")
    return matrix


def _sparse_matrix(values: Any, columns: int) -> csr_array:
    if issparse(values):
        matrix = csr_array(values.reshape(1, -1) if values.ndim == 1 else values, dtype=float, copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix
    dense = _matrix([] if values is None else values, "A")
    return csr_array(dense if dense.size else (0, columns))


def _vector(values: Any, label: str) -> Floats:
    vector = _floats(values, label)
    if sum(length > 1 for length in vector.shape) > 1:
        raise InputError(f"{label} is a table of shape {vector.shape}. Give one row of numbers.")
    return vector.ravel()


def _spread(values: Any, count: int, label: str) -> Floats:
    return np.full(count, _floats(values, label)) if np.isscalar(values) else _vector(values, label)


def _check_sizes(problem: Problem) -> None:
    k, m, n = problem.k, problem.m, problem.n
    if k == 0 or n == 0:
        raise InputError("A model needs at least one objective and one variable.")
    lengths = (
        ("A", "column", problem.constraints.shape[1], n, "variable"),
        ("b", "value", len(problem.row_lower), m, "constraint"),
        ("The upper side of b", "value", len(problem.row_upper), m, "constraint"),
        ("The plan", "value", n if problem.point is None else len(problem.point), n, "variable"),
        ("The row of lower bounds", "value", len(problem.lower), n, "variable"),
        ("The row of upper bounds", "value", len(problem.upper), n, "variable"),
        ("The list of goals", "value", len(problem.maximize), k, "objective"),
        ("The list of constant terms", "value", len(problem.offsets), k, "objective"),
        ("The list of objectives", "name", len(problem.objective_names), k, "objective"),
        ("The list of constraints", "name", len(problem.constraint_names), m, "constraint"),
        ("The list of variables", "name", len(problem.variable_names), n, "variable"),
        (
            "The row of whole numbers",
            "value",
            n if problem.integer is None else len(problem.integer),
            n,
            "variable",
        ),
        ("The list of units", "unit", len(problem.variable_units) or n, n, "variable"),
        ("The list of units", "unit", len(problem.objective_units) or k, k, "objective"),
        ("The list of cells", "cell", len(problem.variable_cells) or n, n, "variable"),
    )
    for label, unit, found, needed, things in lengths:
        if found != needed:
            raise InputError(
                f"{label} has {counted(found, unit)}, but the model has {counted(needed, things)}. "
                "Give one for each."
            )


def _check_names(problem: Problem) -> None:
    for things, names in (("objectives", problem.objective_names), ("variables", problem.variable_names)):
        if len(set(names)) < len(names):
            name = Counter(names).most_common(1)[0][0]
            raise InputError(f'Two {things} are named "{name}". Give each a name of its own.')


def _first_unusable(values: Floats, allowed: float | None = None) -> int | None:
    # Every edit passes here, and the extremes settle the usual case without copying a large array.
    if not len(values) or (values.min() >= -LARGEST_NUMBER and values.max() <= LARGEST_NUMBER):
        return None
    usable = np.abs(values) <= LARGEST_NUMBER
    if allowed is not None:
        usable |= values == allowed
    return None if usable.all() else int(np.argmin(usable))


def _unusable(place: str, value: float) -> InputError:
    return InputError(f"{place} is {value}. Give a finite number, at most {LARGEST_NUMBER:g} in size.")


def _check_numbers(problem: Problem) -> None:
    variables, rows, matrix = problem.variable_names, problem.constraint_names, problem.constraints
    if (at := _first_unusable(problem.objectives.ravel())) is not None:
        row, column = divmod(at, problem.n)
        place = f'The coefficient of "{variables[column]}" in objective "{problem.objective_names[row]}"'
        raise _unusable(place, problem.objectives[row, column])
    if (at := _first_unusable(matrix.data)) is not None:
        row = int(np.searchsorted(matrix.indptr, at, side="right")) - 1
        place = f'The coefficient of "{variables[matrix.indices[at]]}" in constraint "{rows[row]}"'
        raise _unusable(place, matrix.data[at])
    for label, values, names, allowed in (
        ("The constant term", problem.offsets, problem.objective_names, None),
        ("The right side", problem.row_lower, rows, -np.inf),
        ("The right side", problem.row_upper, rows, np.inf),
        ("The lower bound", problem.lower, variables, -np.inf),
        ("The upper bound", problem.upper, variables, np.inf),
        ("The plan's value", problem.point, variables, None),
    ):
        if values is not None and (at := _first_unusable(values, allowed)) is not None:
            raise _unusable(f'{label} of "{names[at]}"', values[at])
