"""Solver's record of a model, with a workbook for each way in which it can mislead."""

import json

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.base.cancel import Cancelled, CancelToken
from solver.base.errors import InputError
from solver.base.phrases import Numbers
from solver.formats.common.choices import Ambiguous, NeedsReview
from solver.formats.common.size_limits import SizeLimit
from solver.formats.reading import read
from solver.formats.solver_sheets import loading
from solver.formats.solver_sheets.formulas import effort
from solver.formats.solver_sheets.model import SheetModel
from solver.formats.solver_sheets.placing import plan_blocks
from tests.solver.formats.solver_sheets.books import (
    FURNITURE,
    LIMITS,
    furniture,
    grid,
    opened,
    solver_names,
    write_book,
)

INF = np.inf


def rows_of(problem):
    return np.column_stack([problem.row_lower, problem.constraints.toarray(), problem.row_upper]).tolist()


def codes(problem):
    return [notice.code for notice in problem.notices]


def test_a_solver_workbook_opens_as_it_is(path):
    before = furniture(path).read_bytes()
    problem = opened(path)
    assert (problem.objectives.tolist(), problem.maximize.tolist()) == ([[45, 80]], [True])
    assert rows_of(problem) == [[-INF, 5, 20, 400], [-INF, 10, 15, 450]]
    assert (problem.point.tolist(), problem.lower.tolist(), problem.integer) == ([24, 14], [0, 0], None)
    assert problem.variable_names == ("Chairs", "Tables")
    assert (problem.objective_names, problem.constraint_names) == (("Profit",), ("Wood", "Labour"))
    assert (problem.variable_cells, problem.notices) == (("Model!B3", "Model!C3"), ())
    assert path.read_bytes() == before


def test_constraints_beyond_solvers_count_are_stale(path):
    stale = [*LIMITS, ("D5", "<=", 1), ("#REF!", "=", "#REF!")]
    assert opened(furniture(path, stale, num=1)).m == 2


@pytest.mark.parametrize(
    ("rule", "rows"),
    [
        (("D6:D7", ">=", 5), [[5, 5, 20, INF], [5, 10, 15, INF]]),
        (("D6:D7", "=", "F6"), [[400, 5, 20, 400], [400, 10, 15, 400]]),
        (("D6:D7", "<=", "B4:C4"), [[-INF, 5, 20, 45], [-INF, 10, 15, 80]]),
        (("D6", "<=", "D7"), [[-INF, -5, 5, 0]]),
        (("D6", "<=", "0.5*Model!$D$7+Model!$F$6"), [[-INF, 0, 12.5, 400]]),
        (("B3", ">=", "2*Model!$C$3"), [[0, 1, -2, INF]]),
        (("F6", ">=", "D6"), [[-400, -5, -20, INF]]),
        (("D6", "<=", "Z99"), [[-INF, 5, 20, 0]]),
        (("F6", "<=", 1), [[-INF, 0, 0, -399]]),
        (("F6", ">=", 1), []),
        (("D6", "<=", '" "'), [[-INF, 5, 20, 0]]),
        (("B3*0.3+C3", "<=", "0.1*B3*3"), [[-INF, 0, 1, 0]]),
    ],
)
def test_each_kind_of_right_side(path, rule, rows):
    assert rows_of(opened(furniture(path, [rule]))) == rows


@pytest.mark.parametrize(
    ("rules", "neg", "lower", "upper"),
    [
        ([("B3", ">=", -5)], 1, [-5, 0], [INF, INF]),
        ([("B3", ">=", 2), ("B3:C3", ">=", 1), ("B3:C3", "<=", "F6:F7")], 1, [2, 1], [400, 450]),
        ([("B3", "<=", 30), ("C3", "=", -1)], 1, [0, -1], [30, -1]),
        ([("B3", "<=", 30)], 2, [-INF, -INF], [30, INF]),
        ([], None, [-INF, -INF], [INF, INF]),
    ],
)
def test_a_variables_own_lower_bound_replaces_zero(path, rules, neg, lower, upper):
    problem = opened(furniture(path, rules, neg=neg))
    assert (problem.m, problem.lower.tolist(), problem.upper.tolist()) == (0, lower, upper)


def test_an_unstated_sign_is_pointed_out_and_follows_opensolver(path):
    names = solver_names("B3:C3", "D4", neg=None)
    for others, lower in (({}, -INF), ({"Model!OpenSolver_ChosenSolver": '"CBC"'}, 0)):
        problem = opened(write_book(path, {"Model": FURNITURE}, names | others))
        assert (problem.lower.tolist(), codes(problem)) == ([lower] * 2, ["unstated_sign"])


def test_a_formula_in_a_variable_cell_is_pointed_out(path):
    problem = opened(furniture(path, cells={"C3": ("=B3-10", 14)}))
    assert (problem.objectives.tolist(), codes(problem)) == ([[45, 80]], ["variable_formulas"])


def test_a_mismatch_is_told_with_the_users_decimal_mark(path):
    with pytest.raises(NeedsReview) as review:
        opened(furniture(path, cells={"D4": ("=B3/10", 2.5)}), review=True)
    draft = review.value.draft
    with pytest.raises(InputError, match="stores 2,5, but its formula comes to 2,4"):
        SheetModel(draft.book, draft.statement(0, None), numbers=Numbers(","))


@pytest.mark.parametrize("words", [('"integer"', '"binary"'), ("Ganzzahlig", "binär")])
def test_whole_numbers_are_kept_in_any_language(path, words):
    problem = opened(furniture(path, [("B3", "int", words[0]), ("C3", "bin", words[1])], neg=2))
    assert problem.integer.tolist() == [True, True]
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([-INF, 0], [INF, 1])


def test_libreoffice_can_make_every_variable_whole(path):
    problem = opened(furniture(path, lo_eng='"com.sun.star.comp.Calc.CoinMPSolver"', int=1))
    assert problem.integer.tolist() == [True, True]


def test_value_of_is_a_constraint(path):
    problem = opened(furniture(path, [], typ=3, val=2200), added=(("min", "D5"),))
    assert (rows_of(problem), problem.objective_names) == ([[2200, 45, 80, 2200]], ("Waste",))


@pytest.mark.parametrize("objective", [None, "H20", "F6"])
def test_a_model_without_an_objective_says_how_to_add_one(path, objective):
    problem = opened(furniture(path, objective=objective))
    assert not problem.objectives.any()
    assert any(
        "--maximize CELL" in notice.text and 'D4 ("Profit")' in notice.text for notice in problem.notices
    )
    assert opened(path, added=(("max", "D4"),)).objectives.tolist() == [[45, 80]]


def test_variables_may_be_empty_and_in_several_areas(path):
    cells = {"A1": "Own", "B1": 3, "A2": "Hired", "D9": 0, "A3": ("=B1+2*B2+3*D9+7", 10)}
    problem = opened(write_book(path, {"Model": cells}, solver_names("B1:B2,D9,B2", "A3", typ=2)))
    assert (problem.point.tolist(), problem.variable_names) == ([3, 0, 0], ("Own", "Hired", "D9"))
    assert (problem.objectives.tolist(), problem.offsets.tolist(), problem.maximize[0]) == (
        [[1, 2, 3]],
        [7],
        False,
    )


def test_a_plan_of_zeros_is_pointed_out(path):
    cells = {"A1": 0, "A2": ("=2*A1", 0)}
    assert "zero_plan" in codes(opened(write_book(path, {"Model": cells}, solver_names("A1", "A2"))))


def test_a_workbook_that_was_never_computed_is_refused(path):
    cells = {address: (cell[0], 0) for address, cell in FURNITURE.items() if isinstance(cell, tuple)}
    with pytest.raises(InputError, match=r"D6.*no stored value"):
        opened(furniture(path, cells=cells))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rules": [("B3:C3", "dif", '"AllDifferent"')]}, r"B3 .*Chairs.*all-different.*not linear"),
        ({"rules": [("Model!#REF!", "<=", 1)]}, "constraint .*#REF!"),
        ({"rules": [("D6", "<=", "#REF!")]}, "constraint .*#REF!"),
        ({"rules": [("D5:D7", "<=", "F6:F7")]}, "3 by 1 cells with 2 by 1"),
        ({"rules": [("D6", "<=", "E6")]}, 'E6.*the text "<="'),
        ({"rules": [("D6", "int", "integer")]}, "D6.*not a variable"),
        ({"num": 2}, "number 2 is incomplete"),
        ({"variables": "Model!#REF!"}, "variables.*#REF!"),
        ({"objective": "Model!#REF!"}, "objective.*#REF!"),
        ({"cells": {"B3": "many"}}, 'B3.*holds "many"'),
    ],
)
def test_a_broken_model_is_refused(path, changes, words):
    with pytest.raises(InputError, match=words):
        opened(furniture(path, **changes))


def test_several_models_are_asked_about(path):
    names = solver_names("B3:C3", "D4", LIMITS) | solver_names("B3:C3", "D5", sheet="Plan B", typ=2)
    names |= solver_names(None, "A1", sheet="Notes")
    write_book(path, {"Notes": {"A1": "Read me"}, "Model": FURNITURE, "Plan B": FURNITURE}, names)
    with pytest.raises(Ambiguous) as question:
        opened(path)
    assert [value for value, _ in question.value.options] == ["Model", "Plan B"]
    problem = opened(path, sheet="plan b")
    assert (problem.objective_names, problem.m, problem.variable_cells[0]) == (("Waste",), 0, "'Plan B'!B3")
    with pytest.raises(InputError, match='Solver\'s is on "Model" and "Plan B"'):
        opened(path, sheet="Notes")


def test_added_objectives_follow_solvers_in_their_order(path):
    costs = {"A7": "Fuel", "B7": ("=Model!B3*2", 48)}
    write_book(path, {"Model": FURNITURE, "My costs": costs}, solver_names("B3:C3", "D4", LIMITS))
    added = (("min", "My costs!B7"), ("max", "labour"), ("min", "$d$5"), ("min", "C3"))
    problem = opened(path, added=added)
    assert problem.objective_names == ("Profit", "Fuel", "Labour", "Waste", "Tables")
    assert problem.objectives.tolist() == [[45, 80], [2, 0], [10, 15], [4, 3], [0, 1]]
    assert (problem.maximize.tolist(), problem.m) == ([True, False, True, False, False], 2)
    for what, words in (("F6", "does not depend on the variables"), ("D4:D5", "not one cell")):
        with pytest.raises(InputError, match=words):
            opened(path, added=(("min", what),))
    assert opened(path, added=(("max", "D4"), ("min", "D5"))).objective_names == ("Profit", "Waste")


def test_a_table_that_also_has_solvers_names_is_still_read_as_a_table(path):
    rows = [["name", "x", "y", "type", "rhs"], ["f", 1, 2, "min"], ["g", 3, 1, "max"], ["now", 1, 1, "point"]]
    write_book(path, {"Model": grid(rows)}, solver_names("B4:C4", "B4"))
    problem = opened(path)
    assert (problem.objective_names, problem.lower.tolist()) == (("f", "g"), [-INF, -INF])
    assert "solver_model" in codes(problem)


def test_a_row_named_plan_does_not_make_a_table_of_a_solver_model(path):
    rows = [["name", "x", "y", "type", "rhs"], ["f", 1, 2, "min"], ["plan", 3, 4]]
    cost = {"A5": "# cost", "B5": ("=SUMPRODUCT(B2:C2,B3:C3)", 11)}
    problem = opened(write_book(path, {"Model": grid(rows) | cost}, solver_names("B3:C3", "B5")))
    assert (problem.variable_cells, problem.lower.tolist()) == (("Model!B3", "Model!C3"), [0, 0])


def test_a_solver_workbook_can_give_the_plan_of_another_model(path, tmp_path):
    (tmp_path / "model.csv").write_text("name,Tables,Chairs,type,rhs\nCost,1,2,min,\n")
    assert read(tmp_path / "model.csv", point=furniture(path)).problem.point.tolist() == [14, 24]


def test_solver_for_the_web_leaves_cells_in_the_far_corner(path):
    assert opened(furniture(path, cells={"XFD1048555": ("=solver_neg", 1)})).n == 2


TRANSPORT = grid(
    [
        ["Shipments"],
        [None, "Depot A", "Depot B", "Sent"],
        ["Plant 1", 1, 2, ("=SUM(B3:C3)", 3)],
        ["Plant 2", 3, 4, ("=SUM(B4:C4)", 7)],
        ["Received", ("=SUM(B3:B4)", 4), ("=SUM(C3:C4)", 6)],
        [],
        ["Total cost", None, ("=SUM(B3:C4)", 10), "$"],
    ]
)


def test_a_grid_is_named_by_both_its_labels(path):
    rules = [("D3:D4", "<=", 9), ("B5:C5", ">=", 1)]
    problem = opened(write_book(path, {"Model": TRANSPORT}, solver_names("B3:C4", "C7", rules)))
    assert problem.variable_names == tuple(f"Plant {p} / Depot {d}" for p in "12" for d in "AB")
    assert problem.constraint_names == (
        "Sent / Plant 1",
        "Sent / Plant 2",
        "Received / Depot A",
        "Received / Depot B",
    )
    assert problem.objective_names == ("Total cost",)


@pytest.mark.parametrize(
    ("rows", "cells", "names"),
    [
        (
            [["Food", "Unit", "Cost", "Buy"], ["Oats", "kg", 3, 1], ["Milk", "l", 4, 1]],
            "D2:D3",
            ["Oats", "Milk"],
        ),
        ([["From", "To"], ["A", "B", 1], ["A", "C", 1], ["B", "C", 1]], "C2:C4", ["A / B", "A / C", "B / C"]),
        ([["Month", 1, 2], ["Make", 5, 5]], "B2:C2", ["Month 1", "Month 2"]),
        ([[None, "Oats", "Milk"], ["Cost", 3, 4], [], ["Buy", 1, 1]], "B4:C4", ["Oats", "Milk"]),
        (
            [[None, "Buy", "Sell"], ["Oats", 1, 1], ["Milk", 1, 1]],
            "B2:B3,C2",
            ["Oats / Buy", "Milk / Buy", "Oats / Sell"],
        ),
        ([[1, 1]], "A1:B1", ["A1", "B1"]),
        ([[3, "chairs"], [4, "tables"]], "A1:A2", ["chairs", "tables"]),
        ([[3, 4], ["x", "y"]], "A1:B1", ["x", "y"]),
        ([["Ship", "From", "To"], [1, "A", "B"], [1, "A", "C"]], "A2:A3", ["B", "C"]),
    ],
)
def test_variables_are_named_as_the_sheet_reads(path, rows, cells, names):
    write_book(path, {"Model": grid(rows)}, solver_names(cells, None))
    assert list(opened(path).variable_names) == names


def test_an_objective_is_named_by_the_label_that_is_its_own(path):
    rows = [
        [None, "Chairs", "Tables"],
        ["Make", 1, 2, "Total profit"],
        ["Unit profit", 3, 4, ("=SUMPRODUCT(B2:C2,B3:C3)", 11)],
        [],
        ["Waste"],
        [("=2*B2", 2), ("=3*C2", 6)],
    ]
    write_book(path, {"Model": grid(rows)}, solver_names("B2:C2", "D3"))
    assert opened(path, added=(("min", "B6"),)).objective_names == ("Total profit", "Waste")


def test_dates_name_variables_as_dates(path):
    def add_dates(book):
        book.worksheets()[0].write_row("A1", [45292, 45323], book.add_format({"num_format": "mmm-yy"}))

    write_book(path, {"Model": {"A2": 1, "B2": 1}}, solver_names("A2:B2", None), add_dates)
    assert opened(path).variable_names == ("Jan 2024", "Feb 2024")


def test_a_plan_goes_back_in_the_shape_of_its_cells():
    cells = ["M!B3", "M!C3", "M!B4", "M!C4", "M!E3", "'A b'!B3", ""]
    assert plan_blocks(cells, range(7)) == [
        ("M!B3:C4", [[0, 1], [2, 3]]),
        ("M!E3", [[4]]),
        ("'A b'!B3", [[5]]),
    ]


def chain(path, length, formula):
    cells = {"B1": ("=A1", 1)} | {f"A{r}": 1 for r in range(1, length + 1)}
    cells |= {f"B{r}": (formula.format(r=r, last=r - 1), r) for r in range(2, length + 1)}
    return write_book(
        path, {"Model": cells}, solver_names(f"A1:A{length}", f"B{length}", [(f"B{length}", "<=", 1)])
    )


@pytest.mark.parametrize(
    "formula",
    [
        "=B{last}+A{r}",
        "=OFFSET(B{r},-1,0)+A{r}",
        "=SUM($A$1:A{r})",
        "=SUBTOTAL(9,$A$1:A{r})",
        '=SUMIF($C$1:C{r},"",$A$1:A{r})',
        "=B{last}+A{r}*(1+MAX(C:C)+COUNTIF($C$1:C{r},1))",
        "=B{last}+A{r}*(1+MAX($C$1:C{r})+COUNTA($C$1:C{r}))",
        "=SUMPRODUCT($A$1:A{r}*(1+$C$1:C{r}))",
        "=SUMPRODUCT(--($C$1:C{r}=$D$1),$A$1:A{r})",
        "=B{last}+A{r}+SUMPRODUCT(A:A*C:C)",
        "{{=SUM($A$1:A{r}*(1+$C$1:C{r}))}}",
    ],
)
def test_a_long_chain_takes_few_steps_and_no_stack(path, formula, monkeypatch):
    monkeypatch.setattr(effort, "MOST_STEPS", 2000 * 300)
    assert opened(chain(path, 2000, formula)).objectives.tolist() == [[1] * 2000]


def test_the_limits_are_named(path, monkeypatch):
    chain(path, 100, "=B{last}+A{r}")
    for steps in range(100, 1800, 200):
        monkeypatch.setattr(effort, "MOST_STEPS", steps)
        with pytest.raises(InputError, match=f"limit of {steps:,} steps"):
            opened(path)
    monkeypatch.setattr(loading, "FORMULAS", SizeLimit(99, "formulas"))
    with pytest.raises(InputError, match="100 formulas, which exceeds the limit of 99"):
        opened(path)


def test_following_formulas_reports_progress_and_can_be_cancelled(path):
    token = CancelToken()
    with pytest.raises(Cancelled):
        read(
            chain(path, 2000, "=B{last}+A{r}"),
            cancel=token,
            progress=lambda done: done > 0.45 and token.cancel(),
        )


def test_real_workbooks_have_the_known_optimum(shared):
    for case in json.loads((shared / "workbooks/expected.json").read_text()):
        file = shared / "workbooks" / case["file"]
        if not case["linear"]:
            with pytest.raises(InputError, match="not linear"):
                opened(file, sheet=case["sheet"])
            continue
        problem = opened(file, sheet=case["sheet"])
        assert (problem.n, problem.has_integers) == (case["variables"], case["integer"]), case
        assert problem.maximize[0] == (case["goal"] == "max"), case
        if case["gain"] is not None:
            rows = LinearConstraint(problem.constraints, problem.row_lower, problem.row_upper)
            best = milp(problem.minimized[0], constraints=rows, bounds=Bounds(problem.lower, problem.upper))
            gain = problem.minimized[0] @ problem.point - best.fun
            assert gain == pytest.approx(case["gain"], abs=1e-5 * case["size"] + 1e-12), case
