"""The alternative to IMOLP: the paper's problems written plainly in cvxpy, on sparse data.

It shares no code with the solver, so the tests use it as their independent formulation too.
"""

import itertools
import warnings

import cvxpy as cp
import numpy as np
import scipy.sparse as sp


def normals(problem, tolerance=1e-6):
    """The inward normals of the binding rows and bounds, one per column."""
    rows = sp.vstack([problem.constraints, sp.eye_array(problem.n)], format="csr")
    x = problem.point
    terms = np.maximum(abs(rows) @ abs(x), 1e-6 * abs(rows).max(axis=1).toarray().ravel() * abs(x).max())
    binding = []
    for sign, ends in ((1, [problem.row_lower, problem.lower]), (-1, [problem.row_upper, problem.upper])):
        b = np.concatenate(ends)
        binds = np.isfinite(b) & (abs(rows @ x - b) <= tolerance * np.maximum(abs(b), terms))
        binding.append(sign * rows[binds])
    return sp.vstack(binding).T.tocsc()


def _cone_point(generators):
    return generators @ cp.Variable(generators.shape[1], nonneg=True) if generators.shape[1] else 0


def _norm(vector, p):
    return cp.norm(vector, p) if p in (1, 2, np.inf) else cp.pnorm(vector, p, approx=False)


def _least(cost, constraints, solver, options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return cp.Problem(cp.Minimize(cost), constraints).solve(solver=solver, **options)


def paper(problem, p, solver="CLARABEL", **options):
    """d* from problem (7), and every ρ_j from Q_j."""
    C, generators = problem.objectives * np.where(problem.maximize, -1, 1)[:, None], normals(problem)
    rows = sp.csc_array(C.T)
    w = cp.Variable(len(C), nonneg=True)
    distance = _least(_norm(rows @ w - _cone_point(generators), p), [cp.sum(w) == 1], solver, options)
    rho = []
    for j in range(len(C)):
        wider = sp.hstack([generators, -rows[:, np.arange(len(C)) != j]], format="csc")
        rho.append(_least(_norm(cp.Constant(C[j]) - _cone_point(wider), p), [], solver, options))
    return distance, rho


def enumeration(problem, p, limits, costs, **options):
    """The least cost under limits, over every set F at its limits and partly moved j. Infinite if none."""
    C, generators = problem.objectives * np.where(problem.maximize, -1, 1)[:, None], normals(problem)
    limited = [i for i in range(len(C)) if 0 < limits[i] < np.inf]
    best = np.inf
    for size in range(len(limited) + 1):
        for full in map(list, itertools.combinations(limited, size)):
            spent = costs[full] @ limits[full]
            for j in range(len(C)):
                if j in full or limits[j] == 0 or spent >= best:
                    continue
                w, t = cp.Variable(len(C), nonneg=True), cp.Variable(nonneg=True)
                allowance = t + (limits[full] @ w[full] if full else 0)
                near = _norm(sp.csc_array(C.T) @ w - _cone_point(generators), p) <= allowance
                if (length := _least(t, [near, w[j] == 1], "CLARABEL", options)) <= limits[j]:
                    best = min(best, spent + costs[j] * length)
    return best
