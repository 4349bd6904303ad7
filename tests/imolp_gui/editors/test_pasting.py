import math
from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from imolp_gui.editors.constraint_content import ConstraintContent
from imolp_gui.editors.objective_content import ObjectiveContent
from imolp_gui.editors.pasting import paste
from imolp_gui.editors.plan_content import PlanContent
from imolp_gui.state.operations import State
from solver.base.errors import InputError
from solver.formats.common.choices import Choices
from solver.model.settings import Settings

INF = math.inf
C, A, PLAN = ObjectiveContent, ConstraintContent, PlanContent


def pasted(problem, kind, row, column, text):
    """Here | stands for a tab and ; for Excel's line end."""
    text = text.replace("|", "\t").replace(";", "\r\n") + "\r\n"
    content = kind(State(problem, Settings()))
    return paste(
        content, text, range(row, row + 1), range(column, column + 1), Choices(totals="no")
    ).state.problem


@pytest.mark.parametrize(
    ("kind", "row", "column", "text", "expected"),
    [
        (C, 0, 0, "1|2;|3/2", {"objectives": [[1, 2], [0, 1.5], [2, 1.5]]}),
        (C, 0, 0, "1,5|1.234", {"objectives": [[1.5, 1234], [-3, 0.5], [2, 1.5]]}),
        (
            C,
            2,
            1,
            "1|2;3|4",
            {"objectives": [[-6, -1.5, 0], [-3, 0.5, 0], [2, 1, 2], [0, 3, 4]], "point": [8, 7, 0]},
        ),
        (
            C,
            1,
            0,
            "Jobs|1|2|Maximise",
            {"objective_names": ["c1", "Jobs", "c3"], "maximize": [0, 1, 0], "n": 2},
        ),
        (
            C,
            0,
            0,
            "|oak|ash|goal;Cost|1|2|max",
            {"variable_names": ["oak", "ash"], "maximize": [1, 0, 0], "m": 6},
        ),
        (C, 0, 0, "x2|x1;1|2", {"objectives": [[2, 1], [-3, 0.5], [2, 1.5]], "variable_names": ["x1", "x2"]}),
        (C, 0, 0, "c3|1|2;c1|3|4", {"objectives": [[3, 4], [-3, 0.5], [1, 2]]}),
        (C, 0, 0, "oak|ash|elm", {"variable_names": ["oak", "ash", "elm"]}),
        (C, 1, 2, "max;max", {"maximize": [0, 1, 1]}),
        (
            A,
            5,
            0,
            "1|2|<=|9;3|4|=|7",
            {"row_upper": [INF] * 5 + [9, 7], "row_lower": [-23, -52, -10, -10, 0, -INF, 7], "n": 2},
        ),
        (
            A,
            0,
            0,
            "name|x1|x2|type|rhs;Wood|1|2|≤|9",
            {
                "constraint_names": ["Wood", "a2", "a3", "a4", "a5", "a6"],
                "row_upper": [9] + [INF] * 5,
                "n": 2,
            },
        ),
        (A, 0, 0, "x1|x2|used|sign|rhs;1|2|22|<=|9", {"row_upper": [9] + [INF] * 5, "n": 2}),
        (A, 0, 0, "x1|x2|rhs;1|2|9", {"row_lower": [9, -52, -10, -10, 0, 0], "n": 2}),
        (A, 0, 0, "1|2|range|3 to 4|17", {"row_upper": [4] + [INF] * 5, "n": 2}),
        (A, 4, 3, "5;6;7", {"row_lower": [-23, -52, -10, -10, 5, 6, -INF], "row_upper": [INF] * 6 + [7]}),
        (PLAN, 0, 0, "3.333|1.667", {"point": [3.333, 1.667]}),
        (A, 0, 0, "|2025|2026||;Wood|1|2|<=|9", {"variable_names": ["2025", "2026"], "n": 2}),
        (PLAN, 0, 0, "at least|0|1;This year|3|4", {"point": [3, 4], "lower": [0, 1]}),
        (PLAN, 0, 0, "3;4", {"point": [3, 4], "lower": [-INF, -INF]}),
        (PLAN, 0, 0, "Variable|Value;x2|3;x1|4", {"point": [4, 3]}),
        (PLAN, 0, 0, "upper|9|;plan|1|2", {"point": [1, 2], "upper": [9, INF]}),
        (PLAN, 1, 0, "0|-inf;none|12", {"lower": [0, -INF], "upper": [INF, 12]}),
    ],
)
def test_a_block_lands_where_its_names_and_types_say(example, kind, row, column, text, expected):
    problem = pasted(example, kind, row, column, text)
    assert {name: np.asarray(getattr(problem, name)).tolist() for name in expected} == expected


@pytest.mark.parametrize(
    ("kind", "column", "text", "message"),
    [
        (C, 0, "1|2;3|four", 'Row "c2", column "x2": "four" is not a number'),
        (C, 0, "NaN|2", 'Row "c1", column "x1"'),
        (C, 0, "#DIV/0!|2", "spreadsheet error"),
        (C, 0, "oak", "not a number"),
        (C, 0, "1|2|max;3|4|<=", "with its header"),
        (A, 0, "1|2|<=|", 'Row "a1", column "limit": The cell is empty'),
        (A, 0, "1|2|<=|3;1|2|under|3", 'Row "a2", column "type"'),
        (A, 3, "1|2|3", "does not fit"),
        (PLAN, 0, "1;2;3;4", "needs 4 variables, but the model has 2"),
        (PLAN, 0, "x1|3;oak|4", '"oak" is not a variable'),
        (A, 0, "|x1|x2|||;Wood|1|2|5|<=|9", "Column 4 of the block has no name"),
        (PLAN, 0, "1|2;1|2;1|2;1|2", "runs past the end"),
    ],
)
def test_a_bad_block_is_refused_by_its_cell(example, kind, column, text, message):
    with pytest.raises(InputError, match=message):
        pasted(example, kind, 0, column, text)


def test_a_paste_is_all_or_nothing_and_one_undo_step(user):
    before = user.problem
    user.paste("1\t2\t3\n4\t5\tsix\n")
    assert user.problem is before
    assert user.notice("problem").startswith("Nothing was pasted.")
    user.paste("\n".join(["1\t2\t3"] * 4))
    assert (user.problem.objectives.shape, user.notice("problem")) == ((4, 3), None)
    user.press("Ctrl+Z")
    assert user.problem.objectives.tolist() == before.objectives.tolist()
    assert not user.window.isWindowModified()


def test_cut_and_paste_move_whole_rows_at_full_precision(user):
    table = user.window.editor.constraints
    user.enter(table, 0, 0, "1/3")
    user.select(table, (0, 0), (1, 4))
    user.press("Ctrl+X")
    assert user.problem.constraints[:2].nnz == 0
    user.click_cell(table, 5, 0)
    user.press("Ctrl+V")
    assert user.problem.constraints[5:].toarray().tolist() == [[1 / 3, -1], [-3, -4]]
    assert user.problem.row_lower[5:].tolist() == [-23, -52]


def test_one_value_fills_the_selection(user):
    user.select(user.window.editor.objectives, (0, 0), (1, 1))
    user.paste("5")
    assert user.problem.objectives.tolist() == [[5, 5], [5, 5], [2, 1.5]]


def test_an_ambiguous_decimal_mark_is_asked_about(user):
    with patch("imolp_gui.editors.clipboard.ask_choice", return_value=",") as ask:
        user.paste("1,234\t5")
    assert "ambiguous" in str(ask.call_args.args[1])
    assert user.problem.objectives[0].tolist() == [1.234, 5]


def test_a_large_block_is_pasted_in_the_background(user):
    block = np.arange(6000.0).reshape(3, -1)
    QApplication.clipboard().setText("\n".join("\t".join(map(str, row)) for row in block))
    user.press("Ctrl+V")
    assert not user.action("Solve").isEnabled()
    user.wait()
    assert (user.problem.objectives == block).all()
    user.type("7\n")
    assert user.problem.objectives[0, 0] == 7


def test_a_pasted_model_is_not_saved_over_the_one_it_replaced(user, tmp_path):
    user.choose_with_file("Save", tmp_path / "first.imolp")
    first = (tmp_path / "first.imolp").read_bytes()
    user.paste("name\ty\ttype\trhs\ncost\t1\tmin\t\nneed\t1\t>=\t2\n")
    user.choose_with_file("Save", tmp_path / "second.imolp")
    assert (tmp_path / "first.imolp").read_bytes() == first
    assert (tmp_path / "second.imolp").exists()


def test_a_paste_that_grows_the_model_says_so_beside_the_tables_with_undo(user):
    user.paste("1\t2\t3")
    assert 'That added 1 variable ("x3").' in user.notice("done")
    user.click("Undo")
    assert (user.problem.n, user.notice("done")) == (2, None)
    user.paste("1\t2")
    assert user.notice("done") is None


def test_a_paste_that_fails_offers_the_import_dialog_on_the_same_cells(user):
    user.paste("1\t2\tmax\t\n3\t4\t<=\t9\n")
    with user.in_dialog(lambda dialog: user.rows(dialog.preview.table)) as seen:
        user.click("Import it as a model")
        user.wait()
    assert [row[:3] for row in seen[0]] == [["1", "2", "max"], ["3", "4", "<="]]


def test_a_column_of_totals_is_left_out_and_that_is_said(user):
    user.click_cell(user.window.editor.constraints, 0, 0)
    user.paste("1\t2\t22\t<=\t30\n2\t1\t23\t<=\t40\n")
    assert (user.problem.n, user.problem.row_upper[:2].tolist()) == (2, [30, 40])
    assert "totals (22 and 23) was left out" in user.notice("done")
