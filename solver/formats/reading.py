"""Opening any supported file, or several that hold one model."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.formats.adjusting import adjusted, unused
from solver.formats.common.atomic import FilePath
from solver.formats.common.choices import NO_CHOICES, Ambiguous, Choices, UnknownLayout
from solver.formats.common.combining import combined
from solver.formats.common.progress import Progress, ReadingProgress, rising
from solver.formats.common.source import Source, naming
from solver.formats.registry import BY_SUFFIX, MODEL_FORMATS, PLAN_FORMATS, format_of
from solver.formats.sessions.session import Session
from solver.formats.workbooks.workbook import is_workbook
from solver.model.problem import Notice, Problem
from solver.model.whole import relaxed

__all__ = ["MODEL_FORMATS", "PLAN_FORMATS", "add_objectives", "completed", "read", "read_plan"]


def read(
    path: FilePath | Sequence[FilePath],
    *,
    point: FilePath | None = None,
    choices: Choices = NO_CHOICES,
    cancel: CancelToken = NEVER,
    progress: Progress | None = None,
    keep_integers: bool = False,
) -> Session:
    """A model or a session. Further files add their objectives, and the file `point` replaces the plan.

    LP and MPS files lose their whole numbers, unless `keep_integers` or the choice `integer` keeps them.
    """
    paths = [path] if isinstance(path, str | PathLike) else list(path)
    if not paths:
        raise InputError("No file was given. Give the model's file, or one for each objective.")
    whole, choices = ReadingProgress(cancel, rising(progress)), replace(choices, used=set())
    # Goals and added objectives are about the whole model, so no reader of a later file may take them.
    own = choices if len(paths) == 1 else _for_one_of_several(choices)
    sessions, relaxes, sheet_is_taken = [], False, False
    for done, file in enumerate(paths):
        with naming(file):
            part = whole.part(0.95 * done / len(paths), 0.95 * (done + 1) / len(paths))
            source = Source(file, own, part, with_point=point is None)
            sessions.append(_read_one(source))
        relaxes |= format_of(source).relaxed and sessions[-1].problem.has_integers
        sheet_is_taken |= is_workbook(source) and point is not None and Path(point) != Path(file)
    session = sessions[0] if len(paths) == 1 else _together(sessions, paths)
    if relaxes and not (keep_integers or choices.integer):
        choices.used.add("relax")
        session = Session(relaxed(session.problem, by_default=not choices.relax), session.settings)
    session = completed(session, point, choices, cancel, sheet_is_taken=sheet_is_taken)
    whole.tick(1)
    return session


def completed(
    session: Session,
    point: FilePath | None,
    choices: Choices,
    cancel: CancelToken = NEVER,
    *,
    sheet_is_taken: bool = False,
) -> Session:
    """The session after the choices that hold for any file, with the plan and a word on unused choices."""
    problem = adjusted(session.problem, choices)
    if point is not None:
        problem = _with_plan(problem, point, choices, cancel, sheet_is_taken)
    result = session.result if problem is session.problem else None
    if notices := unused(choices):
        problem = replace(problem, notices=(*problem.notices, *notices))
    return Session(problem, session.settings, result)


def add_objectives(
    problem: Problem, path: FilePath, *, choices: Choices = NO_CHOICES, cancel: CancelToken = NEVER
) -> Problem:
    """The model with the objectives of another file of it. Its plan and its whole numbers stay."""
    with naming(path):
        other = _read_one(
            Source(path, replace(choices, review=False), ReadingProgress(cancel), with_point=False)
        ).problem
    if not problem.has_integers and any(notice.code == "relaxation" for notice in problem.notices):
        other = replace(other, integer=None)
    return combined(problem, other, ("the open model", Path(path).name))


def _read_one(source: Source) -> Session:
    reader = format_of(source).read
    assert reader is not None
    try:
        found = reader(source)
    except UnknownLayout:
        if source.suffix in BY_SUFFIX and not BY_SUFFIX[source.suffix].read:
            raise InputError(
                "This is a solver's solution, not a model. Load it as the model's plan."
            ) from None
        raise
    if isinstance(found, Session):
        # Those were about the command that saved the session.
        kept = tuple(notice for notice in found.problem.notices if notice.code != "unused")
        return (
            found
            if kept == found.problem.notices
            else replace(found, problem=replace(found.problem, notices=kept))
        )
    return Session(replace(found, notices=(*source.notices, *found.notices)))


def _for_one_of_several(choices: Choices) -> Choices:
    is_one_word = choices.goals is not None and not {",", ";"} & set(choices.goals)
    return replace(choices, added=(), review=False, goals=choices.goals if is_one_word else None)


def _together(sessions: Sequence[Session], paths: Sequence[FilePath]) -> Session:
    labels = [Path(path).name for path in paths]
    if len(set(labels)) < len(labels):
        labels = [str(Path(path)) for path in paths]
    problem = sessions[0].problem
    # PuLP and others give every file's objective the same name, so the file's name says more.
    if (
        problem.k == 1
        and not sessions[0].settings.in_use
        and any(
            other.problem.objective_names == problem.objective_names
            and other.problem.objectives.tolist() != problem.objectives.tolist()
            for other in sessions[1:]
        )
    ):
        namesake = problem.objective_names
        sessions = [
            Session(replace(each.problem, objective_names=(Path(label.removesuffix(".gz")).stem,)))
            if each.problem.objective_names == namesake
            else each
            for each, label in zip(sessions, labels, strict=True)
        ]
        problem = sessions[0].problem
    for other, label in zip(sessions[1:], labels[1:], strict=True):
        problem = combined(problem, other.problem, (labels[0], label))
        if other.settings.in_use and other.settings != sessions[0].settings:
            notice = Notice("other_settings", f"The settings of {label} were not read.")
            problem = replace(problem, notices=(*problem.notices, notice))
    return Session(problem, sessions[0].settings)


def _with_plan(
    problem: Problem, path: FilePath, choices: Choices, cancel: CancelToken, sheet_is_taken: bool
) -> Problem:
    """With two workbooks, the choice of a sheet is the model's, so asking for the plan's would never end."""
    own = replace(choices, added=(), variables=None, sheet=None if sheet_is_taken else choices.sheet)
    try:
        return read_plan(path, problem, choices=own, cancel=cancel)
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
