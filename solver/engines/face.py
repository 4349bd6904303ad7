"""The cone of a weakly efficient plan, cut down to the face in which all its directions lie.

Such a cone has no interior, so engines converge on it slowly or not at all. A changed model always has one.
"""

import numpy as np

from solver.base.arrays import Floats
from solver.base.errors import SolverError
from solver.engines.cone import Cone
from solver.engines.engine import Shot

# A smaller multiplier is taken for round-off. Undoing the cut divides by it, which magnifies the rest.
_POSITIVE = 1e-9


class Face:
    """`cancelling` are multipliers with Mᵀy + z = 0. Each positive one holds its row or sign at 0."""

    def __init__(self, whole: Cone, cancelling: Floats) -> None:
        self._whole, self._cancelling = whole, cancelling
        self._absorbed = -whole.combine(cancelling)
        self._tightened = ~whole.equal & (cancelling > _POSITIVE)
        self._fixed = whole.signed & (self._absorbed > _POSITIVE)
        # An engine needs at least one variable.
        self._fixed[:1] &= not self._fixed.all()
        self.cone = whole.part(
            np.ones(whole.shape[0], dtype=bool), ~self._fixed, whole.equal | self._tightened
        )

    def shoot(self, ray: Floats) -> Shot:
        """The cancelling multipliers themselves show a distance of 0, if they put weight on the ray."""
        if not self._cancelling[-len(ray) :] @ ray > _POSITIVE:
            raise SolverError("These multipliers give that objective no weight.")
        return Shot(np.zeros(self._whole.shape[1]), self._cancelling)

    def widen(self, shot: Shot) -> Shot:
        """Adds as much of the cancelling multipliers as restores every sign."""
        whole, fixed, tightened = self._whole, self._fixed, self._tightened
        direction = np.zeros(whole.shape[1])
        direction[~fixed] = shot.direction
        for_rows = -shot.multipliers[tightened] / self._cancelling[tightened]
        for_signs = whole.combine(shot.multipliers)[fixed] / self._absorbed[fixed]
        share = max(for_rows.max(initial=0.0), for_signs.max(initial=0.0))
        return Shot(direction, shot.multipliers + share * self._cancelling)
