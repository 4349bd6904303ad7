"""Plans with slack, and the primal forms of the measures on their raw data, for SciPy and cvxpy."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, eye_array, hstack, vstack

from solver.model.binding import find_binding
from tests.solver.cones import random_problem

TIGHT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


def random_plan(seed, kind="plain", largest=6, k=None):
    """A cone with further rows and bounds that have slack, and with values that are not 0."""
    cone, rng = random_problem(seed, kind, largest, k), np.random.default_rng(seed + 1)
    extra = rng.normal(size=(rng.integers(0, 5), cone.n))
    room = rng.uniform(0.1, 3, (2, len(extra)))
    kept = rng.random(cone.m) < 0.7
    return replace(
        cone,
        offsets=rng.uniform(2, 20, cone.k) * np.abs(cone.objectives).max(axis=1, initial=1e-3),
        constraints=vstack((cone.constraints, csr_array(extra)), format="csr"),
        row_lower=np.append(
            np.where(kept, 0.0, -rng.random(cone.m) * abs(cone.constraints).sum(axis=1)), -room[0]
        ),
        row_upper=np.append(cone.row_upper, np.where(rng.random(len(extra)) < 0.3, room[1], np.inf)),
        lower=np.maximum(cone.lower, -rng.uniform(1, 5, cone.n)),
        upper=np.minimum(cone.upper, rng.uniform(1, 5, cone.n)),
        constraint_names=tuple(f"a{r}" for r in range(cone.m + len(extra))),
    )


def sides(problem, only_binding=False):
    """G, the inward normals of all sides, and their slacks σ."""
    binding = find_binding(problem, 1e-6)
    normals = vstack((problem.constraints, eye_array(problem.n)), format="csr")
    values = normals @ problem.point
    slacks = np.concatenate(
        (
            values - np.append(problem.row_lower, problem.lower),
            np.append(problem.row_upper, problem.upper) - values,
        )
    )
    rows, bounds = binding.rows, binding.bounds
    slacks[np.concatenate((rows.at_lower, bounds.at_lower, rows.at_upper, bounds.at_upper))] = 0
    kept = np.flatnonzero(slacks == 0 if only_binding else np.isfinite(slacks))
    return vstack((normals, -normals), format="csr")[kept], slacks[kept]


class Boxes:
    """Whether some Ĉ within `falls` and `rises` of C has w in the simplex with wĈ = yG and y·σ ≤ w·a."""

    def __init__(self, problem, allowances=None, options=TIGHT):
        self.C, self.options = problem.minimized, options
        self.a = np.zeros(problem.k) if allowances is None else allowances
        self.G, self.sigma = sides(problem, not self.a.any())

    def rows(self, falls, rises):
        """Over (w, y)."""
        return vstack(
            (
                hstack((csr_array((self.C - falls).T), -self.G.T)),
                hstack((csr_array(-(self.C + rises).T), self.G.T)),
                csr_array(np.append(-self.a, self.sigma)[None]),
            ),
            format="csr",
        )

    def optimum(self, falls, rises, cost, total):
        """The least cost·w with total·w = 1."""
        rows, zeros = self.rows(falls, rises), np.zeros(len(self.sigma))
        equality = np.append(total, zeros)[None]
        return linprog(
            np.append(cost, zeros), rows, np.zeros(rows.shape[0]), equality, [1], options=self.options
        )

    def least_share(self, at=None, most=1.0, steps=30):
        """By bisection. `at` gives the falls and rises of a level. None if `most` is not enough."""
        at = at or (lambda level: (level * np.abs(self.C),) * 2)
        k, low, high = len(self.C), 0.0, most
        if most > 1 and self.optimum(*at(most), np.zeros(k), np.ones(k)).status != 0:
            return None
        for _ in range(steps):
            middle = (low + high) / 2
            works = self.optimum(*at(middle), np.zeros(k), np.ones(k)).status == 0
            low, high = (low, middle) if works else (middle, high)
        return high

    def least_share_alone(self, j):
        """One LP over (w, y, α), with w_j = 1."""
        rows, size = self.rows(0, 0), np.abs(self.C[j])
        rows = hstack((rows, csr_array(np.concatenate((-size, -size, [0]))[:, None])), format="csr")
        bounds = [(1, 1) if i == j else (0, None) for i in range(rows.shape[1])]
        cost = np.append(np.zeros(rows.shape[1] - 1), 1)
        return linprog(cost, rows, np.zeros(rows.shape[0]), bounds=bounds, options=self.options).fun


def distance(problem, allowances, p, j=None, weights=None):
    """ρ_j, or the distance of these weights, or else d*."""
    import cvxpy as cp

    G, sigma = sides(problem)
    w, y = cp.Variable(problem.k, nonneg=True), cp.Variable(len(sigma) + 1, nonneg=True)
    scale = w == weights if weights is not None else cp.sum(w) == 1 if j is None else w[j] == 1
    G, sigma = vstack((G, csr_array((1, problem.n)))), np.append(sigma, 0)
    residual = cp.norm(w @ problem.minimized - G.T @ y, p)
    return cp.Problem(cp.Minimize(residual), [scale, y @ sigma <= w @ allowances]).solve(cp.CLARABEL)
