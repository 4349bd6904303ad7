"""The models that the benchmarks run on."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import solver
from solver.base.highs import LinearProgram
from tests.solver.cones import KINDS, random_problem

SHARED = Path(__file__).resolve().parents[3] / "shared"


def shared(name):
    plan = SHARED / "cases" / f"{Path(name).stem}.point.txt"
    return solver.load(SHARED / "models" / name, point=plan if plan.exists() else None)


def dense(n=500, k=10):
    """Normal random entries, with all n rows binding."""
    rng = np.random.default_rng(0)
    return solver.Problem.from_arrays(
        rng.normal(size=(k, n)), rng.normal(size=(n, n)), np.zeros(n), np.zeros(n)
    )


def sparse(times):
    """The shape of inner_10-779-10174-a, that many times over: equalities, x ≥ 0 and ten objectives.

    Each variable is in four rows drawn at random, so no ordering keeps a factorisation sparse.
    """
    rng, m, n = np.random.default_rng(0), round(779 * times), round(10_174 * times)
    entries = rng.choice([-2.0, -1.0, 1.0, 2.0], 4 * n), (rng.integers(m, size=4 * n), np.arange(4 * n) // 4)
    A = sp.csr_array(entries, shape=(m, n))
    C = rng.integers(-2, 4, size=(10, n)) * (rng.random((10, n)) < 0.12)
    plan = rng.random(n) * (rng.random(n) < 0.04)
    return solver.Problem.from_arrays(C, A, A @ plan, plan, b_upper=A @ plan, lower=0)


def with_plan(name, seed):
    """Seed 0 is the shared plan. The others are vertices that are best for random costs.

    Those of odd seeds are held to be no better than the shared plan, and the rest are often weakly efficient.
    """
    problem = shared(name)
    if not seed:
        return problem
    rng, held = np.random.default_rng(seed), problem.minimized[: problem.k * (seed % 2)]
    costs = rng.random(problem.n) * (
        1.0 * np.isfinite(problem.lower) - np.isinf(problem.lower) * np.isfinite(problem.upper)
    )
    floors = held @ problem.point
    rows = sp.vstack((problem.constraints, sp.csr_array(held)), format="csr")
    sides = np.append(problem.row_lower, floors), np.append(problem.row_upper, np.full(len(floors), np.inf))
    solution = LinearProgram(rows, *sides, problem.lower, problem.upper, solver="ipm").minimize(costs)
    return (
        problem.with_point(np.where(np.abs(solution.x) > 1e-11, solution.x, 0.0))
        if solution.status == "optimal"
        else problem
    )


def badly_scaled(kind, seed):
    """A cone whose "columns" are scaled by up to 1e±3, or which has a "chain" of rows x_i ≤ 1e6 x_(i+1)."""
    cone, rng = random_problem(seed, KINDS[seed % 4], largest=40), np.random.default_rng(seed)
    if kind == "columns":
        units = 10 ** rng.uniform(-3, 3, cone.n)
        return replace(
            cone, objectives=cone.objectives * units, constraints=sp.csr_array(cone.constraints * units)
        )
    links = min(rng.integers(2, 4), cone.n)
    # Half of the chains end in x ≤ 0, as a switch that is off does.
    chain = (1e6 * np.eye(links, cone.n, 1) - np.eye(links, cone.n)) * (
        np.arange(cone.n) < links + seed // 4 % 2
    )
    A, open_above = sp.vstack((cone.constraints, sp.csr_array(chain))), np.full(links, np.inf)
    ends = {"b_upper": np.append(cone.row_upper, open_above), "lower": cone.lower, "upper": cone.upper}
    return solver.Problem.from_arrays(cone.minimized, A, np.zeros(A.shape[0]), cone.point, **ends)


def half_binding(n=1000):
    """Dense, with five objectives. Half of the rows bind at the plan, and the gain has no end."""
    rng = np.random.default_rng(0)
    A, plan = rng.normal(size=(n, n)), rng.uniform(size=n)
    return solver.Problem.from_arrays(rng.normal(size=(5, n)), A, A @ plan - np.arange(n) % 2, plan)


def packing(m=12_000, n=16_000):
    """Sparse, but its factors fill in, so that one interior-point step takes long."""
    rng = np.random.default_rng(0)
    A = sp.csr_array(
        (rng.uniform(0.1, 1, 6 * n), (rng.integers(m, size=6 * n), np.arange(6 * n) // 6)), (m, n)
    )
    return solver.Problem.from_arrays(
        -rng.random((2, n)), -A, -rng.uniform(1, 2, m), np.zeros(n), lower=0, upper=10
    )
