"""The public functions that read and write files."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from numpy.typing import ArrayLike

from solver import examples
from solver.analyses.explanation.explanation import explain
from solver.analyses.standing.standing import STANDING
from solver.api.checks import require
from solver.base.errors import InputError, SolverError
from solver.base.guest import interruptible
from solver.formats.common.atomic import FilePath
from solver.formats.common.choices import Choices, ReadingOptions
from solver.formats.overwriting import require_own_model
from solver.formats.reading import read
from solver.formats.sessions.session import Session, save_session
from solver.formats.writing import write_model, write_per_objective
from solver.model.options import picked
from solver.model.problem import Notice, Problem
from solver.model.result import Result
from solver.reporting.export import require_own_workbook, write_csv_folder, write_workbook
from solver.reporting.summary import summarise


def load(
    path: FilePath | Sequence[FilePath],
    point: FilePath | ArrayLike | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    point_row: str | None = None,
    goals: str | None = None,
    signs: str | None = None,
    maximize: str | Sequence[str] = (),
    minimize: str | Sequence[str] = (),
    variables: str | None = None,
    integer: bool = False,
    relax: bool = False,
) -> Problem:
    """Read a model. Of a session it takes the model and the plan: `load_session` takes all of it.

    Args:
        path: A file in any format that docs/formats.md lists, or a list of files of one model, each
            with its own objectives.
        point: A plan, or the file of one. It replaces the model's own.
        decimal: "." or ",", where the file does not show its decimal mark.
        encoding: A text file's encoding, such as "cp1252".
        sheet: The sheet that holds the model.
        point_row: Which of several plans to take.
        goals: "min" or "max", for all of the file's objectives or as a list with commas.
        signs: "<=", ">=" or "=" for the constraints, likewise.
        maximize: One or more objectives to add: each a constraint's name, or a workbook's cell.
        minimize: Likewise. They follow the file's own objectives and those of `maximize`.
        variables: A workbook's variable cells, where Solver has stored none.
        integer: Keep the whole numbers of an LP, MPS or MOP file, which is otherwise relaxed.
        relax: Drop the whole numbers of any model.

    Returns:
        The model. Its `notices` say what was assumed or left out.

    Raises:
        InputError: The file cannot be read, or leaves open something that a keyword must answer.
    """
    stated = picked(ReadingOptions, locals())
    for file in path if isinstance(path, list | tuple) else [path]:
        if not isinstance(file, str | os.PathLike):
            raise InputError(f"{file!r} is not a file's name. Give one, or a list of them.")
    choices = Choices(**stated, added=(*_added("max", maximize), *_added("min", minimize)))
    if point is None or isinstance(point, str | os.PathLike):
        return read(path, point=point, choices=choices).problem
    return read(path, choices=choices).problem.with_point(point)


def _added(goal: str, given: str | Sequence[str] | None) -> list[tuple[str, str]]:
    names = given if isinstance(given, list | tuple) else [] if given is None else [given]
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"{goal}imize is {given!r}. Give a constraint's name or a cell, or a list of them.")
    return [(goal, str(name)) for name in names]


def load_session(path: FilePath) -> Session:
    """Read saved work, with its settings and its result.

    Args:
        path: A session (.imolp). Any other model gives a session with no settings and no result.

    Returns:
        A `Session`. Its `result`, if it has one, is checked again from the raw data.
        `solve(session.problem, **session.keywords)` solves it with the saved settings.

    Raises:
        InputError: The file cannot be read, or is from a newer version of IMOLP.
    """
    return read(path)


def load_example(name: str) -> Problem:
    """Read an example that ships with IMOLP.

    Args:
        name: A name that `imolp examples` lists.

    Returns:
        The example's model and plan.

    Raises:
        InputError: There is no such example.
    """
    return examples.load_example(name).problem


def save(problem: Problem, path: FilePath, *, per_objective: bool = False) -> list[Notice]:
    """Write a model.

    Args:
        problem: The model, with its plan if it has one.
        path: The file. Its extension names the format.
        per_objective: Write one file for each objective, such as shop_Profit.lp for shop.lp.

    Returns:
        A notice for each thing that the format cannot hold.

    Raises:
        InputError: The extension is unknown, or the file cannot be written.
    """
    require(problem, Problem)
    return (write_per_objective if per_objective else write_model)(problem, path)


def export(result: Result, path: FilePath) -> None:
    """Write a result with its explanation.

    Args:
        result: What `solve` returned.
        path: A workbook (.xlsx), a session (.imolp), or else a folder for CSV files.

    Raises:
        InputError: The file or the folder cannot be written, or a file that is not an earlier export of
            ours would be replaced.
    """
    require(result, Result)
    suffix = Path(path).suffix.lower()
    if suffix == ".imolp":
        require_own_model(path)
        save_session(Session(result.problem, result.settings, result), path)
        return
    if suffix == ".xlsx":
        require_own_workbook(path)
    with interruptible() as cancel:
        explanation, findings = explain(result, cancel), []
        try:
            findings.append(STANDING.run(result.problem, result.settings, cancel))
        except (InputError, SolverError) as error:
            notice = Notice("no_standing", f"How far the plan is from efficient is left out. {error}")
            problem = replace(explanation.result.problem, notices=(*result.problem.notices, notice))
            explanation = replace(explanation, result=replace(explanation.result, problem=problem))
        summary = summarise(Path(path).stem, explanation, findings, cancel) if suffix == ".xlsx" else None
    if summary is None:
        write_csv_folder(path, explanation, findings)
    else:
        write_workbook(path, summary, findings)
