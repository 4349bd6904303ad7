"""What a direction proves when single coefficients are locked or ranged."""

import heapq
from collections.abc import Iterator

import numpy as np

from solver.base.arrays import Floats, dual_exponent, norm
from solver.model.change_rules import Box, ChangeRules
from solver.verify.evidence import Gains

# A move this close to a limit or to the end of a range counts as within it.
SLACK = 1e-9
_BISECTIONS = 80


def within(box: Box | None, rows: slice | int, moves: Floats, today: Floats) -> bool:
    if box is None:
        return True
    rounding = 4 * np.finfo(float).eps * (np.abs(today) + np.abs(moves)) * (box.fall[rows] < box.rise[rows])
    return bool(((moves >= box.fall[rows] - rounding) & (moves <= box.rise[rows] + rounding)).all())


def allows(rules: ChangeRules, today: Floats, moves: Floats, lengths: Floats) -> bool:
    """Whether the minimised objectives may make these moves, which have these lengths."""
    in_limits = bool((lengths <= rules.limits * (1 + SLACK)).all())
    return in_limits and within(rules.box, slice(None), moves, today)


def lengths_to_stop(gains: Gains, rules: ChangeRules) -> Floats:
    """For each objective, the shortest move within the box that stops the direction improving it."""
    assert rules.box is not None
    d = gains.direction / rules.scale
    moving = d != 0
    room = (np.where(d > 0, rules.box.rise, -rules.box.fall) * rules.scale)[:, moving]
    rates = np.where(gains.rates > gains.noise, gains.rates, 0.0)
    return np.array(
        [shortest_move(np.abs(d[moving]), *row, rules.p) for row in zip(room, rates, strict=True)]
    )


def shortest_move(steps: Floats, room: Floats, needed: float, p: float) -> float:
    """min ‖x‖_p subject to steps·x ≥ needed and 0 ≤ x ≤ room, never overstated."""
    if needed <= 0:
        return 0.0
    steps, room = steps[room > 0], room[room > 0]
    if steps @ room < needed * (1 - SLACK):
        return np.inf
    room = np.minimum(room, needed / steps)
    if p == 1:
        order = np.argsort(-steps)
        steps, room = steps[order], room[order]
        before = np.cumsum(steps * room) - steps * room
        return float(np.clip((needed - before) / steps, 0.0, room).sum())
    # The optimum is min(room, μ·steps^(q−1)) for some μ. Logarithms keep a p near 1 from underflowing.
    shape, ceiling = (dual_exponent(p) - 1) * np.log(steps), np.log(room)
    low, high = (ceiling - shape).min() - np.log(len(steps)) - 1, (ceiling - shape).max()
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if steps @ np.exp(np.minimum(ceiling, middle + shape)) < needed:
            low = middle
        else:
            high = middle
    return norm(np.exp(np.minimum(ceiling, low + shape)), p)


def cheapest_lengths(stops: list[Floats], rules: ChangeRules) -> Iterator[tuple[float, Floats, bool]]:
    """Move lengths in order of cost, each with whether it stops every direction in `stops`.

    Any answer stops every direction in at least one objective, so each cost is a lower bound, up to the first
    that does. The caller may then append a direction that these lengths do not stop, and go on.
    """
    start = (0.0,) * len(rules.costs)
    queue, seen = [(0.0, start)], {start}
    while queue:
        cost, entry = heapq.heappop(queue)
        lengths = np.array(entry)
        blocker = _blocker(stops, lengths)
        yield cost, lengths, blocker is None
        if blocker is None and (blocker := _blocker(stops, lengths)) is None:
            return
        for i in np.flatnonzero((blocker <= rules.limits * (1 + SLACK)) & (blocker < np.inf)):
            longer = lengths.copy()
            longer[i] = blocker[i]
            if rules.spread:
                longer = np.maximum(longer, np.minimum(rules.limits, rules.total(longer) / rules.costs))
            if (key := tuple(longer)) not in seen:
                seen.add(key)
                heapq.heappush(queue, (rules.total(longer), key))


def _blocker(stops: list[Floats], lengths: Floats) -> Floats | None:
    """Of the directions that these lengths stop in no objective, the one they miss by most."""
    if not stops:
        return None
    misses = (1 - lengths / np.maximum(stops, np.finfo(float).tiny)).min(axis=1)
    misses[(np.array(stops) <= lengths).any(axis=1)] = -np.inf
    worst = int(misses.argmax())
    return stops[worst] if misses[worst] > -np.inf else None
