"""The least change that stops every rival. With one objective to move, it is a cutting-plane method."""

import contextlib
import heapq
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count

import numpy as np

from solver.base.arrays import Floats, Indices, dual_exponent, row_norms
from solver.methods.integer.freedom import Freedom
from solver.methods.integer.least_move import Move, least_move
from solver.methods.integer.rivals import Rivals, Undecided
from solver.verify.boxes import SLACK
from solver.verify.evidence import GAP

_CUTS_AT_ONCE = 30
_TRIAL_EVERY = 15  # searches


@dataclass(frozen=True, eq=False)
class _Duty:
    """The rivals that one objective must stop, and its least move for that."""

    cuts: tuple[int, ...]
    least: Move


_Node = dict[int, _Duty]


class RivalTree:
    """Each node gives some rivals to each objective, and its cost is a lower bound for all below it.

    `best` are the cheapest moves known that leave no rival, and `upper` their cost. `dead_ends` have an
    objective and the move that it cannot make.
    """

    def __init__(self, rivals: Rivals, freedoms: Mapping[int, Freedom], spread: bool) -> None:
        self._rivals, self._spread = rivals, spread
        self.freedoms = {i: free for i, free in freedoms.items() if not free.locked}
        self._shape = rivals.region.problem.objectives.shape
        self._movable = np.isin(np.arange(self._shape[0]), list(self.freedoms))
        self._order = count(0, -1)
        self._open: list[tuple[float, int, _Node]] = [(0.0, next(self._order), {})] if self.freedoms else []
        # Where one change of each length is best against all rivals, only the strongest rival matters.
        levelled = (
            all(free.p == np.inf for free in freedoms.values())
            and not np.all(rivals.region.reach, axis=0).any()
        )
        self._settled, self._radius = np.inf, np.inf if levelled else rivals.first_radius
        self._next_trial, self._stretch = _TRIAL_EVERY, 0.01
        self._last: Floats | None = None
        self.best: Floats | None = None
        self.upper, self.nodes, self.searches = np.inf, 0, 0
        self.floor = 0.0  # a lower bound from elsewhere
        self.dead_ends: list[tuple[int, Move]] = []

    @property
    def lower(self) -> float:
        return max(self.floor, min(self._settled, self._open[0][0] if self._open else np.inf))

    @property
    def finished(self) -> bool:
        return not self._open or max(self.floor, self._open[0][0]) >= self.upper * (1 - 0.9 * GAP)

    def offer(self, moves: Floats) -> None:
        """Moves that are proved to leave no rival. They are kept if they are allowed here, and cheaper."""
        if moves[~self._movable].any() or not all(f.allows(moves[i]) for i, f in self.freedoms.items()):
            return
        cost = self._total({i: free.length(moves[i]) for i, free in self.freedoms.items()})
        if cost < self.upper * (1 - SLACK) and not len(self._rivals.known(moves, self._movable)):
            self.best, self.upper = moves, cost

    def advance(self) -> None:
        """Settle or split the cheapest node. If that is cancelled, the bounds still hold."""
        lower, _, node = self._open[0]
        moves, children, before = self._moves(node), [], self._rivals.searches
        try:
            beating = self._rivals.known(moves, self._movable)
            beating = beating if len(beating) else self._search(moves)
            if len(beating):
                children = self._children(node, moves, beating)
            else:
                self.offer(moves)
                self._settled = min(self._settled, lower)
        except Undecided:
            self._settled = min(self._settled, lower)
        heapq.heappop(self._open)
        for child in children:
            bound = max(lower, self._total({i: duty.least.lower for i, duty in child.items()}))
            if any(duty.least.move is None for duty in child.values()):
                self._settled = min(self._settled, bound)
            else:
                heapq.heappush(self._open, (bound, next(self._order), child))
        self.nodes += 1
        self.searches += self._rivals.searches - before

    def _total(self, lengths: Mapping[int, float]) -> float:
        costs = [self.freedoms[i].price * length for i, length in lengths.items()]
        return max(costs, default=0.0) if self._spread else sum(costs)

    def _moves(self, node: _Node) -> Floats:
        """In ℓ∞ more can move at no cost. Where a variable goes only one way, that can only help."""
        moves, region = np.zeros(self._shape), self._rivals.region
        ways, today = region.ways, region.problem.minimized
        for i, duty in node.items():
            moves[i] = duty.least.move
        lengths = {i: free.length(moves[i]) for i, free in self.freedoms.items()}
        for i, free in self.freedoms.items():
            if free.p == np.inf:
                length = min(self._total(lengths) / free.price, free.limit) if self._spread else lengths[i]
                farthest = (ways * length * free.units).clip(-free.falls, free.rises)
                moves[i] = np.where(ways != 0, farthest, moves[i])
        return np.where(np.abs(today + moves) <= 1e-12 * np.abs(today), -today, moves) + 0.0

    def _search(self, moves: Floats) -> Indices:
        rates = np.zeros(self._shape[0])
        for i, free in self.freedoms.items():
            # As in Dinkelbach's method, a gain counts by what it would have cost to stop the last rival.
            step = np.ones(self._shape[1]) if self._last is None else self._last
            rates[i] = float(row_norms(step * free.units, dual_exponent(free.p))) / free.price
        rates[self._movable & (rates == 0)] = rates.max() or 1.0
        if (
            len(self.freedoms) > 1
            and not self._rivals.region.whole.all()
            and self.searches >= self._next_trial
        ):
            self._try_longer(moves, rates)
        if self._radius < np.inf and len(beating := self._rivals.near(moves, rates, self._radius)):
            return beating
        beating = self._rivals.anywhere(moves, rates)
        wider = 2 * self._radius
        self._radius = wider if wider < self._rivals.span else np.inf
        return beating

    def _try_longer(self, moves: Floats, rates: Floats) -> None:
        """With fractions, the nodes only approach an answer. A slightly longer move may be one already."""
        self._next_trial, before = self.searches + _TRIAL_EVERY, self.upper
        longer = moves * (1 + self._stretch)
        for i, free in self.freedoms.items():
            longer[i] = longer[i].clip(-free.falls, free.rises)
        with contextlib.suppress(Undecided):
            if self.lower * (1 + self._stretch) < self.upper and not len(
                self._rivals.anywhere(longer, rates)
            ):
                self.offer(longer)
        room = self.upper / self.lower - 1 if self.lower else 1.0
        self._stretch = min(self._stretch / 4 if self.upper < before else self._stretch * 2, room / 2, 1.0)

    def _children(self, node: _Node, moves: Floats, beating: Indices) -> list[_Node]:
        """One for each objective that could stop the rival that is dearest to stop."""
        rivals = self._rivals
        directions = rivals.directions[beating]
        left, costs = rivals.gains[beating] - directions @ moves.T, np.full(len(beating), np.inf)
        for i, free in self.freedoms.items():
            steps = row_norms(directions * free.units, dual_exponent(free.p))
            costs = np.minimum(
                costs, np.divide(free.price * left[:, i], steps, out=costs.copy(), where=steps > 0)
            )
        alone = len(self.freedoms) == 1
        chosen = beating[np.argsort(-costs, kind="stable")[: _CUTS_AT_ONCE if alone else 1]].tolist()
        self._last, children = rivals.directions[chosen[0]], []
        for i, free in self.freedoms.items():
            old = node.get(i)
            cuts = (*(old.cuts if old else ()), *(cut for cut in chosen if not (old and cut in old.cuts)))
            if old and cuts == old.cuts:
                raise Undecided
            least = least_move(
                free, rivals.directions[list(cuts)], rivals.gains[list(cuts), i], rivals.region.cancel
            )
            if least.lower == np.inf or least.lower > free.limit * (1 + SLACK):
                self.dead_ends.append((i, least))
                continue
            # A cut that holds nothing back can go, once that cannot lead round in a circle.
            if alone and old and least.lower > old.least.lower * (1 + GAP):
                cuts = tuple(cut for cut, share in zip(cuts, least.shares, strict=True) if share)
            children.append({**node, i: _Duty(cuts, least)})
        return children
