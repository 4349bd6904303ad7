"""Each engine on its own, with no fallback behind it, against cvxpy."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver.rays
from solver.algorithm import run
from solver.binding import find_binding
from solver.cancel import Cancelled, CancelToken
from solver.engines import generators, gram, narrowing
from solver.engines.conic import Conic
from solver.engines.modelled import Modelled
from solver.engines.newton import Newton
from solver.engines.power import PowerNewton
from solver.engines.simplex import Shortest, WithinBox
from solver.engines.small import SmallProjection
from solver.pricing import price
from solver.settings import Settings
from tests.solver.cones import KINDS, random_problem

ENGINES = {
    "newton": ([2], lambda cone, p, cancel: Newton(cone, cancel)),
    "power": ([1.5, 3, 10], PowerNewton),
    "box": ([1], lambda cone, p, cancel: WithinBox(cone, cancel)),
    "careful box": ([1], lambda cone, p, cancel: WithinBox(cone, cancel, careful=True)),
    "shortest": ([inf], lambda cone, p, cancel: Shortest(cone, cancel)),
    "careful shortest": ([inf], lambda cone, p, cancel: Shortest(cone, cancel, careful=True)),
    "conic": ([1, 1.1, 2, 100, inf], Conic),
    "directions": ([1, 2, 3, inf], lambda *given: Modelled(*given, over_directions=True)),
}


def solved_by(engine, problem, p):
    """None stands for the usual engines in their order."""
    with pytest.MonkeyPatch.context() as patch:
        if engine is not None:
            patch.setattr(solver.rays, "choose_engines", lambda *given: (engine(*given) for _ in range(1)))
        return run(problem, Settings(norm=p))


def assert_agrees_with_cvxpy(engine, problem, p):
    found, reference = solved_by(engine, problem, p), solved_by(Modelled, problem, p)
    sizes = price(problem, Settings(norm=p)).sizes
    assert (np.abs(np.subtract(found.rho_j, reference.rho_j)) <= 1e-6 * sizes).all()
    assert found.lower_bound == pytest.approx(reference.lower_bound, rel=1e-5, abs=1e-6 * sizes.min())
    return found


@pytest.mark.parametrize("name", ENGINES)
@settings(max_examples=20)
@given(seed=st.integers(0, 10_000), kind=st.sampled_from(KINDS), data=st.data())
def test_agrees_with_cvxpy(name, seed, kind, data):
    norms, engine = ENGINES[name]
    assert_agrees_with_cvxpy(engine, random_problem(seed, kind, 12), data.draw(st.sampled_from(norms)))


def test_least_squares_is_right_or_caught():
    """SciPy's nnls stops short on a few degenerate cones, such as that of seed 1020, and says nothing."""
    problems = [random_problem(seed, kind, 12) for seed in range(1015, 1025) for kind in KINDS]
    alone = [solved_by(lambda cone, *_: SmallProjection(cone), problem, 2) for problem in problems]
    assert sum(result.verified for result in alone) >= 0.95 * len(problems)
    for problem, result in zip(problems, alone, strict=True):
        with_fallback = assert_agrees_with_cvxpy(None, problem, 2)
        assert with_fallback.verified
        assert not result.verified or result.rho_j == pytest.approx(with_fallback.rho_j)


@pytest.mark.parametrize(
    "limits",
    [
        pytest.param({}, id="dense factors"),
        pytest.param({"_ALWAYS_DENSE": 0, "_FEW_PER_ROW": 1000}, id="sparse factors"),
        pytest.param({"_ALWAYS_DENSE": 0, "_MODERATE": 0, "_MOST_DENSE": 0}, id="conjugate gradients"),
    ],
)
@pytest.mark.parametrize("seed", range(4))
def test_every_way_to_solve_a_sparse_system(monkeypatch, limits, seed):
    monkeypatch.setattr(generators, "_DENSE_ROWS", 0)
    for name, value in limits.items():
        monkeypatch.setattr(gram, name, value)
    assert assert_agrees_with_cvxpy(ENGINES["newton"][1], random_problem(seed, "sparse", 60), 2).verified


@given(st.integers(0, 10_000), st.sampled_from([1, 2, inf]))
def test_narrowing_changes_no_answer(seed, p):
    problem = random_problem(seed, "sparse", 12)
    problem = replace(
        problem, lower=np.where(np.arange(problem.n) > 0, 0, -inf), upper=np.full(problem.n, inf)
    )

    def narrowed(cone, p, cancel):
        narrow = narrowing.Narrowing(cone)
        return narrow.around({1: WithinBox, 2: Newton, inf: Shortest}[p](narrow.cone, cancel))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(narrowing, "_FEWEST_VARIABLES", 0)
        assert assert_agrees_with_cvxpy(narrowed, problem, p).verified


class CancelsOnceAsked(CancelToken):
    """Lets the engine start, so that only a check from inside the solver call can see the cancellation."""

    asked = 0

    @property
    def cancelled(self):
        self.asked += 1
        return self.asked > 3

    @cancelled.setter
    def cancelled(self, value):
        pass


@pytest.mark.parametrize(("name", "p"), [("newton", 2), ("box", 1), ("conic", 3)])
def test_cancel_reaches_inside_a_solve(name, p):
    problem = random_problem(0, largest=70, k=2)
    cancel = CancelsOnceAsked()
    rays = solver.rays.Rays(problem, find_binding(problem, 1e-6), price(problem, Settings()), cancel)
    with pytest.raises(Cancelled):
        ENGINES[name][1](rays.reduction.cone, p, cancel).shoot(np.ones(2))
