from dataclasses import replace

import numpy as np
import pytest

from solver.base.errors import InputError
from solver.formats.common.choices import Ambiguous, Choices, UnknownLayout
from solver.formats.grids.sheet import Sheet
from solver.formats.reading import read
from solver.formats.tables.importing import Pick, assemble
from tests.solver.formats.samples import INF, MODEL, ROWS, codes, contents_of, joined, numbers_of, write_xlsx

C, A, B = [[45.5, 1280], [0.25, -2]], [[5, 0], [0.001, 1.5], [1, -4]], [[12400], [-450.75], [0]]
STATED = Choices(goals="max,min", signs="<=, >=, =")
BARE = replace(MODEL, point=None, lower=np.full(2, -INF), upper=np.full(2, INF))

# A product on each row, as planners often have it.
PRODUCTS = Sheet(
    "Plan",
    [
        ["Furniture"],
        ["", "Profit", "Waste", "", "Wood", "Labour", "Sets", "Made", "Least", "Most"],
        ["chairs", 45.5, 0.25, "", 5.0, 0.001, 1.0, 24.0, 0.0],
        ["tables", 1280.0, -2.0, "", "", 1.5, -4.0, 6.0, "", 90.0],
        ["", "max", "min", "", "≤", "≥", "="],
        ["", "", "", "", 12400.0, -450.75, 0.0],
    ],
)
RANGES = {
    "goals": "B5:C5",
    "signs": "E5:G5",
    "rhs": "E6:G6",
    "point": "H3:H4",
    "lower": "I3:I4",
    "upper": "J3:J4",
}


def picks(objectives="B3:C4", constraints="E3:G4", **ranges):
    matrices = {
        "objectives": Pick(PRODUCTS, objectives, True),
        "constraints": Pick(PRODUCTS, constraints, True),
    }
    return matrices | {part: Pick(PRODUCTS, cells) for part, cells in (RANGES | ranges).items()}


@pytest.mark.parametrize(
    "ranges", [{}, {"objectives": "A2:C4", "constraints": "$g$4:d2", "point": "H2:H4", "rhs": "A6:J6"}]
)
def test_picked_ranges_give_the_model_with_names_inside_or_beside_them(ranges):
    assert contents_of(assemble(picks(**ranges))) == contents_of(MODEL)


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({"rhs": "E6:F6"}, "3 constraints, but 2 values for the right sides"),
        ({"constraints": "E3:G3"}, "2 variables, but the constraints .A. have 1"),
        ({"objectives": "B3:C5"}, 'Cell B5: "max" is not a number'),
        ({"signs": "C5:F5"}, 'Cell C5: "min" is not one of the signs'),
        ({"point": "E3:F4"}, "several rows and columns"),
        ({"point": "H3-H4"}, "not a range"),
        ({"point": "A1:ZZZZ999999"}, "far past"),
    ],
)
def test_a_wrong_pick_is_explained(ranges, message):
    with pytest.raises(InputError, match=message):
        assemble(picks(**ranges))


def indexed(rows):
    return [["", *range(len(rows[0]))], *([i, *row] for i, row in enumerate(rows))]


@pytest.mark.parametrize(
    "dress",
    [list, indexed, lambda rows: [["The data"], [], *rows], lambda rows: [list(range(len(rows[0]))), *rows]],
    ids=["bare", "indexed", "titled", "numbered columns"],
)
def test_sheets_named_after_the_parts_are_found(tmp_path, dress):
    path = write_xlsx(tmp_path / "m.xlsx", results=[[1, 2]], c=dress(C), A=dress(A), b=dress(B))
    assert numbers_of(read(path, choices=STATED).problem) == numbers_of(BARE)


@pytest.mark.parametrize("opened", ["C", "A", "b"])
@pytest.mark.parametrize("german", [False, True])
def test_files_named_after_the_parts_are_found(saved, opened, german):
    def text(rows):
        return joined(rows, ";").replace(".", ",") if german else joined(rows)

    saved("9,9\n", "other_A.csv")
    saved("24\n6\n", "mill_x.csv")
    paths = {name: saved(text(rows), f"mill_{name}.csv") for name, rows in {"C": C, "A": A, "b": B}.items()}
    assert numbers_of(read(paths[opened], choices=STATED).problem) == numbers_of(BARE.with_point([24, 6]))


def test_goals_and_signs_that_the_file_does_not_state_are_asked(tmp_path):
    path, choices, fields = write_xlsx(tmp_path / "m.xlsx", C=C, A=A, b=B), Choices(), []
    for _ in range(2):
        with pytest.raises(Ambiguous) as asked:
            read(path, choices=choices)
        fields.append(asked.value.field)
        choices = replace(choices, **{asked.value.field: asked.value.options[1][0]})
    problem = read(path, choices=choices).problem
    assert fields == ["goals", "signs"]
    assert problem.maximize.all() and problem.row_lower.tolist() == [12400, -450.75, 0]


def test_parts_that_list_the_names_in_another_order_are_matched_by_name(tmp_path):
    path = write_xlsx(
        tmp_path / "m.xlsx",
        Objectives=[row[:3] for row in ROWS[:3]],
        Constraints=[[row[0], row[2], row[1]] for row in (ROWS[0], *ROWS[3:6])],
        RHS=[["Sets", 0], ["Wood", 12400], ["Labour", -450.75]],
        Plan=[["tables", 6], ["chairs", 24]],
    )
    assert contents_of(read(path, choices=STATED).problem) == contents_of(BARE.with_point([24, 6]))


def test_a_table_split_over_two_sheets_keeps_its_constraints(tmp_path):
    problem = read(
        write_xlsx(tmp_path / "m.xlsx", Objectives=ROWS[:3], Constraints=[ROWS[0], *ROWS[3:6]])
    ).problem
    assert (contents_of(problem), codes(problem.notices)) == (contents_of(BARE), ["parts"])


def test_parts_that_do_not_fit_lead_to_the_import_dialog(tmp_path):
    with pytest.raises(UnknownLayout, match="transpose"):
        read(write_xlsx(tmp_path / "m.xlsx", C=C, A=np.transpose(A).tolist(), b=B), choices=STATED)


def test_a_table_split_over_two_files_keeps_its_constraints(saved):
    paths = saved(joined(ROWS[:3]), "objectives.csv"), saved(joined([ROWS[0], *ROWS[3:6]]), "constraints.csv")
    assert [contents_of(read(path).problem) for path in paths] == [contents_of(BARE)] * 2


def test_whole_tables_stay_apart_whatever_their_names(saved):
    paths = [saved(joined(ROWS), f"{name}.csv") for name in "abc"]
    assert [contents_of(read(path).problem) for path in paths] == [contents_of(MODEL)] * 3
