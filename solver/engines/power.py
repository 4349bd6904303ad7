"""p not far from 2: the Newton method with p-th powers for squares, started from the answer for p = 2."""

import numpy as np

from solver.base.arrays import Floats, norm
from solver.base.cancel import CancelToken
from solver.engines.cone import Cone
from solver.engines.engine import Shot
from solver.engines.newton import VANISHED, Newton, Point


class PowerNewton(Newton):
    _most_steps = 120

    def __init__(self, cone: Cone, p: float, cancel: CancelToken) -> None:
        super().__init__(cone, cancel)
        self._p, self._unit = p, 1.0
        self._squares = Newton(cone, cancel)
        self._before: tuple[Point, Floats] | None = None

    def shoot(self, ray: Floats) -> Shot:
        shot = self._squares.shoot(ray)
        weight, distance = float(shot.multipliers[-len(ray) :] @ ray), norm(shot.direction, self._p)
        if not distance > np.sqrt(VANISHED) * 100 * weight > 0:
            return shot
        # In this unit the function is least near w·ray = 1/2, whatever the distance.
        self._unit = distance / weight / 2 ** (1 - 2 / self._p)
        self._generators.ray[:], self._before = ray, None
        return self._minimize(self._evaluate(shot.multipliers / (2 * weight)))

    def _evaluate(self, y: Floats) -> Point:
        _, image, _, residual = super()._evaluate(y)
        sizes = np.abs(residual[:-1]) / self._unit
        powers = sizes ** (self._p - 1)
        pull = np.append(np.copysign(powers / self._unit, residual[:-1]), image[-1])
        return Point(y, image, float(2 / self._p * (powers @ sizes) + image[-1] ** 2), pull)

    def _curvatures(self, point: Point, nearness: float) -> Floats:
        p, unit = self._p, self._unit
        # Below p = 2 the curvature is infinite at 0, and above it vanishes there.
        least = np.clip(nearness * unit * (1 if p > 2 else 1e-6), 1e-13, 1e-2)
        curvatures = np.maximum(np.abs(point.image) / unit, least) ** (p - 2) / unit**2
        curvatures *= p - 1 if p > 2 else self._secant_shares(point)
        curvatures *= super()._curvatures(point, nearness * unit**2 * (1 if p > 2 else 1e-3))
        curvatures[-1] = 1.0
        self._before = point, curvatures
        return curvatures

    def _secant_shares(self, point: Point) -> Floats | float:
        """Between p − 1 and 1: the tangent would overshoot an entry on its way to 0, where the secant lands.

        The secant runs to where the last step expected the pull to be.
        """
        if self._before is None:
            return 1.0
        last, curvatures = self._before
        expected = last.pull + curvatures * (point.image - last.image)
        ratios = np.clip(expected / np.where(point.pull != 0, point.pull, np.inf), 0, 1 - 1e-6)
        return (1 - ratios) / (1 - ratios ** (1 / (self._p - 1)))
