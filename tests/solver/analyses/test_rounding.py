import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver.analyses.repair.rounding import snap_rounded
from tests.solver.analyses.models import binding_at, corner, random_vertex


@given(st.integers(0, 10**6), st.integers(2, 7), st.sampled_from([1, 2, np.inf]))
def test_a_vertex_rounded_to_three_decimals_gives_the_exact_rho(seed, n, norm):
    exact = random_vertex(seed, n)
    rounded = exact.with_point(exact.point.round(3))
    shown = max(len(f"{value:.3f}".rstrip("0").partition(".")[2]) for value in rounded.point)
    assert solver.diagnose(rounded).decimals == shown
    result = solver.solve(rounded, norm, decimals=3)
    assert result.problem.point == pytest.approx(exact.point, abs=1e-9)
    assert result.rho_j == pytest.approx(solver.solve(exact, norm).rho_j, rel=1e-6, abs=1e-9)


def test_the_offer_names_the_rows_and_shows_the_move():
    offer = snap_rounded(corner([3.333, 1.667]), 3)
    assert offer.point == pytest.approx([10 / 3, 5 / 3], abs=1e-14)
    text = " ".join(offer.sentences)
    assert '"wood" and "labour" bind' in text
    assert '"x" from 3.333 to 3.33333' in text


def test_a_value_exactly_half_way_is_reached():
    problem = solver.Problem.from_arrays([[1]], [[16]], [1], [0.062])
    assert snap_rounded(problem, 3).point == [0.0625]


def test_rows_that_cannot_all_bind_are_chosen_and_named():
    rows, names = [[1, 0], [1, 0], [0, 1]], ["loose", "tight", "other"]
    b = [1.2338, 1.2342, 2.0003]
    problem = solver.Problem.from_arrays([[1, 1]], rows, b, [1.234, 2.0], constraint_names=names)
    offer = snap_rounded(problem, 3)
    assert offer.point == pytest.approx([1.2342, 2.0003], abs=1e-14)
    assert 'Chosen: "tight" and "other". Left out: "loose".' in offer.sentences[-1]


def test_a_zero_stays_zero_when_a_choice_is_needed():
    b = [-1.0003, -1.0005]
    problem = solver.Problem.from_arrays([[1, 1]], [[-1, 0], [-1, -1]], b, [1.0, 0.0], lower=0)
    assert snap_rounded(problem, 3).point.tolist() == [pytest.approx(1.0003), 0.0]


def test_a_plan_beyond_its_rounding_is_refused_with_the_row():
    with pytest.raises(solver.InputError, match=r'No feasible plan lies within .* "labour"'):
        snap_rounded(corner([3.6, 1.0]), 3)


def test_a_plan_with_nothing_near_stays():
    offer = snap_rounded(corner([1.111, 1.111]), 3)
    assert offer.point.tolist() == [1.111, 1.111]
    assert "stays as it is" in offer.sentences[0]


@pytest.mark.parametrize("decimals", [2.5, "3", 10**6])
def test_decimals_must_be_a_whole_number(decimals):
    with pytest.raises(solver.InputError, match="whole number"):
        snap_rounded(corner([1, 1]), decimals)


def test_a_solvers_noise_is_found_and_removed():
    noisy = corner([3.75 - 2e-9, 3e-9])
    assert not binding_at(noisy, noisy.point).bounds.binds.any()
    point = snap_rounded(noisy, solver.diagnose(noisy).decimals).point
    assert point.tolist() == [pytest.approx(3.75, abs=1e-14), 0.0]


@pytest.mark.parametrize("model", ["afiro.mps", "boeing2.mps", "e226.mps", "inner_10-12-844-a.vlp"])
@pytest.mark.parametrize("decimals", [3, 5])
def test_real_vertices_are_recovered(shared, model, decimals):
    exact = solver.load(shared / "models" / model, shared / "cases" / f"{model[:-4]}.point.txt")
    rounded = exact.with_point(exact.point.round(decimals))
    point = snap_rounded(rounded, decimals).point
    before, after = binding_at(exact, exact.point), binding_at(exact, point)
    assert after.feasible
    assert np.abs(point - rounded.point).max() <= 0.50001 * 10.0**-decimals
    assert after.rows.binds[before.rows.binds].all()
    assert after.bounds.binds[before.bounds.binds].all()


def test_a_plan_with_four_significant_digits_is_trusted_as_far_as_its_largest_value():
    problem = solver.Problem.from_arrays([[1, 3]], [[3, 3], [3, -6]], [105, 90], [33.33, 1.667])
    assert solver.diagnose(problem).decimals == 2
    assert snap_rounded(problem, 2).point == pytest.approx([100 / 3, 5 / 3], abs=1e-13)
