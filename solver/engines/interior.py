"""p = 2 on a degenerate cone: interior points lead to multipliers from which the Newton method ends at once.

They end in the middle of the best multipliers, so every objective that can have weight gets some.
"""

from functools import cached_property

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.engines.cone import Cone
from solver.engines.generators import Generators
from solver.engines.gram import MOST_DENSE, System
from solver.engines.paired_gram import FullPairGram

_FEWEST_ROWS = 150
# The shortened Newton steps after which these take over, which are dearer unless the factors dominate.
_PATIENCE, _LITTLE_PATIENCE = 12, 3
_MOST_STEPS, _CORRECTIONS = 60, 3
# Gaps between the bounds, as shares of the value: where the path for the next ray begins, where single
# precision ends, and where this path does.
_SHARED_UNTIL, _ROUGH_UNTIL, _ENOUGH = 0.5, 1e-4, 1e-8
# Where the value goes to 0 its gap does not close, so these values take the place of the last two.
_ROUGH_ABOVE, _VANISHED = 1e-9, 1e-22
_NEARLY_VANISHED = 1e-16
_NEGLIGIBLE = 1e-10
_LEAST_SHIFT = 1e-13


class InteriorPath:
    """Mehrotra's method with Gondzio's corrections, for the least ‖r‖ with r = image(y) + z.

    A point has two rows: (r, y), and under them (z, M r). Where they are paired, both entries stay positive
    and their product goes to 0. Elsewhere the lower one is 0. An entry of r that is not counted is free of
    cost, and its entry of image(y) + z must be 0.
    """

    def __init__(self, cone: Cone, generators: Generators, cancel: CancelToken) -> None:
        self._cone, self._generators, self._cancel = cone, generators, cancel
        self._n = len(generators.signed)
        self._shared_start: Floats | None = None
        # The steps need exact solves, which the largest cones do not get.
        suits = min(cone.shape) >= _FEWEST_ROWS and cone.shape[0] <= MOST_DENSE
        self._factors_dominate = isinstance(generators.gram, FullPairGram)
        self.patience = None if not suits else _LITTLE_PATIENCE if self._factors_dominate else _PATIENCE
        self.has_led = False

    def start_from(self, other: "InteriorPath") -> None:
        self.patience, self.has_led, self._shared_start = other.patience, other.has_led, other._shared_start

    @cached_property
    def _paired(self) -> Floats:
        return np.append(self._generators.signed, ~self._cone.equal).astype(float)

    @cached_property
    def _counted(self) -> Floats:
        return np.append(self._cone.counted, 1.0)

    def approach(self) -> tuple[Floats, Floats] | None:
        """Multipliers near the best for the generators' ray, and their r. A failure ends its `patience`."""
        n, rough = self._n, self._factors_dominate
        point = self._first_point() if self._shared_start is None else self._shared_start
        for steps in range(_MOST_STEPS):
            self._cancel.check()
            gap, value = float(point[0] @ point[1]), float(self._counted @ point[0, :n] ** 2)
            if not (gap > _ENOUGH * value and value > _VANISHED):
                break
            # The first points are far from feasible, so their gap says nothing.
            if self._shared_start is None and steps > 3 and gap < _SHARED_UNTIL * value:
                self._shared_start = point
            rough = rough and gap > _ROUGH_UNTIL * value and value > _ROUGH_ABOVE
            try:
                point = point + self._step(point, rough)
            except SolverError:
                if not rough:
                    break
                rough = False
        self.has_led = gap < _ROUGH_UNTIL * value or value < _NEARLY_VANISHED
        if not self.has_led:
            self.patience = None
            return None
        multipliers, slacks = point[:, n:]
        resting = (slacks > 0) & (multipliers < np.maximum(slacks, _NEGLIGIBLE))
        return np.where(resting, 0.0, multipliers), point[0, :n]

    def _first_point(self) -> Floats:
        generators = self._generators
        start = self._cone.pad(generators.ray / (generators.ray @ generators.ray))
        image = generators.image(start)
        residual = np.where(generators.signed, np.maximum(image, 0.0), image)
        slacks = np.maximum(generators.transposed @ residual, 0.0)
        point = np.array((np.append(residual, start), np.append(residual - image, slacks) * self._paired))
        return point + self._paired * np.sqrt(residual @ residual / len(residual))

    def _system(self, weights: Floats, rough: bool) -> System:
        gram = self._generators.gram
        if rough and isinstance(gram, FullPairGram):
            return gram.rough_system(weights)
        return gram.system(weights, np.arange(len(self._paired) - self._n))

    def _step(self, point: Floats, rough: bool) -> Floats:
        generators, n, paired = self._generators, self._n, self._paired
        residual, multipliers = point[0, :n], point[0, n:]
        missed = generators.image(multipliers) - self._counted * residual
        errors = np.append(missed, -(generators.transposed @ residual)) + point[1]
        inverses = paired / (point * paired + (1 - paired))
        ratios, products = point[1] * inverses[0], point[0] * point[1]
        weights, shift = 1 / (self._counted + ratios[:n]), ratios[n:] + _LEAST_SHIFT
        solve = self._system(weights, rough)

        def towards(changes: Floats) -> tuple[Floats, float]:
            """The step that removes the errors and changes the products so, and the share of it that fits."""
            step, pushes = np.empty_like(point), changes * inverses[0]
            right = errors + pushes
            step[0, n:] = solve(shift, right[n:] - generators.transposed @ (weights * right[:n]))
            step[0, :n] = weights * (right[:n] + generators.matrix @ step[0, n:])
            step[1] = pushes - ratios * step[0]
            return step, 1 / max(-(step * inverses).min(), 1.0)

        step, share = towards(-products)
        trial, gap = point + share * step, products.sum()
        aim = (trial[0] @ trial[1] / gap) ** 3 * gap / paired.sum()
        changes = aim - products - step[0] * step[1]
        step, share = towards(changes)
        for _ in range(_CORRECTIONS):
            if share > 0.9:
                break
            reached = np.multiply(*(point + min(share + 0.3, 1.0) * step))
            changes = changes + np.maximum(reached.clip(aim / 10, aim * 10) - reached, -10 * aim)
            corrected, further = towards(changes)
            if further < 1.01 * share:
                break
            step, share = corrected, further
        return 0.99 * share * step
