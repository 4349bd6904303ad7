"""p = 1 and ∞ on a large cone: the cheap answer for p = 2 shows first whether the distance is 0."""

from typing import Any

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.engines.cone import Cone
from solver.engines.engine import Shot
from solver.engines.newton import Newton

_VANISHED = 1e-10


class Guided:
    """A distance of 0 is 0 in every norm, and there the simplex method flounders."""

    def __init__(self, simplex: Any, cone: Cone, cancel: CancelToken) -> None:
        self.simplex = simplex
        self._guide: Newton | None = Newton(cone, cancel)

    def shoot(self, ray: Floats) -> Shot:
        if self._guide is not None:
            shot = self._guide.shoot(ray)
            if np.abs(shot.direction).max() <= _VANISHED * (shot.multipliers[-len(ray) :] @ ray):
                return shot
            # Once all objectives can improve together, no distance is 0.
            if ray.all():
                self._guide = None
        return self.simplex.shoot(ray)

    def start_from(self, other: "Guided") -> None:
        if other._guide is None:
            self._guide = None
            self.simplex.start_from(other.simplex)
