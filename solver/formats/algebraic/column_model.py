"""A model as MPS and LP files state it: named columns, met one by one."""

import math
from array import array

import numpy as np
from scipy.sparse import csr_array

from solver.base.errors import InputError
from solver.base.phrases import named, quoted
from solver.formats.algebraic.helper_columns import folded
from solver.formats.common import size_limits
from solver.formats.common.building import Entries, filled_names, unique_names
from solver.model.problem import Notice, Problem

# Gurobi, CPLEX and HiGHS all take a bound of this size for none.
INFINITE = 1e20


def not_linear(feature: str) -> InputError:
    return InputError(f"the model has {feature}, which a linear model cannot hold. Remove that part.")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        pass
    try:
        return float(text.lower().replace("d", "e"))  # Fortran's exponent
    except ValueError:
        return math.nan


def finite(text: str) -> float:
    value = _number(text)
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is not a finite number. Give one such as 2.5 or 1e-3.")
    return value


def as_bound(value: float) -> float:
    return math.copysign(math.inf, value) if abs(value) >= INFINITE else value


def or_infinite(text: str) -> float:
    value = _number(text)
    return as_bound(finite(text) if math.isnan(value) else value)


class SolverModel:
    """Columns start with the bounds [0, ∞). An objective's weight is None unless the file gives one."""

    def __init__(self) -> None:
        self.columns: dict[str, int] = {}
        self.lower, self.upper = array("d"), array("d")
        self.integers: set[int] = set()
        self.row_names: list[str] = []
        self.row_lower, self.row_upper = array("d"), array("d")
        self.matrix, self.objectives = Entries(), Entries()
        self.objective_names: list[str] = []
        self.weights: list[float | None] = []
        self.offsets: list[float] = []
        self.maximize = False
        self.notices: list[Notice] = []

    def column(self, name: str) -> int:
        column = self.columns.get(name)
        if column is None:
            column = self.columns[name] = len(self.columns)
            size_limits.VARIABLES.check(column + 1, "the model has at least")
            self.lower.append(0.0)
            self.upper.append(math.inf)
        return column

    def add_row(self, name: str, lower: float, upper: float) -> int:
        size_limits.ROWS.check(len(self.row_names) + 1, "the model has at least")
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_names) - 1

    def add_objective(self, name: str, weight: float | None) -> int:
        size_limits.OBJECTIVES.check(len(self.weights) + 1, "the model has at least")
        self.objective_names.append(name)
        self.weights.append(weight)
        self.offsets.append(0.0)
        return len(self.weights) - 1

    def problem(self, *, repeats_add: bool) -> Problem:
        names, k, m = tuple(self.columns), len(self.weights), len(self.row_names)
        if not k:
            raise InputError("The model has no objective. Add one: an N row in MPS, or Minimize in LP.")
        size_limits.check_shape(k, m, len(names))

        def matrix(entries: Entries, rows: list[str]) -> csr_array:
            def describe(r: int, c: int) -> str:
                return f"The coefficient of {quoted(names[c])} in row {quoted(rows[r])}"

            return entries.matrix((len(rows), len(names)), None if repeats_add else describe)

        goals = unique_names(self.objective_names, "c", "objectives", self.notices)
        reverse = np.array([weight is not None and weight < 0 for weight in self.weights])
        self._note_weights(goals, reverse)
        integer = np.zeros(len(names), dtype=bool)
        integer[list(self.integers)] = True
        problem = Problem(
            objectives=matrix(self.objectives, self.objective_names).toarray(),
            maximize=reverse != self.maximize,
            offsets=np.array(self.offsets),
            constraints=matrix(self.matrix, self.row_names),
            row_lower=np.array(self.row_lower),
            row_upper=np.array(self.row_upper),
            lower=np.array(self.lower),
            upper=np.array(self.upper),
            point=None,
            objective_names=goals,
            constraint_names=filled_names(self.row_names, "a"),
            variable_names=names,
            notices=tuple(self.notices),
            integer=integer if self.integers else None,
        )
        return folded(problem)

    def _note_weights(self, names: tuple[str, ...], reverse: np.ndarray) -> None:
        if reverse.any():
            goal = "minimised" if self.maximize else "maximised"
            text = f"A negative weight reverses an objective, so these are {goal}: "
            self.notices.append(
                Notice("reversed", f"{text}{named([names[j] for j in np.flatnonzero(reverse)])}.")
            )
        if any(weight is not None and abs(weight) != 1 for weight in self.weights):
            text = (
                "The file's priorities and weights are not used: IMOLP finds the weights that suit the plan."
            )
            self.notices.append(Notice("weights", text))
