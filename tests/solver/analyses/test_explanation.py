import json
from dataclasses import replace

import pytest

import solver
from solver.analyses.explanation import explanation as module
from solver.methods.paper.tidy import tidy
from solver.model.problem import Notice


def told(problem, **options):
    explanation = solver.explain(solver.solve(problem, **options))
    return explanation, " ".join(explanation.sentences)


def test_example_1_is_trivial_and_offers_c1(example):
    explanation, text = told(example)
    assert (explanation.trivial, explanation.trivial_rows) == (True, (False, False, True))
    assert explanation.result.changed == (2,)
    assert (explanation.best_nontrivial.objective, explanation.better.gap) == (0, pytest.approx(4))
    for phrase in (
        '"c3" moves by 0.9701 (ℓ2), which is 38.8% of its size',
        '"x2" from 1.5 to 0.5588 (-62.7%) and "x1" from 2 to 2.235 (+11.8%)',
        'the weights "c3" 0.7286 and "c1" 0.2714',
        'not trivial moves "c1" by 1.342',
        "Rounded coefficients may fall on either side",
    ):
        assert phrase in text
    assert "held in place" not in text


def test_the_offer_skips_a_change_that_is_ruled_out(example):
    explanation, text = told(example, limits={"c1": 0})
    assert explanation.best_nontrivial.objective == 1
    assert 'not trivial moves "c2"' in text


def test_the_constraints_that_hold_the_plan_are_named(example):
    explanation, text = told(example, costs={"c3": 2})
    assert (explanation.trivial, explanation.best_nontrivial) == (False, None)
    assert 'It is held in place by "a1".' in text


@pytest.mark.parametrize(
    ("plan", "efficiency", "phrase"),
    [
        ([0, 0], "efficient", "The plan is efficient"),
        ([0, 1], "dominated", 'better in "c2", and worse in nothing'),
        ([1, 1], "not efficient", "The plan is not efficient"),
    ],
)
def test_the_three_verdicts(plan, efficiency, phrase):
    explanation, text = told(solver.Problem.from_arrays([[1, 0], [0, 1]], None, None, plan, lower=0))
    assert explanation.efficiency == efficiency
    assert phrase in text
    assert (explanation.better.point is None) == (efficiency == "efficient")


def test_a_model_that_is_trivial_as_it_stands():
    explanation, text = told(solver.Problem.from_arrays([[1, 2], [-1, -2]], None, None, [1, 1], lower=0))
    assert explanation.originally_trivial
    assert "trivial as it stands" in text


def test_an_answer_that_is_not_unique_says_so():
    problem = solver.Problem.from_arrays([[1, -1]], [[1, 1]], [0], [0, 0])
    assert "not unique" in told(problem, norm=1)[1]
    assert "not unique" not in told(problem, norm=2)[1]


def test_impossible_gives_its_direction_and_growth(example):
    explanation, text = told(example, limits={"c1": 0, "c2": 0, "c3": 0.25})
    assert explanation.trivial is None
    assert "feasible direction" in text
    assert "would have to grow is 3.88057" in text  # 4/√17 over 0.25
    assert "No growth of the limits would do" in told(example, limits=dict.fromkeys(["c1", "c2", "c3"], 0))[1]


def test_the_relaxation_notice_stays_with_the_answer(example):
    assert "Relaxed." in told(replace(example, notices=(Notice("relaxation", "Relaxed."),)))[1]


def test_a_failed_better_plan_leaves_the_rest(example, monkeypatch):
    def fail(*arguments, **keywords):
        raise solver.SolverError("No luck.")

    monkeypatch.setattr(module, "better_plan", fail)
    explanation, text = told(example)
    assert (explanation.better, explanation.trivial) == (None, True)
    assert text.endswith("failed. No luck.")


@pytest.mark.parametrize("norm", ["1", "2", "inf", "3"])
def test_after_applying_the_change_the_plan_is_weakly_efficient_in_every_shared_case(shared, norm):
    cases = [c for c in json.loads((shared / "cases" / "expected.json").read_text()) if c["norm"] == norm]
    assert cases
    for case in cases:
        problem = solver.load(shared / "models" / case["model"], shared / "cases" / case["point"])
        shown = tidy(solver.solve(problem, norm)).result
        again = solver.solve(solver.modified_model(shown), norm)
        assert (again.status, again.verified) == ("efficient", True), case["model"]


def test_a_run_that_proves_nothing_does_not_call_the_plan_inefficient():
    dominated = solver.Problem.from_arrays([[0, 1], [1, 0]], None, None, [0, 1], lower=0)
    explanation, text = told(dominated, skip_phase_1=True, epsilon=2)
    assert explanation.efficiency == "undecided"
    assert "is not efficient" not in text
