"""p = 2: a damped Newton method that swaps whole blocks of rows and signs at each step."""

from typing import NamedTuple

import numpy as np

from solver.base.arrays import Flags, Floats, dual_exponent, greatest, norm
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.engines.cone import Cone
from solver.engines.engine import Shot
from solver.engines.generators import Generators
from solver.engines.interior import InteriorPath
from solver.engines.paired_gram import FROZEN

_SETTLED = 2e-14
VANISHED = 1e-26
_FIRST_DAMPING, _LEAST_SHIFT = 1e-4, 1e-13
# Shares of the value: a shortened step that gains less is a crawl, and any step that gains less is a stall.
_CRAWL, _STALL = 1e-3, 1e-10
_MOST_STALLS = 40
_LEAST_FREE_SHARE = 0.6
# The gap between the bounds at which a degenerate problem is left.
_CLOSE_ENOUGH = 1e-9


class Point(NamedTuple):
    """Multipliers y, their image (Mᵀy, w·ray − 1), the function there, and half its gradient in the image."""

    y: Floats
    image: Floats
    value: float
    pull: Floats


class Newton:
    """Minimises the squared length of the image, less what the signs absorb. The direction is the pull.

    The function is piecewise quadratic, so the method ends exactly once it has found the right piece.
    """

    _p = 2.0
    _most_steps = 400

    def __init__(self, cone: Cone, cancel: CancelToken) -> None:
        self._cone, self._cancel = cone, cancel
        self._generators = Generators(cone, cancel)
        self._least_residual = np.where(self._generators.signed, 0.0, -np.inf)
        self._least_multiplier = np.where(cone.equal, -np.inf, 0.0)
        self._last = np.zeros(cone.shape[0])
        self._path = InteriorPath(cone, self._generators, cancel)

    def shoot(self, ray: Floats) -> Shot:
        self._generators.ray[:] = ray
        starts = [self._cone.pad(ray / (ray @ ray))]
        if (weight := self._last[-len(ray) :] @ ray) > 1e-6:
            starts.append(self._last / weight)
        start = min(map(self._evaluate, starts), key=lambda point: point.value)
        start = self._evaluate(start.y / (1 + start.value))
        if self._path.has_led and start.value > VANISHED:
            start = self._led(start)
        shot = self._minimize(start, None if self._path.has_led else self._path.patience)
        self._last = shot.multipliers
        return shot

    def start_from(self, other: "Newton") -> None:
        self._path.start_from(other._path)

    def _led(self, point: Point) -> Point:
        return point if (near := self._path.approach()) is None else self._evaluate(near[0])

    def _evaluate(self, y: Floats) -> Point:
        image = self._generators.image(y)
        residual = np.maximum(image, self._least_residual)
        return Point(y, image, float(residual @ residual), residual)

    def _curvatures(self, point: Point, nearness: float) -> Floats:
        return (point.image > self._least_residual - nearness).astype(float)

    def _minimize(self, point: Point, patience: int | None = None) -> Shot:
        """After `patience` steps that had to be shortened, interior points take the lead."""
        damping, crawling, stalls, shortened = _FIRST_DAMPING, False, 0, 0
        for _ in range(self._most_steps):
            self._cancel.check()
            slope = self._generators.transposed @ point.pull
            free = (point.y > self._least_multiplier) | (slope < 0)
            error = greatest(np.abs(slope[free]))
            if error <= _SETTLED * greatest(np.abs(point.pull[:-1])) or point.value <= VANISHED:
                break
            if stalls % 4 == 3 and (direction := self._finish(point)) is not None:
                return Shot(direction, point.y)
            # Interior points factorise every row, and this method only the free ones.
            if patience is not None and shortened >= patience and free.mean() > _LEAST_FREE_SHARE:
                return self._minimize(self._led(point))
            if stalls > _MOST_STALLS:
                break
            # Where many entries sit on their kinks, counting the near ones in stops them flipping.
            curvatures = self._curvatures(point, error if crawling else error / 100)
            scale = error / np.sqrt(point.value)
            shift = max(damping * scale, _LEAST_SHIFT)
            try:
                step = self._step(point.y, slope, free, curvatures, shift)
            except SolverError:
                damping = 100 * shift / scale
                continue
            before = point.value
            point, share = self._search(point, step, slope)
            damping *= 0.25 if share == 1 else 2 if share < 0.3 else 1
            crawling = crawling or (share < 1 and before - point.value < _CRAWL * before)
            shortened += share < 1
            stalls += before - point.value < _STALL * before
        return Shot(point.pull[:-1], point.y)

    def _step(self, y: Floats, slope: Floats, free: Flags, curvatures: Floats, shift: float) -> Floats:
        resting, most = y <= self._least_multiplier, len(curvatures)
        # More rows than variables cannot all be needed, and would only swell the system.
        if len(y) > most and len(entering := (free & resting).nonzero()[0]) > most:
            free[entering[np.argsort(slope[entering])[most:]]] = False
        columns = free.nonzero()[0]
        solve = self._generators.gram.system(curvatures, columns)
        shifts, right, resting = np.full(len(columns), shift), -slope[columns], resting[columns]
        while np.count_nonzero(blocked := resting & ((found := solve(shifts, right)) < 0)):
            self._cancel.check()
            shifts = np.where(blocked, FROZEN, shifts)
            right[blocked], resting[blocked] = 0.0, False
        step = np.zeros(len(y))
        step[columns] = found * (shifts < FROZEN)
        return step

    def _search(self, point: Point, step: Floats, slope: Floats) -> tuple[Point, float]:
        share = 1.0
        while share > 1e-12:
            trial = self._evaluate(np.maximum(point.y + share * step, self._least_multiplier))
            if trial.value <= point.value * (1 + 1e-14) + 2e-4 * (slope @ (trial.y - point.y)):
                return trial, share
            share /= 2
        return point, 0.0

    def _finish(self, point: Point) -> Floats | None:
        """The value has stopped falling: make the direction feasible, and take it if the bounds then meet."""
        tight, none = point.y > self._least_multiplier, np.zeros(len(point.pull), dtype=bool)
        if (settled := self._generators.settle(point.pull, tight, none)) is None:
            return None
        gain, length = -settled[-1], norm(settled[:-1], dual_exponent(self._p))
        distance = norm(np.maximum(point.image, self._least_residual)[:-1], self._p)
        weight = point.image[-1] + 1
        return settled[:-1] if gain * weight > (1 - _CLOSE_ENOUGH) * distance * length else None
