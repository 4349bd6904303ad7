"""Telling a pasted column of totals from one more variable."""

from collections.abc import Sequence

import numpy as np

from solver.base.arrays import Floats
from solver.base.phrases import listed
from solver.formats.common.choices import Ambiguous, Choices
from solver.formats.common.numbers import try_number
from solver.formats.grids import row_words
from solver.model.problem import Problem

Block = Sequence[Sequence[str]]

_ROWS_SEEN = 50
# Totals are copied as they are shown, which is rounded.
_AS_SHOWN = 0.005


def without_totals(
    block: Block, problem: Problem, first_variable: int, decimal: str, choices: Choices
) -> tuple[Block, str]:
    """The rows without a last column of totals, and a sentence if it had one.

    Raises Ambiguous where that column may be totals, but neither its header nor the plan proves it.
    """
    width = len(block[0])
    lines = [
        line for line in block[:_ROWS_SEEN] if any(try_number(cell, decimal) is not None for cell in line)
    ]
    signs = next((c for c in range(width) if any(row_words.row_type(line[c]) for line in lines) and c), width)
    numbers = np.array([[try_number(cell, decimal) for cell in line] for line in lines], dtype=float)
    columns = np.flatnonzero(~np.isnan(numbers[:, :signs]).all(axis=0)).tolist() if lines else []
    if len(columns) < 2 or np.isnan(numbers[:, columns[-1]]).any():
        return block, ""
    last = columns[-1]
    title = "" if block[0] is lines[0] else block[0][last].strip()
    if title in problem.variable_names or row_words.key(title) in row_words.RHS_HEADERS:
        return block, ""
    rows, totals = np.nan_to_num(numbers[:, columns[0] : last]), numbers[:, last]
    shown = listed([line[last].strip() for line in lines], 3)
    is_total = row_words.key(title) in row_words.TOTAL_HEADERS or _sums_the_plan(rows, totals, problem)
    if not is_total:
        is_new = first_variable + rows.shape[1] >= problem.n
        limits = numbers[:, signs + 1] if signs + 1 < width else None
        if not _may_be_totals(rows, totals, limits, is_new and not title):
            return block, ""
        if choices.totals is None:
            raise Ambiguous(
                f"The column with {shown} may hold each row's total, or the numbers of one more variable.",
                "totals",
                [("yes", "They are totals: leave them out"), ("no", "They belong to a variable: keep them")],
            )
        if choices.totals == "no":
            return block, ""
    kept = [[*line[:last], *line[last + 1 :]] for line in block]
    return kept, f"The column of totals ({shown}) was left out."


def _sums_the_plan(rows: Floats, totals: Floats, problem: Problem) -> bool:
    if problem.point is None or rows.shape[1] != problem.n or not totals.any():
        return False
    return bool(np.allclose(rows @ problem.point, totals, rtol=_AS_SHOWN, atol=0))


def _may_be_totals(rows: Floats, totals: Floats, limits: Floats | None, adds_a_variable: bool) -> bool:
    """A total is usually larger than its row's numbers, and not far from its limit."""
    are_large = bool((np.abs(totals) > np.abs(rows).sum(axis=1)).mean() > 0.7)
    are_near = limits is None or bool((np.abs(totals) >= 0.4 * np.abs(limits)).mean() > 0.5)
    if adds_a_variable and limits is not None:
        return are_large or are_near or not totals.any()
    # With less to go on, a few small numbers often look like that by chance.
    has_enough = min(rows.shape) > 1 and rows.size > 4
    return has_enough and are_large and are_near and (adds_a_variable or limits is not None)
