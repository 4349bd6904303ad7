"""The feasible plans in units that suit an LP solver, whatever the user's units are."""

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.base.highs import LinearProgram, linear_program
from solver.model.binding import Binding, Sides, find_binding
from solver.model.problem import Problem
from solver.model.scaling import largest_terms, natural_steps

# Keeps the round-off in a row's value at the origin below the LP solver's tolerance.
_LEAST_SHARE_OF_TERMS = 1e-4
_ROUND_OFF = 1e-12
_LP_NOISE = 1e-10
_LARGE = 500
_MANY_ENTRIES = 10_000
_SPARSE = 0.05


class ScaledRegion:
    """The plans x = origin + steps ∘ u, with every row scaled to a largest coefficient of about 1.

    With `binding`, the sides that bind at the origin, within its tolerance, pass exactly through it.
    """

    def __init__(
        self, problem: Problem, origin: Floats, steps: Floats, binding: Binding | None = None
    ) -> None:
        self.problem, self.origin, self.steps = problem, origin, steps
        stepped = csr_array(problem.constraints @ diags_array(steps))
        values = problem.constraints @ origin
        row_sides = _through(values, problem.row_lower, problem.row_upper, binding.rows if binding else None)
        self._bounds = _through(origin, problem.lower, problem.upper, binding.bounds if binding else None)
        sizes = np.maximum(
            largest_terms(problem.constraints, steps),
            _LEAST_SHARE_OF_TERMS * (abs(problem.constraints) @ np.abs(origin)),
        )
        # An empty row can only be wrong by its right side, so that is its size.
        ends = np.where(np.isfinite(row_sides) & (row_sides != 0), np.abs(row_sides), 1.0).min(axis=0)
        self.row_sizes = np.where(sizes > 0, sizes, ends)
        self.matrix = csr_array(diags_array(1 / self.row_sizes) @ stepped)
        self.row_lower, self.row_upper = (row_sides - values) / self.row_sizes
        self.lower, self.upper = (self._bounds - origin) / steps

    @classmethod
    def around_plan(cls, problem: Problem, tolerance: float) -> "ScaledRegion":
        """From the plan, if there is one. If it is feasible, what binds there passes through it."""
        binding = None if problem.point is None else find_binding(problem, tolerance)
        held = binding if binding and binding.feasible else None
        return cls(problem, problem.reference_point, natural_steps(problem), held)

    @property
    def crossed(self) -> bool:
        """Whether a row or a variable has its lower side above its upper side."""
        return bool((self.lower > self.upper).any() or (self.row_lower > self.row_upper).any())

    @property
    def method(self) -> str:
        """HiGHS's method for a solve from scratch. Interior points are faster on large, sparse models."""
        m, n = self.matrix.shape
        return "ipm" if self.is_large and self.matrix.nnz <= _SPARSE * m * n else "simplex"

    @property
    def is_large(self) -> bool:
        """Whether one solve takes long enough to pay for a thread."""
        shorter = min(self.matrix.shape)
        return shorter >= _LARGE or (shorter >= _LARGE / 3 and self.matrix.nnz >= _MANY_ENTRIES)

    @property
    def is_dense(self) -> bool:
        return self.is_large and self.matrix.nnz > 4 * _SPARSE * np.prod(self.matrix.shape)

    def program(self, cancel: CancelToken, method: str = "simplex") -> LinearProgram:
        sides = (self.row_lower, self.row_upper, self.lower, self.upper)
        return linear_program(self.matrix, *sides, cancel, solver=method)

    def scaled(self, objectives: Floats) -> tuple[Floats, Floats]:
        """The objectives as rows over u with a largest coefficient of 1, and their sizes."""
        stepped = objectives * self.steps
        sizes = np.where(stepped.any(axis=1), np.abs(stepped).max(axis=1), 1.0)
        return stepped / sizes[:, None], sizes

    def capped(self, rows: Floats, ceilings: Floats) -> tuple[csr_array, Floats, Floats, Floats, Floats]:
        """A linear program's matrix and ends, with rows·u ≤ ceilings added. Any further column is free."""
        free = np.full(rows.shape[1] - len(self.steps), np.inf)
        parts = self.matrix.data, self.matrix.indices, self.matrix.indptr
        return (
            vstack((csr_array(parts, (len(self.row_sizes), rows.shape[1])), csr_array(rows)), format="csr"),
            np.append(self.row_lower, np.full(len(rows), -np.inf)),
            np.append(self.row_upper, ceilings),
            np.append(self.lower, -free),
            np.append(self.upper, free),
        )

    def plan(self, u: Floats) -> Floats:
        """The plan at `u`, free of the round-off that would keep a variable off zero or off its bound."""
        largest = np.abs(u).max()
        noise = _ROUND_OFF * largest + _LP_NOISE * min(largest, 1.0)
        plan = self.origin + self.steps * np.where(np.abs(u) > noise, u, 0.0)
        plan[(plan != self.origin) & (np.abs(plan) <= noise * self.steps)] = 0.0
        plan = np.where(u <= self.lower + noise, self._bounds[0], plan)
        return np.where(u >= self.upper - noise, self._bounds[1], plan)


def largest_violation(problem: Problem, binding: Binding, steps: Floats) -> float:
    """How many steps the plan lies outside its worst row or bound."""
    reach = largest_terms(problem.constraints, steps)
    rows = binding.rows.slack[reach > 0] / reach[reach > 0]
    return -float(np.concatenate((rows, binding.bounds.slack / steps)).min(initial=0.0))


def _through(values: Floats, lower: Floats, upper: Floats, sides: Sides | None) -> Floats:
    if sides is None:
        return np.array((lower, upper))
    return np.array((np.where(sides.at_lower, values, lower), np.where(sides.at_upper, values, upper)))
