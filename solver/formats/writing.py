"""Writing a model in the format that its extension names."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from solver.base.errors import InputError
from solver.base.phrases import counted
from solver.formats.algebraic.column_model import INFINITE
from solver.formats.common.atomic import FilePath
from solver.formats.common.exporting import ranged_rows
from solver.formats.registry import BY_SUFFIX, SESSION, WRITE_FORMATS
from solver.model.problem import Notice, Problem

__all__ = ["WRITE_FORMATS", "write_model"]


def write_model(problem: Problem, path: FilePath, *, decimal: str = ".") -> list[Notice]:
    """Write the model atomically, and say what the format could not hold. `decimal` is for CSV and TSV."""
    format = BY_SUFFIX.get(Path(path).suffix.lower())
    if format is None or format.write is None:
        known = ", ".join(suffix for suffixes in WRITE_FORMATS.values() for suffix in suffixes)
        raise InputError(
            f'"{Path(path).name}" names no format that IMOLP writes. End it in {known} or .imolp.'
        )
    notices = format.write(problem, path, decimal) or []
    return notices if format is SESSION else [*notices, *_losses(problem, format.lacks)]


def _losses(problem: Problem, lacks: tuple[str, ...]) -> Iterator[Notice]:
    ranged, free = (
        ranged_rows(problem),
        int((np.isinf(problem.row_lower) & np.isinf(problem.row_upper)).sum()),
    )
    ends = np.abs(np.concatenate((problem.row_lower, problem.row_upper, problem.lower, problem.upper)))
    if problem.point is not None and "plan" in lacks:
        yield Notice("plan_lost", "The format holds no plan. To keep it, save a session or export a table.")
    if problem.offsets.any() and "constants" in lacks:
        text = (
            "The format holds no constant terms of objectives. They were left out, which changes no answer."
        )
        yield Notice("constants_lost", text)
    if ranged and "ranges" in lacks:
        yield Notice("ranges_split", f"Each row with two sides was written as two rows ({ranged:,} in all).")
    if free and "free rows" in lacks:
        yield Notice(
            "free_rows_lost", f"The table leaves out {counted(free, 'row')} with no limit on either side."
        )
    if "huge bounds" in lacks and ((ends >= INFINITE) & np.isfinite(ends)).any():
        yield Notice(
            "huge_bounds", f"In this format, a bound or right side of {INFINITE:g} or more means none."
        )
    if any(notice.code == "relaxation" for notice in problem.notices):
        yield Notice("relaxation", "The integer variables of the original file were written as continuous.")
