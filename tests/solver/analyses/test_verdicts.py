import math
from dataclasses import replace

import pytest

import solver
from solver.analyses.explanation.verdicts import describe_step, ranking_note, verdict
from solver.base.phrases import POINT, listed
from solver.model.result import Certificate, Search

LOCKED = {"c1": 0, "c2": 0}


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0.970142, "0.9701"),
        (18577.02, "18577"),
        (9999.7, "10000"),
        (-0.0, "0"),
        (2e-7, "2e-07"),
        (math.inf, "∞"),
    ],
)
def test_short(number, text):
    assert POINT.short(number) == text


def test_close_numbers_are_told_apart():
    assert POINT.told_apart(1.0000004, 1.0) == ("1.0000004", "1")


def test_lists():
    assert [listed("abcd"[:n], 3) for n in range(5)] == [
        "",
        "a",
        "a and b",
        "a, b and c",
        "a, b, c and 1 more",
    ]


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({}, 'Not efficient. Smallest change: move "c3" by 0.9701.'),
        ({"limits": {"c3": 0.95}}, 'move "c3" by 0.95 (its limit) and "c1" by 0.05397, 1.004 in total.'),
        ({"costs": {"c3": 1.2}}, 'Not efficient. Cheapest change: move "c3" by 0.9701, at a cost of 1.164.'),
        ({"relative": True}, 'move "c1" by 1.342, at a relative cost of 0.2169.'),
        ({"spread": True}, "none by more than 0.7022."),
        ({"norm": 1, "costs": {"c3": 1.5}}, "(tied with "),
        (
            {"epsilon": 1},
            'not proved the smallest: move "c1" by 1.342; none is below 0.7022, a gap of 0.6394.',
        ),
        ({"limits": LOCKED | {"c3": 0.25}}, "the limits would have to grow by a factor of 3.881."),
        ({"limits": LOCKED | {"c3": 0}}, "no growth of the limits would do"),
    ],
)
def test_verdicts(example, options, text):
    assert text in verdict(solver.solve(example, **options))


def test_the_epsilon_stop_does_not_claim_strict_efficiency():
    dominated = solver.Problem.from_arrays([[1, 0], [0, 1]], None, None, [0, 1], lower=0)
    assert "already weakly efficient" in verdict(solver.solve(dominated, epsilon=0))
    assert 'yet dominated: "c2" can still improve' in verdict(solver.solve(dominated))


def test_a_bound_is_never_called_an_optimum(example):
    result = solver.solve(example)
    bounded = replace(result, status="bounded", certificate=Certificate(0.8, result.rho, True))
    assert verdict(bounded) == (
        'Best change found, not proved the smallest: move "c3" by 0.9701; none is below 0.8, a gap of 0.1701.'
    )
    assert describe_step(bounded, example, result.settings).value == "ρ* ≤ 0.9701"
    assert (
        "the best found costs 0.9701" in describe_step(Search(2, bounded), example, result.settings).sentence
    )
    unknown = replace(bounded, status="unknown", rho=None, lengths=None, modified_objectives=None)
    assert verdict(unknown) == "No allowed change was found, but one may exist: it would cost at least 0.8."


def test_a_growth_factor_without_its_proof_is_a_bound(example):
    result = replace(solver.solve(example, limits=LOCKED | {"c3": 0.25}), growth_support=None)
    assert verdict(result).endswith("by a factor of at least 3.881.")


def test_an_unverified_answer_shows_both_bounds(example):
    result, failed = solver.solve(example), Certificate(0.9701, 0.97014, False)
    assert verdict(replace(result, certificate=failed)).startswith("Unverified")
    assert "between 0.9701 and 0.97014" in verdict(replace(result, certificate=failed))
    change = replace(result.changes[0], certificate=failed)
    assert describe_step(change, example, result.settings).value == "ρ = 1.342 (unverified)"
    assert ranking_note(result, change) == "unverified: between 0.9701 and 0.97014"


def test_steps_and_notes_name_what_the_limits_rule_out(example):
    result = solver.solve(example, limits={"c3": "10%", "c2": 0})
    texts = [describe_step(step, example, result.settings) for step in result.steps]
    assert [text.title for text in texts[:3]] == ["Binding at the plan", "Phase I", "Phase II: c1"]
    assert '"a1" and "a2"' in texts[0].sentence
    assert texts[4].sentence.endswith("That is ruled out by its limit of 10%.")
    assert ranking_note(result, result.changes[1]) == "ruled out by its lock"
