from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from solver.figures.planar import clip_polygon, contains
from solver.figures.region import HalfPlanes, intersect
from solver.figures.slices import roomy_pair, slice_through
from solver.figures.snapping import snap
from solver.model.binding import find_binding
from solver.model.problem import Problem
from tests.solver.figures.models import around_a_plan, as_set, seeds

VIEW = np.array([[-10.0, -10.0], [10.0, 10.0]])
sizes = st.sampled_from([1e-6, 1.0, 1e6])


def region_of(rows, size=1.0):
    rows = np.reshape(rows, (-1, 3)).astype(float)
    return intersect(HalfPlanes(rows[:, :2], rows[:, 2] * size))


@pytest.mark.parametrize("size", [1e-6, 1, 1e6])
@pytest.mark.parametrize(
    ("rows", "dimension", "visible"),
    [
        ([], 2, [(-10, -10), (10, -10), (10, 10), (-10, 10)]),
        ([(0, 1, 2)], 2, [(-10, 2), (10, 2), (10, 10), (-10, 10)]),
        ([(0, 1, 2), (0, 3, 6), (0, 1, 1), (0, -1, -4)], 2, [(-10, 2), (10, 2), (10, 4), (-10, 4)]),
        ([(1, 0, 0), (0, 1, 0), (1, 1, 2)], 2, [(0, 2), (2, 0), (10, 0), (10, 10), (0, 10)]),
        ([(1, 1, 5), (-1, -1, -5), (1, 0, 0), (0, 1, 0)], 1, [(0, 5), (5, 0)]),
        ([(0, 1, 1), (0, -1, -1), (1, 0, 3)], 1, [(3, 1), (10, 1)]),
        ([(0, 1, 1), (0, -1, -1)], 1, [(-10, 1), (10, 1)]),
        ([(1, 0, 2), (0, 1, 3), (-1, -1, -5)], 0, [(2, 3)]),
        ([(1, 0, 2), (0, 1, 3), (-1, -1, -4)], -1, []),
        ([(1, 1, 2), (-1, -1, -1)], -1, []),
    ],
)
def test_each_shape(rows, dimension, visible, size):
    region = region_of(rows, size)
    assert region.dimension == dimension
    assert as_set(clip_polygon(region.outline(1e3 * size) / size, VIEW)) == as_set(visible)


@settings(max_examples=150)
@given(seeds, sizes)
def test_vertices_and_outline_agree_with_brute_force(seed, size):
    rng = np.random.default_rng(seed)
    rows = rng.integers(-2, 3, (rng.integers(1, 8), 3))
    rows = rows[rows[:, :2].any(axis=1)]
    normals, offsets = rows[:, :2], rows[:, 2]
    region = region_of(rows * rng.choice([1, 0.1, 1e8 / 3], (len(rows), 1)), size)
    assert (region.dimension < 0) == (linprog([0, 0], -normals, -offsets, bounds=(None, None)).status == 2)
    pairs = [list(pair) for pair in combinations(range(len(rows)), 2)]
    crossings = [np.linalg.solve(normals[p], offsets[p]) for p in pairs if round(np.linalg.det(normals[p]))]
    vertices = as_set([spot for spot in crossings if (normals @ spot >= offsets - 1e-9).all()])
    assert as_set(region.vertices / size) == vertices
    assert len(region.vertices) == len(vertices)
    if region.dimension == 2:
        for spot in rng.uniform(-9, 9, (20, 2)):
            assert contains(region.outline(1e6 * size) / size, spot) == (normals @ spot >= offsets).all()


def test_many_rows_with_few_edges():
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 5000)
    distant = np.column_stack([np.cos(angles), np.sin(angles), -2 - angles * 1e3 % 1])
    region = region_of([*distant, (1, 0, -1), (-1, 0, -1), (0, 1, -1), (0, -1, -1)])
    assert as_set(region.vertices) == {(1, 1), (1, -1), (-1, 1), (-1, -1)}


def test_variables_in_very_different_units_keep_their_corners():
    region = region_of([(1, 0, 0), (0, 1, 0), (-1, 0, -1e6), (0, -1, -1e-6)])
    assert (region.dimension, len(region.vertices)) == (2, 4)


def test_rows_that_meet_only_within_the_tolerance_make_a_point():
    third = 0.3333333
    sides = [third, third, 2 / 3]
    problem = Problem.from_arrays([[1, 1]], [[1, 0], [0, 1], [1, 1]], sides, b_upper=sides)
    assert slice_through(problem, (0, 1), 1e-6).region.vertices == pytest.approx(np.full((1, 2), third))
    assert slice_through(problem, (0, 1), 1e-9).region.dimension == -1


def test_a_slice_holds_the_other_variables_at_the_plan():
    problem = Problem.from_arrays([[1, 1, 1]], [[-1, -5, -2]], [-11], [1, 1, 1], lower=0)
    assert as_set(slice_through(problem, (0, 2), 1e-6).region.vertices) == {(0, 0), (6, 0), (0, 3)}
    assert slice_through(problem.with_point([1, -1, 1]), (0, 2), 1e-6).region.dimension == -1


def test_the_default_slice_is_through_variables_that_can_trade():
    rows = [[1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0]]
    problem = Problem.from_arrays([[1, 5, 4, 2]], rows, [1, 1, 1], [1, 1, 1, 0], b_upper=1, lower=0)
    assert roomy_pair(problem, 1e-6) == (0, 3)


@pytest.mark.parametrize(
    ("pointer", "landing"),
    [
        ((9.8, 3.1), (10, 3)),
        ((30, 40), (6.2, 8.35)),
        ((9.9, 1.53), (10, 1.5)),
        ((9.01, 4.9), (9.05, 4.9)),
        ((4.0213, 4.567), (4, 4.6)),
    ],
)
def test_snapping_in_the_example(example, pointer, landing):
    region = slice_through(example, (0, 1), 1e-6).region
    assert snap(region, np.array(pointer), np.full(2, 0.05)) == pytest.approx(landing, abs=1e-12)


@settings(max_examples=100)
@given(seeds, st.sampled_from([1, 2, 2, 4]), sizes)
def test_a_snapped_plan_is_feasible_and_binds_where_it_landed(seed, n, size):
    problem = around_a_plan(seed, n, size=size)
    cut = slice_through(problem, (0, n - 1), 1e-6)
    region, pixel = cut.region, np.full(2, 0.01 * size)
    rng = np.random.default_rng(seed)
    for spot in rng.uniform(-9, 9, (5, 2)) * size:
        assert find_binding(problem.with_point(cut.plan_at(snap(region, spot, pixel))), 1e-6).feasible
    for ends, lines in zip(region.segments(5 * size), region.binding, strict=True):
        plan = cut.plan_at(snap(region, ends.mean(axis=0) + rng.uniform(-1, 1, 2) * pixel, pixel))
        binding = find_binding(problem.with_point(plan), 1e-6)
        assert binding.feasible
        assert cut.states(binding)[0][lines[cut.sources[lines] >= 0]].all()
