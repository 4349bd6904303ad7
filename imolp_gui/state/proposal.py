"""The change that is on show: the answer, or the one that the user picked from the ranking."""

from __future__ import annotations

import math
from dataclasses import dataclass

from imolp_gui.state.operations import Operation, set_values
from solver.base.arrays import Floats
from solver.model.result import Change, Result, Support


@dataclass(frozen=True, eq=False)
class Proposal:
    """`rows` has the new coefficients of each objective that moves."""

    rows: dict[int, Floats]
    support: Support | None
    limits_reached: tuple[int, ...] = ()
    allowed: bool = True

    def operation(self) -> Operation:
        return set_values("objectives", list(self.rows), list(self.rows.values()))


def proposal(result: Result, change: Change | None) -> Proposal:
    if change is None:
        modified = result.modified_objectives
        rows = {} if modified is None else {i: modified[i] for i in result.changed}
        return Proposal(rows, result.support, result.limits_reached)
    if math.isinf(change.rho):
        return Proposal({}, None, allowed=False)
    return Proposal(
        {change.objective: change.row} if change.rho else {}, change.support, allowed=change.allowed
    )


def answering_objective(result: Result) -> int | None:
    """The objective whose own smallest change is the answer, if there is one."""
    change = result.changes[result.changed[0]] if len(result.changed) == 1 else None
    return change.objective if change is not None and change.allowed else None
