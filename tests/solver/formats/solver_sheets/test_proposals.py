"""Sheets in which Solver has stored nothing: with formulas, as bare numbers, and as data tables."""

import numpy as np
import pytest

from solver.base.errors import InputError
from solver.formats.common.choices import Ambiguous, Choices, NeedsReview
from solver.formats.solver_sheets.model import SheetModel
from solver.formats.tables.clipboard import read_pasted_model, split_block
from solver.formats.tables.totals import without_totals
from solver.model.problem import Problem
from tests.solver.formats.solver_sheets.books import FURNITURE, grid, opened, write_book

INF = np.inf
SHIPPING = [
    ["Cost", "A", "B"],
    ["North", 4, 6],
    ["South", 5, 3],
    [],
    ["Ship", "A", "B", "Sent"],
    ["North", 10, 2, ("=SUM(B6:C6)", 12), "<=", 15],
    ["South", 1, 20, ("=SUM(B7:C7)", 21), "<=", 25],
    ["Got", ("=SUM(B6:B7)", 11), ("=SUM(C6:C7)", 22)],
    [None, "≥", "≥"],
    ["Need", 11, 22],
    [],
    ["Total cost", ("=SUMPRODUCT(B2:C3,B6:C7)", 117)],
]
DOWNWARDS = [
    ["Food", "Buy", "Cost", "Iron", "Salt"],
    ["Oats", 2, 3, 4, 1],
    ["Milk", 5, 1, 2, 6],
    ["Total", None, ("=B2*C2+B3*C3", 11), ("=B2*D2+B3*D3", 18), ("=B2*E2+B3*E3", 32)],
    [None, None, None, ">=", "<="],
    ["Limit", None, None, 15, 40],
]
ACROSS = [[FURNITURE.get(f"{column}{r}") for column in "ABCDEF"] for r in range(1, 8)]
MODELS = [
    (ACROSS, "B3:C3", [[45, 80], [4, 3]], [[-INF, 5, 20, 400], [-INF, 10, 15, 450]]),
    (DOWNWARDS, "B2:B3", [[3, 1]], [[15, 4, 2, INF], [-INF, 1, 6, 40]]),
    (
        SHIPPING,
        "B6:C7",
        [[4, 6, 5, 3]],
        [[-INF, 1, 1, 0, 0, 15], [-INF, 0, 0, 1, 1, 25], [11, 1, 0, 1, 0, INF], [22, 0, 1, 0, 1, INF]],
    ),
]
FOODS = """Food,Servings,Cost,CO2,Calories,Protein,Max servings
Oats,2,0.15,0.1,150,5,4
Pepsi Max,3,0.3,0.8,120,,
Beans,2,0.4,0.2,220,14,6
Minimum,,,,1000,30,
Maximum,9,,3.5,1600,,
"""


def rows_of(problem):
    return np.column_stack([problem.row_lower, problem.constraints.toarray(), problem.row_upper]).tolist()


def as_pasted(rows):
    shown = [
        ["" if cell is None else cell[1] if isinstance(cell, tuple) else cell for cell in row] for row in rows
    ]
    return "".join("\t".join(map(str, row + [""] * (6 - len(row)))) + "\r\n" for row in shown)


def draft_of(read):
    with pytest.raises(NeedsReview) as asked:
        read()
    return asked.value.draft


def as_proposed(draft):
    model = SheetModel(draft.book, draft.statement(draft.sheets[0], None))
    return model.problem(model.guessed_goals())


@pytest.mark.parametrize(("rows", "variables", "objectives", "limits"), MODELS)
def test_formulas_and_signs_give_a_proposal(path, rows, variables, objectives, limits):
    write_book(path, {"Model": grid(rows)}, {})
    with pytest.raises(NeedsReview, match=f"--variables {variables} --m..imize [A-Z]"):
        opened(path)
    problem = as_proposed(draft_of(lambda: opened(path, review=True)))
    assert (problem.objectives.tolist(), rows_of(problem), problem.lower.max()) == (objectives, limits, 0)


@pytest.mark.parametrize(("rows", "variables", "objectives", "limits"), MODELS)
def test_a_pasted_solver_sheet_gives_the_same_proposal(rows, variables, objectives, limits):
    problem = as_proposed(draft_of(lambda: read_pasted_model(as_pasted(rows), Choices(review=True))))
    assert (problem.objectives.tolist(), rows_of(problem), problem.variable_cells) == (objectives, limits, ())


def test_a_column_headed_sign_does_not_make_a_sheet_with_totals_a_table(path):
    write_book(path, {"Model": FURNITURE | {"E2": "Sign", "E4": "max"}}, {})
    assert as_proposed(draft_of(lambda: opened(path))).variable_names == ("Chairs", "Tables")


def test_a_pasted_total_that_does_not_add_up_is_refused():
    text = as_pasted([*ACROSS, ["Paint", 1, "n/a", 52, "<=", 60]])
    with pytest.raises(InputError, match="Cell D8: the total does not follow"):
        read_pasted_model(text, Choices(review=True))


def test_flags_confirm_a_proposal_and_no_goal_is_guessed(path):
    write_book(path, {"Model": FURNITURE}, {})
    with pytest.raises(InputError, match=r'--maximize CELL.*D4 \("Profit"\)'):
        opened(path, variables="B3:C3")
    problem = opened(path, variables="B3:C3", added=(("min", "D5"),))
    assert (problem.objectives.tolist(), problem.constraint_names) == ([[4, 3]], ("Wood", "Labour"))
    with pytest.raises(InputError, match="not a range"):
        opened(path, variables="the plan", added=(("min", "D5"),))


@pytest.fixture
def foods(tmp_path):
    (tmp_path / "foods.csv").write_text(FOODS)
    return tmp_path / "foods.csv"


def test_a_data_table_has_its_roles_guessed(foods):
    pasted = draft_of(lambda: read_pasted_model(FOODS.replace(",", "\t"), Choices(review=True)))
    for table in (draft_of(lambda: opened(foods)), pasted):
        assert list(table.columns.values()) == ["plan", "min", "min", "constraint", "constraint", "upper"]
        problem = table.problem(Choices())
        assert (problem.variable_names, problem.point.tolist()) == (("Oats", "Pepsi Max", "Beans"), [2, 3, 2])
        assert problem.objectives.tolist() == [[0.15, 0.3, 0.4], [0.1, 0.8, 0.2]]
        assert rows_of(problem) == [
            [-INF, 1, 1, 1, 9],
            [-INF, 0.1, 0.8, 0.2, 3.5],
            [1000, 150, 120, 220, 1600],
            [30, 5, 0, 14, INF],
        ]
        assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 0, 0], [4, INF, 6])


def test_flags_name_a_data_tables_objectives(foods):
    problem = opened(foods, added=(("max", "protein"), ("min", "Cost")))
    assert (problem.objective_names, problem.maximize.tolist()) == (("Protein", "Cost"), [True, False])
    assert problem.constraint_names == ("Servings", "CO2", "Calories", "Protein")
    with pytest.raises(InputError, match='no column of numbers called "Salt"'):
        opened(foods, added=(("min", "Salt"),))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("Minimum", "Bedarf", 'Row 5, "Bedarf", may be an item or a row of limits'), ("0.4", "dear", "Cell C4")],
)
def test_a_doubtful_row_or_cell_of_a_data_table_is_named(foods, old, new, words):
    foods.write_text(FOODS.replace(old, new))
    with pytest.raises(InputError, match=words):
        opened(foods, added=(("min", "Cost"),))


@pytest.mark.parametrize(
    ("text", "names", "limits"),
    [
        ("Field,Hectares,Profit,Water\n4,2,30,5\n7,3,40,6\nMaximum,,,50\n", ("Field 4", "Field 7"), [50]),
        ("Hectares,Profit,Water\n2,30,5\n3,40,6\n", ("x1", "x2"), []),
    ],
)
def test_a_data_table_needs_no_words_for_names(tmp_path, text, names, limits):
    (path := tmp_path / "fields.csv").write_text(text)
    problem = opened(path, added=(("max", "Profit"),))
    assert (problem.variable_names, problem.row_upper.tolist()) == (names, limits)
    assert (problem.point.tolist(), problem.objectives.tolist()) == ([2, 3], [[30, 40]])


def test_rows_for_one_table_are_no_whole_model():
    assert (
        read_pasted_model("\tx\ty\nWood\t5\t20\nLabour\t10\t15\nBudget\t1\t2\n", Choices(review=True)) is None
    )


ROWS = "Wood\t5\t20\t400\t<=\t410\nLabour\t10\t15\t450\t<=\t500\n"
KEPT = [["Wood", "5", "20", "<=", "410"], ["Labour", "10", "15", "<=", "500"]]


def pasted(text, plan, **choices):
    problem = Problem.from_arrays([np.ones(len(plan))], None, None, plan)
    return without_totals(split_block(text), problem, 0, ".", Choices(**choices))


def test_totals_that_the_plan_or_a_header_proves_are_left_out():
    assert pasted(ROWS, [24, 14]) == (KEPT, "The column of totals (400 and 450) was left out.")
    assert pasted(f"\tx\ty\tUsed\t\tLimit\n{ROWS}", [0, 0])[0][1:] == KEPT


@pytest.mark.parametrize("plan", [[0, 0], [1]])
def test_a_column_that_may_be_totals_is_asked_about(plan):
    with pytest.raises(Ambiguous, match="400 and 450"):
        pasted(ROWS, plan)
    assert pasted(ROWS, plan, totals="yes")[0] == KEPT
    assert pasted(ROWS, plan, totals="no") == (split_block(ROWS), "")


@pytest.mark.parametrize("text", [ROWS.replace("400", "7").replace("450", "9"), "1\t2\t<=\t3", "1\t2\n3\t4"])
def test_an_ordinary_last_variable_is_kept(text):
    assert pasted(text, [24, 14]) == (split_block(text), "")
