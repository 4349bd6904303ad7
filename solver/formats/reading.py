"""Opening any supported file."""

from dataclasses import replace
from pathlib import Path

from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.formats.common.atomic import FilePath
from solver.formats.common.choices import NO_CHOICES, Ambiguous, Choices
from solver.formats.common.progress import Progress, ReadingProgress, rising
from solver.formats.common.source import Source, naming
from solver.formats.registry import MODEL_FORMATS, PLAN_FORMATS, format_of
from solver.formats.sessions.session import Session
from solver.formats.workbooks.workbook import is_workbook
from solver.model.problem import Problem

__all__ = ["MODEL_FORMATS", "PLAN_FORMATS", "read", "read_plan"]


def read(
    path: FilePath,
    *,
    point: FilePath | None = None,
    choices: Choices = NO_CHOICES,
    cancel: CancelToken = NEVER,
    progress: Progress | None = None,
) -> Session:
    """A model or a session. A plan from the file `point` takes the place of its own, and of its result."""
    whole = ReadingProgress(cancel, rising(progress))
    with naming(path):
        source = Source(path, choices, whole.part(0, 0.95), with_point=point is None)
        reader = format_of(source).read
        assert reader is not None
        session = reader(source)
    if isinstance(session, Problem):
        session = Session(replace(session, notices=(*source.notices, *session.notices)))
    if point is not None:
        sheet_is_taken = is_workbook(source) and Path(point) != Path(path)
        session = Session(
            _with_plan(session.problem, point, choices, cancel, sheet_is_taken), session.settings
        )
    whole.tick(1)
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
        if reader := format_of(source).read_plan:
            return reader(source, problem)
        raise InputError("This format holds no plan. Choose a file of the variables' values.")
