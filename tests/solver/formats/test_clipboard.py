import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.formats.common.atomic import write_text
from solver.formats.common.choices import Ambiguous, Choices
from solver.formats.grids.delimited import text_rows
from solver.formats.tables.clipboard import join_block, read_pasted_model, split_block
from tests.solver.formats.samples import CSV, MODEL, ROWS, contents_of, joined


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ("1\t2\r\n3\t4\r\n", [["1", "2"], ["3", "4"]]),
        ("1\t\r\n\t\r\n", [["1", ""], ["", ""]]),
        ("1\r\n\r\n3\r\n", [["1"], [""], ["3"]]),
        ("1\t2\n3", [["1", "2"], ["3", ""]]),
        ("1,5\n2,5\n", [["1,5"], ["2,5"]]),
        ("1,5;2,5\n3;4", [["1,5", "2,5"], ["3", "4"]]),
        ("1,2,3\n4,5,6", [["1", "2", "3"], ["4", "5", "6"]]),
        ("1 2 3", [["1", "2", "3"]]),
        ("Navy Beans, Dried\nPlant 2", [["Navy Beans, Dried"], ["Plant 2"]]),
        ('"two\nlines"\t5', [["two\nlines", "5"]]),
        ('"12 inch\t5\nb\t6', [['"12 inch', "5"], ["b", "6"]]),
    ],
)
def test_a_block_keeps_its_shape(text, block):
    assert split_block(text) == block


@given(
    st.lists(
        st.lists(st.text("ab1=+-@'\"\t\n,;é", max_size=5), min_size=2, max_size=2), min_size=1, max_size=3
    )
)
def test_a_copied_block_pastes_back(rows):
    assert split_block(join_block(rows) + "\n") == rows


def test_names_do_not_become_formulas_and_numbers_stay_numbers(tmp_path):
    row = ["=SUM(A1)", "+1+1", "-x", "@a", " =1", "=", "-1.5", -0.1, 1 / 3, None]
    safe = ["'=SUM(A1)", "'+1+1", "'-x", "'@a", "' =1", "=", "-1.5", "-0,1", "0,3333333333333333", ""]
    assert join_block([row], ",").split("\t") == safe
    write_text(tmp_path / "out.csv", text_rows([row], ","))
    assert list(csv.reader((tmp_path / "out.csv").read_text().splitlines(), delimiter=";")) == [safe]


@pytest.mark.parametrize("text", [CSV, joined(ROWS, "\t").replace(".", ",").replace("\n", "\r\n")])
def test_a_whole_table_pastes_as_a_model(text):
    assert contents_of(read_pasted_model(text)) == contents_of(MODEL)


@pytest.mark.parametrize(
    "text", ["", "1\t2\n3\t4", "min\nmax", joined(ROWS[1:3], "\t"), joined([ROWS[0], ROWS[3]], "\t")]
)
def test_a_part_of_a_table_is_no_model(text):
    assert read_pasted_model(text) is None


def test_a_pasted_point_may_separate_thousands():
    text = "name\tx\ttype\nc\t1.200\tmin"
    with pytest.raises(Ambiguous):
        read_pasted_model(text)
    assert read_pasted_model(text, Choices(decimal=",")).objectives[0, 0] == 1200
