"""The models that the benchmarks run on."""

from pathlib import Path

import numpy as np
import scipy.sparse as sp

import solver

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
    rng, m, n = np.random.default_rng(0), 779 * times, 10_174 * times
    entries = rng.choice([-2.0, -1.0, 1.0, 2.0], 4 * n), (rng.integers(m, size=4 * n), np.arange(4 * n) // 4)
    A = sp.csr_array(entries, shape=(m, n))
    C = rng.integers(-2, 4, size=(10, n)) * (rng.random((10, n)) < 0.12)
    plan = rng.random(n) * (rng.random(n) < 0.04)
    return solver.Problem.from_arrays(C, A, A @ plan, plan, b_upper=A @ plan, lower=0)
