from dataclasses import replace
from itertools import pairwise
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver.methods.choice import recheck
from tests.solver.analyses.models import reference_lp
from tests.solver.references import distance, random_plan

seeds = st.integers(0, 10**6)
kinds = st.sampled_from(["plain", "integer", "degenerate", "sparse"])
MEASURES = [{"norm": 1}, {}, {"norm": 3}, {"norm": inf}, {"measure": "percent"}, {"measure": "frobenius"}]
measures = st.sampled_from([*MEASURES, {"spread": True}, {"keep_zeros": True}, {"limits": {"c1": "20%"}}])


def solved(problem, share, **options):
    result = solver.solve(problem, shortfall=f"{100 * share}%", **options)
    assert result.verified
    return result


@settings(max_examples=25)
@given(seeds, kinds, st.sampled_from([1, 2, 3, inf]))
def test_agrees_with_the_primal_form(seed, kind, p):
    problem = random_plan(seed, kind)
    result = solved(problem, 0.4 * solver.standing(problem).gap, norm=p)
    expected = [distance(problem, result.allowances, p, j) for j in (None, *range(problem.k))]
    assert [result.lower_bound, *result.rho_j] == pytest.approx(expected, abs=2e-6)


@given(seeds, kinds, st.sampled_from(MEASURES))
def test_a_larger_shortfall_never_needs_a_larger_change(seed, kind, measure):
    problem = random_plan(seed, kind)
    gap = solver.standing(problem).gap
    costs = [solved(problem, gap * share, **measure).rho for share in (0, 0.05, 0.5, 0.99, 1.001)]
    assert all(later <= earlier * (1 + 1e-6) for earlier, later in pairwise(costs))
    assert (costs[-2] > 0, costs[-1]) == (gap > 0, 0)


@given(seeds, kinds, measures, st.booleans())
def test_after_any_change_the_plan_is_within_its_allowances(seed, kind, measure, strict):
    problem = random_plan(seed, kind)
    result = solved(problem, 0.4 * solver.standing(problem).gap, **measure)
    if result.rho is not None:
        changed = solver.modified_model(result, strict=strict)
        # The most by which any plan exceeds the allowance in every objective.
        rows = np.hstack((changed.minimized, np.ones((problem.k, 1))))
        sides = changed.minimized @ problem.point - result.allowances
        excess = -reference_lp(changed, [*np.zeros(problem.n), -1], rows, sides, [(None, None)]).fun
        assert excess <= 1e-6


def test_a_shortfall_may_be_a_share_or_an_amount_for_all_or_for_one(example):
    values = np.abs(example.objectives @ example.point)
    for shortfall, allowances in (
        ("2%", 0.02 * values),
        (1.5, [1.5] * 3),
        ({"c2": "10%", "c3": 2}, [0, 0.1 * values[1], 2]),
        ({"*": "1%", "c1": 0}, [0, *(0.01 * values[1:])]),
    ):
        assert solver.solve(example, shortfall=shortfall).allowances == pytest.approx(allowances)
    assert solver.solve(example).allowances is None


def test_an_interior_plan_gets_an_answer_that_is_not_trivial(example):
    interior = example.with_point([9.9, 2.5])
    assert solver.explain(solver.solve(interior)).trivial
    gap = solver.standing(interior).gap
    explanation = solver.explain(solved(interior, 0.7 * gap, measure="percent"))
    assert (explanation.result.status, explanation.trivial) == ("modified", False)


def test_multipliers_that_spend_more_than_the_allowances_fail_the_check(example):
    result = solved(example, 0.05)
    for other in ("4.99%", "5.01%"):
        assert not recheck(replace(result, settings=replace(result.settings, shortfall=other))).verified


@pytest.mark.parametrize(
    ("shortfall", "message"),
    [
        ("-1%", "cannot be negative"),
        ({"c9": "1%"}, 'no objective "c9"'),
        ("much", "not a number"),
        ("1%", '"c2", whose value at the plan is 0. Give that shortfall as an amount'),
        ({"c2": "1%"}, '"c2", whose value at the plan is 0'),
    ],
)
def test_a_wrong_shortfall_is_named(example, shortfall, message):
    with pytest.raises(solver.InputError, match=message):
        solver.solve(replace(example, offsets=np.array([0, 20.5, 0])), shortfall=shortfall)


@pytest.mark.parametrize("measure", MEASURES)
def test_a_session_keeps_the_measure_the_shortfall_and_the_proof(example, measure, tmp_path):
    result = solved(example, 0.05, **measure)
    solver.export(result, tmp_path / "s.imolp")
    again = solver.load_session(tmp_path / "s.imolp").result
    assert (again.settings, again.rho, again.verified) == (result.settings, result.rho, True)


def test_the_curve_falls_from_the_papers_answer_to_0_at_the_gap(example):
    curve = solver.shortfall_curve(solver.solve(example))
    assert curve.verified and curve.shortfalls[-1] == pytest.approx(8 / 85)
    assert (curve.rho[0], curve.rho[-1]) == (pytest.approx(4 / 17**0.5), 0)
    assert curve.rho == sorted(curve.rho, reverse=True)
    allowances = curve.shortfalls[8] * np.abs(example.objectives @ example.point)
    assert curve.rho[8] == pytest.approx(min(distance(example, allowances, 2, j) for j in range(3)), rel=1e-5)
