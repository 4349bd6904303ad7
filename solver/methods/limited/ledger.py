"""The state of a search: the best answer so far, and the lower bound with the directions that prove it."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.engines.oracle import ConeOracle
from solver.methods.limited.certificate import bound_of_phases
from solver.model.result import TIE, Certificate, Result, Search, Support
from solver.verify.claims import cost_of_answer

# A search closes when its bounds are this near, which leaves room for round-off within six digits.
CLOSED = 2e-7


class Ledger:
    def __init__(self, oracle: ConeOracle, draft: Result) -> None:
        self.oracle, self.draft = oracle, draft
        self.lower = bound_of_phases(oracle.evidence, draft)
        self.solves = 0
        self.best = draft
        self.directions = draft.directions

    @property
    def upper(self) -> float:
        return np.inf if self.best.rho is None else self.best.rho

    @property
    def finished(self) -> bool:
        return self.lower == np.inf or self.lower >= self.goal(self.upper, TIE / 2)

    def goal(self, upper: float, gap: float = CLOSED) -> float:
        """The lower bound at which an answer of this cost is good enough."""
        return min(upper * (1 - gap), upper - (self.draft.settings.epsilon or 0.0))

    def offer(self, objectives: Floats, support: Support | None) -> bool:
        """Keep these minimised objectives if they pass the check and cost less. A tie keeps the first."""
        if support is None:
            return False
        modified = objectives * self.oracle.problem.signs[:, None] + 0.0
        answer = self.draft.answered(self.oracle.rules, "bounded", modified, support)
        if better := cost_of_answer(self.oracle.evidence, answer) < self.upper * (1 - 1e-9):
            self.best = answer
        return better

    def raise_lower(self, level: float, directions: list[Floats]) -> None:
        if level > self.lower:
            self.lower, self.directions = level, np.array(directions).reshape(-1, self.oracle.problem.n)

    def result(self) -> Result:
        lower = min(self.lower, self.upper)
        result = replace(
            self.best,
            certificate=Certificate(lower, self.upper, True),
            directions=self.directions,
            branches_solved=self.solves,
        )
        if self.best.rho is None:
            return replace(result, status="impossible" if lower == np.inf else "unknown")
        return replace(result, status="modified" if self.upper - lower <= TIE * self.upper else "bounded")

    def progress(self) -> Search:
        self.oracle.cancel.check()
        return Search(self.solves, self.result())
