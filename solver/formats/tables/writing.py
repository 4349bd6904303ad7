"""A model in the table layout, as separated text or as a workbook."""

import math
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from solver.base.errors import InputError
from solver.formats.common import size_limits
from solver.formats.common.atomic import FilePath, write_text
from solver.formats.common.exporting import one_sided, ranged_rows, stored_entries
from solver.formats.common.numbers import format_number
from solver.formats.grids.delimited import text_rows
from solver.formats.workbooks import xlsx
from solver.model.problem import Problem
from solver.model.whole import whole_flags

Row = list[str | float]

_COULD_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_SMALL = 50
# Our header, unless it is too long to be seen whole, and no bounds or plan under a name that is not ours.
TEXT_MARK = (
    r"\Aname([,;\t])(?:(?s:.*?)\1type\1rhs(?:\1unit)?\r\n|[^\n]{10000})"
    r"(?!(?m:(?s:.*)^(?!(?:at least|at most|plan|unit)\1).*\1(?:lower|upper|point)\1))"
)
# XlsxWriter's build number is gone once a spreadsheet program has saved the workbook.
WORKBOOK_MARK = (
    r'(?s)rupBuild="4505".*<sheets><sheet name="Model"[^>]*></sheets>.*<c r="A1"[^>]*><is><t>name</t>'
)


def table_rows(problem: Problem) -> Iterator[Row]:
    """The objectives' units stand in a last column, which is read only if there is a row of units."""
    last = iter(["unit", *problem.objective_units] if any(problem.objective_units) else [])
    for row in _model_rows(problem):
        yield [*row, next(last, "")] if any(problem.objective_units) else row


def _model_rows(problem: Problem) -> Iterator[Row]:
    yield ["name", *problem.variable_names, "type", "rhs"]
    for name, row, maximize in zip(
        problem.objective_names, problem.objectives, problem.maximize, strict=True
    ):
        yield [name, *row.tolist(), "max" if maximize else "min", ""]
    for r, name in enumerate(problem.constraint_names):
        cells: Row = [0.0 if problem.n <= _SMALL else ""] * problem.n
        for column, value in stored_entries(problem.constraints, r):
            cells[column] = value
        for sign, rhs in one_sided(problem.row_lower[r], problem.row_upper[r]):
            yield [name, *cells, sign, rhs]
    for name, bounds, kind in (("at least", problem.lower, "lower"), ("at most", problem.upper, "upper")):
        if np.isfinite(bounds).any():
            yield [name, *(end if math.isfinite(end) else "" for end in bounds.tolist()), kind, ""]
    if problem.has_integers:
        yield ["whole number", *whole_flags(problem).astype(float).tolist(), "integer", ""]
    if any((*problem.variable_units, *problem.objective_units)):
        yield ["unit", *(problem.variable_units or [""] * problem.n), "unit", ""]
    if problem.point is not None:
        yield ["plan", *problem.point.tolist(), "point", ""]


def _require_room(problem: Problem, most_rows: int, most_columns: int, most_cells: int) -> None:
    height = problem.k + problem.m + ranged_rows(problem) + 6
    width = problem.n + 3 + any(problem.objective_units)
    if height > most_rows or width > most_columns or height * width > most_cells:
        raise InputError(
            f"As a table the model has {height:,} rows and {width:,} columns, but this format's limit is "
            f"{most_rows:,} rows, {most_columns:,} columns and {most_cells:,} cells. Export it as LP or MOP."
        )


def write_text_table(problem: Problem, path: FilePath, decimal: str, separator: str | None = None) -> None:
    _require_room(problem, size_limits.ROWS.most, size_limits.VARIABLES.most, size_limits.FILE_SIZE.most // 2)
    rows = table_rows(problem)
    if decimal == "," or separator:
        rows = (
            [cell if isinstance(cell, str) else _beyond_doubt(cell, decimal) for cell in row] for row in rows
        )
    write_text(path, text_rows(rows, decimal, separator))


def _beyond_doubt(value: float, decimal: str) -> str:
    """1,2340 cannot be read as a thousand and more."""
    text = format_number(value, decimal)
    return f"{text}0" if _COULD_BE_THOUSANDS.fullmatch(text) else text


def add_model_sheet(book: Any, problem: Problem) -> Any:
    sheet = book.add_worksheet("Model")
    heading, text = book.add_format({"bold": True, "bottom": 1}), book.add_format({"num_format": "@"})
    longest = max(map(len, chain(problem.objective_names, problem.constraint_names[:1000])))
    sheet.set_column(0, 0, min(max(longest + 2, 12), 40), text)
    sheet.set_column(1, problem.n + 2, 12)
    # As text, the type column takes "=" and "=>" without starting a formula.
    sheet.set_column(problem.n + 1, problem.n + 1, 8, text)
    sheet.freeze_panes(1, 1)
    for r, row in enumerate(table_rows(problem)):
        for c, cell in enumerate(row):
            if cell != "":
                xlsx.write_cell(sheet, r, c, cell, None if r else heading)
    return sheet


def write_workbook_table(problem: Problem, path: FilePath, _decimal: str) -> None:
    _require_room(problem, xlsx.MOST_ROWS, xlsx.MOST_COLUMNS, size_limits.SHEET_CELLS.most)
    with xlsx.new_workbook(path) as book:
        add_model_sheet(book, problem)
