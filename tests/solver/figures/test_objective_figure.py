from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from solver.figures.charts import changes_chart, ranking_chart
from solver.figures.moment import Moment
from solver.figures.objective_figure import objective_figure
from solver.figures.plan_figure import Atlas
from solver.figures.planar import contains
from solver.methods.choice import run
from solver.model.problem import Problem
from solver.model.settings import Settings
from tests.solver.figures.models import around_a_plan, as_set, norms, seeds

# d*, then each ρ_j.
EXAMPLE = {
    1: (3 / 4, 3 / 2, 2, 1),
    2: (6 / 73**0.5, 3 / 5**0.5, 4 / 5**0.5, 4 / 17**0.5),
    3: (0.6534455, 1.2258604, 1.6344805, 0.9244817),
    np.inf: (6 / 11, 1, 4 / 3, 4 / 5),
}
# The two sides of each K_j, anticlockwise.
SIDES = [((-2, -1), (3, -0.5)), ((-2, -1), (6, 1.5)), ((-2, -1), (6, 1.5))]


def picture(result, step=None):
    return objective_figure(Moment.of(result, step))


def units(vectors):
    return np.asarray(vectors) / np.linalg.norm(vectors, axis=-1, keepdims=True)


def cone_sides(figure):
    return units(figure.having("cone")[0].points[[1, -1]])


def gap(figure):
    return figure.having("distance", "lines")[0].points


@pytest.mark.parametrize("p", EXAMPLE)
def test_phase_one_of_the_example(example, p):
    result = run(example, Settings(norm=p))
    figure = picture(result, result.phase_one)
    assert as_set(figure.having("hull")[0].points) == as_set(example.objectives)
    assert cone_sides(figure) == pytest.approx(units([(-2, -1), (-3, -4)]))
    assert [mark.label for mark in figure.having("generator")] == ["a1", "a2"]
    assert np.linalg.norm(np.diff(gap(figure), axis=0)[0], p) == pytest.approx(EXAMPLE[p][0])
    if p == 2:
        assert gap(figure) == pytest.approx(np.array([(-18 / 73, 48 / 73), (0, 0)]))


@pytest.mark.parametrize("j", range(3))
@pytest.mark.parametrize("p", EXAMPLE)
def test_each_ball_of_the_example_just_touches_its_cone(example, p, j):
    result = run(example, Settings(norm=p))
    figure = picture(result, result.changes[j])
    (start, end), ball, sides = gap(figure), figure.having("ball")[0].points, units(SIDES[j])
    assert start.tolist() == example.objectives[j].tolist()
    assert np.linalg.norm(end - start, p) == pytest.approx(EXAMPLE[p][j + 1])
    assert np.linalg.norm(ball - start, p, axis=1) == pytest.approx(EXAMPLE[p][j + 1])
    assert cone_sides(figure) == pytest.approx(sides)
    inwards = sides[:, ::-1] * [(-1, 1), (1, -1)]
    assert (inwards @ end).min() == pytest.approx(0, abs=1e-6)
    assert -2e-3 < (ball @ inwards.T).min(axis=1).max() < 1e-6


def test_the_result_of_the_example(example):
    figure = picture(run(example, Settings()))
    assert as_set(figure.having("changed_hull")[0].points) == as_set(
        [(-6, -1.5), (-3, 0.5), (38 / 17, 19 / 34)]
    )
    assert as_set(figure.having("faint", "area")[0].points) == as_set(example.objectives)
    assert as_set(figure.having("plan")[0].points) == {(0, 0)}


def test_a_limit_is_a_ball_with_both_moves(example):
    figure = picture(run(example, Settings(limits={"c3": 0.95})))
    assert np.linalg.norm(figure.having("limit")[0].points - (2, 1.5), axis=1) == pytest.approx(0.95)
    moves = [np.linalg.norm(np.diff(mark.points, axis=0)) for mark in figure.having("distance", "lines")]
    assert moves == pytest.approx([0.0539676, 0.95], abs=1e-6)


@pytest.mark.parametrize("p", [1, 2, np.inf])
def test_a_line_parts_the_limits_from_the_cone_if_no_change_is_allowed(example, p):
    figure = picture(run(example, Settings(norm=p, limits={"c1": 0.3, "c2": 0, "c3": 0.4})))
    direction = figure.having("distance", "heading")[0].points[1]
    assert units(figure.having("violated")[0].points) @ direction == pytest.approx([0, 0], abs=1e-9)
    assert [(mark.points @ direction).max() < 0 for mark in figure.having("limit")] == [True, True]
    assert (cone_sides(figure) @ direction >= -1e-9).all()
    assert "c2 (locked)" in [mark.label for mark in figure.having("objective")]


def test_max_objectives_are_negated_and_dragged_in_their_own_signs(example):
    flipped = replace(example, objectives=-example.objectives, maximize=np.ones(3, dtype=bool))
    figure = picture(run(flipped, Settings()))
    assert figure.having("changed")[0].points[1] == pytest.approx([38 / 17, 19 / 34])
    assert "negated" in figure.caption
    assert figure.handles[2].move(np.array([2.02, 1.0]), np.full(2, 0.05)).tolist() == [-2, -1]


def test_phase_one_draws_the_objectives_times_their_costs(example):
    result = run(example, Settings(costs={"c3": 3}))
    figure = picture(result, result.phase_one)
    assert as_set(figure.having("hull")[0].points) == {(-6, -1.5), (-3, 0.5), (6, 4.5)}
    assert contains(figure.having("hull")[0].points, gap(figure)[0])
    assert np.linalg.norm(np.diff(gap(figure), axis=0)) == pytest.approx(result.lower_bound)
    assert "times its cost" in figure.caption


def test_variable_weights_stretch_the_ball(example):
    result = run(example, Settings(variable_weights={"x1": 4}))
    ball = picture(result, result.changes[0]).having("ball")[0].points
    assert np.linalg.norm((ball - (-6, -1.5)) * (4, 1), axis=1) == pytest.approx(result.changes[0].length)


@given(seeds, norms)
def test_a_projection_keeps_the_objective_outside_the_cone(seed, p):
    weights = {"x1": 3.0} if seed % 2 else {}
    result = run(around_a_plan(seed, 6), Settings(norm=p, variable_weights=weights))
    for change in [change for change in result.changes if change.rho > 0]:
        figure = picture(result, change)
        (start, end), cone = gap(figure), figure.having("cone")[0].points
        assert start[1] < 0
        assert end[1] == 0
        assert cone[:, 1].min() >= -1e-9 * np.abs(cone).max()
        assert figure.having("ball")[0].points[:, 1].max() == pytest.approx(0, abs=1e-5 * change.length)
        assert "projection" in figure.caption
        if p == 2:
            assert np.linalg.norm(end - start) == pytest.approx(change.length, rel=1e-5)
    if result.lower_bound:
        assert picture(result, result.phase_one).having("hull")[0].points[:, 1].max() < 0


def test_a_projection_has_a_second_axis_when_the_objective_shrinks_to_zero():
    result = run(Problem.from_arrays([[1, 2, 2]], None, None, [0, 0, 0]), Settings())
    assert gap(picture(result, result.changes[0])) == pytest.approx(np.array([(0, -3), (0, 0)]))


OPTIONS = [
    {},
    {"skip_phase_1": True},
    {"epsilon": 100},
    {"relative": True, "spread": True},
    {"limits": {"c1": "10%"}},
    {"keep_signs": True, "keep_zeros": True},
]


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize(("n", "k"), [(1, 1), (1, 2), (2, 1), (2, 3), (4, 1), (4, 3)])
def test_every_step_has_finite_pictures_with_captions(n, k, options):
    for seed in range(3):
        result = run(around_a_plan(seed, n, k), Settings(**options))
        for step in result.steps:
            moment = Moment.of(result, step)
            plan, objectives = Atlas().figure(moment), objective_figure(moment)
            assert plan.marks
            assert objectives.marks
            for figure in (plan, objectives, ranking_chart(moment), changes_chart(moment)):
                assert figure.caption.endswith(".")
                assert np.ptp(figure.focus, axis=0).max() > 0
                assert all(np.isfinite(mark.points).all() for mark in figure.marks)
