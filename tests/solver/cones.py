"""Random problems at x̂ = 0, of the kinds that trouble solvers."""

import numpy as np

from solver.model.problem import Problem

KINDS = ("plain", "integer", "degenerate", "sparse", "scaled rows", "scaled objectives", "scaled columns")


def random_problem(seed, kind="plain", largest=8, k=None):
    rng = np.random.default_rng(seed)
    n, k = rng.integers(1, largest + 1), k or rng.integers(1, 5)
    m = rng.integers(0, 2 * n + 1)
    C, A = rng.normal(size=(k, n)), rng.normal(size=(m, n))
    if kind in ("integer", "degenerate"):
        C, A = np.round(2 * C), np.round(1.5 * A)
    if kind == "sparse":
        C, A = C * (rng.random((k, n)) < 0.6), A * (rng.random((m, n)) < 2.5 / n)
    # Most draws get a direction that improves everything, or nearly every plan would be efficient.
    improving = rng.normal(size=n)
    if rng.random() < 0.85:
        A, C = (
            A * np.where(A @ improving < 0, -1, 1)[:, None],
            C * np.where(C @ improving > 0, -1, 1)[:, None],
        )
    if kind == "degenerate" and m:
        A = np.vstack([A, A[:2], A[:1] + A[-1:], -A[:1], 0 * A[:1]])
        C[-1] = C[0]
    if kind == "scaled rows":
        A *= 10.0 ** rng.integers(-8, 9, size=(m, 1))
    if kind == "scaled objectives":
        C *= 10.0 ** rng.integers(-4, 5, size=(k, 1))
    if kind == "scaled columns":
        units = 10.0 ** rng.integers(-2, 3, size=n)
        A, C = A * units, C * units
    m, maximize, bounded = len(A), rng.random(k) < 0.3, rng.random(n) < rng.choice([0, 0.5, 0.9])
    return Problem.from_arrays(
        C * np.where(maximize, -1, 1)[:, None],
        A,
        np.zeros(m),
        np.zeros(n),
        maximize=maximize,
        b_upper=np.where(rng.random(m) < 0.1, 0, np.inf),
        lower=np.where(bounded & (improving > 0), 0, -np.inf),
        upper=np.where(bounded & (improving < 0) | (rng.random(n) < 0.03), 0, np.inf),
    )
