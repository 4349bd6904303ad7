"""Asking the engines in turn until an answer passes its certificate."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Protocol, TypeVar

import numpy as np

from solver.arrays import Floats
from solver.binding import Binding
from solver.cancel import CancelToken
from solver.cone import Reduction
from solver.engines.choice import choose_engines
from solver.engines.engine import Engine, Shot
from solver.errors import SolverError
from solver.pricing import Pricing
from solver.problem import Problem
from solver.result import Certificate, Support
from solver.verify.evidence import Evidence


class Certified(Protocol):
    @property
    def certificate(self) -> Certificate: ...


Answer = TypeVar("Answer", bound=Certified)


@dataclass(frozen=True, eq=False)
class Reach:
    """How far the gains can go along a ray."""

    support: Support
    direction: Floats
    certificate: Certificate


class Rays:
    """The cone at one plan, with its engines and the evidence that judges them."""

    def __init__(self, problem: Problem, binding: Binding, pricing: Pricing, cancel: CancelToken) -> None:
        self.problem, self.pricing, self.cancel = problem, pricing, cancel
        self.evidence = Evidence(problem, binding, pricing)
        self.reduction = Reduction(problem, binding, pricing)
        self._unbuilt = choose_engines(self.reduction.cone, pricing.p, cancel)
        self._engines: list[Engine] = []

    def reach(self, ray: Floats) -> Reach:
        def finish(support: Support, direction: Floats) -> Reach:
            return Reach(support, direction, self.evidence.certify_ray(ray, support, direction))

        return self.solve(ray, finish)

    def solve(self, ray: Floats, finish: Callable[[Support, Floats], Answer]) -> Answer:
        """The first answer that `finish` verifies or, failing that, the best bounds of all attempts."""
        support, direction = None, np.zeros(self.problem.n)
        upper, lower = np.inf, 0.0
        for new_support, new_direction in self._attempts(ray):
            answer = finish(new_support, new_direction)
            found = answer.certificate
            if found.verified:
                return answer
            if support is None or found.upper < upper:
                support, upper = new_support, found.upper
            if found.lower > lower:
                direction, lower = new_direction, found.lower
            if lower > 0 and (answer := finish(support, direction)).certificate.verified:
                return answer
        assert support is not None
        return finish(support, direction)

    def _attempts(self, ray: Floats) -> Iterator[tuple[Support, Floats]]:
        reduction, cone = self.reduction, self.reduction.cone
        scaled = ray * reduction.gain_factors
        scaled /= scaled.max()
        for shot in self._shots(scaled):
            if (support := reduction.lift_support(shot.multipliers)) is None:
                continue
            yield support, reduction.lift_direction(shot.direction)
            if shot.direction.any():
                from solver.engines.repair import repair

                yield support, reduction.lift_direction(repair(cone, shot.direction))

    def _shots(self, ray: Floats) -> Iterator[Shot]:
        cone = self.reduction.cone
        m, n = cone.shape
        moving = np.bincount(cone.rows, minlength=m)[m - cone.k :] > 0
        # An objective that no direction moves needs no engine, and the cone may have no variables to give one.
        for i in np.flatnonzero((ray > 0) & ~moving)[:1]:
            yield Shot(np.zeros(n), np.eye(1, m, m - cone.k + i)[0])
        for place in count():
            self.cancel.check()
            try:
                if place == len(self._engines):
                    if not n or (engine := next(self._unbuilt, None)) is None:
                        break
                    self._engines.append(engine)
                shot = self._engines[place].shoot(ray)
            except SolverError:
                continue
            if np.isfinite(shot.direction).all() and np.isfinite(shot.multipliers).all():
                yield shot
        # Cancelling an objective outright always works, so there is always an upper bound to report.
        yield Shot(np.zeros(n), np.eye(1, m, m - cone.k + int(ray.argmax()))[0])
