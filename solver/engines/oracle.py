"""Asking the engines in turn until an answer passes its certificate."""

import contextlib
import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Protocol, TypeVar

import numpy as np

from solver.base.arrays import Flags, Floats, greatest, unit_vector
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.engines.choice import choose_engines, engines_on_face, start_from
from solver.engines.cone import Reduction
from solver.engines.engine import Engine, Shot
from solver.engines.generators import Generators
from solver.engines.threads import one_blas_thread
from solver.model.binding import Binding
from solver.model.change_rules import ChangeRules
from solver.model.problem import Problem
from solver.model.result import Certificate, Support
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


class ConeOracle:
    """The cone at one plan, with its engines and the evidence that judges them."""

    def __init__(self, problem: Problem, binding: Binding, rules: ChangeRules, cancel: CancelToken) -> None:
        self.problem, self.rules = problem, rules
        self.evidence = Evidence(problem, binding, rules)
        self.reduction = Reduction(self.evidence)
        self._begin(cancel)
        cone = self.reduction.cone
        entries = np.bincount(cone.rows, minlength=cone.shape[0])[-cone.k :].tolist()
        self._unmoved = [i for i in range(cone.k) if not entries[i]]

    def _begin(self, cancel: CancelToken) -> None:
        """Sets all that a solve changes. Threads can share the rest."""
        self.cancel, self._on_face = cancel, False
        self._unbuilt = choose_engines(self.reduction.cone, self.rules.p, cancel)
        self._engines: list[Engine] = []
        self._generators: Generators | None = None

    def forks(self, count: int, cancel: CancelToken) -> list["ConeOracle"]:
        """The same cone with engines of its own for each thread. Ours go, to make room for them."""
        first = self._fork(cancel)
        self._begin(self.cancel)
        return [first, *(first._fork(cancel) for _ in range(count - 1))]

    def _fork(self, cancel: CancelToken) -> "ConeOracle":
        twin = copy.copy(self)
        twin._begin(cancel)
        with contextlib.suppress(SolverError):
            for engine in self._engines[:1]:
                twin._engines.append(next(twin._unbuilt))
                start_from(twin._engines[0], engine)
        return twin

    def reach(self, ray: Floats) -> Reach:
        def finish(support: Support, direction: Floats) -> Reach:
            return Reach(support, direction, self.evidence.certify_ray(ray, support, direction))

        return self.solve(ray, finish)

    def solve(self, ray: Floats, finish: Callable[[Support, Floats], Answer]) -> Answer:
        """The first answer that `finish` verifies or, failing that, the best bounds of all attempts."""
        # An engine that overflows only fails its certificate.
        with one_blas_thread(self.reduction.cone.shape), np.errstate(all="ignore"):
            return self._solve(ray, finish)

    def _solve(self, ray: Floats, finish: Callable[[Support, Floats], Answer]) -> Answer:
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

    def prefer_face(self) -> None:
        """Call this once the plan is known to be weakly efficient."""
        if not self._on_face:
            self._on_face = True
            with one_blas_thread(self.reduction.cone.shape), np.errstate(all="ignore"):
                self._engines[:0] = engines_on_face(self.reduction.cone, self.rules.p, self.cancel)

    def repaired(self, direction: Floats, zero: Flags | None = None) -> Floats:
        """A direction in the cone's terms, made exactly feasible and lifted to the user's."""
        self._generators = self._generators or Generators(self.reduction.cone, self.cancel)
        return self.reduction.lift_direction(self._generators.repair(direction, zero))

    def _attempts(self, ray: Floats) -> Iterator[tuple[Support, Floats]]:
        reduction = self.reduction
        scaled = ray * reduction.gain_factors
        scaled /= greatest(scaled)
        for shot in self._shots(scaled):
            if (support := reduction.lift_support(shot.multipliers)) is None:
                continue
            yield support, reduction.lift_direction(shot.direction)
            if shot.direction.any():
                yield support, self.repaired(shot.direction)

    def _shots(self, ray: Floats) -> Iterator[Shot]:
        cone = self.reduction.cone
        m, n = cone.shape
        # An objective that no direction moves needs no engine, and the cone may have no variables.
        for i in [i for i in self._unmoved if ray[i] > 0][:1]:
            yield Shot(np.zeros(n), unit_vector(m, m - cone.k + i))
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
            if greatest(np.abs(np.concatenate(shot))) < np.inf:
                yield shot
        # Cancelling an objective outright always works, so there is always an upper bound to report.
        yield Shot(np.zeros(n), unit_vector(m, m - cone.k + int(ray.argmax())))
