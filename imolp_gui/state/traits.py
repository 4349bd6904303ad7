"""Operations on units, on goals, and on which variables must be whole."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from imolp_gui.state.operations import Operation, State, Transaction, chain, set_fields, set_values
from imolp_gui.state.structure import Kind, names
from solver.formats.common.objectives import with_goals
from solver.model.problem import Problem

VariableKind = Literal["any", "whole", "0 or 1"]

# The code of the notice which says that whole numbers were dropped.
RELAXED = "relaxation"


def has_units(problem: Problem) -> bool:
    return any(problem.variable_units) or any(problem.objective_units)


def set_units(kind: Kind, units: Mapping[int, str]) -> Operation:
    def apply(state: State) -> tuple[State, Operation]:
        old = getattr(state.problem, f"{kind}_units") or ("",) * len(names(state.problem, kind))
        new = tuple(units.get(i, unit).strip() for i, unit in enumerate(old))
        return (chain() if new == old else set_fields(**{f"{kind}_units": new if any(new) else ()}))(state)

    return apply


def kind_of(problem: Problem, variable: int) -> VariableKind:
    if problem.integer is None or not problem.integer[variable]:
        return "any"
    return "0 or 1" if (problem.lower[variable], problem.upper[variable]) == (0, 1) else "whole"


def set_kinds(kinds: Mapping[int, VariableKind]) -> Operation:
    """The kind "0 or 1" also sets the bounds, and going from there to "whole" lifts the upper one."""

    def apply(state: State) -> tuple[State, Operation]:
        edit, problem = Transaction(state), state.problem
        changed = {j: kind for j, kind in kinds.items() if kind != kind_of(problem, j)}
        if changed:
            whole = np.zeros(problem.n, dtype=bool) if problem.integer is None else problem.integer.copy()
            whole[list(changed)] = [kind != "any" for kind in changed.values()]
            binary = [j for j, kind in changed.items() if kind == "0 or 1"]
            lifted = [j for j, kind in changed.items() if (kind_of(problem, j), kind) == ("0 or 1", "whole")]
            notices = tuple(notice for notice in problem.notices if notice.code != RELAXED)
            edit.do(set_fields(integer=whole if whole.any() else None, notices=notices))
            for field, variables, value in (
                ("lower", binary, 0),
                ("upper", binary, 1),
                ("upper", lifted, np.inf),
            ):
                edit.do(set_values(field, variables, value))
        return edit.finish()

    return apply


def is_relaxed(problem: Problem) -> bool:
    return not problem.has_integers and any(notice.code == RELAXED for notice in problem.notices)


def kinds_to_restore(problem: Problem, set_aside: set[str]) -> dict[int, VariableKind]:
    """Bounds that were edited meanwhile stay as they are."""
    dropped = (j for j, name in enumerate(problem.variable_names) if name in set_aside)
    return {j: "whole" for j in dropped if kind_of(problem, j) == "any"}


def set_goals(objectives: Sequence[int], maximize: bool) -> Operation:
    """Once the user has given a goal, what was said of the file's own goals no longer matters."""

    def apply(state: State) -> tuple[State, Operation]:
        goals = state.problem.maximize.copy()
        goals[list(objectives)] = maximize
        new = with_goals(state.problem, goals)
        same = (goals == state.problem.maximize).all() and new.notices == state.problem.notices
        return (chain() if same else set_fields(maximize=goals, notices=new.notices))(state)

    return apply
