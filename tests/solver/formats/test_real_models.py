import csv
import json

import highspy
import numpy as np
import pytest
from scipy.sparse import csc_array

import solver
from solver.base.errors import InputError
from solver.formats.common.choices import Choices
from solver.formats.reading import read
from solver.formats.writing import write_model
from tests.solver.formats.samples import codes, numbers_of

SINGLE_OBJECTIVE = [
    "25fv47.mps",
    "80bau3b.mps",
    "afiro.mps",
    "boeing2.mps",
    "e226.mps",
    "forplan.mps",
    "woodinfe.mps",
]


def highs_with(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def assert_agrees_with_highs(problem, path):
    lp = highs_with(path).getLp()
    matrix = csc_array(
        (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), (lp.num_row_, lp.num_col_)
    )
    assert (problem.constraints != matrix).nnz == 0
    ours = (problem.objectives[0], problem.lower, problem.upper, problem.row_lower, problem.row_upper)
    for own, theirs in zip(
        ours, (lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_), strict=True
    ):
        np.testing.assert_array_equal(own, theirs)
    assert (problem.offsets[0], problem.maximize[0]) == (lp.offset_, lp.sense_ == highspy.ObjSense.kMaximize)


def test_every_model_opens_with_its_stated_size_or_is_refused_for_its_cone(shared):
    with open(shared / "models" / "SOURCES.tsv", encoding="utf-8") as file:
        sources = list(csv.DictReader(file, delimiter="\t"))
    assert len(sources) > 30
    for source in sources:
        path, features = shared / "models" / source["file"], source["features"]
        if "cone" in features:
            with pytest.raises(InputError, match="ordering cone"):
                read(path)
            continue
        problem = read(path, choices=Choices(goals="max", signs="<=")).problem
        slacks = sum(not name.startswith("Constant") for _, name in problem.folded_columns)
        assert [problem.k, problem.m, problem.n + slacks] == [int(source[size]) for size in "kmn"], path.name
        assert source["nonzeros_in_A"] in ("", str(problem.constraints.nnz + slacks)), path.name
        assert ("relaxation" in codes(problem.notices)) == ("integer columns" in features), path.name


@pytest.mark.parametrize("name", SINGLE_OBJECTIVE)
def test_single_objective_files_agree_with_highs(shared, name):
    assert_agrees_with_highs(read(shared / "models" / name).problem, shared / "models" / name)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("name", ["boeing2.mps", "e226.mps"])
def test_highs_and_imolp_read_each_others_files_alike(shared, tmp_path, name, suffix):
    theirs, ours = tmp_path / f"theirs{suffix}", tmp_path / f"ours{suffix}"
    original = highs_with(shared / "models" / name)
    original.writeModel(str(theirs))
    assert_agrees_with_highs(read(theirs).problem, theirs)
    write_model(read(shared / "models" / name).problem, ours)
    if name != "e226.mps":  # whose constant term is a column to HiGHS
        assert_agrees_with_highs(read(ours).problem, ours)
    again = highs_with(ours)
    original.run()
    again.run()
    assert again.getObjectiveValue() == pytest.approx(original.getObjectiveValue(), rel=1e-9)


def test_a_netlib_model_is_the_same_with_its_ranges_as_slack_columns(shared):
    as_lp, as_mps = (read(shared / "models" / f"boeing2{suffix}").problem for suffix in (".lp", ".mps"))
    assert (as_lp.n, len(as_lp.folded_columns)) == (as_mps.n, 19)
    assert solver.load([shared / "models" / f"boeing2{suffix}" for suffix in (".lp", ".mps")]).n == as_mps.n


@pytest.mark.parametrize(
    "name", ["25fv47", "80bau3b", "afiro", "boeing2", "e226", "forplan", "israel", "stair"]
)
def test_an_optimum_printed_with_six_digits_is_recognised_and_efficient(shared, name):
    path = shared / "models" / f"{name}.mps"
    highs = highs_with(path)
    highs.run()
    problem = solver.load(path, [float(f"{value:.6g}") for value in highs.getSolution().col_value])
    result = solver.solve(problem, digits=6)
    assert (solver.diagnose(problem).digits, result.status, result.verified) == (6, "efficient", True)


def test_every_mps_case_is_right(shared):
    cases = [
        case
        for case in json.loads((shared / "cases" / "expected.json").read_text())
        if case["model"].endswith(".mps")
    ]
    assert cases
    for case in cases:
        problem = read(shared / "models" / case["model"], point=shared / "cases" / case["point"]).problem
        result = solver.solve(problem, norm=case["norm"])
        floor = 1e-9 * np.abs(problem.objectives).max()
        assert result.rho_j == pytest.approx(case["rho_j"], rel=1e-6, abs=floor), case


def test_one_model_gives_one_answer_from_vlp_mps_and_lp(shared, saved):
    models = shared / "models"
    original = read(
        models / "inner_10-12-844-a.vlp", point=shared / "cases" / "inner_10-12-844-a.point.txt"
    ).problem
    plan = saved("".join(f"C{j} {value!r}\n" for j, value in enumerate(original.point.tolist())), "plan.sol")
    expected = solver.solve(original).rho_j
    assert max(expected) > 0
    for suffix in (".mps", ".lp"):
        problem = read(models / f"converted_inner_10-12-844-a{suffix}", point=plan).problem
        assert solver.solve(problem).rho_j == pytest.approx(expected, rel=1e-6)


def test_gurobis_lp_and_mps_of_one_model_agree(shared):
    from_lp, from_mps = (
        read(shared / "models" / f"made_gurobi_max{suffix}").problem for suffix in (".lp", ".mps")
    )
    assert numbers_of(from_lp) == numbers_of(from_mps)
    assert (from_lp.maximize.tolist(), from_lp.offsets.tolist()) == ([True, False], [7, -5])
