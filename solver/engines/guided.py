"""p = ∞ on a large cone: where the simplex method does not end soon, the answer for p = 2 may settle it."""

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.base.highs import OutOfSteps
from solver.engines.cone import Cone
from solver.engines.engine import Shot
from solver.engines.newton import Newton
from solver.engines.simplex import Shortest

_VANISHED = 1e-10
_PATIENCE = 2_000


class Guided:
    """A distance of 0 is 0 in every norm, and there the search for the shortest direction can flounder."""

    def __init__(self, cone: Cone, cancel: CancelToken) -> None:
        self._cone, self._cancel, self._simplex = cone, cancel, Shortest(cone, cancel)
        self._guide: Newton | None = None

    def shoot(self, ray: Floats) -> Shot:
        # Once it has floundered on this cone, the guide goes first.
        if self._guide is None:
            try:
                return self._simplex.shoot(ray, _PATIENCE)
            except OutOfSteps:
                self._guide = Newton(self._cone, self._cancel)
        shot = self._guide.shoot(ray)
        if np.abs(shot.direction).max() <= _VANISHED * (shot.multipliers[-len(ray) :] @ ray):
            return shot
        return self._simplex.shoot(ray)

    def start_from(self, other: "Guided") -> None:
        self._simplex.start_from(other._simplex)
