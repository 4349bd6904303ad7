from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from solver.figures.efficiency import solve_faces, weakly_efficient
from solver.figures.moment import Moment
from solver.figures.plan_figure import Atlas
from solver.figures.slices import slice_through
from solver.methods.choice import run
from solver.model.problem import Problem
from solver.model.settings import Settings
from tests.solver.figures.models import around_a_plan, as_set, norms, seeds


def unsolved(problem, **options):
    return Atlas().figure(Moment(problem, Settings()), **options)


def test_the_example_before_any_solve(example):
    figure = unsolved(example)
    assert as_set(figure.having("region")[0].points) == {(0, 0), (10, 0), (10, 3), (8, 7), (4, 10), (0, 10)}
    assert {mark.label: as_set(mark.points) for mark in figure.having("binding")} == {
        "a1": {(10, 3), (8, 7)},
        "a2": {(8, 7), (4, 10)},
    }
    assert {mark.label for mark in figure.having("edge")} >= {"a3", "a4", "a5", "a6"}
    assert as_set(figure.having("plan")[0].points) == {(8, 7)}
    assert [mark.points[1].tolist() for mark in figure.having("objective")] == (-example.objectives).tolist()
    assert as_set(figure.having("efficient", "dots")[0].points) == {(0, 0), (10, 0), (10, 3)}
    assert figure.equal_scales


def test_the_efficient_set_grows_to_reach_the_plan(example):
    result = run(example, Settings())
    figure = Atlas().figure(Moment.of(result, result.changes[0]))
    assert as_set(figure.having("efficient_after", "dots")[0].points) == {(0, 0), (10, 0), (10, 3), (8, 7)}
    assert not figure.having("efficient_after", "area")
    trivial = Atlas().figure(Moment.of(result))
    assert len(trivial.having("efficient_after", "area")[0].points) == 6
    assert "cancel" in trivial.caption


def test_a_max_objective_improves_along_its_own_coefficients():
    figure = unsolved(Problem.from_arrays([[3, 1]], None, None, [1, 1], maximize=True, lower=0, upper=2))
    assert figure.having("objective")[0].points[1].tolist() == [3, 1]
    assert as_set(figure.having("efficient")[0].points) == {(2, 2)}


@settings(max_examples=25)
@given(seeds, norms)
def test_the_efficient_set_and_the_map_agree_with_solving_at_each_face(seed, p):
    problem, options = around_a_plan(seed, 2, k=seed % 3 + 1), Settings(norm=p, costs={"c1": 2})
    region = slice_through(problem, (0, 1), 1e-6).region
    _, efficient = weakly_efficient(region, problem.minimized, 1e-7)
    faces = zip(
        region.segments(5), region.binding, efficient, solve_faces(problem, options, region), strict=True
    )
    for ends, lines, is_efficient, mapped in faces:
        spot = ends[0] if (ends[0] == ends[1]).all() else region.halves.onto(lines[0], ends.mean(axis=0))
        result = run(problem.with_point(spot), options)
        assert is_efficient == (result.status == "efficient")
        assert mapped.rho == pytest.approx(result.rho, rel=1e-6)


@given(seeds, norms)
def test_after_any_change_the_plan_lies_in_the_drawn_efficient_set(seed, p):
    problem = around_a_plan(seed, 2, k=seed % 3 + 1)
    result = run(problem, Settings(norm=p))
    region = slice_through(problem, (0, 1), 1e-6).region
    halves = region.halves
    through = np.isclose(halves.units()[0] @ problem.point, halves.units()[1])
    own_faces = [face for face, lines in enumerate(region.binding) if through[lines].all()]
    for change in result.changes:
        whole, faces = weakly_efficient(region, Moment.of(result, change).minimized_after, 2e-6)
        assert whole or faces[own_faces].any()


def test_the_map_labels_each_face_and_follows_the_settings(example):
    atlas = Atlas()

    def at_the_plan(options):
        figure = atlas.figure(Moment(example, options), mapped=True)
        return next(mark for mark in figure.marks if mark.hover and as_set(mark.points) == {(8, 7)})

    assert at_the_plan(Settings()).label == "0.97"
    assert at_the_plan(Settings(norm=np.inf)).label == "0.8"
    assert at_the_plan(Settings(limits={"c1": 0, "c2": 0, "c3": 0.1})).hover == ["ρ*: impossible"]


def test_an_infeasible_plan_shows_what_it_breaks(example):
    figure = unsolved(example.with_point([11, 2]))
    assert {mark.hover for mark in figure.having("violated")} == {"a1: violated by 1", "a3: violated by 1"}
    assert "infeasible" in figure.caption
    assert figure.focus[1, 0] == 11


def test_without_a_plan_one_can_be_placed(example):
    figure = unsolved(replace(example, point=None))
    assert figure.having("region")
    assert not figure.having("plan")
    assert figure.handles[0].move(np.array([10.1, 3]), np.full(2, 0.05)).tolist() == [10, 3]


def test_an_empty_region_says_so_and_shows_its_lines():
    figure = unsolved(Problem.from_arrays([[1, 1]], [[1, 1], [-1, -1]], [5, -2]))
    assert not figure.having("region")
    assert {mark.label for mark in figure.marks} >= {"a1", "a2"}
    assert "No plan meets" in figure.caption


def test_one_variable_is_drawn_on_a_line():
    figure = unsolved(Problem.from_arrays([[2]], None, None, [5], lower=1, upper=5))
    assert as_set(figure.having("region")[0].points) == {(1, 0), (5, 0)}
    assert as_set(figure.having("efficient")[0].points) == {(1, 0)}
    assert figure.handles[0].move(np.array([3.0, 2.0]), np.full(2, 0.05)).tolist() == [3]


def test_a_slice_is_labelled_and_claims_no_efficient_set():
    problem = Problem.from_arrays([[1, 1, 1]], [[-1, -5, -2]], [-11], [1, 1, 1], lower=0)
    figure = unsolved(problem, pair=(2, 0))
    assert (figure.title, figure.axes) == ("Slice", ("x3", "x1"))
    assert "1 other variable held at the plan" in figure.caption
    assert not figure.having("efficient")
    assert figure.handles[0].move(np.array([3.1, 0.0]), np.full(2, 0.05)).tolist() == [0, 1, 3]


def test_a_rounded_plan_beside_the_only_corner_does_not_shrink_the_view():
    problem = Problem.from_arrays([[1, 2]], [[-1, -1], [-2, 1]], [-5, -5], [3.333, 1.667])
    assert np.ptp(unsolved(problem).focus, axis=0).min() > 0.5
