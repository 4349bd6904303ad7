import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

from solver.figures.planar import PlanarCone, box_corners, clip_lines, clip_polygon, contains, convex_hull
from tests.solver.figures.models import as_set, seeds

BOX = np.array([[-1.0, -1.0], [1.0, 1.0]])


@pytest.mark.parametrize("size", [1e-6, 1, 1e6])
@pytest.mark.parametrize(
    ("generators", "kind", "visible"),
    [
        ([], "origin", [(0, 0)]),
        ([(0, 0)], "origin", [(0, 0)]),
        ([(1, 1), (2, 2)], "ray", [(0, 0), (1, 1)]),
        ([(-1, 0.0), (-1, -0.0)], "ray", [(0, 0), (-1, 0)]),
        ([(1, 1), (-3, -3)], "line", [(-1, -1), (1, 1)]),
        ([(1, 0), (1, 1), (0, 1)], "wedge", [(0, 0), (1, 0), (1, 1), (0, 1)]),
        ([(1, 0), (-1, 0), (1, -1)], "half-plane", [(1, 0), (-1, 0), (-1, -1), (1, -1)]),
        ([(1, 0), (-1, 1), (-1, -1)], "plane", box_corners(BOX)),
    ],
)
def test_each_kind_of_cone(generators, kind, visible, size):
    cone = PlanarCone.spanned_by(size * np.reshape(generators, (-1, 2)))
    assert cone.kind == kind
    assert as_set(clip_polygon(cone.outline(1e3), BOX)) == as_set(visible)


@given(seeds)
def test_a_cone_meets_a_ray_exactly_if_an_lp_combines_its_generators_to_it(seed):
    rng = np.random.default_rng(seed)
    generators, ray = rng.integers(-2, 3, (rng.integers(1, 5), 2)) * 1.0, rng.choice([-2, -1, 1, 2], 2) * 1.0
    expected = linprog(np.zeros(len(generators)), A_eq=generators.T, b_eq=ray).status == 0
    assert PlanarCone.spanned_by(generators).meets(PlanarCone.spanned_by(ray[None]), 1e-9) == expected


def test_the_hull_drops_inner_and_collinear_points():
    square = [(0, 0), (2, 0), (2, 2), (0, 2)]
    assert convex_hull(np.array([*square, (1, 1), (1, 0), (2, 2)])).tolist() == np.array(square).tolist()
    assert as_set(convex_hull(np.array([(0, 0), (1, 1), (3, 3)]))) == {(0, 0), (3, 3)}


@pytest.mark.parametrize("turn", [1, -1])
def test_clipping_lines_to_a_polygon_of_either_orientation(turn):
    polygon = box_corners(BOX)[::turn]
    ends, kept = clip_lines(np.array([[(-5.0, 0), (5, 0)], [(-5, 2), (5, 2)], [(0, 0), (0, 9)]]), polygon)
    assert kept.tolist() == [True, False, True]
    assert ends == pytest.approx(np.array([[(-1, 0), (1, 0)], [(0, 0), (0, 1)]]))
    assert contains(polygon, np.zeros(2))
    assert not contains(polygon, np.array([0, 1.1]))
