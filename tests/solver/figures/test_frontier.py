from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from solver.analyses.trade_off.frontier import trace_frontier
from solver.base.cancel import Cancelled, CancelToken
from solver.figures.moment import Moment
from solver.figures.tradeoff_figure import tradeoff_figures
from solver.methods.choice import run
from solver.model.problem import Problem
from solver.model.settings import Settings
from tests.solver.figures.models import around_a_plan, as_set, seeds


def exact(problem, pair=(0, 1)):
    return list(trace_frontier(problem, problem.minimized, pair))[-1]


def last_figure(moment, pair=(0, 1), **options):
    return list(tradeoff_figures(moment, pair, **options))[-1]


def least(problem, cost):
    """The least cost by SciPy, on rows of size 1. The model is feasible, so a failure is unboundedness."""
    rows = problem.constraints.toarray()
    rows, sides = np.vstack([-rows, rows]), np.append(-problem.row_lower, problem.row_upper)
    sizes = np.abs(rows).max(axis=1, initial=0)
    kept = np.isfinite(sides) & (sizes > 0)
    bounds = np.column_stack([problem.lower, problem.upper])
    solution = linprog(cost, rows[kept] / sizes[kept, None], sides[kept] / sizes[kept], bounds=bounds)
    return solution.fun if solution.status == 0 else -np.inf


@settings(max_examples=60)
@given(seeds, st.sampled_from([1e-6, 1.0, 1e6]), st.booleans())
def test_every_weighted_sum_is_least_on_the_frontier(seed, size, boxed):
    def model(size):
        problem = around_a_plan(seed, 4, k=2, size=size)
        box = np.full(4, 9 * size)
        return replace(problem, lower=np.maximum(problem.lower, -box), upper=box) if boxed else problem

    frontier = exact(model(size))
    assert (np.diff(frontier.corners, axis=0) * [1, -1] > 0).all()
    for share in np.random.default_rng(seed).random(6):
        weights = np.array([share, 1 - share])
        bounded = frontier.state == "exact" and (frontier.rays @ weights >= 0).all()
        found = (frontier.corners @ weights).min() / size if bounded else -np.inf
        assert found == pytest.approx(least(model(1.0), weights @ model(1.0).minimized), abs=1e-6)


def test_the_example_before_and_after(example):
    moment = Moment.of(run(example, Settings()))
    figure = last_figure(moment, (0, 2))
    assert as_set(figure.having("frontier", "dots")[0].points) == {(-64.5, 24.5), (-60, 20), (0, 0)}
    assert as_set(figure.having("plan")[0].points) == {(-58.5, 26.5)}
    after = figure.having("frontier_after", "dots")[0].points
    x, y = figure.having("plan_after")[0].points[0]
    assert y == pytest.approx(np.interp(x, *after.T))
    assert "ignored" in figure.caption


def test_holding_the_other_objectives_narrows_the_frontier(example):
    figure = last_figure(Moment(example, Settings()), (0, 2), hold_others=True)
    assert figure.having("frontier", "dots")[0].points[-1] == pytest.approx([-41, 41 / 3])


def test_outcomes_are_in_the_users_signs_with_their_constants():
    problem = Problem.from_arrays(np.eye(2), [[-1, -1]], [-4], [1, 1], maximize=True, lower=0)
    figure = last_figure(Moment(replace(problem, offsets=np.array([10.0, 0.0])), Settings()))
    assert as_set(figure.having("frontier", "dots")[0].points) == {(14, 0), (10, 4)}
    assert as_set(figure.having("plan")[0].points) == {(11, 1)}
    assert figure.axes[0] == "c1 (more is better)"


@pytest.mark.parametrize(
    ("objectives", "bounds", "words"),
    [
        ([[-1, 0], [2, 1]], {"lower": 0}, "runs on without end"),
        ([[-1, 0], [1, 0]], {}, "runs on without end"),
        ([[-1, 0], [0, 1]], {"lower": 0}, "at no loss to the other"),
        ([[-1, 0], [0, -1]], {"lower": 0}, "both objectives can improve together"),
        ([[1, 0], [0, 1]], {"lower": 1, "upper": 0}, "No plan meets every constraint"),
    ],
)
def test_unbounded_and_infeasible_models_are_explained(objectives, bounds, words):
    problem = Problem.from_arrays(objectives, None, None, [1, 1], **bounds)
    assert words in last_figure(Moment(problem, Settings())).caption


def test_it_refines_as_it_goes_and_can_be_cancelled():
    angles = np.linspace(0.1, 1.4, 30)
    rows = np.column_stack([np.cos(angles), np.sin(angles)])
    problem, cancel = Problem.from_arrays(np.eye(2), rows, -np.ones(30), lower=-5), CancelToken()
    assert len(exact(problem).corners) == 31
    figures = tradeoff_figures(Moment(problem, Settings()), (0, 1), cancel=cancel)
    assert "Not yet exact" in next(figures).caption
    cancel.cancel()
    with pytest.raises(Cancelled):
        next(figures)
