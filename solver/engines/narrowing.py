"""Leaving out the variables that no best direction moves, whatever the ray."""

import numpy as np

from solver.engines.cone import Cone
from solver.engines.engine import Engine, Shot, Widened

# Narrowing pays only on a cone of some size, and only if it drops a good share of the variables.
_FEWEST_VARIABLES, _MOST_KEPT = 100, 0.8


class Narrowing:
    """Drops signed variables that only ever do harm, and those that one row alone holds at 0.

    Such a row has all its entries on signed variables, with one sign. It goes too, and gets back a multiplier
    just large enough to make up for them.
    """

    def __init__(self, whole: Cone) -> None:
        self._whole = self.cone = whole
        (m, n), rows, columns, values = whole.shape, whole.rows, whole.columns, whole.values
        if n < _FEWEST_VARIABLES:
            return
        unsigned = ~whole.signed[columns]
        can_rise = np.bincount(rows[(values > 0) | unsigned], minlength=m) > 0
        can_fall = np.bincount(rows[(values < 0) | unsigned], minlength=m) > 0
        self._holding = ~can_rise | (whole.equal & ~can_fall)
        self._holding[-whole.k :] = False
        self._held = np.flatnonzero(self._holding[rows])
        self._kept = np.bincount(columns[(values > 0) | whole.equal[rows] | unsigned], minlength=n) > 0
        self._kept[columns[self._held]] = False
        if 0 < np.count_nonzero(self._kept) <= _MOST_KEPT * n:
            self.cone = whole.part(~self._holding, self._kept, whole.equal)

    def around(self, engine: Engine) -> Engine:
        """An engine for the whole cone, from one for the narrow `cone`."""
        return engine if self.cone is self._whole else Widened(engine, self.widen)

    def widen(self, shot: Shot) -> Shot:
        whole = self._whole
        direction, multipliers = np.zeros(whole.shape[1]), np.zeros(whole.shape[0])
        direction[self._kept], multipliers[~self._holding] = shot
        if len(self._held):
            rows, values = whole.rows[self._held], whole.values[self._held]
            excess = whole.combine(multipliers)[whole.columns[self._held]]
            np.maximum.at(multipliers, rows, excess / np.abs(values))
            multipliers[rows[values > 0]] *= -1
        return Shot(direction, multipliers)
