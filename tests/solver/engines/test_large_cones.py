"""What only large models use: threads, the helper process, the guide, and the faster Gram matrix."""

import os
import subprocess
import sys
import threading
from functools import cache
from math import inf

import numpy as np
import pytest
import scipy.sparse as sp

import solver
from solver.analyses.explanation import trivial
from solver.analyses.explanation.explanation import explain
from solver.base import helper_process, highs, parallel
from solver.base.cancel import NEVER, Cancelled, CancelToken
from solver.engines import choice, cholesky, clarabel_call, interior, newton, scaled_region, threads
from solver.engines.paired_gram import FullPairGram, ThinPairGram
from solver.model.binding import find_binding
from tests.benchmarks.models import badly_scaled


@pytest.fixture
def as_if_large(monkeypatch):
    def switch_on(cores=3):
        monkeypatch.setattr(choice, "_SHARED_ROWS", 0)
        monkeypatch.setattr(choice, "_SHARED_ENTRIES", 0)
        monkeypatch.setattr("solver.engines.guided._PATIENCE", 20)
        monkeypatch.setattr(highs, "_PATIENCE", 20)
        monkeypatch.setattr(highs, "_PROMPT_WORK", 0)
        monkeypatch.setattr(interior, "_PATIENCE", 0)
        monkeypatch.setattr(newton, "_LEAST_FREE_SHARE", 0)
        monkeypatch.setattr(interior, "_FEWEST_ROWS", 0)
        monkeypatch.setattr(scaled_region, "_LARGE", 0)
        monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)

    return switch_on


@cache
def sparse_plan(seed):
    rng = np.random.default_rng(seed)
    A, plan = sp.random_array((40, 160), density=0.03, rng=rng), rng.random(160) * (rng.random(160) < 0.3)
    C = rng.normal(size=(4, 160)) * (rng.random((4, 160)) < 0.2)
    return solver.Problem.from_arrays(C, A, A @ plan, plan, b_upper=A @ plan, lower=0, upper=2)


@pytest.mark.parametrize(
    "options",
    [{"norm": 1}, {"norm": 2}, {"norm": 3}, {"norm": inf}, {"measure": "percent"}, {"shortfall": "1%"}],
)
@pytest.mark.parametrize("efficient", [False, True])
def test_several_cores_give_the_same_steps_in_the_same_order(as_if_large, options, efficient):
    problem = sparse_plan(0)
    if efficient:
        problem = solver.solve(problem, optimum_of="c1").problem
    lines = [], []
    alone = solver.solve(problem, progress=lines[0].append, **options)
    as_if_large()
    shared = solver.solve(problem, progress=lines[1].append, **options)
    assert shared.verified and shared.rho_j == pytest.approx(alone.rho_j, rel=1e-6)
    assert [line.split(" = ")[0] for line in lines[0]] == [line.split(" = ")[0] for line in lines[1]]


@pytest.mark.parametrize("shortfall", [None, "1%"])
def test_interior_points_leave_the_newton_method_only_a_few_steps(as_if_large, monkeypatch, shortfall):
    steps, step = [], newton.Newton._step
    monkeypatch.setattr(newton.Newton, "_step", lambda *given: steps.append(1) or step(*given))
    alone, unled = solver.solve(sparse_plan(0), shortfall=shortfall), len(steps)
    as_if_large(cores=1)
    led = solver.solve(sparse_plan(0), shortfall=shortfall)
    assert led.verified and led.modified_objectives == pytest.approx(alone.modified_objectives, abs=1e-8)
    assert len(steps) - unled < unled / 2


def test_several_cores_give_the_same_free_gains_and_weights(as_if_large):
    problem = sparse_plan(1)
    shortfall = f"{150 * solver.standing(problem).gap}%"
    alone = solver.standing(problem), solver.priorities(problem, shortfall=shortfall)
    as_if_large()
    standing, priorities = solver.standing(problem), solver.priorities(problem, shortfall=shortfall)
    assert standing.verified and standing.free_gains == pytest.approx(alone[0].free_gains)
    assert priorities.verified and priorities.rates == pytest.approx(alone[1].rates, rel=1e-5)


def test_a_failure_in_one_thread_reaches_the_caller_and_stops_the_others():
    stop = parallel.child_token(CancelToken())
    results = parallel.in_order([lambda x: 1 / x] * 2, [1, 2, 0, 4], stop)
    assert [next(results), next(results)] == [1, 0.5]
    with pytest.raises(ZeroDivisionError):
        next(results)
    assert stop.cancelled


def test_an_endless_gain_in_a_dense_model_is_found_without_the_simplex_method(monkeypatch):
    rng = np.random.default_rng(0)
    A, plan = rng.normal(size=(200, 200)), rng.random(200)
    problem = solver.Problem.from_arrays(rng.normal(size=(3, 200)), A, A @ plan - np.arange(200) % 2, plan)
    monkeypatch.setattr(highs.LinearProgram, "minimize", pytest.fail)
    found = solver.standing(problem)
    assert (found.gap, found.verified, found.free_gains.tolist()) == (inf, True, [inf] * 3)
    assert (A @ found.better.point >= problem.row_lower - 1e-9).all()
    assert (problem.objectives @ (found.better.point - plan) < 0).all()
    assert explain(solver.solve(problem), with_better_plan=False).trivial is False


def test_the_helper_process_gives_the_same_answers(example, monkeypatch, as_if_large):
    problem = sparse_plan(1)
    here = solver.solve(example, 100).rho
    gap, started, start = solver.standing(problem).gap, [], helper_process.Remote.__init__
    monkeypatch.setattr(
        helper_process.Remote, "__init__", lambda *given, **named: started.append(start(*given, **named))
    )
    monkeypatch.setattr(clarabel_call, "_SLOW_ITERATIONS", 0)
    monkeypatch.setattr(highs, "_SLOW_FACTORS", 0)
    assert solver.solve(example, 100).rho == pytest.approx(here)
    assert solver.solve(example, locked_coefficients=[("c3", "x2")]).verified
    as_if_large(cores=1)
    assert solver.standing(problem).gap == pytest.approx(gap)
    assert len(started) == 3


def test_any_large_linear_program_goes_to_a_helper_and_takes_its_basis_along(monkeypatch):
    rng = np.random.default_rng(0)
    matrix, cost = sp.csr_array(rng.random((20, 30))), -rng.random(30)
    given = matrix, np.zeros(20), np.ones(20), np.zeros(30), np.ones(30), CancelToken()
    first, last = highs.linear_program(*given), highs.linear_program(*given)
    best = first.minimize(cost).value
    with pytest.raises(highs.OutOfSteps):
        last.minimize(cost, most_steps=1)
    monkeypatch.setattr(highs, "_SLOW_ROWS", 0)
    monkeypatch.setattr(highs, "_SLOW_ENTRIES", 0)
    far = highs.linear_program(*given)
    assert isinstance(far, helper_process.Remote)
    for source, target in ((first, far), (far, last)):
        highs.copy_basis(source, target)
        assert target.minimize(cost, most_steps=1).value == pytest.approx(best)


def test_cancel_does_not_wait_for_a_run_that_has_yet_to_notice(monkeypatch):
    cancel, noticed = CancelToken(), threading.Event()
    monkeypatch.setattr(highs, "_PROMPT_WORK", 0)
    monkeypatch.setattr(highs, "run_and_release", lambda _: cancel.cancel() or noticed.wait(60))
    program = highs.linear_program(sp.csr_array([[1.0]]), *np.array([[0.0], [1], [0], [1]]), cancel)
    before = threading.active_count()
    with pytest.raises(Cancelled):
        program.minimize(np.ones(1))
    assert threading.active_count() == before + 1
    with pytest.raises(Cancelled):
        program.set_bounds(0, 0, 2)
    noticed.set()


def test_the_command_ends_although_a_cancelled_run_goes_on():
    code = (
        "import threading; from solver.cli import program; "
        "threading.Thread(target=threading.Event().wait).start(); program()"
    )
    ended = subprocess.run([sys.executable, "-c", code, "solve", "paper"], capture_output=True, timeout=120)
    assert ended.returncode == 0 and b"0.9701" in ended.stdout


def test_a_plan_at_its_bounds_alone_is_explained_without_a_matrix_of_all_variables():
    n = 200_000
    problem = solver.Problem.from_arrays(-np.ones((1, n)), -np.ones((1, n)), [-1], np.zeros(n), lower=0)
    assert not trivial._equalities(problem, find_binding(problem, 1e-6), NEVER).bounds.binds.any()


def test_cancel_ends_a_call_that_would_never_return():
    cancel = CancelToken()
    remote = helper_process.Remote(cancel, threading.Event)
    threading.Timer(0.05, cancel.cancel).start()
    with pytest.raises(Cancelled):
        remote.wait()
    assert not remote.alive


def test_a_helper_that_dies_is_a_solver_error_and_its_own_errors_come_through():
    with pytest.raises(solver.SolverError, match="ended early"):
        helper_process.Remote(CancelToken(), os._exit, 1)
    with pytest.raises(KeyError):
        helper_process.Remote(CancelToken(), dict).pop("missing")


@pytest.mark.parametrize("routine", ["SciPy's for Cython", "none"])
def test_cholesky_agrees_with_numpy_also_by_its_fallback(routine, monkeypatch):
    if routine == "none":
        monkeypatch.setattr(cholesky, "_lapack_routine", lambda _: None)
    root = np.random.default_rng(0).normal(size=(200, 300))
    matrix = np.asfortranarray(root @ root.T)
    expected = np.linalg.cholesky(matrix)
    assert cholesky.factorise(matrix) and np.tril(matrix) == pytest.approx(expected)
    assert not cholesky.factorise(np.asfortranarray(-np.eye(200)))


@pytest.mark.parametrize("gram", [FullPairGram, ThinPairGram])
@pytest.mark.parametrize("used", [10, 29, 30])
def test_the_gram_matrix_from_pairs_solves_the_same_system(gram, used):
    rng = np.random.default_rng(used)
    matrix, weights = (
        sp.random_array((80, 30), density=0.2, rng=rng, format="csr"),
        np.append(rng.random(79), 1),
    )
    columns, shift, right = np.sort(rng.permutation(30)[:used]), rng.random(used), rng.random(used)
    built = gram(matrix)
    matrix.data[matrix.indptr[-2] :] *= 3
    block = matrix.toarray()[:, columns]
    expected = np.linalg.solve(block.T * weights @ block + np.diag(shift), right)
    assert built.system(weights, columns)(shift, right) == pytest.approx(expected)
    if gram is FullPairGram and used == 30:
        assert built.rough_system(weights)(shift, right) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "seed", "p"), [("columns", 13, 2), ("columns", 170, 2), ("chain", 0, 1), ("chain", 41, 2)]
)
def test_badly_scaled_models_that_need_a_fallback_or_huge_multipliers(kind, seed, p):
    assert solver.solve(badly_scaled(kind, seed), p).verified


def test_any_thread_can_hold_blas_to_one_thread_and_the_limit_is_lifted_afterwards():
    before, seen = threads._counts(), []

    def work():
        with threads.one_blas_thread((1000, 1000)):
            seen.append(set(threads._counts()))

    work()
    other = threading.Thread(target=work)
    other.start()
    other.join()
    assert all(counts <= {1} for counts in seen) and threads._counts() == before


def test_highs_works_through_its_public_class_too(monkeypatch, example):
    import highspy

    monkeypatch.delattr(highspy, "_core")
    assert highs._plain_class() is highspy.Highs
    assert solver.standing(sparse_plan(1)).verified and solver.solve(example, 1).rho == pytest.approx(1)
