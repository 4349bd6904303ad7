"""Going just past the smallest change, so that no whole plan ties in one objective and wins in another."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import Cancelled, CancelToken
from solver.engines.whole_region import WholeRegion
from solver.methods.integer.certificate import allowed
from solver.methods.integer.freedom import freedom, rules_for
from solver.methods.integer.rivals import Rivals, Undecided
from solver.methods.method import EXTRA_COST
from solver.model.change_rules import ChangeRules
from solver.model.result import Result
from solver.model.whole import timed_for


def strict_moves(result: Result, only_changed: bool, cancel: CancelToken) -> Floats | None:
    """Allowed moves of the minimised objectives under which no plan dominates, if any are found."""
    assert result.modified_objectives is not None
    problem, settings = result.problem, result.settings
    rules, timed = rules_for(problem, settings), timed_for(problem, settings, cancel)
    edge = (result.modified_objectives - problem.objectives) * problem.signs[:, None]
    ways = WholeRegion(problem, settings.tolerance, timed).ways
    for moves in _candidates(rules, edge, ways, only_changed):
        changed = replace(problem, objectives=problem.objectives + moves * problem.signs[:, None])
        rivals = Rivals(WholeRegion(changed, settings.tolerance, timed), rules.allowances)
        try:
            if allowed(rules, moves) and all(rivals.improving(j) is None for j in range(problem.k)):
                return moves
        except (Cancelled, Undecided):
            cancel.check_user()
    return None


def _candidates(rules: ChangeRules, edge: Floats, ways: Floats, only_changed: bool) -> Iterator[Floats]:
    """A longer move turns the rivals' ties into losses. So does a nudge against each variable's only way."""
    yield edge
    freedoms = [freedom(rules, i) for i in range(len(edge))]
    falls, rises = np.array([free.falls for free in freedoms]), np.array([free.rises for free in freedoms])
    longer = (edge * (1 + EXTRA_COST / 2)).clip(-falls, rises)
    yield longer
    moved, movable = np.abs(edge).sum(axis=1) > 0, np.array([not free.locked for free in freedoms])
    for rows in [moved] if only_changed or (moved == movable).all() else [moved, movable]:
        nudge = ways * np.array([free.units for free in freedoms]) * rows[:, None]
        if nudge.any():
            yield (longer + nudge * (EXTRA_COST / 2 * rules.cost(edge) / rules.cost(nudge))).clip(
                -falls, rises
            )
