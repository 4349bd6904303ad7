"""The set W of weights under which the plan is optimal, or within its allowances, as one linear program."""

from typing import NamedTuple

import numpy as np

from solver.base.arrays import Floats, norm, sparse_from_entries
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.base.highs import MIXED, copy_basis, linear_program
from solver.engines.choice import suits_interior_points
from solver.engines.cone import Reduction
from solver.model.binding import Binding
from solver.model.change_rules import ChangeRules
from solver.model.problem import Problem
from solver.model.scaling import natural_steps
from solver.verify.evidence import GAP, Evidence

# Where W is empty, λ has no floor. At this one the weights are as near to W as any.
_LONGEST = 1e6
_FINEST = 1e-9


class Extreme(NamedTuple):
    value: float
    weights: Floats | None  # that attain it, if they passed the check
    verified: bool


class WeightProgram:
    """The least λ for which a direction gains at least f − λg. Every w in W then has w·f ≤ λ w·g."""

    def __init__(
        self, problem: Problem, binding: Binding, allowances: Floats | None, cancel: CancelToken
    ) -> None:
        steps, ones = natural_steps(problem), np.ones(problem.k)
        sizes = np.abs(problem.objectives * steps).max(axis=1)
        allowed = allowances if allowances is not None and allowances.any() else None
        rules = ChangeRules(np.inf, steps, sizes, ones, np.inf * ones, False, None, allowed)
        self._evidence = Evidence(problem, binding, rules)
        self._reduction = Reduction(self._evidence)
        cone = self._reduction.cone
        (m, n), self.is_large = cone.shape, suits_interior_points(cone)
        self._objectives = np.arange(m - cone.k, m)
        self._program = linear_program(
            sparse_from_entries(cone.rows, cone.columns, cone.values, (m, n + 1)),
            np.zeros(m),
            cone.row_ceilings,
            np.append(cone.floors, -_LONGEST),
            np.full(n + 1, np.inf),
            cancel,
            presolve="off",
            solver=MIXED if self.is_large else "simplex",
        )
        self.factors = self._reduction.gain_factors

    def fork(self, cancel: CancelToken) -> "WeightProgram":
        """The same program at the same basis, for another thread."""
        evidence = self._evidence
        twin = WeightProgram(evidence.problem, evidence.binding, evidence.rules.allowances, cancel)
        twin._program.set_column(
            self._reduction.cone.shape[1], self._objectives, self.factors / self.factors.max()
        )
        copy_basis(self._program, twin._program)
        return twin

    def greatest(self, above: Floats, below: Floats) -> Extreme:
        """The greatest w·above / w·below over W, with its bound from the raw data."""
        f, g = above * self.factors, below * self.factors
        f_size, g_size = np.abs(f).max() or 1.0, g.max()
        n = self._reduction.cone.shape[1]
        self._program.set_row_bounds(self._objectives, f / f_size, np.inf)
        self._program.set_column(n, self._objectives, g / g_size)
        try:
            solution = self._program.minimize(np.append(np.zeros(n), 1.0))
        except SolverError:
            return Extreme(0.0, None, False)
        support = self._reduction.lift_support(solution.row_duals) if solution.status == "optimal" else None
        if support is None or not self._evidence.proves_efficient(support, self._evidence.problem.minimized):
            return Extreme(0.0, None, False)
        weights = support.weights
        value = float(weights @ above / (weights @ below)) if weights @ below > 0 else 0.0
        wanted = above - (value + GAP * abs(value)) * below - _FINEST * f_size / self.factors
        # Where no move is needed, the solver's direction is only round-off.
        proved = (wanted <= 0).all() or self._gains(
            self._reduction.lift_direction(solution.x[:n]) * f_size, wanted
        )
        return Extreme(value, weights, bool(proved))

    def _gains(self, direction: Floats, wanted: Floats) -> bool:
        gains, length = self._evidence.gains(direction), norm(direction / self._evidence.rules.scale, 1)
        return gains is not None and bool(((gains.rates + gains.noise) * length >= wanted).all())
