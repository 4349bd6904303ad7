"""The global optimum under limits and costs per objective. docs/limits.md has the proof."""

from collections.abc import Generator, Iterator

import numpy as np

from solver.base.arrays import Floats
from solver.engines.oracle import Reach
from solver.methods.limited.allocation import allocate
from solver.methods.limited.corners import Cover, open_corners
from solver.methods.limited.ledger import CLOSED, Ledger
from solver.methods.paper.phases import moved
from solver.model.result import Search, Support
from solver.verify.evidence import ZERO

# With more limits than this, a bound halfway is proved first, so that Cancel leaves a useful one.
_MANY_LIMITS = 6


class LimitSearch:
    """Each solve gives weights, and so an answer, and a direction, which rules out cheaper ones.

    It ignores the ranges of single coefficients, so with those its result is only a lower bound.
    """

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._oracle, self._rules = ledger, ledger.oracle, ledger.oracle.rules
        self._cover = Cover(ledger.oracle.problem.k)
        self._cost, self._lengths = np.inf, self._rules.limits
        # Rows w / dist(wC, K̂): lengths t with a row·t ≥ 1 are enough, so no direction can cover them.
        self._enough = np.zeros((0, ledger.oracle.problem.k))
        self.at_limits: Reach | None = None

    def run(self) -> Iterator[Search]:
        draft, limits = self._ledger.draft, self._rules.limits
        for step in (*(change for _, change in draft.ranking), draft.phase_one):
            if step is not None:
                self._learn(step.support, step.direction)
        if self._cost == np.inf:
            if limits.any() and limits.max() < np.inf:
                self.at_limits = self._solve(limits)
            if self._cost == np.inf:
                if self._cover.covers(limits):
                    self._ledger.raise_lower(np.inf, self._proof_of_impossibility())
                return
        yield self._ledger.progress()
        if self._ledger.lower < self._ledger.goal(self._cost):
            yield from self._descend()
        if np.isfinite(limits[limits > 0]).sum() > _MANY_LIMITS and not self._rules.spread:
            yield from self._prove(0.5)
        yield from self._prove(1.0)

    def _solve(self, ray: Floats) -> Reach:
        reach = self._oracle.reach(ray)
        self._ledger.solves += 1
        self._learn(reach.support, reach.direction)
        return reach

    def _learn(self, support: Support, direction: Floats) -> None:
        evidence, today = self._oracle.evidence, self._oracle.problem.minimized
        self._cover.add(evidence.gains(direction))
        residual = evidence.residual(support, today)
        distance = self._rules.length(residual)
        if not distance > 0:
            return
        self._enough = np.vstack((self._enough, support.weights / distance))
        slack = ZERO / 10 * min(distance, evidence.size(support))
        lengths = allocate(support.weights, distance, self._rules, slack)
        if lengths is not None and (cost := self._rules.total(lengths)) < self._cost:
            self._cost, self._lengths = cost, lengths
            objectives = today.copy()
            for i in np.flatnonzero(lengths):
                objectives[i] = moved(today[i], residual * (lengths[i] / distance), self._rules.scale)
            self._ledger.offer(objectives, support)

    def _descend(self) -> Iterator[Search]:
        """Alternate between the best weights for the lengths and the best lengths for the weights."""
        before = np.inf
        while self._cost < before * (1 - CLOSED / 100):
            before = self._cost
            self._solve(self._lengths)
            yield self._ledger.progress()

    def _prove(self, share: float) -> Iterator[Search]:
        """Raise the lower bound by this share of the gap."""
        ledger, gap = self._ledger, CLOSED
        while (level := ledger.lower + share * (ledger.goal(self._cost, gap) - ledger.lower)) > ledger.lower:
            before = self._cost
            if (yield from self._cover_level(level)):
                ledger.raise_lower(level, self._cover.proof_of(self._rules, level))
                yield ledger.progress()
                return
            if self._cost < before * (1 - gap / 2):
                yield from self._descend()
            else:
                # A vertex is too near the boundary to decide, so aim lower.
                gap *= 2

    def _cover_level(self, level: float) -> Generator[Search, None, bool]:
        for corner, is_vertex in open_corners(self._rules, level, self._cover):
            self._oracle.cancel.check()
            if not is_vertex and (self._enough @ corner >= 1).any():
                continue
            self._solve(corner)
            yield self._ledger.progress()
            if self._cost <= level or (is_vertex and not self._cover.covers(corner)):
                return False
        return True

    def _proof_of_impossibility(self) -> list[Floats]:
        """One direction that improves every objective by more than its limit, the locked ones too."""
        evidence, draft = self._oracle.evidence, self._ledger.draft
        steps = [draft.phase_one] if draft.phase_one else [change for change in draft.changes if change]
        improving = evidence.unit(sum((step.direction for step in steps), np.zeros(draft.problem.n)))
        if self.at_limits is None:
            return [improving]
        share = (1 - 1 / max(self.at_limits.certificate.lower, 1.0)) / 2
        direction = evidence.unit(self.at_limits.direction)
        return [evidence.unit((1 - share) * direction + share * improving), direction]
