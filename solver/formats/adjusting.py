"""The choices that hold for a model from any file, and a word on those that had no say."""

from dataclasses import replace

import numpy as np

from solver.base.errors import InputError
from solver.base.phrases import counted, named, quoted
from solver.formats.common.choices import Choices, ReadingOptions
from solver.formats.common.objectives import with_constraint_objective, with_goals, without_placeholder
from solver.formats.grids.row_words import GOALS, row_type
from solver.model.options import flag_of, options
from solver.model.problem import Notice, Problem
from solver.model.whole import relaxed

_WHY_UNUSED = {
    "decimal": "no number was read from a table or a list",
    "encoding": "no text was read whose encoding is in doubt",
    "sheet": "no workbook was read",
    "point_row": "no plan was read from a table's point row",
    "goals": "the file has no objective of its own",
    "signs": "the file states the signs of its constraints",
    "variables": "the file says which its variables are",
    "integer": "the model has no whole-number variables",
    "relax": "the model has no whole-number variables",
}


def adjusted(problem: Problem, choices: Choices) -> Problem:
    """The same object, if the choices change nothing. A workbook's reader may have added the objectives."""
    already_added = "added" in choices.used
    own = problem.k - len(choices.added) if already_added else problem.k
    if choices.goals is not None and own > 0:
        choices.used.add("goals")
        problem = _with_stated_goals(problem, _goals(choices.goals, problem.objective_names[:own]))
    if not already_added:
        for goal, name in choices.added:
            problem = with_constraint_objective(problem, name, goal == "max")
    problem = without_placeholder(problem, own)
    if problem.has_integers:
        choices.used.update(("integer", "relax"))
    return relaxed(problem) if choices.relax else problem


def _goals(text: str, names: tuple[str, ...]) -> list[bool]:
    words = text.replace(";", ",").split(",")
    for word in words:
        if row_type(word) not in GOALS:
            raise InputError(f"{quoted(word)} is not one of the goals. Give min or max.")
    if len(words) not in (1, len(names)):
        raise InputError(
            f"The file has {counted(len(names), 'objective')}, {named(names)}, but {len(words)} goals were "
            "given. Give one for each, or one for all."
        )
    return [row_type(word) == "max" for word in (words if len(words) > 1 else words * len(names))]


def _with_stated_goals(problem: Problem, goals: list[bool]) -> Problem:
    maximize = np.append(goals, problem.maximize[len(goals) :])
    turned = [problem.objective_names[i] for i in np.flatnonzero(maximize != problem.maximize)]
    was_open = any(notice.code == "no_sense" for notice in problem.notices)
    if not turned and not was_open:
        return problem
    problem = with_goals(problem, maximize)
    if was_open:
        return problem
    notice = Notice("goals", f"The goals that were given reverse the file's own for {named(turned)}.")
    return replace(problem, notices=(*problem.notices, notice))


def unused(choices: Choices) -> list[Notice]:
    return [
        Notice("unused", f"{flag_of(ReadingOptions, name)} does not apply here: {_WHY_UNUSED[name]}.")
        for name in options(ReadingOptions)
        if getattr(choices, name) not in (None, False) and name not in choices.used
    ]
