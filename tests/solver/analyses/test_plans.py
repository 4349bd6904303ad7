from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver.analyses.repair.conflict import InfeasibleModel
from solver.analyses.repair.offers import nearest_boundary, nearest_feasible, optimal_plan
from solver.base.cancel import Cancelled, CancelToken
from tests.solver.analyses.models import binding_at, corner, random_vertex, reference_lp, rescaled

seeds = st.integers(0, 10**6)


def pushed_out(seed):
    problem = random_vertex(seed)
    return problem.with_point(problem.point + np.random.default_rng(seed).normal(size=problem.n) * 3)


@given(seeds)
def test_the_nearest_feasible_plan_is_nearest_in_any_units(seed):
    problem = pushed_out(seed)
    n, eye = problem.n, np.eye(problem.n)
    rows, sides = np.block([[eye, -eye], [-eye, -eye]]), np.append(problem.point, -problem.point)
    least = reference_lp(problem, np.repeat([0, 1], n), rows, sides, [(0, None)] * n).fun
    scaled, units = rescaled(problem, seed)
    point = nearest_feasible(scaled).point
    assert binding_at(scaled, point).feasible
    assert np.abs(point / units - problem.point).sum() == pytest.approx(least, rel=2e-6, abs=1e-9)


@given(seeds)
def test_offers_are_feasible_when_the_variables_differ_in_size(seed):
    scaled, _ = rescaled(pushed_out(seed), seed, columns=4)
    assert binding_at(scaled, nearest_feasible(scaled).point).feasible
    assert binding_at(scaled, optimal_plan(scaled, [1, 2, 3]).point).feasible


def test_a_tie_leaves_variables_at_their_bounds():
    for plan in ([0, 0.5, 0], [0.5, 0, 0], [0, 0, 0.5]):
        problem = solver.Problem.from_arrays([[1, 1, 1]], [[1, 1, 1]], [1], plan, lower=0)
        assert nearest_feasible(problem).point.tolist() == [2 * value for value in plan]


def test_stiglers_own_diet_keeps_its_five_foods():
    problem = solver.load_example("stigler-1939")
    offer = nearest_feasible(problem)
    assert np.array_equal(offer.point != 0, problem.point != 0)
    assert np.count_nonzero(offer.point) == 5
    assert binding_at(problem, offer.point).rows.binds[problem.constraint_names.index("Calories")]
    assert '"Wheat Flour (Enriched)" from 0.0365 to 0.0366758' in offer.sentences[1]


def test_a_row_written_as_a_bound_is_met_exactly_at_the_origin(example):
    assert nearest_feasible(example.with_point([-0.1, -0.7])).point.tolist() == [0, 0]


def only(problem, rows, variables):
    kept_rows, kept = np.isin(np.arange(problem.m), rows), np.isin(np.arange(problem.n), variables)
    return replace(
        problem,
        row_lower=np.where(kept_rows, problem.row_lower, -np.inf),
        row_upper=np.where(kept_rows, problem.row_upper, np.inf),
        lower=np.where(kept, problem.lower, -np.inf),
        upper=np.where(kept, problem.upper, np.inf),
    )


@pytest.mark.parametrize("model", ["woodinfe.mps", "bensolve_ex02.vlp"])
def test_the_conflict_in_an_infeasible_model_is_real_and_has_no_spare_row(shared, model):
    problem = solver.load(shared / "models" / model)
    with pytest.raises(InfeasibleModel) as raised:
        optimal_plan(problem, np.ones(problem.k))
    rows, variables = raised.value.rows, raised.value.variables
    assert all(f'"{problem.constraint_names[r]}"' in str(raised.value) for r in rows)
    assert reference_lp(only(problem, rows, variables), np.zeros(problem.n)).status == 2
    for spare in rows:
        fewer = [r for r in rows if r != spare]
        assert reference_lp(only(problem, fewer, variables), np.zeros(problem.n)).status == 0


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"A": [[1, 1], [1, 0], [-1, -1]], "b": [2, 0, -1]}, '"a1" and "a3" at once'),
        ({"A": [[1, 1]], "b": [3], "upper": 1}, '"a1", "x1" ≤ 1 and "x2" ≤ 1 at once'),
        ({"A": [[1, 1]], "b": [0], "lower": [0, 2], "upper": 1}, '"x2" ≥ 2 and "x2" ≤ 1'),
        ({"A": [[1, 1]], "b": [2], "b_upper": 1}, 'both sides of "a1"'),
        ({"A": [[0, 0]], "b": [1e-12]}, 'meet "a1". Relax or remove it'),
        ({"A": [[1, 0], [-1, 0], [0, 1]], "b": [1e-6, 0, -1e9]}, '"a1" and "a2" at once'),
    ],
)
def test_every_analysis_names_the_conflict(arrays, message):
    problem = solver.Problem.from_arrays([[1, 1]], x_hat=[0, 0], **arrays)
    for analysis in (nearest_feasible, solver.better_plan, solver.solve, lambda p: optimal_plan(p, [1])):
        with pytest.raises(InfeasibleModel, match=message):
            analysis(problem)


def test_the_nearest_boundary_is_the_foot_of_the_perpendicular(example):
    offer = nearest_boundary(example.with_point([7, 7]))
    assert offer.point == pytest.approx([7 + 9 / 25, 7 + 12 / 25])
    assert offer.sentences[0] == 'The nearest boundary is "a2", 0.6 away (ℓ2).'
    assert nearest_boundary(corner([0.1, 1])).point.tolist() == [0, 1]


def test_the_nearest_boundary_keeps_the_equalities():
    problem = solver.Problem.from_arrays([[1, 2, 3]], [[1, 1, 1]], [1], [0.5, 0.4, 0.1], b_upper=1, lower=0)
    assert nearest_boundary(problem).point.tolist() == [pytest.approx(0.55), pytest.approx(0.45), 0]


@given(seeds)
def test_the_boundary_plan_binds_in_any_units(seed):
    problem = random_vertex(seed)
    inward = np.linalg.solve(problem.constraints.toarray()[: problem.n], np.arange(1, problem.n + 1) / 500)
    scaled, _ = rescaled(problem.with_point(problem.point + inward), seed)
    assert solver.diagnose(scaled).kind == "interior"
    offer = nearest_boundary(scaled)
    binding = binding_at(scaled, offer.point)
    assert binding.feasible
    assert f'"{scaled.constraint_names[np.flatnonzero(binding.rows.binds)[0]]}"' in offer.sentences[0]


def test_a_model_without_a_boundary_says_so():
    with pytest.raises(solver.InputError, match="no boundary"):
        nearest_boundary(solver.Problem.from_arrays([[1, 2]], None, None, [1, 1]))


@given(seeds)
def test_the_optimal_plan_has_the_optimal_value_in_any_units(seed):
    problem, weights = random_vertex(seed), np.array([0.5, 0.0, 0.5])
    scaled, units = rescaled(replace(problem, point=None), seed, columns=3)
    offer, cost = optimal_plan(scaled, weights), weights @ problem.minimized
    assert cost @ (offer.point / units) == pytest.approx(reference_lp(problem, cost).fun, abs=1e-7)
    assert offer.sentences == ('This plan is optimal for the weights "c1" 0.5 and "c3" 0.5.',)


@pytest.mark.parametrize(
    ("weights", "message"),
    [([1], "each of the 2"), ([0, 0], "Every weight is 0"), ([1, -1], '"c2" must be'), (["a", 1], "not all")],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(solver.InputError, match=message):
        optimal_plan(corner(), weights)


def test_an_unbounded_objective_has_no_optimal_plan():
    with pytest.raises(solver.InputError, match=r'"c1" alone: the value can improve without end'):
        optimal_plan(solver.Problem.from_arrays([[-1], [1]], [[1]], [0]), [1, 0])


def test_an_offer_can_be_cancelled():
    token = CancelToken()
    token.cancel()
    with pytest.raises(Cancelled):
        nearest_feasible(corner([9, 9]), 1e-6, token)


@pytest.mark.parametrize(
    "model",
    ["afiro.mps", "boeing2.mps", "forplan.mps", "25fv47.mps", "forest_plan.csv", "inner_22-8-25-a.vlp"],
)
def test_real_models_get_feasible_plans(shared, model):
    problem = solver.load(shared / "models" / model)
    offer = optimal_plan(problem, np.ones(problem.k))
    assert "unverified" not in offer.sentences[0]
    assert solver.solve(problem.with_point(offer.point), 1, epsilon=0).status == "efficient"
    spoiled = problem.with_point(offer.point * np.random.default_rng(0).uniform(0.9, 1.1, problem.n))
    assert binding_at(problem, nearest_feasible(spoiled).point).feasible
