"""p = 2 with a shortfall: the method of multipliers, which keeps the last variable out of the norm."""

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.engines.cone import Cone
from solver.engines.engine import Shot
from solver.engines.newton import VANISHED, Newton, Point

_MOST_ROUNDS = 25
_SETTLED = 1e-11


class UncountedNewton(Newton):
    """Adds a shift to τ's residual, and seeks the shift at which that residual itself vanishes.

    The residual is piecewise linear in the shift, so the secant method ends exactly.
    """

    def __init__(self, cone: Cone, cancel: CancelToken) -> None:
        super().__init__(cone, cancel)
        self._shift = 0.0

    def shoot(self, ray: Floats) -> Shot:
        self._shift, before, low, high = 0.0, None, 0.0, np.inf
        shot = super().shoot(ray)
        for _ in range(_MOST_ROUNDS):
            shift, pull = self._shift, float(shot.direction[-1])
            excess = pull - shift
            if abs(excess) <= _SETTLED * pull or shot.direction @ shot.direction <= VANISHED:
                break
            low, high = (pull, high) if excess > 0 else (low, pull)
            secant = pull
            if before is not None and before[1] != excess:
                secant = shift - excess * (shift - before[0]) / (excess - before[1])
            before = shift, excess
            self._shift = secant if low <= secant <= high else (low + high) / 2 if high < np.inf else 2 * low
            shot = self._minimize(self._evaluate(shot.multipliers))
        return shot

    def _led(self, point: Point) -> Point:
        if (near := self._path.approach()) is None:
            return point
        multipliers, residual = near
        self._shift = float(residual[-2])
        return self._evaluate(multipliers)

    def _evaluate(self, y: Floats) -> Point:
        image = self._generators.image(y)
        image[-2] += self._shift
        residual = np.maximum(image, self._least_residual)
        return Point(y, image, float(residual @ residual), residual)

    def _finish(self, point: Point) -> Floats | None:
        """With a shift the bounds do not meet, so a stall ends this round."""
        return point.pull[:-1]
