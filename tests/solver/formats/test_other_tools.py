"""Models as other tools write them, and the choices that correct or complete any model."""

import json
import shlex

import numpy as np
import pytest

import solver
from solver.base.errors import InputError
from solver.formats.reading import add_objectives, read
from tests.solver.formats.bakery import BEST, ROWS, lp, mps
from tests.solver.formats.samples import CSV, INF, MODEL, codes, contents_of, numbers_of

WASTE = "Minimize\n waste: 5 oat + rye"


@pytest.mark.parametrize(
    "text",
    [
        mps("*SENSE:Maximize\n"),
        mps("OBJSENSE\n MAX\n"),
        mps(sense="OBJSENSE MAX\n"),
        mps("*<meta origsense='MAX'>\n", sense="OBJSENSE\n MAX\n"),
        mps("*<meta origsense='MAX'>\n", sign="-"),
    ],
)
def test_every_way_to_state_the_sense_is_honoured(load, text):
    problem = load(text, "m.mps")
    assert (problem.objectives.tolist(), problem.maximize.tolist(), problem.notices) == ([[3, 2]], [True], ())


@pytest.mark.parametrize(
    ("goal", "sense", "cost", "rhs"),
    [("MIN", "", 2, 7), ("MAX", "", -2, -7), ("MAX", "OBJSENSE\n MAX\n", 2, -7)],
)
def test_lp_solve_has_its_own_sign_for_the_constant(load, goal, sense, cost, rhs):
    remarks = f"*<meta creator='lp_solve v5.5'>\n*<meta origsense='{goal}'>\n"
    text = f"{remarks}NAME\n{sense}ROWS\n N R0\nCOLUMNS\n x R0 {cost}\nRHS\n RHS R0 {rhs}\nENDATA\n"
    problem = load(text, "m.mps")
    assert (problem.objectives.tolist(), problem.offsets.tolist()) == ([[2]], [7])


def test_an_open_sense_is_said_and_the_goals_settle_it(saved, imolp, answer):
    saved(mps(), "m.mps")
    assert "--goals max" in imolp("solve m.mps --optimum-of income")[2]
    assert "--goals" not in imolp("solve m.mps --goals min --optimum-of income")[2]
    assert answer("m.mps --goals max --optimum-of income")["point"] == pytest.approx(BEST)


def test_goals_hold_for_any_file(load, imolp):
    problem = load(CSV, goals="min,max")
    assert (problem.maximize.tolist(), codes(problem.notices)) == ([False, True], ["goals"])
    assert imolp("convert paper s.imolp --goals max")[0] == 0
    assert solver.load("s.imolp", goals="min,max,min").maximize.tolist() == [False, True, False]
    with pytest.raises(InputError, match=r"2 objectives.*3 goals"):
        load(CSV, goals="min,max,min")
    with pytest.raises(InputError, match='"up" is not one of the goals'):
        load(CSV, goals="up")


@pytest.mark.parametrize(
    "flag",
    [
        "--sheet A",
        "--signs '<='",
        "--point-row a",
        "--decimal-mark ,",
        "--variables A1",
        "--integer",
        "--relax",
    ],
)
@pytest.mark.parametrize("model", ["m.lp --optimum-of income", "paper"])
def test_a_flag_that_does_not_apply_says_so(saved, imolp, model, flag):
    saved(lp(), "m.lp")
    status, _, err = imolp(f"solve {model} {flag}")
    assert (status, f"{flag.split()[0]} does not apply" in err) == (0, True)


def test_a_flag_that_applies_is_not_remarked_on(load):
    assert load(CSV, decimal=".", encoding="cp1252", point_row="This year", goals="max,min").notices == ()


@pytest.mark.parametrize(
    ("row", "bounds", "slack"),
    [
        ("+ Rgoven = 20", "Rgoven <= 15", "Rgoven"),
        ("- Rgoven = 20", "-15 <= Rgoven <= 0", "Rgoven"),
        ("- MPS_Rgoven = 5", "MPS_Rgoven <= 15", "MPS_Rgoven"),
        ("- ~r_2 = 5", "0 <= ~r_2 <= 15", "~r_2"),
    ],
)
def test_a_slack_column_is_folded_into_its_range(load, saved, row, bounds, slack):
    rows = f" oven: 4 rye + oat {row}\n flour: 2 rye + 4 oat + bran <= 20\n"
    problem = load(lp(rows=rows, rest=f"Bounds\n {bounds}\n"), "m.lp")
    assert (problem.variable_names, codes(problem.notices)) == (("rye", "oat", "bran"), ["ranges_folded"])
    assert (problem.row_lower.tolist(), problem.row_upper.tolist()) == ([5, -INF], [20, 20])
    path = saved("", "m.imolp")
    solver.save(problem, path)
    for plan in ("3\n1\n2\n", "3\n1\n7\n2\n", f"{slack} 7\nrye 3\noat 1\nbran 2\n"):
        assert solver.load(path, saved(plan, "plan.txt")).point.tolist() == [3, 1, 2]


@pytest.mark.parametrize(
    "text",
    [
        lp(rows=" oven: 4 rye + oat + Rgrain = 20\n"),
        lp(rows=" oven: 4 rye + oat + Rgoven <= 20\n"),
        lp(rows=" oven: 4 rye + oat + Rgoven = 20\n more: rye + Rgoven <= 3\n"),
        lp("Maximize\n 3 rye + oat + Rgoven", " oven: 4 rye + oat + Rgoven = 20\n"),
    ],
)
def test_a_variable_that_only_looks_like_a_slack_stays(load, text):
    assert load(text, "m.lp").n == 3


def test_helper_columns_are_folded_in_mps_too_and_passed_over_in_a_solution(load, saved):
    columns = " Rgoven oven 1\n ONE_VAR_CONSTANT income 7 c_e_ONE_VAR_CONSTANT 1\n"
    text = mps(columns=columns, rest=" RHS c_e_ONE_VAR_CONSTANT 1\nBOUNDS\n UP B Rgoven 15\n")
    problem = load(text.replace(" L oven", " E oven\n E c_e_ONE_VAR_CONSTANT"), "m.mps")
    ranged = saved(mps(rest=" RHS income -7\nRANGES\n R oven 15\n"), "ranged.mps")
    assert contents_of(problem) == contents_of(solver.load(ranged))
    assert solver.load(ranged, saved("rye 3\noat 1\nMPS_Rgoven 7\n", "g.sol")).point.tolist() == [3, 1]


def test_the_constant_in_glpks_comment_is_read(load):
    assert load(
        lp("Maximize\n income: 3 rye + 2 oat\n\\* constant term = -7.5 *\\"), "m.lp"
    ).offsets.tolist() == [-7.5]


def test_files_of_one_model_give_their_objectives_by_the_variables_names(saved, answer):
    reordered = " c_u_x9_: - oat - 4 rye >= -20\n flour: 4 oat + 2 rye <= 20\n"
    paths = [saved(mps("*SENSE:Maximize\n"), "a.mps"), saved(lp(WASTE, reordered), "b.lp")]
    for problem in (solver.load(paths), add_objectives(solver.load(paths[0]), paths[1])):
        assert (problem.objectives.tolist(), problem.maximize.tolist()) == ([[3, 2], [1, 5]], [True, False])
        assert (problem.objective_names, problem.m, problem.notices) == (("income", "waste"), 2, ())
    saved("oat 0\nrye 5\n", "plan.txt")
    assert answer("a.mps --point plan.txt b.lp")["rho_j"] == [0, 0]
    assert solver.load(paths, goals="min,max").maximize.tolist() == [False, True]


def test_namesakes_take_their_files_names_and_a_repeat_counts_once(saved):
    a, b = (
        saved(lp("Maximize\n OBJ: 3 rye + 2 oat"), "gain.lp"),
        saved(lp("Minimize\n OBJ: rye + tax"), "loss.lp"),
    )
    problem = solver.load([a, b])
    assert (problem.objective_names, problem.objectives.tolist()) == (
        ("gain", "loss"),
        [[3, 2, 0], [1, 0, 1]],
    )
    assert codes(problem.notices) == ["unshared"]
    assert (solver.load([a, a]).k, codes(solver.load([a, a]).notices)) == (1, ["repeated"])


@pytest.mark.parametrize(
    ("rows", "rest", "difference"),
    [
        (
            ROWS.replace("4 oat", "4.00001 oat"),
            "",
            '"oat" in the constraint "flour" is 4 in a.lp, but 4.00001 in b.lp',
        ),
        (
            ROWS.replace("+ oat <= 20", "+ oat <= 21"),
            "",
            'upper limit of the constraint "oven" is 20 in a.lp, but 21',
        ),
        (ROWS + " more: rye >= 1\n", "", '"more" is in b.lp, but not in a.lp'),
        (ROWS.splitlines(True)[1], "", '"flour" is in a.lp, but not in b.lp'),
        (ROWS, "Bounds\n oat <= 3\n", 'upper bound of "oat" is ∞ in a.lp, but 3 in b.lp'),
        (ROWS, "General\n oat\n", '"oat" is a whole number in b.lp'),
    ],
)
def test_the_first_difference_between_files_is_named(saved, rows, rest, difference):
    with pytest.raises(InputError, match=difference):
        solver.load([saved(lp(), "a.lp"), saved(lp(WASTE, rows, rest), "b.lp")])


def test_constraints_become_objectives_in_the_order_given_and_stay(saved, imolp):
    saved(lp(rows=ROWS.replace("oven", "c_u_oven_")), "m.lp")
    assert imolp("convert m.lp out.imolp --minimize oven --maximize Flour")[0] == 0
    problem = solver.load("out.imolp")
    assert (problem.objectives.tolist(), problem.m) == ([[3, 2], [4, 1], [2, 4]], 2)
    assert problem.maximize.tolist() == [True, False, True]
    assert solver.load("m.lp", minimize="flour").objective_names == ("income", "flour")
    with pytest.raises(InputError, match=r'no constraint "flower".*Is it "flour"'):
        solver.load("m.lp", maximize=["flower"])


def test_a_name_of_two_different_constraints_is_refused(saved):
    assert solver.load(saved(lp(rows=ROWS + " oven: 4 rye + oat >= 1\n"), "m.lp"), maximize="oven").k == 2
    with pytest.raises(InputError, match='2 constraints named "oven"'):
        solver.load(saved(lp(rows=ROWS + " oven: rye >= 1\n"), "m.lp"), maximize="oven")


def test_an_objective_of_zeros_is_warned_of_or_gives_way(saved, imolp):
    saved(lp("maximize 0"), "m.lp")
    saved("rye 1\noat 0\n", "plan.txt")
    assert 'Every coefficient of "c1" is 0' in imolp("solve m.lp --point plan.txt")[2]
    problem = solver.load("m.lp", "plan.txt", maximize=["flour", "oven"])
    assert (problem.objective_names, codes(problem.notices)) == (("flour", "oven"), ["placeholder"])
    assert solver.solve(problem).status == "modified"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.lp", lp(rest="General\n oat\n")),
        ("m.mps", mps("*SENSE:Maximize\n", rest="BOUNDS\n LI B oat 0\n")),
    ],
)
def test_solver_files_are_relaxed_unless_asked(saved, name, text):
    path = saved(text, name)
    problem = solver.load(path)
    assert (problem.has_integers, "--integer" in problem.notices[0].text) == (False, True)
    for kept in (solver.load(path, integer=True), read(path, keep_integers=True).problem):
        assert (kept.integer.tolist(), kept.notices) == ([False, True], ())
    assert codes(solver.load(path, relax=True).notices) == ["relaxation"]
    with pytest.raises(InputError, match="one of the two"):
        solver.load(path, integer=True, relax=True)


def test_a_table_has_whole_numbers_and_units(load):
    problem = load(CSV + "whole,yes,binary,integer,\n,pieces,,unit,\n")
    assert (problem.integer.tolist(), problem.variable_units) == ([True, True], ("pieces", ""))
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 0], [INF, 1])
    assert not load(CSV + "whole,1,0,integer,\n", relax=True).has_integers
    with pytest.raises(InputError, match=r'Cell C10.*"-1" does not say'):
        load(CSV + "whole,1,-1,integer,\n")


def test_a_column_of_units_is_read_only_beside_a_row_of_them(load):
    text = CSV.replace("rhs", "rhs,unit").replace("max,", "max,,EUR")
    assert (load(text).objective_units, codes(load(text).notices)) == ((), ["ignored_columns"])
    problem = load(text + ",,,unit,\n")
    assert (problem.objective_units, problem.notices, numbers_of(problem)) == (
        ("EUR", ""),
        (),
        numbers_of(MODEL),
    )


def test_every_shared_case_of_other_tools_is_right(shared, answer, monkeypatch):
    monkeypatch.chdir(shared / "tools")
    for case in json.loads((shared / "tools" / "expected.json").read_text()):
        values = answer(shlex.join(case["words"]))
        values["point"] = np.sort(values["point"]).tolist()
        for key, right in case["gives"].items():
            assert values[key] == pytest.approx(right, abs=1e-6), case
