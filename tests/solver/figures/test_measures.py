"""The pictures stay true under each measure, a shortfall and whole numbers."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from solver.analyses.trade_off.frontier import trace_frontier
from solver.analyses.trade_off.picking import plan_at
from solver.figures.charts import changes_chart, ranking_chart
from solver.figures.moment import Moment
from solver.figures.objective_figure import objective_figure
from solver.figures.plan_figure import Atlas
from solver.figures.planar import nearest_on_lines
from solver.methods.choice import run
from solver.model.problem import Problem
from solver.model.settings import Settings


def distance_to_edge(polygon, spot):
    edges = np.stack([polygon, np.roll(polygon, -1, axis=0)], axis=1)
    return np.hypot(*(nearest_on_lines(edges, spot) - spot).T).min()


@pytest.mark.parametrize("shortfall", ["5%", {"c1": 2, "c3": "1%"}])
def test_each_change_is_the_distance_to_the_cone_that_the_shortfall_widens(example, shortfall):
    result = run(example, Settings(shortfall=shortfall))
    for change in result.changes:
        (cone,) = objective_figure(Moment.of(result, change)).having("cone")
        assert distance_to_edge(cone.points, example.minimized[change.objective]) == approx(change.rho, 1e-5)


@pytest.mark.parametrize("options", [{}, {"costs": {"c1": 2, "c3": 3}}, {"measure": "frobenius"}])
def test_phase_1_and_the_result_end_on_the_edge_of_the_widened_cone(example, options):
    result = run(example, Settings(shortfall="3%", **options))
    figure = objective_figure(Moment.of(result))
    assert distance_to_edge(figure.having("cone")[0].points, figure.having("plan")[0].points[0]) < 1e-5
    if result.phase_one is not None:
        figure = objective_figure(Moment.of(result, result.phase_one))
        gap = figure.having("distance", "lines")[0].points
        assert distance_to_edge(figure.having("cone")[0].points, gap[1]) < 1e-5
        assert math.dist(*gap) == approx(result.phase_one.distance, 1e-5)


def test_the_percentage_is_drawn_as_boxes_under_either_measure(example):
    percent, share = run(example, Settings(measure="percent")), 2 - math.sqrt(3)
    beside = replace(Moment.of(run(example, Settings())), percent=percent)
    expected = [np.sort([row * (1 - share), row * (1 + share)], axis=0) for row in example.objectives[::-1]]
    for moment in (Moment.of(percent), Moment.of(percent, percent.phase_one), beside):
        boxes = [box.points for box in objective_figure(moment).having("ball")]
        assert np.array([[box.min(axis=0), box.max(axis=0)] for box in boxes]) == approx(np.array(expected))


@pytest.mark.parametrize("n", [1, 2, 4])
@pytest.mark.parametrize(
    "options",
    [
        {"measure": "percent"},
        {"measure": "percent", "shortfall": "1%", "limits": {"c1": "5%", "c2": 0}},
        {"measure": "frobenius", "shortfall": "1%"},
        {"norm": 1, "shortfall": "90%"},
    ],
)
def test_every_step_has_finite_pictures_that_name_no_other_measure(n, options):
    objectives = -np.array([[3, 1, 0, 2], [1, 2, 2, 1]])[:, :n]
    problem = Problem.from_arrays(objectives, -np.ones((1, n)), [-10], np.full(n, 2), lower=0)
    result = run(problem, Settings(**options))
    for step in result.steps:
        moment = Moment.of(result, step)
        plan = Atlas().figure(moment, mapped=step is result)
        for figure in (objective_figure(moment), plan, ranking_chart(moment), changes_chart(moment)):
            assert all(np.isfinite(mark.points).all() for mark in figure.marks)
            assert np.isfinite(figure.focus).all()
            assert options.get("measure") != "percent" or "ℓ" not in figure.caption


def test_the_lattice_marks_the_whole_plans_that_none_beats(example):
    problem = replace(example, integer=np.ones(2, dtype=bool))
    figure = Atlas().figure(Moment(problem, Settings()))
    plans = [x for x in product(range(12), repeat=2) if (example.constraints @ x >= example.row_lower).all()]
    values = np.array(plans) @ example.objectives.T
    unbeaten = {x for x, own in zip(plans, values, strict=True) if not (values < own).all(axis=1).any()}
    assert set(map(tuple, figure.having("lattice")[0].points)) == set(plans)
    assert set(map(tuple, figure.having("efficient")[0].points)) == unbeaten
    assert not objective_figure(Moment(problem, Settings())).having("cone")


@pytest.mark.parametrize("integer", [(True, True), (True, False), (False, True)])
def test_a_plan_dropped_anywhere_is_feasible_and_whole(example, integer):
    problem = replace(example, integer=np.array(integer))
    (handle,) = Atlas().figure(Moment(problem, Settings())).handles
    for spot in np.random.default_rng(0).uniform(-3, 14, (60, 2)):
        plan = handle.move(spot, np.full(2, 0.03))
        assert (plan == np.rint(plan))[list(integer)].all()
        assert (problem.constraints @ plan >= problem.row_lower - 1e-9).all()


@pytest.mark.parametrize("hold", [False, True])
def test_the_plan_at_a_point_of_the_frontier_has_those_values_and_none_dominates_it(hold):
    random = np.random.default_rng(3)
    rows, objectives = (
        random.uniform(0.1, 1, (4, 6)),
        -(random.uniform(0, 1, (3, 6)) ** 3) * [[1], [1e3], [1]],
    )
    problem = Problem.from_arrays(objectives, -rows, -np.ones(4), np.full(6, 0.1), lower=0)
    *_, frontier = trace_frontier(problem, objectives, (0, 1), hold_others=hold)
    assert len(frontier.corners) > 1
    for outcome in (*frontier.corners, *(frontier.corners[1:] + frontier.corners[:-1]) / 2):
        values = objectives @ plan_at(problem, (0, 1), outcome, hold, 1e-6)
        assert values[:2] == approx(outcome, rel=1e-6, abs=1e-9)
        assert not hold or values[2] <= objectives[2] @ problem.point + 1e-7
        best = linprog(objectives[2], np.vstack([rows, objectives[:2]]), [1] * 4 + [*values[:2] + 1e-10])
        assert values[2] == approx(best.fun, abs=1e-5)
