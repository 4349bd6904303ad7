from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver.base.errors import InputError
from solver.formats.reading import read
from solver.formats.writing import write_model
from solver.model.problem import Problem
from tests.solver.formats.samples import INF, MODEL, codes, contents_of

TABLES = [(".csv", "."), (".csv", ","), (".tsv", "."), (".tsv", ","), (".xlsx", ".")]
FORMATS = [*TABLES, (".lp", "."), (".mps", "."), (".mop", "."), (".vlp", ".")]
AWKWARD = [
    "=SUM(A1)", "<b>x</b>", "<r>x</r>", "-1", "1,5", "1e3", "a b", "a_b", "a;b;c", 'say "hi"', "x[1]", "木",
    "name", "type", "rhs", "min", "End", "st", "free", "inf", "Constant0", "RHS", "BOUND", "'MARKER'", "$a",
    "* b", "# c", "a:b", "a\\b", "two\nlines", "notes", "_x000D_", "Total", "Weight=2", "sep=;",
]  # fmt: skip

numbers = st.one_of(st.sampled_from([0.0, 0.0, 1.0, 1.234, 0.1 + 0.2, -1234.0]), st.floats(-1e15, 1e15))
names = st.one_of(
    st.sampled_from(AWKWARD),
    st.text("abe1.+-=é ,", min_size=1, max_size=4).filter(lambda name: name == name.strip()),
)


@st.composite
def problems(draw):
    k, m, n = draw(st.integers(1, 3)), draw(st.integers(0, 4)), draw(st.integers(1, 4))

    def several(strategy, count, unique=False):
        return draw(st.lists(strategy, min_size=count, max_size=count, unique=unique))

    def sides(count):
        return several(numbers | st.just(-INF), count), several(numbers | st.just(INF), count)

    (row_lower, row_upper), (lower, upper) = sides(m), sides(n)
    problem = Problem.from_arrays(
        np.reshape(several(numbers, k * n), (k, n)),
        np.reshape(several(numbers, m * n), (m, n)),
        row_lower,
        several(numbers, n) if draw(st.booleans()) else None,
        maximize=several(st.booleans(), k),
        b_upper=row_upper,
        lower=lower,
        upper=upper,
        objective_names=several(names, k, unique=True),
        constraint_names=several(names, m),
        variable_names=several(names, n, unique=True),
    )
    return replace(problem, offsets=np.array(several(numbers, k)))


def meaning(problem):
    """What decides the answer, however the rows are split."""
    rows = list(
        zip(problem.constraints.toarray().tolist(), problem.row_lower, problem.row_upper, strict=True)
    )
    floors = [(row, lower) for row, lower, _ in rows if lower > -INF]
    ceilings = [(row, upper) for row, _, upper in rows if upper < INF]
    return problem.minimized.tolist(), floors, ceilings, problem.lower.tolist(), problem.upper.tolist()


@pytest.mark.parametrize(("suffix", "decimal"), FORMATS)
@given(problem=problems())
def test_every_writer_reads_back_exactly_or_says_what_it_lost(tmp_path, suffix, decimal, problem):
    path = tmp_path / f"model{suffix}"
    lost = codes(write_model(problem, path, decimal=decimal))
    again = read(path).problem
    assert meaning(again) == meaning(problem)
    assert "negated" in lost or again.maximize.tolist() == problem.maximize.tolist()
    assert "constants_lost" in lost or again.offsets.tolist() == problem.offsets.tolist()
    assert "plan_lost" in lost or contents_of(again)["point"] == contents_of(problem)["point"]
    if not {"names_lost", "names_changed"} & set(lost):
        assert (again.objective_names, again.variable_names) == (
            problem.objective_names,
            problem.variable_names,
        )


@pytest.mark.parametrize(("suffix", "decimal"), FORMATS)
def test_every_writer_keeps_the_answer(tmp_path, example, suffix, decimal):
    mixed = replace(
        example, objectives=example.objectives * [[-1], [1], [1]], maximize=np.array([True, False, False])
    )
    write_model(mixed, tmp_path / f"model{suffix}", decimal=decimal)
    again = read(tmp_path / f"model{suffix}").problem.with_point([8, 7])
    assert solver.solve(again).rho_j == pytest.approx([3 / 5**0.5, 4 / 5**0.5, 4 / 17**0.5])


@pytest.mark.parametrize(
    ("suffix", "lost"),
    [
        (".csv", ["constants_lost", "ranges_split", "free_rows_lost"]),
        (".mop", ["plan_lost"]),
        (".lp", ["names_changed", "plan_lost", "ranges_split"]),
        (".vlp", ["names_lost", "negated", "plan_lost", "constants_lost"]),
        (".imolp", []),
    ],
)
def test_what_a_format_cannot_hold_is_said(tmp_path, suffix, lost):
    problem = replace(MODEL, offsets=np.ones(2), row_lower=np.array([0, -INF, 0]))
    assert codes(write_model(problem, tmp_path / f"model{suffix}")) == lost


def test_names_are_text_in_a_workbook(tmp_path):
    write_model(replace(MODEL, variable_names=("=SUM(A1)", "<r>x</r>")), tmp_path / "model.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "model.xlsx").active[1][1:3]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=SUM(A1)", "s"), ("<r>x</r>", "s")]


def test_a_format_that_is_unknown_or_too_small_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"End it in \.xlsx"):
        write_model(MODEL, tmp_path / "model.doc")
    with pytest.raises(InputError, match="16,384 columns"):
        write_model(Problem.from_arrays(np.ones(20_000), None, None), tmp_path / "model.xlsx")
    assert not list(tmp_path.iterdir())
