"""The search for the least Frobenius norm: shoot at the nearest known facet, until none is too near."""

from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats, norm
from solver.base.cancel import CancelToken
from solver.base.phrases import Numbers
from solver.engines.oracle import ConeOracle
from solver.methods.frobenius.certificate import (
    bound_of_phases,
    certify,
    facets,
    frobenius_rules,
    priced_gains,
    recheck,
)
from solver.methods.method import Method
from solver.methods.paper.algorithm import both_phases
from solver.methods.paper.phases import moved
from solver.methods.paper.strict import past_the_edge
from solver.methods.wording import Wording
from solver.model.binding import Binding
from solver.model.problem import Problem
from solver.model.result import TIE, Certificate, Result, Search, Step, Support
from solver.model.settings import Settings
from solver.verify.claims import cost_of_answer

_CLOSED = 4e-7
# Up to this many objectives the search goes on until it closes, in all but the flattest cases.
_FEW = 6
_MOST_SOLVES_FOR_FEW, _MOST_SOLVES, _MOST_FACETS = 4_000, 150, 20_000
_DESCENT_STEPS = 200


def steps(problem: Problem, settings: Settings, binding: Binding, cancel: CancelToken) -> Iterator[Step]:
    """For one objective alone the norm is ℓ2, so the paper's two phases come first."""
    oracle = ConeOracle(problem, binding, frobenius_rules(problem, settings), cancel)
    result = yield from both_phases(oracle, settings, lambda _: 0.0)
    if result.status != "efficient":
        result = yield from _FacetSearch(oracle, result).run()
    yield replace(result, certificate=certify(oracle.evidence, result))


class _FacetSearch:
    """Weights and rays are in terms of the objectives times their costs."""

    def __init__(self, oracle: ConeOracle, draft: Result) -> None:
        self._oracle, self._costs, self._draft = oracle, oracle.rules.costs, draft
        known = [step for step in (draft.phase_one, *draft.changes) if step is not None]
        self._directions = [step.direction for step in known]
        self._gains = priced_gains(oracle.evidence, np.array(self._directions))
        self._lower, self._proof, self._solves = bound_of_phases(oracle.evidence, draft), 0, 0
        best = draft.ranking[0][1]
        self._best = draft.answered(oracle.rules, "bounded", draft.objectives_with(best), best.support)
        for step in known:
            self._offer(step.support)

    @property
    def _upper(self) -> float:
        return self._best.rho or 0.0

    def run(self) -> Generator[Search, None, Result]:
        few = self._draft.problem.k <= _FEW
        last, descended = _MOST_SOLVES_FOR_FEW if few else _MOST_SOLVES, np.inf
        while self._lower < self._upper * (1 - _CLOSED):
            if self._upper < descended * (1 - _CLOSED):
                self._descend()
                descended = self._upper
            distances, normals = facets(self._gains)
            if len(distances) and distances[0] > self._lower:
                self._lower, self._proof = float(distances[0]), len(self._gains)
            yield Search(self._solves, self._result())
            if self._solves >= last or (not few and len(distances) > _MOST_FACETS):
                break
            if not self._cut(distances, normals, len(self._gains) // (2 if few else 6) + 1):
                break
        return self._result()

    def _cut(self, distances: Floats, normals: Floats, most: int) -> bool:
        """Shoot at up to `most` facets that are too near. Listing facets costs more than a shot."""
        goal, cuts = self._upper * (1 - _CLOSED), 0
        normals = normals[distances < goal]
        for _ in range(most):
            if not len(normals):
                break
            reached = normals @ self._shoot(normals[0]) >= self._upper * (1 - _CLOSED)
            cuts += reached[0]
            normals = normals[1:][~reached[1:]]
        return cuts > 0

    def _descend(self) -> None:
        """Shoot along the best weights until they no longer improve."""
        for _ in range(_DESCENT_STEPS):
            assert self._best.support is not None
            before = self._upper
            self._shoot(self._best.support.weights / self._costs, keep=False)
            if self._upper > before * (1 - 1e-10):
                break

    def _shoot(self, ray: Floats, keep: bool = True) -> Floats:
        reach = self._oracle.reach(ray / self._costs)
        self._solves += 1
        self._offer(reach.support)
        gains = priced_gains(self._oracle.evidence, reach.direction[None])
        if keep:
            self._directions.append(reach.direction)
            self._gains = np.vstack((self._gains, gains))
        return gains[0]

    def _offer(self, support: Support) -> None:
        """For fixed weights, every objective moves along the one residual, in proportion to its weight."""
        evidence, rules, problem = self._oracle.evidence, self._oracle.rules, self._oracle.problem
        residual, weights = evidence.residual(support, problem.minimized), support.weights / self._costs
        if not rules.length(residual) / norm(weights, 2) < self._upper * (1 - 1e-12):
            return
        shares = weights / self._costs / (weights @ weights)
        rows = [
            moved(row, share * residual, rules.scale) if share else row
            for row, share in zip(problem.minimized, shares, strict=True)
        ]
        answer = self._draft.answered(
            rules, "bounded", np.array(rows) * problem.signs[:, None] + 0.0, support
        )
        if cost_of_answer(evidence, answer) < self._upper:
            self._best = answer

    def _result(self) -> Result:
        return replace(
            self._best,
            status="modified" if self._lower >= self._upper * (1 - TIE) else "bounded",
            certificate=Certificate(self._lower, self._upper, True),
            directions=np.reshape(self._directions[: self._proof], (-1, self._draft.problem.n)),
            branches_solved=self._solves,
        )


class _Wording(Wording):
    def measure(self, settings: Settings, numbers: Numbers) -> str:
        return "weighted Frobenius" if settings.variable_weights else "Frobenius"

    def total(self, result: Result, numbers: Numbers) -> str:
        return f", a {self.measure(result.settings, numbers)} norm of {numbers.short(result.rho or 0.0)}"


FROBENIUS = Method(
    frozenset({"tolerance", "shortfall", "skip_phase_1", "costs", "relative", "variable_weights"}),
    steps,
    recheck,
    measure="frobenius",
    rules=frobenius_rules,
    wording=_Wording(),
    past_the_edge=past_the_edge,
)
