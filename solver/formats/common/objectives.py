"""A model's objectives as the user corrects or completes them: their goals, and constraints taken as more."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from solver.base.arrays import Flags
from solver.base.errors import InputError
from solver.base.phrases import counted, named, quoted
from solver.formats.common import size_limits
from solver.formats.common.building import distinct
from solver.formats.common.spellings import Spellings
from solver.model.problem import Notice, Problem

# These say how the file's own goals were understood, which no longer matters once they are given.
_GOAL_NOTICES = ("no_sense", "reversed")


def with_goals(problem: Problem, maximize: Flags | Sequence[bool]) -> Problem:
    """The model with these goals, one for each objective. The coefficients stay as they are."""
    notices = tuple(notice for notice in problem.notices if notice.code not in _GOAL_NOTICES)
    return replace(problem, maximize=np.array(maximize, dtype=bool), notices=notices)


def with_row_objective(problem: Problem, row: int, maximize: bool) -> Problem:
    """The model with a constraint's left side as its last objective. The constraint stays."""
    size_limits.check_shape(problem.k + 1, problem.m, problem.n)
    name = distinct([*problem.objective_names, problem.constraint_names[row]])[-1]
    return replace(
        problem,
        objectives=np.vstack((problem.objectives, problem.constraints[[row]].toarray())),
        maximize=np.append(problem.maximize, maximize),
        offsets=np.append(problem.offsets, 0.0),
        objective_names=(*problem.objective_names, name),
        objective_units=(*problem.objective_units, "") if problem.objective_units else (),
    )


def with_constraint_objective(problem: Problem, name: str, maximize: bool) -> Problem:
    """As `with_row_objective`, by the constraint's name."""
    names = problem.constraint_names
    unique = list(dict.fromkeys(names))
    spellings = Spellings(unique)
    # Pyomo marks each row with its kind.
    tries = (name, *(f"{kind}_{name}_" for kind in ("c_e", "c_l", "c_u", "r_l", "r_u")))
    found = next((unique[at] for text in tries if (at := spellings.find(text)) is not None), None)
    if found is None:
        near = get_close_matches(name[:100], unique[:2000], n=1)
        advice = f"Is it {quoted(near[0])}?" if near else f"It has {named(unique, 10) or 'none'}."
        raise InputError(f"The model has no constraint {quoted(name)} to take as an objective. {advice}")
    first, *others = (r for r, own in enumerate(names) if own == found)
    if any((problem.constraints[[r]] != problem.constraints[[first]]).nnz for r in others):
        raise InputError(
            f"The model has {counted(len(others) + 1, 'constraint')} named {quoted(found)}, and their left "
            "sides differ. Give each a name of its own."
        )
    return with_row_objective(problem, first, maximize)


def without_placeholder(problem: Problem, own: int) -> Problem:
    """Drop the first `own` objectives if they are all zeros, as in "maximize 0", and others follow them."""
    if not 0 < own < problem.k or problem.objectives[:own].any():
        return problem
    text = f"The file's own objective {named(problem.objective_names[:own])} is all zeros, and was left out."
    kept = (notice for notice in problem.notices if notice.code not in _GOAL_NOTICES)
    return replace(only_objectives(problem, slice(own, None)), notices=(*kept, Notice("placeholder", text)))


def only_objectives(problem: Problem, which: slice) -> Problem:
    return replace(
        problem,
        objectives=problem.objectives[which],
        maximize=problem.maximize[which],
        offsets=problem.offsets[which],
        objective_names=problem.objective_names[which],
        objective_units=problem.objective_units[which],
    )
