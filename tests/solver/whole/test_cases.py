"""Whole-number models whose answers can be worked out by hand."""

import json
from dataclasses import replace

import numpy as np
import pytest

import solver
from solver import InputError, Problem
from solver.cli import main
from tests.solver.whole.enumeration import knapsack, one_of_three

LP = "Maximize\n value: 5 x + 4 y\nSubject To\n wood: 6 x + 4 y <= 9\nGeneral\n x y\nEnd\n"


def test_an_efficient_plan_that_no_weights_select():
    result = solver.solve(one_of_three())
    explanation = solver.explain(result)
    assert (result.status, result.verified, result.weights, result.multipliers) == (
        "efficient",
        True,
        None,
        None,
    )
    assert "No weights select it" in explanation.verdict and explanation.better.point is None
    assert any(
        "raw data" in sentence and "branch and bound" in sentence for sentence in explanation.sentences
    )
    relaxed = solver.explain(solver.solve(one_of_three(), relax=True))
    assert relaxed.efficiency == "not efficient" and "relaxation" in relaxed.verdict


def test_different_objectives_stop_different_rivals():
    """Each rival gains 1 in one objective and 9 in the other, so the one-row theorem fails."""
    result = solver.solve(knapsack([[10, 11, 19], [10, 19, 11]], [1, 1, 1], 1, [1, 0, 0]), 1)
    assert (result.status, result.changed) == ("modified", (0, 1))
    assert [result.rho, *result.rho_j] == pytest.approx([2, 9, 9])


@pytest.mark.parametrize("options", [{}, {"norm": 1}, {"norm": "inf"}, {"measure": "percent"}])
def test_a_strict_change_leaves_the_plan_undominated(options):
    result = solver.solve(knapsack([[10, 11, 19], [10, 19, 11]], [1, 1, 1], 1, [1, 0, 0]), **options)
    on_edge, beyond = (solver.modified_model(result, strict=strict) for strict in (False, True))
    assert solver.explain(solver.solve(on_edge)).efficiency == "dominated"
    assert solver.explain(solver.solve(beyond)).efficiency == "efficient"
    assert "is now efficient" in beyond.notices[-1].text
    moves = [np.abs(model.objectives - result.problem.objectives).sum() for model in (on_edge, beyond)]
    assert moves[0] < moves[1] < 1.01 * moves[0]


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"norm": 3}, "--norm"),
        ({"epsilon": 0.1}, "--epsilon"),
        ({"skip_phase_1": True}, "--skip-phase-1"),
        ({"measure": "frobenius"}, "--measure"),
        ({"nearest_boundary": True}, "--nearest-boundary"),
    ],
)
def test_an_option_without_a_method_is_refused_by_name(options, flag):
    with pytest.raises(InputError, match=rf"{flag}.*--relax"):
        solver.solve(one_of_three(), **options)
    assert solver.solve(one_of_three(), relax=True, **options).verified


def test_a_small_slack_in_a_large_budget_is_real():
    problem = knapsack([[7, 1]], [9_999_995, 4], 10_000_000, [1, 0])
    assert solver.standing(problem).better.point.tolist() == [1, 1]
    assert solver.solve(problem).rho == pytest.approx(1)


def test_a_gain_of_one_in_a_hundred_million_counts():
    problem = knapsack([[1e8, 1e8 + 1], [5, 6]], [1, 1], 1, [1, 0])
    assert solver.standing(problem).free_gains.tolist() == [1, 1]
    assert solver.solve(problem, 1).status == "modified"


def test_a_solvers_noise_on_a_whole_number_is_forgiven():
    assert solver.solve(one_of_three().with_point([-3e-10, 1e-9, 0.9999999])).status == "efficient"
    with pytest.raises(InputError, match=r'"x3" is 0\.999 but must be a whole number'):
        solver.solve(one_of_three().with_point([0, 0, 0.999]))


def test_a_fixed_charge_cannot_be_dodged_by_a_tiny_fraction():
    """Making any x needs the plant y, which costs more than the 10 that can be sold."""
    problem = Problem.from_arrays(
        [[1, -50]], [[-1, 1e7]], [0], [0, 0], lower=0, upper=[10, 1], integer=[0, 1], maximize=True
    )
    result, standing = solver.solve(problem), solver.standing(problem)
    assert result.status == "efficient" and result.verified
    assert standing.better.point is None and standing.verified


def test_gains_without_end():
    problem = Problem.from_arrays(
        [[1, 2], [3, 0]], [[2, -2]], [-1], [1, 1], lower=0, integer=True, maximize=True
    )
    standing = solver.standing(problem)
    assert standing.gap == np.inf and standing.verified and (standing.better.gains > 0).all()
    assert np.array_equal(standing.better.point, np.rint(standing.better.point))
    # The rays (1, 0) and (1, 1) gain in the second objective, so the first must gain along neither.
    assert solver.solve(problem).rho_j[0] == pytest.approx(3 / np.sqrt(2))
    assert solver.trade_off(problem, "c1", "c2").state == "unbounded"
    with pytest.raises(InputError, match="no best plan"):
        solver.solve(problem, optimum_of="c1")
    level = solver.standing(
        replace(problem, upper=np.array([np.inf, 1]), objectives=np.array([[0.0, 2], [3, 0]]))
    )
    assert (level.gap, level.free_gains.tolist(), level.better.gains[0]) == (0, [0, np.inf], 0)


def test_a_model_with_only_fractional_plans():
    problem = Problem.from_arrays(
        [[1, 1]], [[2, 2]], [3], [1, 0.5], b_upper=3, lower=0, upper=5, integer=True
    )
    for ask in (solver.solve, solver.better_plan, lambda model: solver.solve(model, nearest_feasible=True)):
        with pytest.raises(InputError, match=r"model itself is infeasible: every plan .* has a fraction"):
            ask(problem)
    with pytest.raises(InputError, match='no plan can meet "a1"'):
        solver.solve(replace(problem, upper=np.full(2, 0.5)), nearest_feasible=True)


def test_only_the_fractions_of_a_mixed_plan_look_rounded():
    problem = Problem.from_arrays(
        [[1, 5]],
        [[3, 10]],
        [-np.inf],
        [3.33, 2],
        b_upper=30,
        lower=0,
        upper=[9, 2],
        integer=[0, 1],
        maximize=True,
    )
    assert solver.diagnose(problem).decimals == 2
    result = solver.solve(problem, decimals=2)
    assert result.status == "efficient" and result.problem.point == pytest.approx([10 / 3, 2])
    assert (
        solver.diagnose(
            replace(
                problem, integer=np.ones(2, bool), upper=np.full(2, 900.0), row_upper=np.array([1000.0])
            ).with_point([333, 0])
        ).notices
        == ()
    )


def test_a_mixed_trade_off_is_a_sample_of_efficient_plans():
    problem = Problem.from_arrays(
        [[1, 0, 0], [0, 1, 2]],
        [[1, 1, 1]],
        [-np.inf],
        b_upper=4,
        lower=0,
        upper=[9, 9, 1],
        integer=[0, 0, 1],
        maximize=True,
    )
    found = solver.trade_off(problem, "c1", "c2")
    first, second = found.corners.T
    assert found.state == "partial" and len(first) > 10
    assert first + second == pytest.approx(np.where(found.plans[:, 2], 5, 4))
    assert (np.diff(first) < 0).all() and (np.diff(second) > 0).all()


def test_the_command_line_names_the_relaxation_and_its_flag(tmp_path, capsys):
    model, plan = tmp_path / "model.lp", tmp_path / "plan.txt"
    model.write_text(LP)
    plan.write_text("x 0\ny 2\n")

    def shown(*flags):
        assert main(["solve", str(model), "--point", str(plan), *flags]) == 0
        return capsys.readouterr().out

    first = shown().splitlines()[0]
    assert "short of optimal" in first and "relaxation" in first and "--integer" in first
    assert shown("--integer").startswith("Your plan is optimal")
    relaxed, whole = json.loads(shown("--json")), json.loads(shown("--json", "--integer", "--standing"))
    assert (relaxed["integer"], relaxed["efficiency"]) == (False, "not efficient") and "--integer" in relaxed[
        "verdict"
    ]
    assert (whole["integer"], whole["efficiency"], whole["standing"]["gap"]) == (True, "efficient", 0)
    shown("--integer", "--csv", str(tmp_path / "tables"), "--xlsx", str(tmp_path / "tables.xlsx"))
    assert "branch and bound" in (tmp_path / "tables" / "explanation.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("flag", ["--priorities", "--shortfall-curve"])
def test_an_analysis_without_a_method_is_refused_before_any_search(flag, capsys):
    assert main(["solve", "projects", flag]) == 2
    out, err = capsys.readouterr()
    assert not out and "--relax" in err


def test_the_projects_example_is_efficient_only_in_whole_numbers():
    problem = solver.load_example("projects")
    result, relaxed = solver.solve(problem), solver.solve(problem, relax=True)
    assert solver.explain(result).efficiency == "efficient" and result.whole.selected is False
    assert solver.standing(relaxed.problem).gap == pytest.approx(0.166, abs=5e-4)
