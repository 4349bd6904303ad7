"""Efficiency in the strict sense within limits and locks, which the plain step past the edge may break."""

from collections.abc import Iterator

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.engines.oracle import ConeOracle
from solver.methods.limited.programs import cheapest_near, most_even_weights
from solver.methods.method import EXTRA_COST
from solver.methods.paper import strict
from solver.methods.paper.objective_moves import ObjectiveMoves
from solver.model.change_rules import change_rules
from solver.model.result import Result, Support


def past_the_edge(result: Result, cancel: CancelToken) -> Iterator[tuple[Floats, Support]]:
    yield from strict.past_the_edge(result, cancel)
    assert result.lengths is not None and result.rho is not None
    problem, rules = result.problem, change_rules(result.problem, result.settings)
    oracle = ConeOracle(problem, result.binding, rules, cancel)
    moves = ObjectiveMoves(oracle, np.arange(problem.k))
    # The extra cost goes to the objectives that move already, or else to all.
    shared = EXTRA_COST * result.rho / rules.costs / (1 if rules.spread else problem.k)
    for longer in (result.lengths * (1 + EXTRA_COST), result.lengths + shared):
        lengths = np.minimum(longer, rules.limits)
        found = most_even_weights(oracle, moves, lengths)
        if found is None or found.support is None or result.support is None:
            continue
        # Halfway back to the edge's weights there is room to move only what is needed.
        weights = (moves.weights_of(found.support) + moves.weights_of(result.support)) / 2
        least = (
            cheapest_near(oracle, moves, weights, np.zeros(problem.k), 1, lengths) if weights.all() else None
        )
        for outcome in filter(None, (least, found)):
            if outcome.support is not None:
                yield moves.within_limits(outcome.objectives), outcome.support
