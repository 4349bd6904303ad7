"""The one question that every engine answers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from solver.base.arrays import Floats


class Shot(NamedTuple):
    """A direction d and one multiplier y per row of the cone's M. Any positive multiple of either will do."""

    direction: Floats
    multipliers: Floats


class Engine(Protocol):
    def shoot(self, ray: Floats) -> Shot:
        """Maximise s over directions with ‖d‖_q ≤ 1 whose gains are at least s·ray, for a ray ≥ 0.

        The dual minimises ‖Mᵀy‖_p, less what the signs absorb, over y whose weights have w·ray = 1. A ray of
        ones is Phase I, and the j-th unit vector is Q_j. Raises `SolverError` if there is nothing to offer.
        """
        ...


@dataclass(frozen=True)
class Widened:
    """An engine for a part of the cone, with the map from its answers to the whole cone's."""

    engine: Engine
    widen: Callable[[Shot], Shot]

    def shoot(self, ray: Floats) -> Shot:
        return self.widen(self.engine.shoot(ray))
