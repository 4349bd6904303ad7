"""Small random models. Whole numbers make parallel rows, repeats and degenerate shapes common."""

import numpy as np
from hypothesis import strategies as st

from solver.model.problem import Problem

seeds = st.integers(0, 2**32 - 1)
norms = st.sampled_from([1, 1.5, 2, 3, np.inf])


def around_a_plan(seed, n, k=3, size=1.0):
    """A model whose plan is feasible, with some rows binding there and some of those equalities."""
    rng = np.random.default_rng(seed)
    m = rng.integers(0, n + 5)
    rows, plan = rng.integers(-3, 4, (m, n)), rng.integers(-3, 4, n)
    slack = rng.integers(0, 6, m) * (rng.random(m) < 0.7)
    equal = (slack == 0) & (rng.random(m) < 0.2)
    factors = rng.choice([1.0, 0.1, 1e-8, 1e8 / 3], m)
    return Problem.from_arrays(
        rng.integers(-4, 5, (k, n)),
        rows * factors[:, None] if m else None,
        (rows @ plan - slack) * factors * size,
        plan * size,
        maximize=rng.random(k) < 0.3,
        b_upper=np.where(equal, rows @ plan * factors * size, np.inf),
        lower=np.where(rng.random(n) < 0.4, (plan - rng.integers(0, 3, n)) * size, -np.inf),
    )


def as_set(points):
    return {tuple(np.round(point, 9) + 0.0) for point in np.reshape(points, (-1, 2))}
