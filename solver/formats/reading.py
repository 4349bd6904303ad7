"""Opening any supported file. To add a format, list it in `_READERS` and `MODEL_FORMATS`."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.formats.algebraic.lp_file import read_lp
from solver.formats.algebraic.mps import read_mps
from solver.formats.algebraic.vlp import read_vlp
from solver.formats.common.atomic import FilePath
from solver.formats.common.choices import NO_CHOICES, Ambiguous, Choices
from solver.formats.common.progress import Progress, ReadingProgress, rising
from solver.formats.common.source import Source, naming
from solver.formats.plans import matching
from solver.formats.sessions.session import Session, read_session
from solver.formats.tables.spreadsheets import read_spreadsheet, read_spreadsheet_plan
from solver.formats.workbooks.workbook import is_workbook
from solver.model.problem import Problem

# For file dialogs: each label with its extensions. Text files may also end in ".gz".
MODEL_FORMATS = {
    "Sessions": (".imolp",),
    "Tables": (".csv", ".tsv", ".txt"),
    "Workbooks": (".xlsx", ".xlsm", ".xls", ".ods"),
    "Solver files": (".lp", ".mps", ".mop", ".vlp", ".gz"),
}
PLAN_FORMATS = {
    "Lists and tables": (".txt", ".csv", ".tsv"),
    "Solver solutions": (".sol", ".mst", ".gz"),
    "Workbooks": MODEL_FORMATS["Workbooks"],
    "Sessions": MODEL_FORMATS["Sessions"],
}

_READERS: dict[str, Callable[[Source], Problem]] = {
    ".vlp": read_vlp,
    ".mps": read_mps,
    ".mop": read_mps,
    ".lp": read_lp,
}
_KNOWN = {*_READERS, ".imolp", ".csv", ".tsv", *MODEL_FORMATS["Workbooks"]}
_SIGNATURES = {
    ".imolp": r'\s*"format": *"imolp-session",?',
    ".vlp": r"\s*p\s+vlp\s.*",
    ".mps": r"(?-i:ROWS)\s*",
    ".lp": r" *m(?:in|ax)imi[sz]e(?: multi-objectives)? *",
}


def read(
    path: FilePath,
    *,
    point: FilePath | None = None,
    choices: Choices = NO_CHOICES,
    cancel: CancelToken = NEVER,
    progress: Progress | None = None,
) -> Session:
    """A model or a session. A plan from the file `point` takes the place of its own, and of its result."""
    monitor = ReadingProgress(cancel, rising(progress))
    with naming(path):
        source = Source(path, choices, monitor.part(0, 0.95))
        kind = _kind(source)
        if kind == ".imolp":
            session = read_session(source)
        else:
            problem = _READERS[kind](source) if kind in _READERS else read_spreadsheet(source, point is None)
            session = Session(replace(problem, notices=(*source.notices, *problem.notices)))
    if point is not None:
        sheet_is_taken = is_workbook(source) and Path(point) != Path(path)
        session = Session(
            _with_plan(session.problem, point, choices, cancel, sheet_is_taken), session.settings
        )
    monitor.tick(1)
    return session


def _with_plan(
    problem: Problem, path: FilePath, choices: Choices, cancel: CancelToken, sheet_is_taken: bool
) -> Problem:
    """With two workbooks, the choice of a sheet is the model's, so asking for the plan's would never end."""
    try:
        return read_plan(
            path, problem, choices=replace(choices, sheet=None) if sheet_is_taken else choices, cancel=cancel
        )
    except Ambiguous as ambiguous:
        if sheet_is_taken and ambiguous.field == "sheet":
            raise InputError(
                f'{Path(path).name}: The workbook has several sheets. Name the plan\'s "plan".'
            ) from None
        raise


def read_plan(
    path: FilePath, problem: Problem, *, choices: Choices = NO_CHOICES, cancel: CancelToken = NEVER
) -> Problem:
    """The model with the plan in this file: values, a solver's solution, or another model's plan."""
    with naming(path):
        source = Source(path, choices, ReadingProgress(cancel))
        kind = _kind(source)
        if kind in _READERS:
            raise InputError("This format holds no plan. Choose a file of the variables' values.")
        if kind == ".imolp":
            return matching.plan_of_model(read_session(source).problem, problem, [])
        return read_spreadsheet_plan(source, problem)


def _kind(source: Source) -> str:
    """The extension or, where that says nothing, the one that the content suggests."""
    if source.suffix not in _KNOWN:
        for line in source.first_lines():
            for suffix, signature in _SIGNATURES.items():
                if re.fullmatch(signature, line, re.IGNORECASE):
                    return suffix
    return source.suffix
