"""The command as a process, with the consoles and interruptions that it meets."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import solver
from solver.analyses.trade_off import named
from solver.base.cancel import CancelToken
from solver.cli import commands, main
from solver.methods.choice import steps
from solver.model.result import Search

ROOT = Path(__file__).parents[3]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and terminals")


def imolp(*arguments, encoding="utf-8", **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    environment = os.environ | {"PYTHONIOENCODING": encoding, "COLUMNS": "80"}
    return subprocess.run([sys.executable, "-m", "solver", *arguments], cwd=ROOT, env=environment, **streams)


def test_a_console_without_greek_spells_it_out():
    done = imolp("solve", "paper", encoding="ascii")
    assert done.returncode == 0
    assert b"Cost (rho): 0.970143" in done.stdout


@posix
def test_a_closed_pipe_ends_quietly_after_the_files_are_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = imolp("solve", "paper", "--csv", str(tmp_path), stdout=writer)
    os.close(writer)
    assert done.returncode == 141
    assert all(line.startswith(b"Note:") for line in done.stderr.splitlines())
    assert (tmp_path / "ranking.csv").exists()


@posix
def test_progress_goes_to_a_terminal_and_leaves_the_json_alone():
    screen, terminal = os.openpty()
    done = imolp("solve", "paper", "--json", stderr=terminal)
    shown = os.read(screen, 10_000)
    os.close(screen)
    os.close(terminal)
    assert b"\rPhase I: d* = 0.7022" in shown
    assert json.loads(done.stdout)["status"] == "modified"


def test_ctrl_c_in_a_search_shows_the_best_answer_so_far(monkeypatch, capsys):
    def interrupted(problem, settings, cancel):
        for step in steps(problem, settings, cancel):
            yield step
            if isinstance(step, Search):
                signal.raise_signal(signal.SIGINT)
                cancel.check()

    monkeypatch.setattr(commands, "steps", interrupted)
    handler = signal.getsignal(signal.SIGINT)
    assert main(["solve", "paper-limit", "--json"]) == 130
    out, err = capsys.readouterr()
    values = json.loads(out)
    assert values["certificate"]["lower"] < 1.0039677
    assert values["rho"] > 1.0039675
    assert err.endswith("Cancelled.\n")
    assert signal.getsignal(signal.SIGINT) is handler


def interrupt(*arguments, **_):
    signal.raise_signal(signal.SIGINT)
    next(token for token in arguments if isinstance(token, CancelToken)).check()


def test_ctrl_c_in_the_trade_off_keeps_the_answer_and_the_other_analyses(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(named, "trace_frontier", interrupt)
    files = ["--session", str(tmp_path / "kept.imolp"), "--xlsx", str(tmp_path / "kept.xlsx")]
    assert main(["solve", "paper", "--priorities", "--trade-off", "c1", "c2", "--json", *files]) == 130
    out, err = capsys.readouterr()
    values = json.loads(out)
    assert values["rho"] == pytest.approx(0.970143, abs=1e-6)
    assert "priorities" in values and "trade_off" not in values
    assert "leaves out --trade-off" in err
    assert solver.load_session(tmp_path / "kept.imolp").result.rho == values["rho"]
    cells = [
        str(cell.value) for row in openpyxl.load_workbook(tmp_path / "kept.xlsx")["Answer"] for cell in row
    ]
    # The percentage had not been asked for yet, and nothing new is begun after Ctrl-C.
    assert sum("the work was cancelled" in text for text in cells) == 1


def test_ctrl_c_while_explaining_still_shows_the_answer(monkeypatch, capsys):
    monkeypatch.setattr(commands, "explain", interrupt)
    assert main(["solve", "paper"]) == 130
    assert "Cost (ρ): 0.970143" in capsys.readouterr().out


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_ctrl_c_in_a_whole_trade_off_keeps_the_finished_analyses(monkeypatch, capsys, form):
    words = ["solve", "projects", "--better-plan", *form]
    assert main(words) == 0
    whole = capsys.readouterr().out
    monkeypatch.setattr(named, "trace_frontier", interrupt)
    assert main([*words, "--trade-off", *solver.load_example("projects").objective_names[:2]]) == 130
    out = capsys.readouterr().out
    if form:
        assert json.loads(out) == {"better_plan": json.loads(whole)["better_plan"]}
    else:
        assert out.endswith(whole.rpartition("\n\n")[2])
