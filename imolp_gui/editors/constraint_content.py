"""The table of constraints: A, each row's type and right side, and its slack at the plan."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import csr_array

from imolp_gui.editors.content import SideColumn, TableContent, at
from imolp_gui.state.operations import Transaction, set_coefficients, set_values
from imolp_gui.support.notation import shown
from imolp_gui.widgets.cells import CENTRE, Cell
from solver.base.arrays import Floats, Indices
from solver.base.errors import InputError
from solver.formats.common.numbers import format_number, parse_number, quoted
from solver.formats.grids.row_words import key, row_type

TYPE = SideColumn(
    "type",
    "At most (≤, typed <=), at least (≥, typed >=) or exactly (=).",
    6,
    choices=("at most", "at least", "exactly"),
)
RIGHT_SIDE = SideColumn("limit", 'The right side (b). For two sides, type a range such as "2 to 5".', 9)
USED = SideColumn("used", "The constraint's left side at the plan.", 11, editable=False)
SLACK = SideColumn(
    "slack",
    "How much room the plan leaves in this row. A row that binds has none, and holds the plan in place. "
    "The fuller the bar, the nearer the limit.",
    12,
    editable=False,
)

_SYMBOLS = {"<=": "≤", ">=": "≥", "=": "="}
_RANGE = re.compile(r"\s+to\s+|\.{2,3}|…", re.IGNORECASE)


def constraint_type(text: str) -> str | None:
    """≤, ≥, =, range or free; None for any other text."""
    return key(text) if key(text) in ("range", "free") else _SYMBOLS.get(row_type(text) or "")


class ConstraintContent(TableContent):
    kind = "constraint"

    @property
    def sides(self) -> Sequence[SideColumn]:
        return (USED, TYPE, RIGHT_SIDE, SLACK) if self.summary else (TYPE, RIGHT_SIDE, SLACK)

    def number(self, row: int, column: int) -> float:
        matrix = self.state.problem.constraints
        start, end = matrix.indptr[row : row + 2].tolist()
        found = (matrix.indices[start:end] == column).nonzero()[0]
        return matrix.data.item(start + found[0]) if len(found) else 0.0

    def side_cell(self, row: int, side: SideColumn) -> Cell:
        if side is TYPE:
            return Cell(self._type(row), align=CENTRE)
        if side is RIGHT_SIDE:
            ends = self._ends(row)
            return Cell(" to ".join(shown(end, self.decimal) for end in ends) or "none", faint=not ends)
        if self.binding is None:
            return Cell("no plan" if self.state.problem.point is None else "…", faint=True)
        rows = self.binding.rows
        used, slack = rows.values.item(row), rows.slack.item(row)
        if side is USED:
            matrix = self.state.problem.constraints
            used = self.without_round_off(used, matrix.data[matrix.indptr[row] : matrix.indptr[row + 1]])
            return Cell(shown(used, self.decimal), faint=used == 0)
        if rows.violated[row]:
            return Cell(f"✗ off by {shown(-slack, self.decimal, 4)}", "bad")
        if rows.at_lower[row] or rows.at_upper[row]:
            return Cell("● binds", "info")
        if math.isinf(slack):
            return Cell("no limit", faint=True)
        size = max(abs(used), *map(abs, self._ends(row)), slack)
        return Cell(shown(slack, self.decimal), bar=1 - slack / size if size else 1.0)

    def side_exact(self, row: int, side: SideColumn) -> str:
        if side is TYPE:
            return self._type(row)
        if side is RIGHT_SIDE:
            return " to ".join(format_number(end, self.decimal) for end in self._ends(row))
        if self.binding is None or (side is SLACK and not self._ends(row)):
            return ""
        rows = self.binding.rows
        return format_number((rows.values if side is USED else rows.slack)[row], self.decimal)

    def write_numbers(self, edit: Transaction, top: int, columns: Indices, values: Floats) -> None:
        edit.do(set_coefficients(top, columns, csr_array(np.nan_to_num(values))))

    def clear_cells(self, edit: Transaction, rows: range, columns: Indices) -> None:
        edit.do(set_coefficients(rows.start, columns, csr_array((len(rows), len(columns)))))

    def clear_side(self, edit: Transaction, rows: range, side: SideColumn) -> None:
        for field in ("row_lower", "row_upper"):
            ends = getattr(edit.problem, field)[rows.start : rows.stop]
            edit.do(set_values(field, slice(rows.start, rows.stop), np.where(np.isinf(ends), ends, 0.0)))

    def write_sides(self, edit: Transaction, top: int, texts: Sequence[Mapping[SideColumn, str]]) -> None:
        lower, upper = zip(*(self._sides(row, entry) for row, entry in enumerate(texts, top)), strict=True)
        edit.do(set_values("row_lower", slice(top, top + len(texts)), lower))
        edit.do(set_values("row_upper", slice(top, top + len(texts)), upper))

    def _ends(self, row: int) -> list[float]:
        """The row's finite sides: none, one, or the two of a range."""
        lower, upper = self.state.problem.row_lower.item(row), self.state.problem.row_upper.item(row)
        return [end for end in dict.fromkeys((lower, upper)) if math.isfinite(end)]

    def _type(self, row: int) -> str:
        lower, upper = self.state.problem.row_lower[row], self.state.problem.row_upper[row]
        if lower == -math.inf:
            return "free" if upper == math.inf else "≤"
        return "≥" if upper == math.inf else "=" if lower == upper else "range"

    def _sides(self, row: int, entry: Mapping[SideColumn, str]) -> tuple[float, float]:
        """The row's lower and upper side, after a new type, a new right side or both."""
        kind, ends = constraint_type(entry.get(TYPE, self._type(row))), self._ends(row) or [0.0]
        with at(self.place(row, TYPE.title)):
            if kind is None:
                raise InputError(f"{quoted(entry[TYPE])} is not a type. Type <=, >= or =.")
        with at(self.place(row, RIGHT_SIDE.title)):
            if kind == "free":
                if TYPE not in entry and entry.get(RIGHT_SIDE, "").strip():
                    raise InputError("A free row has no right side. First set its type to <=, >= or =.")
                return -math.inf, math.inf
            if RIGHT_SIDE in entry:
                ends = [parse_number(part, self.decimal) for part in _RANGE.split(entry[RIGHT_SIDE], 1)]
                kind = "range" if len(ends) == 2 else kind
            if kind == "range" and (len(ends) < 2 or ends[0] > ends[1]):
                raise InputError(
                    'A range needs its lower and then its upper side, such as "2 to 5". '
                    "For one side, set the type to <=, >= or =."
                )
        return -math.inf if kind == "≤" else ends[0], math.inf if kind == "≥" else ends[-1]
