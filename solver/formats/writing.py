"""Writing a model in the format that its extension names. To add one, list it here."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from solver.base.errors import InputError
from solver.base.phrases import counted
from solver.formats.algebraic.column_model import INFINITE
from solver.formats.algebraic.writing import lp_lines, mps_lines, vlp_lines
from solver.formats.common.atomic import FilePath, write_text
from solver.formats.sessions.session import Session, save_session
from solver.formats.tables.writing import write_text_table, write_workbook_table
from solver.model.problem import Notice, Problem

# For file dialogs: each label with its extensions.
WRITE_FORMATS = {
    "Excel workbook": (".xlsx",),
    "CSV table": (".csv",),
    "Tab-separated table": (".tsv",),
    "LP file": (".lp",),
    "MOP file": (".mop",),
    "MPS file": (".mps",),
    "VLP file": (".vlp",),
}
_TABLES = (".xlsx", ".csv", ".tsv")
_LINES: dict[str, Callable[[Problem, list[Notice]], Iterator[str]]] = {
    ".lp": lp_lines,
    ".mps": mps_lines,
    ".mop": partial(mps_lines, bare_objectives=True),
    ".vlp": vlp_lines,
}


def write_model(problem: Problem, path: FilePath, *, decimal: str = ".") -> list[Notice]:
    """Write the model atomically, and say what the format could not hold. `decimal` is for CSV and TSV."""
    suffix = Path(path).suffix.lower()
    notices: list[Notice] = []
    if suffix == ".imolp":
        save_session(Session(problem), path)
        return notices
    if suffix in _LINES:
        write_text(path, (f"{line}\n" for line in _LINES[suffix](problem, notices)))
    elif suffix == ".xlsx":
        write_workbook_table(problem, path)
    elif suffix in _TABLES:
        write_text_table(problem, path, decimal, "\t" if suffix == ".tsv" else None)
    else:
        known = ", ".join((*_TABLES, *_LINES))
        raise InputError(
            f'"{Path(path).name}" names no format that IMOLP writes. End it in {known} or .imolp.'
        )
    return [*notices, *_losses(problem, suffix)]


def _losses(problem: Problem, suffix: str) -> Iterator[Notice]:
    has_lower, has_upper = np.isfinite(problem.row_lower), np.isfinite(problem.row_upper)
    ranged = int((has_lower & has_upper & (problem.row_lower != problem.row_upper)).sum())
    free = int((~has_lower & ~has_upper).sum())
    ends = np.abs(np.concatenate((problem.row_lower, problem.row_upper, problem.lower, problem.upper)))
    if problem.point is not None and suffix not in _TABLES:
        yield Notice("plan_lost", "The format holds no plan. To keep it, save a session or export a table.")
    if problem.offsets.any() and suffix in (*_TABLES, ".vlp"):
        text = (
            "The format holds no constant terms of objectives. They were left out, which changes no answer."
        )
        yield Notice("constants_lost", text)
    if ranged and suffix in (*_TABLES, ".lp"):
        yield Notice("ranges_split", f"Each row with two sides was written as two rows ({ranged:,} in all).")
    if free and suffix in _TABLES:
        yield Notice(
            "free_rows_lost", f"The table leaves out {counted(free, 'row')} with no limit on either side."
        )
    if suffix in (".lp", ".mps", ".mop") and ((ends >= INFINITE) & np.isfinite(ends)).any():
        yield Notice(
            "huge_bounds", f"In this format, a bound or right side of {INFINITE:g} or more means none."
        )
    if any(notice.code == "relaxation" for notice in problem.notices):
        yield Notice("relaxation", "The integer variables of the original file were written as continuous.")
