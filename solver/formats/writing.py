"""Writing a model in the format that its extension names."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from solver.base.errors import InputError
from solver.base.phrases import named
from solver.formats.algebraic.column_model import INFINITE
from solver.formats.common.atomic import FilePath
from solver.formats.common.building import distinct
from solver.formats.common.exporting import free_rows_lost, ranged_rows
from solver.formats.common.objectives import only_objectives
from solver.formats.overwriting import require_own_model
from solver.formats.registry import BY_SUFFIX, SESSION, WRITE_FORMATS, Format, Writer
from solver.model.problem import Notice, Problem

__all__ = ["WRITE_FORMATS", "objective_files", "write_model", "write_per_objective", "writer_of"]


def writer_of(path: FilePath) -> tuple[Format, Writer]:
    format = BY_SUFFIX.get(Path(path).suffix.lower())
    if format is None or format.write is None:
        known = ", ".join(suffix for suffixes in WRITE_FORMATS.values() for suffix in suffixes)
        raise InputError(
            f'"{Path(path).name}" names no format that IMOLP writes. End it in {known} or .imolp.'
        )
    return format, format.write


def write_model(problem: Problem, path: FilePath, *, decimal: str = ".") -> list[Notice]:
    """Write the model atomically, and say what the format could not hold. `decimal` is for CSV and TSV."""
    format, write = writer_of(path)
    notices = write(problem, path, decimal) or []
    return notices if format is SESSION else [*notices, *_losses(problem, format.lacks)]


def objective_files(problem: Problem, path: FilePath) -> list[Path]:
    """For shop.lp, such as shop_Profit.lp. They differ also where letter case does not count."""
    whole = Path(path)
    names = [re.sub(r"\W+", "_", name).strip("_")[:40] or "objective" for name in problem.objective_names]
    numbered = distinct([name.lower() for name in names], "{}_{}")
    return [
        whole.with_name(f"{whole.stem}_{name}{unique[len(name.lower()) :]}{whole.suffix}")
        for name, unique in zip(names, numbered, strict=True)
    ]


def write_per_objective(problem: Problem, path: FilePath, *, decimal: str = ".") -> list[Notice]:
    """One file for each objective. Nobody chose their names, so they replace only our own."""
    paths = objective_files(problem, path)
    for file in paths:
        require_own_model(file)
    notices = [Notice("per_objective", f"Each objective has its own file: {named(p.name for p in paths)}.")]
    for i, file in enumerate(paths):
        notices += write_model(only_objectives(problem, slice(i, i + 1)), file, decimal=decimal)
    return list(dict.fromkeys(notices))


def _losses(problem: Problem, lacks: tuple[str, ...]) -> Iterator[Notice]:
    ranged = ranged_rows(problem)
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
    if "free rows" in lacks:
        yield from free_rows_lost(problem)
    if "huge bounds" in lacks and ((ends >= INFINITE) & np.isfinite(ends)).any():
        yield Notice(
            "huge_bounds", f"In this format, a bound or right side of {INFINITE:g} or more means none."
        )
    if "units" in lacks and any((*problem.variable_units, *problem.objective_units)):
        yield Notice("units_lost", "The format holds no units.")
    if "integers" in lacks and problem.has_integers:
        yield Notice("integers_lost", "The format holds no whole numbers, so it has the model's relaxation.")
    if not problem.has_integers and any(notice.code == "relaxation" for notice in problem.notices):
        yield Notice("relaxation", "The integer variables of the original file were written as continuous.")
