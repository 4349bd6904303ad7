"""Locks and ranges on single coefficients: each Q_j within them, then a search over several objectives."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from solver.base.arrays import Floats
from solver.engines.oracle import ConeOracle
from solver.methods.limited.ledger import CLOSED, Ledger
from solver.methods.limited.programs import cheapest_near, nearest_within, proof_directions
from solver.methods.paper.objective_moves import ObjectiveMoves
from solver.methods.paper.phases import checked_change
from solver.model.result import TIE, Change, Result, Search, Support
from solver.verify.boxes import cheapest_lengths, lengths_to_stop, within

# The bound need not close, so the effort is capped: in solves, in entries over all solves, and in nodes.
_MOST_SOLVES, _LEAST_SOLVES, _MOST_ENTRIES, _MOST_NODES = 80, 6, 300_000, 3_000
_DESCENT_STEPS = 25
_NO_WEIGHT = 1e-6


def restricted_change(oracle: ConeOracle, free: Change) -> Change:
    """Q_j within the ranges. If there is no such change, the free one stays, marked as not allowed."""
    j, problem = free.objective, oracle.problem
    today = problem.minimized[j]
    if within(oracle.rules.box, j, problem.signs[j] * free.row - today, today):
        return free
    found = cheapest_near(
        oracle, ObjectiveMoves(oracle, np.array([j])), np.ones(1), np.zeros(1), 1, np.array([np.inf])
    )
    if found is None or found.support is None:
        return free
    directions = proof_directions(oracle, found.direction)
    changes = [checked_change(oracle.evidence, j, found.objectives[j], found.support, d) for d in directions]
    best = max(changes, key=lambda change: (change.certificate.verified, change.certificate.lower))
    return best if best.certificate.upper <= best.rho * (1 + TIE) else free


class RestrictedSearch:
    """Tests the cheapest lengths that no known direction rules out: they work, or yield another direction."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._oracle, self._rules = ledger, ledger.oracle, ledger.oracle.rules
        self._moves = ObjectiveMoves(ledger.oracle, np.arange(ledger.oracle.problem.k))
        self._directions: list[Floats] = []
        self._stops: list[Floats] = []
        self._tested_best = np.inf
        entries = self._moves.fall.size + len(self._moves.cone.values)
        self._allowance = int(np.clip(_MOST_ENTRIES // max(entries, 1), _LEAST_SOLVES, _MOST_SOLVES))

    def run(self) -> Iterator[Search]:
        ledger = self._ledger
        for step in (ledger.draft.phase_one, *ledger.draft.changes):
            if step is not None:
                self._keep_best([step.direction], np.zeros(ledger.draft.problem.k))
        if ledger.upper == np.inf:
            self._test(self._rules.limits)
            yield ledger.progress()
        yield from self._descend()
        last_solve = ledger.solves + self._allowance
        for cost, lengths, untested in islice(cheapest_lengths(self._stops, self._rules), _MOST_NODES):
            self._oracle.cancel.check()
            ledger.raise_lower(cost, self._directions)
            if ledger.finished or ledger.solves >= last_solve:
                return
            if untested:
                before = ledger.upper
                ruled_out = self._test_higher() or self._test(lengths)
                yield ledger.progress()
                if ledger.upper < before:
                    yield from self._descend()
                if not ruled_out:
                    return
        self._rule_out_everything()

    def _rule_out_everything(self) -> None:
        for direction, stops in zip(self._directions, self._stops, strict=True):
            if ((stops > self._rules.limits * (1 + CLOSED)) | (stops == np.inf)).all():
                self._ledger.raise_lower(np.inf, [direction])

    def _test_higher(self) -> bool:
        """A spread change has one unknown, its cost: test once just below the best, then halfway."""
        rules, ledger = self._rules, self._ledger
        if not rules.spread or ledger.upper == np.inf:
            return False
        again = ledger.upper >= self._tested_best * (1 - TIE)
        self._tested_best = ledger.upper
        level = (ledger.lower + ledger.upper) / 2 if again else ledger.goal(ledger.upper, 2 * CLOSED)
        return self._test(np.minimum(rules.limits, level / rules.costs))

    def _test(self, lengths: Floats) -> bool:
        """Whether a new direction rules these lengths out. The weights found also lead to an answer."""
        self._ledger.solves += 1
        found = nearest_within(self._oracle, self._moves, lengths)
        if found is None:
            return False
        if (
            not self._ledger.offer(self._moves.within_limits(found.objectives), found.support)
            and found.support
        ):
            self._improve(found.support, np.zeros(len(lengths)), 1)
        return self._keep_best(proof_directions(self._oracle, found.direction), lengths)

    def _keep_best(self, directions: list[Floats], lengths: Floats) -> bool:
        for direction in directions:
            if (gains := self._oracle.evidence.gains(direction)) is None:
                continue
            stops = lengths_to_stop(gains, self._rules)
            if ((stops > lengths) | (stops == np.inf)).all():
                self._directions.append(gains.direction)
                self._stops.append(stops)
                return True
        return False

    def _improve(self, support: Support, lengths: Floats, stretch: float) -> None:
        weighted = (self._rules.limits > 0) & (self._moves.weights_of(support) > _NO_WEIGHT)
        if not weighted.any():
            return
        moves, limits = ObjectiveMoves(self._oracle, np.flatnonzero(weighted)), self._rules.limits[weighted]
        found = cheapest_near(
            self._oracle, moves, moves.weights_of(support), lengths[weighted], stretch, limits
        )
        if found is not None:
            self._ledger.offer(moves.within_limits(found.objectives), found.support)

    def _descend(self) -> Iterator[Search]:
        """Improve the best answer by moving its weights, within a region that shrinks when a step fails."""
        ledger, stretch = self._ledger, 4.0
        for _ in range(min(_DESCENT_STEPS, self._allowance)):
            best: Result = ledger.best
            if best.support is None or best.lengths is None or ledger.finished or stretch < 1.001:
                return
            before = ledger.upper
            ledger.solves += 1
            # When the change is spread, every objective may use the whole of the present cost.
            lengths = before / self._rules.costs if self._rules.spread else best.lengths
            self._improve(best.support, lengths, stretch)
            if ledger.upper > before * (1 - CLOSED / 10):
                stretch **= 0.2
            yield ledger.progress()
