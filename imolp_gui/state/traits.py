"""Operations on units, on goals, and on which variables must be whole."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from imolp_gui.state.operations import (
    Transaction,
    compound,
    set_fields,
    set_values,
)
from imolp_gui.state.structure import Kind, names
from solver.formats.common.objectives import with_goals
from solver.model.problem import Problem

VariableKind = Literal["any", "whole", "0 or 1"]

# The code of the notice which says that whole numbers were dropped.
RELAXED = "relaxation"


def has_units(problem: Problem) -> bool:
    return any(problem.variable_units) or any(problem.objective_units)


@compound
def set_units(edit: Transaction, kind: Kind, units: Mapping[int, str]) -> None:
    old = getattr(edit.problem, f"{kind}_units") or ("",) * len(names(edit.problem, kind))
    new = tuple(units.get(i, unit).strip() for i, unit in enumerate(old))
    if new != old:
        edit.do(set_fields(**{f"{kind}_units": new if any(new) else ()}))


def kind_of(problem: Problem, variable: int) -> VariableKind:
    if problem.integer is None or not problem.integer[variable]:
        return "any"
    return "0 or 1" if (problem.lower[variable], problem.upper[variable]) == (0, 1) else "whole"


@compound
def set_kinds(edit: Transaction, kinds: Mapping[int, VariableKind]) -> None:
    """The kind "0 or 1" also sets the bounds, and going from there to "whole" lifts the upper one."""
    problem = edit.problem
    changed = {j: kind for j, kind in kinds.items() if kind != kind_of(problem, j)}
    if changed:
        whole = np.zeros(problem.n, dtype=bool) if problem.integer is None else problem.integer.copy()
        whole[list(changed)] = [kind != "any" for kind in changed.values()]
        binary = [j for j, kind in changed.items() if kind == "0 or 1"]
        lifted = [j for j, kind in changed.items() if (kind_of(problem, j), kind) == ("0 or 1", "whole")]
        notices = tuple(notice for notice in problem.notices if notice.code != RELAXED)
        edit.do(set_fields(integer=whole if whole.any() else None, notices=notices))
        edit.do(set_values("lower", binary, 0))
        edit.do(set_values("upper", binary, 1))
        edit.do(set_values("upper", lifted, np.inf))


def is_relaxed(problem: Problem) -> bool:
    return not problem.has_integers and any(notice.code == RELAXED for notice in problem.notices)


def kinds_to_restore(problem: Problem, set_aside: set[str]) -> dict[int, VariableKind]:
    """Bounds that were edited meanwhile stay as they are."""
    dropped = (j for j, name in enumerate(problem.variable_names) if name in set_aside)
    return {j: "whole" for j in dropped if kind_of(problem, j) == "any"}


@compound
def set_goals(edit: Transaction, objectives: Sequence[int], maximize: bool) -> None:
    """Once the user has given a goal, what was said of the file's own goals no longer matters."""
    goals = edit.problem.maximize.copy()
    goals[list(objectives)] = maximize
    new = with_goals(edit.problem, goals)
    if (goals != edit.problem.maximize).any() or new.notices != edit.problem.notices:
        edit.do(set_fields(maximize=goals, notices=new.notices))
