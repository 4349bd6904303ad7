"""p = 2: a damped Newton method on the multipliers, which swaps whole blocks of rows and signs at each step."""

import numpy as np

from solver.arrays import Flags, Floats
from solver.cancel import CancelToken
from solver.cone import Cone
from solver.engines.engine import Shot
from solver.engines.generators import Generators
from solver.errors import SolverError

_MOST_STEPS = 1000
_SETTLED = 2e-14
_VANISHED = 1e-26
_FIRST_DAMPING, _LEAST_SHIFT = 1e-4, 1e-13
# A shift that holds a multiplier still without changing the system's pattern.
_FROZEN = 1e30
# The gap between the bounds at which a degenerate problem is left.
_CLOSE_ENOUGH = 1e-9
# Shares of the value: a shortened step that gains less is a crawl, and any step that gains less is a stall.
_CRAWL, _STALL = 1e-3, 1e-10


class Newton:
    """Minimises ‖r‖², where r is (Mᵀy, w·ray − 1) less what the signs absorb. The direction is r's first part.

    The function is piecewise quadratic, so the method ends exactly once it has found the right piece.
    """

    def __init__(self, cone: Cone, cancel: CancelToken) -> None:
        self._cone, self._cancel = cone, cancel
        self._generators = Generators(cone, cancel)
        self._least_residual = np.where(self._generators.signed, 0.0, -np.inf)
        self._least_multiplier = np.where(cone.equal, -np.inf, 0.0)
        self._last = np.zeros(cone.shape[0])

    def shoot(self, ray: Floats) -> Shot:
        self._generators.ray[:] = ray
        y = self._start(ray)
        image, residual, value = self._evaluate(y)
        damping, crawling, stalls = _FIRST_DAMPING, False, 0
        for _ in range(_MOST_STEPS):
            self._cancel.check()
            slope = self._generators.transposed @ residual
            free = (y > self._least_multiplier) | (slope < 0)
            error = np.abs(slope[free]).max(initial=0.0)
            if error <= _SETTLED * np.abs(residual[:-1]).max() or value <= _VANISHED:
                break
            if stalls % 4 == 3 and (finished := self._finish(y, residual, value)) is not None:
                residual = finished
                break
            if stalls > 40:
                break
            # Where many entries sit on their kinks, counting the near ones in stops them flipping at each step.
            unabsorbed = image > self._least_residual - error * (1.0 if crawling else 0.01)
            shift = max(damping * error / np.sqrt(value), _LEAST_SHIFT)
            try:
                step = self._step(y, slope, free, unabsorbed, shift)
            except SolverError:
                damping = 100 * shift * np.sqrt(value) / error
                continue
            share, before = 1.0, value
            while True:
                trial = np.maximum(y + share * step, self._least_multiplier)
                image, residual, value = self._evaluate(trial)
                if value <= before * (1 + 1e-14) + 2e-4 * (slope @ (trial - y)) or share < 1e-12:
                    break
                share /= 2
            y = trial
            damping *= 0.25 if share == 1 else 2 if share < 0.3 else 1
            crawling = crawling or (share < 1 and before - value < _CRAWL * value)
            stalls += before - value < _STALL * value
        self._last = y
        return Shot(residual[:-1], y)

    def _start(self, ray: Floats) -> Floats:
        """The last answer's multipliers, if they suit this ray better than the ray itself does."""
        starts = [self._cone.pad(ray / (ray @ ray))]
        if (weight := self._last[-len(ray) :] @ ray) > 1e-6:
            starts.append(self._last / weight)
        values = [self._evaluate(start)[2] for start in starts]
        return starts[int(np.argmin(values))] / (1 + min(values))

    def _evaluate(self, y: Floats) -> tuple[Floats, Floats, float]:
        image = self._generators.matrix @ y
        image[-1] -= 1
        residual = np.maximum(image, self._least_residual)
        return image, residual, float(residual @ residual)

    def _step(self, y: Floats, slope: Floats, free: Flags, unabsorbed: Flags, shift: float) -> Floats:
        resting = y <= self._least_multiplier
        # More rows than variables cannot all be needed, and would only swell the system.
        if np.count_nonzero(entering := free & resting) > len(unabsorbed):
            free[np.flatnonzero(entering)[np.argsort(slope[entering])[len(unabsorbed) :]]] = False
        columns = np.flatnonzero(free)
        solve = self._generators.gram.system(unabsorbed, columns)
        shifts, right, resting = np.full(len(columns), shift), -slope[columns], resting[columns]
        while (blocked := resting & ((found := solve(shifts, right)) < 0)).any():
            self._cancel.check()
            shifts = np.where(blocked, _FROZEN, shifts)
            right[blocked], resting[blocked] = 0.0, False
        step = np.zeros(len(y))
        step[columns] = np.where(shifts == _FROZEN, 0.0, found)
        return step

    def _finish(self, y: Floats, residual: Floats, value: float) -> Floats | None:
        """The value has stopped falling: make the direction feasible, and take it if the bounds then meet."""
        settled = self._generators.settle(
            residual, y > self._least_multiplier, np.zeros(len(residual), dtype=bool)
        )
        if settled is None or settled[-1] >= 0:
            return None
        return settled if settled[-1] ** 2 >= (1 - _CLOSE_ENOUGH) * value * (settled @ settled) else None
