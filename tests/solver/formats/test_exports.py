"""Our files as other solvers read them, and the user's files staying the user's."""

import errno
import os
import re
import shutil
import signal
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import pytest
import xlsxwriter

import solver
from solver.base.errors import InputError
from solver.formats.algebraic import writing
from solver.formats.common.atomic import atomic_write
from tests.solver.formats.bakery import lp
from tests.solver.formats.samples import CSV, INF, MODEL, ROWS, codes, write_xlsx

# The first objective's best is 3 · 4 + 2 · 3 + 2.5 + 7 = 27.5, and the second's is 1 − 2.5 − 1 = −2.5.
AWKWARD = replace(
    solver.Problem.from_arrays(
        [[3, 2, -1, 0], [1, 0, 1, 0]],
        [[2, 4, 0, 0], [1, 0, 0, 0], [1, 1, 1, 1]],
        [-INF, 0.5, -INF],
        maximize=[True, False],
        b_upper=[20, 4.5, INF],
        lower=[0, 0, -2.5, -INF],
        variable_names=["E85_litres", "inflow", "木" * 150, "Möbel end"],
        objective_names=["Gain", "Loss / year"],
        constraint_names=["e1", "MARKER", "free"],
    ),
    offsets=np.array([7.0, -1.0]),
    integer=np.array([True, False, False, False]),
)


def optimum(program, path):
    if program == "highs":
        highs = highspy.Highs()
        highs.silent()
        assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
        highs.run()
        return highs.getObjectiveValue()
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    out, kind = path.with_suffix(".out"), "--lp" if path.suffix == ".lp" else "--freemps"
    words = [path, "solve", "solu", out] if program == "cbc" else [kind, path, "-w", out]
    assert b"###" not in subprocess.run([program, *words], capture_output=True, check=True).stdout
    return float(re.search(r"(?m)^(?:Optimal|s) .* (\S+)$", out.read_text("utf-8", "replace"))[1])


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("program", ["highs", "glpsol", "cbc"])
def test_other_solvers_find_the_optimum_of_each_objectives_file(tmp_path, program, suffix):
    notices = solver.save(AWKWARD, tmp_path / f"m{suffix}", per_objective=True)
    paths = [tmp_path / f"m_{name}{suffix}" for name in ("Gain", "Loss_year")]
    sign = -1 if "minimised" in codes(notices) else 1
    assert [optimum(program, path) for path in paths] == pytest.approx([sign * 27.5, -2.5])
    again = solver.load(paths, integer=True)
    for part in ("objectives", "maximize", "offsets", "integer", "lower", "upper"):
        assert getattr(again, part).tolist() == getattr(AWKWARD, part).tolist()


def test_an_lp_file_has_nothing_that_gurobi_or_cplex_misreads(tmp_path):
    solver.save(AWKWARD, tmp_path / "m.lp")
    text = (tmp_path / "m.lp").read_text("utf-8")
    assert ("+ 7 Constant0" in text, " Constant0 = 1" in text) == (True, True)
    assert not re.search(r"\s[eE]\d", text)
    assert max(len(word.encode()) for word in text.split()) < 128
    solution = tmp_path / "m.sol"
    solution.write_text(f"_E85_litres 4\n_inflow 3\n{'木' * 40} -2.5\nConstant0 1\n", "utf-8")
    solver.save(AWKWARD, tmp_path / "m.imolp")
    assert solver.load(tmp_path / "m.imolp", solution).point.tolist() == [4, 3, -2.5, 0]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".lp", ".mps", ".mop", ".vlp"])
def test_whole_numbers_and_units_are_kept_or_said_to_be_lost(tmp_path, suffix):
    problem = replace(
        MODEL, integer=np.array([True, False]), variable_units=("", "kg"), objective_units=("€", "")
    )
    lost = codes(solver.save(problem, tmp_path / f"m{suffix}"))
    again = solver.load(tmp_path / f"m{suffix}", integer=True)
    assert "integers_lost" in lost or again.integer.tolist() == [True, False]
    assert "units_lost" in lost or (again.variable_units, again.objective_units) == (("", "kg"), ("€", ""))
    assert again.upper.tolist() == [INF, 90]


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("solve plan.csv --csv .", "is an input"),
        ("solve paper --point plan.csv --csv .", "is an input"),
        ("solve m.lp --optimum-of income --modified ./m.lp", "is an input"),
        ("convert plan.csv link.csv", "is an input"),
        ("solve paper --xlsx a.xlsx --modified a.xlsx", "both write"),
        ("solve paper --csv out --modified out/plan.csv", "both write"),
        ("solve paper --csv theirs", "not an earlier export"),
        ("solve paper --xlsx book.xlsx", "not an earlier export"),
        ("convert paper book.xlsx", "not an earlier export"),
        ("convert paper m.lp", "not an earlier export"),
        ("convert paper line.csv", "not an earlier export"),
        ("solve paper --session notes.imolp", "not an earlier export"),
        ("solve s.imolp --modified s.imolp", "is an input"),
        ("convert paper notes.imolp", "not an earlier export"),
        ("convert paper script.xlsx", "not an earlier export"),
        ("convert paper plan.csv", "not an earlier export"),
        ("solve paper --modified theirs/summary.csv", "not an earlier export"),
    ],
)
def test_nothing_of_the_users_is_overwritten(imolp, saved, tmp_path, line, fault):
    os.link(saved(CSV.replace("\n", "\r\n"), "plan.csv"), "link.csv")
    saved(lp(), "m.lp")
    write_xlsx("book.xlsx", Model=ROWS)
    saved("24, 14", "line.csv")
    solver.save(MODEL, "s.imolp")
    saved("My notes", "notes.imolp")
    with xlsxwriter.Workbook("script.xlsx") as book:
        book.add_worksheet("Model").write_row(0, 0, ["Food", "Cost"])
    Path("theirs").mkdir()
    saved("Item,Value,Owner\nRent,5,me\n", "theirs/summary.csv")
    before = contents(tmp_path)
    status, _, err = imolp(line)
    assert (status, fault in err, contents(tmp_path)) == (2, True, before)


def test_exporting_again_works_and_leaves_nothing_stale(imolp, saved):
    saved("mine", "notes.csv")
    Path("r.xlsx").touch()
    outputs = "--csv . --xlsx r.xlsx --session s.imolp --modified m.lp"
    assert imolp(f"solve paper --trade-off c1 c3 {outputs}")[0] == 0
    assert Path("trade_off.csv").exists()
    assert [imolp(f"solve {model} {outputs}")[0] for model in ("production", "s.imolp")] == [0, 0]
    assert (Path("trade_off.csv").exists(), Path("notes.csv").read_text()) == (False, "mine")
    saved(",".join(solver.load_example("production").objective_names) + "\n1,2\n", "trade_off.csv")
    assert (imolp("solve paper --csv .")[0], Path("trade_off.csv").exists()) == (0, True)
    for suffix in ("csv", "tsv", "xlsx", "lp", "mps", "mop", "vlp", "imolp", "lp --per-objective"):
        assert [imolp(f"convert {model} c.{suffix}")[0] for model in ("paper", "paper")] == [0, 0]


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_export_leaves_the_earlier_one_whole(tmp_path, monkeypatch, example, step):
    solver.export(solver.solve(solver.load_example("production")), tmp_path)
    (tmp_path / "ranking.csv").unlink()
    before, calls, real = contents(tmp_path), [], getattr(os, step)

    def fail_once(*arguments):
        calls.append(arguments)
        if len(calls) == 9:
            raise OSError(errno.EACCES, "It is open in another program")
        return real(*arguments)

    monkeypatch.setattr(os, step, fail_once)
    with pytest.raises(InputError, match="open in another program"):
        solver.export(solver.solve(example), tmp_path)
    assert contents(tmp_path) == before


def test_ctrl_c_during_convert_leaves_the_target_alone(imolp, tmp_path, monkeypatch):
    imolp("convert production m.lp")
    before = contents(tmp_path)
    monkeypatch.setattr(writing, "number", lambda value: signal.raise_signal(signal.SIGINT) or str(value))
    assert (imolp("convert paper m.lp")[0], contents(tmp_path)) == (130, before)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX modes")
def test_a_draft_is_no_more_readable_than_its_target(saved, tmp_path):
    saved("secret").chmod(0o600)
    with atomic_write(tmp_path / "model.csv"):
        assert [path.stat().st_mode & 0o077 for path in tmp_path.iterdir()] == [0, 0]


def test_a_full_temporary_folder_is_named(tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(xlsxwriter.worksheet.tempfile, "mkstemp", full)
    with pytest.raises(InputError, match=f'temporary folder "{re.escape(tempfile.gettempdir())}" is full'):
        solver.save(MODEL, tmp_path / "m.xlsx")


def test_a_modified_model_asks_the_same_question_and_can_be_strict(imolp, answer):
    status, _, err = imolp("solve paper --shortfall 1% --modified m.csv")
    flags = err.partition("of the modified model, add ")[2].splitlines()[0]
    assert (status, answer(f"m.csv {flags}")["rho"]) == (0, 0)
    first = answer("paper --shortfall 1% --modified m.imolp")
    again = answer("m.imolp")
    assert (again["rho"], again["allowances"]) == (0, pytest.approx(first["allowances"]))
    assert "The plan is now efficient" in imolp("solve paper --modified m.csv --strict")[2]
    assert answer("m.csv")["rho_j"] == [0, 0, 0]
