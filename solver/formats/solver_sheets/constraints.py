"""A statement's rules as rows, bounds and whole numbers."""

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.base.phrases import listed, quoted
from solver.formats.common import size_limits
from solver.formats.solver_sheets.book import Area, Cell
from solver.formats.solver_sheets.formulas.calculation import TOLERANCE
from solver.formats.solver_sheets.formulas.values import ROUNDING, Affine, Amount, Value, number_in
from solver.formats.solver_sheets.reading import SheetReading, Side
from solver.formats.solver_sheets.statement import Rule, Statement
from solver.model.problem import Notice

_MIRRORED = {"<=": ">=", "=": "=", ">=": "<="}


class Constraints:
    """`left_areas` and `right_areas` are the cells in the rules, and `row_cells` names each row."""

    def __init__(self, reading: SheetReading, statement: Statement) -> None:
        n = len(reading.numbers)
        self._reading = reading
        self.lower, self.upper = np.full(n, -np.inf), np.full(n, np.inf)
        self.integer = np.full(n, statement.all_integer)
        self.left_areas: list[Area] = []
        self.right_areas: list[Area] = []
        self.row_cells: list[Cell | None] = []
        self.notices: list[Notice] = []
        self._has_own_lower = np.zeros(n, dtype=bool)
        self._rows: list[tuple[Amount, str, Amount]] = []
        self.row_areas: list[Area] = []
        self._idle: list[str] = []
        for rule in sorted(statement.rules, key=lambda rule: rule.sign != "all different"):
            self._add(rule)
        if statement.non_negative:
            self.lower = np.where(self._has_own_lower, self.lower, np.maximum(self.lower, 0))
        if self._idle:
            text = f"No variable affects the constraints on {listed(self._idle)}, so they were left out."
            self.notices.append(Notice("idle_constraints", text))
        self.matrix, self.row_lower, self.row_upper = self._written_out()
        names = reading.labels.of_cells(self.row_areas, statement.sheet)
        self.names = tuple(names[cell] if cell else f"a{i}" for i, cell in enumerate(self.row_cells, 1))

    def _add(self, rule: Rule) -> None:
        left = self._reading.side(rule.left, rule)
        if rule.sign == "all different" and left.cells:
            cells = rule.left.text.replace("$", "")
            raise self._reading.refusal(
                left.cells[0],
                f"starts the all-different constraint on {cells}, which is not linear. "
                "Use a grid of binary variables, with one 1 in each row and column.",
            )
        if rule.sign not in _MIRRORED:
            self._make_whole(rule, left)
            return
        right = self._reading.side(rule.right, rule)
        count = _paired(rule, left, right, self.notices)
        size_limits.ROWS.check(len(self._rows) + count, "The model has at least")
        self.left_areas += left.areas
        self.right_areas += right.areas
        rows_before = len(self._rows)
        for i in range(count):
            (left_cell, left_value), (right_cell, right_value) = _entry(left, i), _entry(right, i)
            is_label = isinstance(left_value, str) and number_in(left_value) is None
            if is_label and not isinstance(right_value, Affine):
                self._idle.append(self._place(left_cell, rule))
                continue
            first = self._amount(left_cell, left_value, rule)
            second = self._amount(right_cell, right_value, rule)
            own_cell = left_cell if len(left.cells) == count else right_cell or left_cell
            if isinstance(second, float) and left_cell in self._reading.numbers:
                self._bound(left_cell, rule.sign, second)
                self._has_own_lower[self._reading.numbers[left_cell]] |= rule.sign != "<="
            elif isinstance(first, float) and right_cell in self._reading.numbers:
                self._bound(right_cell, _MIRRORED[rule.sign], first)
            elif isinstance(first, float) and isinstance(second, float) and _holds(first, rule.sign, second):
                self._idle.append(self._place(own_cell, rule))
            else:
                self._rows.append((first, rule.sign, second))
                self.row_cells.append(own_cell)
        if len(self._rows) > rows_before:
            self.row_areas += left.areas if len(left.cells) == count else right.areas or left.areas

    def _place(self, cell: Cell | None, rule: Rule) -> str:
        return self._reading.book.address(cell, self._reading.sheet) if cell else str(rule)

    def _amount(self, cell: Cell | None, value: Value, rule: Rule) -> Amount:
        if isinstance(value, float | Affine):
            return value
        if not isinstance(value, str) or not value.strip():
            return float(value is True)
        if (number := number_in(value)) is not None:
            return number
        reason = f"holds the text {quoted(value)}, where a constraint needs a number. Give one."
        raise self._reading.refusal(cell, reason) if cell else InputError(f"The constraint {rule} {reason}")

    def _bound(self, cell: Cell, sign: str, limit: float) -> None:
        j = self._reading.numbers[cell]
        if sign != "<=":
            self.lower[j] = max(self.lower[j], limit)
        if sign != ">=":
            self.upper[j] = min(self.upper[j], limit)

    def _make_whole(self, rule: Rule, left: Side) -> None:
        if not left.cells:
            raise InputError(f"The constraint {rule} names no cells. Correct it in Solver's dialog.")
        for cell, value in zip(left.cells, left.values, strict=True):
            if not isinstance(value, Affine):
                self._idle.append(self._place(cell, rule))
                continue
            if cell not in self._reading.numbers:
                raise self._reading.refusal(
                    cell, f"must be {rule.sign}, but is not a variable. Correct that in Solver's dialog."
                )
            self.integer[self._reading.numbers[cell]] = True
            if rule.sign == "binary":
                self._bound(cell, ">=", 0.0)
                self._bound(cell, "<=", 1.0)

    def _written_out(self) -> tuple[csr_array, Floats, Floats]:
        bundles = self._reading.calculation.bundles
        left, left_constants = bundles.matrix([row[0] for row in self._rows])
        right, right_constants = bundles.matrix([row[2] for row in self._rows])
        matrix = csr_array(left - right)
        # What is left of two equal coefficients is round-off.
        matrix = csr_array(matrix.multiply(abs(matrix) > ROUNDING * abs(right)))
        size_limits.NON_ZEROS.check(matrix.nnz)
        matrix.sort_indices()
        signs, limits = np.array([row[1] for row in self._rows], dtype=str), right_constants - left_constants
        return matrix, np.where(signs == "<=", -np.inf, limits), np.where(signs == ">=", np.inf, limits)


def _paired(rule: Rule, left: Side, right: Side, notices: list[Notice]) -> int:
    """One value stands for a whole range, and a row may stand against a column."""
    sizes = len(left.values), len(right.values)
    if left.shape != right.shape and 1 not in sizes:
        text = "The constraint {} compares {} by {} cells with {} by {}.".format(
            rule, *left.shape, *right.shape
        )
        if sizes[0] != sizes[1]:
            raise InputError(f"{text} Give both sides the same shape.")
        if 1 not in left.shape or 1 not in right.shape:
            notices.append(Notice("paired", f"{text} They were paired row by row."))
    return max(sizes)


def _entry(side: Side, i: int) -> tuple[Cell | None, Value]:
    i = min(i, len(side.values) - 1)
    return side.cells[i] if side.cells else None, side.values[i]


def _holds(left: float, sign: str, right: float) -> bool:
    excess, room = left - right, TOLERANCE * max(abs(left), abs(right))
    return (sign == ">=" or excess <= room) and (sign == "<=" or excess >= -room)
