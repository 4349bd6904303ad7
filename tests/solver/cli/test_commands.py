import json
import shlex
from pathlib import Path

import pytest

import solver
from solver.base.resources import example_path
from solver.cli import commands, main
from solver.formats.reading import read

CORNER = "name,x,y,type,rhs\nc,1,3,min,\nd,2,1,min,\nwood,2,5,<=,15\nlabour,4,1,<=,15\nfloor,0,0,lower,\n"
PAPER = example_path("paper.csv").read_text()


@pytest.fixture
def imolp(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder, and gives its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(line, model=None):
        if model is not None:
            Path("model.csv").write_text(model, encoding="utf-8")
        status = main(shlex.split(line))
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def answer(imolp):
    def run(line, model=None):
        status, out, err = imolp(f"solve {line} --json", model)
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return run


def test_json_holds_example_1(answer):
    values = answer("paper")
    assert (values["status"], values["verified"], values["trivial"]) == ("modified", True, True)
    assert (values["lower_bound"], values["rho"]) == pytest.approx((6 / 73**0.5, 4 / 17**0.5))
    assert values["rho_j"] == pytest.approx([3 / 5**0.5, 4 / 5**0.5, 4 / 17**0.5])
    assert values["modified_objectives"] == [[-6, -1.5], [-3, 0.5], pytest.approx([38 / 17, 19 / 34])]
    assert values["weights"] == pytest.approx([19 / 70, 0, 51 / 70])


def test_the_summary_is_readable(imolp):
    status, out, _ = imolp("solve paper --better-plan")
    assert status == 0
    assert out.startswith("Your plan is 9.41% short of efficient")
    assert out.index("This answer is trivial") < out.index(
        'Not efficient. Smallest change: move "c3" by 0.9701.'
    )
    assert "1     c3         0.970143  chosen; trivial\n" in out
    assert "better by at least 4" in out


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--norm inf --skip-phase-1", {"norm": "inf", "skip_phase_1": True}),
        ("--epsilon 1", {"epsilon": 1}),
        ("--tolerance 0.3", {"tolerance": 0.3}),
        ("--limit c3=38% --cost c1=2", {"limits": {"c3": "38%"}, "costs": {"c1": 2}}),
        ("--relative --spread", {"relative": True, "spread": True}),
        ("--variable-weight x2=3", {"variable_weights": {"x2": 3}}),
        ("--lock c3 x1", {"locked_coefficients": [("c3", "x1")]}),
        (
            "--range c3 x1=-1e-3:2.1 --range c3 x2=0:",
            {"ranges": {("c3", "x1"): (-1e-3, 2.1), ("c3", "x2"): (0, None)}},
        ),
        ("--optimum-of c2=1 --optimum-of c3", {"optimum_of": {"c2": 1, "c3": 1}}),
        ("--use-better-plan", {"use_better_plan": True}),
    ],
)
def test_a_flag_does_what_its_keyword_does(answer, example, flags, keywords):
    values, result, plain = answer(f"paper {flags}"), solver.solve(example, **keywords), solver.solve(example)
    found = (values["rho"], values["lower_bound"], *values["rho_j"])
    assert found == pytest.approx((result.rho, result.lower_bound, *result.rho_j))
    assert found != pytest.approx((plain.rho, plain.lower_bound, *plain.rho_j))


def test_zeros_can_be_kept(answer):
    model = "name,x,y,type,rhs\nc,1,0,min,\na,1,1,>=,0\nplan,0,0,point,\n"
    assert answer("model.csv", model)["modified_objectives"] == [pytest.approx([0.5, 0.5])]
    assert answer("model.csv --keep-zeros --keep-signs", model)["modified_objectives"][0][1] == 0


def test_impossible_is_an_answer_and_its_json_is_strict(answer):
    values = answer("paper --limit c1=0 --limit c2=0 --limit c3=0.25 --modified m.csv")
    assert (values["status"], values["rho"], values["lower_bound"]) == ("impossible", None, None)
    assert (values["growth"], len(values["direction"])) == (pytest.approx(16 / 17**0.5), 2)
    assert not Path("m.csv").exists()


def test_json_does_not_pay_for_the_better_plan(answer, monkeypatch):
    assert answer("paper --better-plan")["better_plan"]["gap"] == pytest.approx(4)
    monkeypatch.setattr("solver.analyses.standing.gain_program.GainProgram.__init__", pytest.fail)
    assert "better_plan" not in answer("paper")


def test_a_name_may_contain_an_equals_sign(answer):
    model = PAPER.replace("c3", "a=b")
    assert answer("model.csv --limit a=b=0.95", model)["rho"] == pytest.approx(1.0039676)
    assert answer("model.csv --optimum-of a=b", model)["point"] == [0, 0]


def test_a_rounded_plan_names_the_flag_and_the_flag_works(imolp, answer):
    status, out, err = imolp("solve model.csv", CORNER + "plan,3.333,1.667,point,\n")
    assert (status, out) == (2, "")
    assert "--decimals 3" in err
    values = answer("model.csv --decimals 3")
    assert values["point"] == pytest.approx([10 / 3, 5 / 3], abs=1e-14)
    assert "from 3.333 to 3.33333" in values["notices"][0]


def test_an_infeasible_plan_gets_its_rows_the_offer_and_the_better_plan(imolp):
    status, out, err = imolp("solve stigler-1939 --better-plan --json")
    assert status == 2
    assert '"Calories" is 2992.14' in err
    assert "0.0001758 away" in err
    assert json.loads(out)["better_plan"]["verified"]
    assert imolp("solve stigler-1939 --nearest-feasible")[0] == 0


@pytest.mark.parametrize(
    ("line", "model", "message"),
    [
        ("solve nothing.csv", None, "nothing.csv"),
        ("solve model.csv", CORNER, '--optimum-of "c"'),
        ("solve model.csv", CORNER + "more,1,1,>=,99\n", "The model itself is infeasible"),
        ("solve model.csv", CORNER + "more,1,1,>=,99\nplan,0,0,point,\n", "The model itself is infeasible"),
        ("solve model.csv", PAPER + "other,10,3,point,\n", '--point-row "other"'),
        ("solve model.csv", PAPER.replace("-6", "six"), "six"),
        ("solve paper --norm 0.5", None, "at least 1"),
        ("solve paper --norm two", None, "not a number"),
        ("solve paper --limit c3", None, "NAME=VALUE"),
        ("solve paper --limit c3=-1", None, "negative"),
        ("solve paper --cost c9=1", None, "c9"),
        ("solve paper --range c3 x1=3", None, "LOW:HIGH"),
        ("solve paper --range c3 x1=3:1", None, "empty"),
        ("solve paper --decimals many", None, "--decimals"),
        ("solve paper --apply c1", None, "--modified"),
        ("solve paper --session s.txt", None, ".imolp"),
        ("solve book.xlsx --xlsx book.xlsx", None, "which is an input"),
        ("convert paper out.doc", None, ".doc"),
        ("", None, "COMMAND"),
    ],
)
def test_bad_input_gets_status_2_and_a_message(imolp, line, model, message):
    status, out, err = imolp(line, model)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("error", [solver.SolverError("stuck"), ZeroDivisionError("stuck")])
def test_a_failure_gets_status_1(imolp, monkeypatch, error):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(commands, "steps", fail)
    status, _, err = imolp("solve paper")
    assert status == 1
    assert err.endswith("stuck\n")


def test_the_files_are_written_and_the_modified_model_is_efficient(imolp, answer):
    assert imolp("solve paper-limit --csv out --xlsx r.xlsx --session s.imolp --modified m.csv")[0] == 0
    assert "better by at least 4" in Path("out/explanation.csv").read_text(encoding="utf-8")
    assert Path("r.xlsx").read_bytes().startswith(b"PK")
    assert read("s.imolp").result.rho == pytest.approx(1.0039676)
    assert answer("m.csv")["status"] == "efficient"


def test_flags_add_to_a_sessions_settings(imolp, answer):
    assert imolp("convert paper-limit s.imolp")[0] == 0
    assert answer("s.imolp")["rho"] == pytest.approx(1.0039676)
    assert answer("s.imolp --limit c3=1")["rho"] == pytest.approx(4 / 17**0.5)


def test_convert_says_what_the_format_cannot_hold(imolp, answer):
    status, _, err = imolp("convert production p.vlp")
    assert status == 0
    assert "names" in err
    Path("plan.txt").write_text("0\n35\n")
    assert answer("p.vlp --point plan.txt")["rho_j"] == answer("production --point plan.txt")["rho_j"]


def test_a_file_goes_before_an_example_of_the_same_name(imolp):
    Path("paper").write_text("not a model")
    assert imolp("solve paper")[0] == 2


def test_a_name_cannot_steer_the_terminal(imolp):
    assert "\x1b" not in imolp("solve model.csv", PAPER.replace("c3", "c\x1b[2J"))[1]


def test_the_trade_off_is_in_the_users_signs(imolp, answer):
    corners = answer("production --trade-off Profit 'Offcuts reused'")["trade_off"]["corners"]
    assert corners == [pytest.approx([2650, 195]), pytest.approx([2500, 270])]
    assert "2650    195\n" in imolp("solve production --trade-off Profit 'Offcuts reused'")[1]
    frontier = solver.trade_off(solver.load_example("production"), "Profit", "Offcuts reused")
    assert frontier.corners.tolist() == corners
