"""Each engine on its own, with no fallback behind it, against cvxpy."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver.engines.oracle
from solver.base.cancel import Cancelled, CancelToken
from solver.engines import generators, gram, narrowing, sifting
from solver.engines.conic import Conic
from solver.engines.modelled import Modelled
from solver.engines.newton import Newton
from solver.engines.paired_gram import FullPairGram, ThinPairGram
from solver.engines.power import PowerNewton
from solver.engines.simplex import Shortest, WithinBox
from solver.engines.small import SmallProjection
from solver.methods.choice import run
from solver.model.binding import find_binding
from solver.model.change_rules import change_rules
from solver.model.settings import Settings
from tests.solver.cones import KINDS, random_problem


def led_newton(cone, p, cancel):
    engine = Newton(cone, cancel)
    engine._path.has_led = True
    return engine


ENGINES = {
    "led newton": ([2], led_newton),
    "small": ([2], lambda cone, p, cancel: SmallProjection(cone)),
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
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            solver.engines.oracle, "choose_engines", lambda *given: (engine(*given) for _ in range(1))
        )
        return run(problem, Settings(norm=p))


def assert_agrees_with_cvxpy(engine, problem, p):
    """Any one solver fails now and then, cvxpy too. But what two of them prove must never conflict."""
    found, reference = solved_by(engine, problem, p), solved_by(Modelled, problem, p)
    sizes = change_rules(problem, Settings(norm=p)).sizes
    ours, theirs = ([result.phase_one, *result.changes] for result in (found, reference))
    for one, other, size in zip(ours, theirs, [sizes.min(), *sizes], strict=True):
        lower = max(one.certificate.lower, other.certificate.lower)
        assert lower <= min(one.certificate.upper, other.certificate.upper) + 1e-7 * size
    if found.verified and reference.verified:
        assert (np.abs(np.subtract(found.rho_j, reference.rho_j)) <= 1e-6 * sizes).all()
    return found


@pytest.mark.parametrize("name", ENGINES)
@settings(max_examples=20)
@given(seed=st.integers(0, 10_000), kind=st.sampled_from(KINDS), data=st.data())
def test_agrees_with_cvxpy(name, seed, kind, data):
    norms, engine = ENGINES[name]
    assert_agrees_with_cvxpy(engine, random_problem(seed, kind, 12), data.draw(st.sampled_from(norms)))


@pytest.mark.parametrize("name", ENGINES)
def test_seldom_needs_a_fallback(name):
    norms, engine = ENGINES[name]
    cases = [
        (random_problem(seed, kind, 12), norms[seed % len(norms)]) for seed in range(5) for kind in KINDS
    ]
    assert sum(not solved_by(engine, *case).verified for case in cases) <= 1


@pytest.mark.parametrize(
    ("seed", "kind", "p"), [(1020, "sparse", 2), (359, "scaled rows", 1), (179, "sparse", 100)]
)
def test_the_fallbacks_solve_cones_on_which_nnls_highs_and_clarabel_stop_short(seed, kind, p):
    assert run(random_problem(seed, kind, 12), Settings(norm=p)).verified


@pytest.mark.parametrize(
    "limits",
    [
        pytest.param({}, id="dense factors"),
        pytest.param({"ALWAYS_DENSE": 0, "_FEW_PER_ROW": 1000}, id="sparse factors"),
        pytest.param({"ALWAYS_DENSE": 0, "_MODERATE": 0, "MOST_DENSE": 0}, id="conjugate gradients"),
    ],
)
@pytest.mark.parametrize("seed", range(4))
def test_every_way_to_solve_a_sparse_system(monkeypatch, limits, seed):
    monkeypatch.setattr(generators, "_DENSE_ROWS", 0)
    monkeypatch.setattr(generators, "paired_gram", lambda _: None)
    for name, value in limits.items():
        monkeypatch.setattr(gram, name, value)
    assert assert_agrees_with_cvxpy(ENGINES["newton"][1], random_problem(seed, "sparse", 60), 2).verified


@pytest.mark.parametrize("kind", ["plain", "degenerate", "sparse"])
@pytest.mark.parametrize("seed", range(5))
def test_sifting_finds_what_the_whole_program_does(monkeypatch, kind, seed):
    monkeypatch.setattr(sifting, "_MOST_ROUNDS", 100)
    problem = random_problem(seed, kind, 30, k=1)
    found = solved_by(lambda cone, p, cancel: sifting.Sifting(cone, cancel), problem, inf)
    assert found.verified and found.rho == pytest.approx(solved_by(Modelled, problem, inf).rho, abs=1e-6)


@pytest.mark.parametrize("name", ["newton", "led newton"])
@pytest.mark.parametrize("paired", [FullPairGram, ThinPairGram])
@pytest.mark.parametrize("seed", range(3))
def test_both_gram_matrices_from_pairs(monkeypatch, name, paired, seed):
    monkeypatch.setattr(generators, "_DENSE_ROWS", 0)
    monkeypatch.setattr(generators, "paired_gram", paired)
    assert assert_agrees_with_cvxpy(ENGINES[name][1], random_problem(seed, "sparse", 60), 2).verified


@pytest.mark.parametrize("p", [1, 2, inf])
@pytest.mark.parametrize("seed", range(12))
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
def test_cancel_reaches_inside_a_solve(name, p, monkeypatch):
    monkeypatch.setattr("solver.base.highs._WATCHED_WORK", 0)
    problem = random_problem(0, largest=70, k=2)
    cancel = CancelsOnceAsked()
    oracle = solver.engines.oracle.ConeOracle(
        problem, find_binding(problem, 1e-6), change_rules(problem, Settings()), cancel
    )
    with pytest.raises(Cancelled):
        ENGINES[name][1](oracle.reduction.cone, p, cancel).shoot(np.ones(2))
