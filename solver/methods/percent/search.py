"""Dinkelbach's iteration for the least level: each direction rules out a level, and the next starts there."""

from typing import NamedTuple

import numpy as np

from solver.base.arrays import Flags, Floats
from solver.base.errors import SolverError
from solver.methods.percent.certificate import PercentEvidence
from solver.methods.percent.leeway import Leeway
from solver.methods.percent.program import Programs
from solver.model.result import Support
from solver.verify.evidence import ZERO

_MOST_STEPS = 100
_PROGRESS = 1e-10
# A level this far above the least is still within six digits, and leaves the program no doubt.
_HEADROOM = 1e-7
# Where the least level is only approached, some margins shrink without end. Those are set to 0.
_VANISHING = 1e-2


class Working(NamedTuple):
    """Minimised objectives that work under `support`."""

    objectives: Floats
    support: Support


class Level(NamedTuple):
    """`directions` prove that no lower level works. There is no `answer` if the level is infinite."""

    level: float
    directions: list[Floats]
    answer: Working | None


class LevelSearch:
    def __init__(self, evidence: PercentEvidence, programs: Programs, leeway: Leeway) -> None:
        self._evidence, self._programs, self._leeway = evidence, programs, leeway
        self._every = np.ones(evidence.problem.k, dtype=bool)

    def together(self) -> Level:
        """A direction says nothing of the objectives that tie along it, so those are searched again."""
        least, directions, left = Level(np.inf, [], None), [], self._every
        while left.any():
            found = self._climb(left, left, least.level)
            directions += found.directions
            least = found if found.level < least.level else least
            if not found.directions or (gains := self._evidence.gains(found.directions[0])) is None:
                break
            left = self._leeway.ruled_out(gains, left, left)[1]
        return least._replace(directions=directions)

    def alone(self, j: int) -> Level:
        return self._climb(self._every, np.arange(len(self._every)) == j, np.inf)

    def _climb(self, counting: Flags, wanted: Flags, enough: float) -> Level:
        """Only the `counting` objectives may have weight, and one that is `wanted` must."""
        sizes = np.where(self._evidence.rules.sizes > 0, self._evidence.rules.sizes, 1.0)
        level, best, margins, careful = 0.0, [], np.where(wanted, sizes, 0.0), False
        vanishing, single = np.full(len(sizes), _VANISHING), np.count_nonzero(wanted) == 1
        for _ in range(_MOST_STEPS):
            tested = level * (1 + _HEADROOM) if careful else level
            try:
                direction, support = self._programs.best_direction(
                    self._leeway, tested, counting, margins, careful
                )
            except SolverError:
                direction, support = np.zeros(self._evidence.problem.n), None
            reached = self._reached(direction, counting, wanted)
            slopes = (
                self._leeway.slopes(direction, max(level, reached) if reached < np.inf else level) * wanted
            )
            if reached > level * (1 + _PROGRESS):
                level, best = reached, [self._evidence.unit(direction)]
                if level >= enough:
                    return Level(level, best, None)
                # One objective's first program is already exact, unless a cap is in the way.
                if single and (answer := self.answer(support, level)):
                    return Level(level, best, answer)
                shares = slopes * self._evidence.rules.costs / sizes
                margins = (
                    np.where(shares > vanishing * shares.max(), slopes, 0.0) if slopes.any() else margins
                )
            elif answer := self.answer(support, level):
                return Level(level, best, answer)
            elif (overlooked := (margins == 0) & (slopes > 0)).any():
                vanishing[overlooked] *= _VANISHING
                margins = slopes + (slopes == 0) * margins * slopes.max() / margins.max()
            elif careful:
                break
            else:
                careful = True
        return Level(level, best, None)

    def _reached(self, direction: Floats, counting: Flags, wanted: Flags) -> float:
        gains = self._evidence.gains(direction)
        return 0.0 if gains is None else self._leeway.ruled_out(gains, counting, wanted)[0]

    def answer(self, support: Support | None, level: float) -> Working | None:
        """The moves that the support needs, if that level allows them. The most effective come first."""
        if support is None:
            return None
        evidence, weights = self._evidence, support.weights
        today, sizes = evidence.problem.minimized, evidence.rules.sizes_of_coefficients
        if level <= ZERO * evidence.rules.costs.max() and evidence.works(support, today):
            return Working(today, support)
        needed = evidence.residual(support, today)
        needed[np.abs(needed) <= 1e-10 * (weights @ sizes)] = 0.0
        order = np.argsort(-weights[:, None] * sizes, axis=0, kind="stable")
        for tried in (level, level * (1 + 2 * _HEADROOM)):
            room = np.where(needed > 0, *self._leeway.at(tried)[::-1])
            effects = np.take_along_axis(weights[:, None] * room, order, axis=0)
            rest = np.abs(needed) - (np.cumsum(effects, axis=0) - effects)
            used = np.zeros_like(room)
            shares = np.divide(
                rest, effects, out=np.zeros_like(room), where=(effects > 0) & (rest > 1e-10 * np.abs(needed))
            )
            np.put_along_axis(used, order, np.minimum(shares, 1.0), axis=0)
            objectives = today + np.sign(needed) * used * room
            objectives[np.abs(objectives) <= 1e-12 * sizes] = 0.0
            if evidence.works(support, objectives):
                return Working(objectives, support)
        return None

    def tidied(self, answer: Working, level: float) -> Working | None:
        """With the same weights, only the coefficients that matter move."""
        # On a large model that takes long, and an objective that may be erased is a trivial answer anyway.
        moves = answer.objectives - self._evidence.problem.minimized
        if self._programs.is_large and self._evidence.rules.lengths(moves).max() >= 1 - ZERO:
            return None
        # At the least level itself, a large program takes seconds only to end as infeasible by round-off.
        roomy = level * (1 + _HEADROOM / 10) if self._programs.is_large else level
        try:
            return self.answer(
                self._programs.fewest_moves(self._leeway, roomy, answer.support.weights), level
            )
        except SolverError:
            return None
