import datetime
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from imolp_gui.report.pdf import write_report
from solver.analyses.explanation.explanation import explain
from solver.base.cancel import Cancelled, CancelToken
from solver.base.phrases import Numbers
from solver.cli import main
from solver.methods.choice import run
from solver.model.problem import Notice, Problem
from solver.model.result import Certificate
from solver.model.settings import Settings
from solver.reporting.summary import summarise


@pytest.fixture
def report(qapp, tmp_path):
    """The text of a result's report, with its white space collapsed."""
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")

    def read(result, decimal=".", **changed):
        path, explanation = tmp_path / "report.pdf", explain(result)
        explanation = replace(explanation, result=replace(explanation.result, **changed))
        write_report(path, summarise("Model", explanation), Numbers(decimal), appendix=True)
        text = subprocess.run(["pdftotext", "-raw", path, "-"], capture_output=True, check=True).stdout
        return " ".join(text.decode().split())

    return read


def test_the_report_has_every_part(report, example):
    noted = replace(example, notices=(Notice("relaxation", "The answer is for the relaxation."),))
    text = report(run(noted, Settings(costs={"c2": 3})))
    for part in (
        'move "c3" by 0.9701',
        "The answer is for the relaxation.",
        "This answer is trivial",
        "2 c1 1.34164",
        "c3 x2 1.5 0.558824 -0.941176",
        "c1 0.271429",
        "Phase I: is there a gap?",
        "The trade-off",
        'Cost of "c2" 3',
        "Result 0.9701425001 0.9701425001 verified",
    ):
        assert part in text


def test_names_stay_text_and_tables_follow_the_decimal_mark(report, example):
    named = replace(example, objective_names=("<b>x</b> & y", "long " * 300, "c3"))
    text = report(run(named, Settings()), decimal=",")
    assert "<b>x</b> & y 1,34164" in text


def test_no_sentence_table_or_picture_keeps_a_point_under_a_decimal_comma(report, example):
    named = replace(example, objective_names=('Pipe 2"', "c2", "c3"))
    text = report(run(named, Settings(norm=1.5, costs={"c2": 1.5})), decimal=",")
    assert "ℓ1,5 ball" in text
    assert not re.findall(r"\S*\d\.\d\S*", text)


def test_a_wide_model_shows_its_largest_changes_and_says_so(report):
    text = report(run(Problem.from_arrays([np.arange(1, 301)], None, None, np.zeros(300)), Settings()))
    assert "The 25 largest of 300" in text
    assert "c1 x276 276 0 -276" in text
    assert "c1 x275 " not in text


def test_an_impossible_change_is_reported_with_its_proof(report, example):
    text = report(run(example, Settings(limits={"c1": 0, "c2": 0, "c3": 0.5})))
    assert "Impossible" in text
    assert "Direction that proves it impossible" in text


def test_an_unverified_answer_is_called_so(report, example):
    text = report(run(example, Settings()), certificate=Certificate(0.5, 1.0, False))
    assert "Result 0.5 1 unverified" in text
    assert "Verified:" not in text


def test_cancelling_leaves_the_old_file_whole(example, tmp_path):
    path, result, cancel = tmp_path / "report.pdf", run(example, Settings()), CancelToken()
    write_report(path, summary := summarise("Model", explain(result)))
    written = path.read_bytes()
    assert written.startswith(b"%PDF")
    cancel.cancel()
    with pytest.raises(Cancelled):
        write_report(path, summary, cancel=cancel)
    assert path.read_bytes() == written


def pages_of(path):
    text = subprocess.run(["pdftotext", "-raw", path, "-"], capture_output=True, check=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]


def test_the_first_page_holds_all_three_answers_even_for_many_objectives(report, tmp_path):
    random = np.random.default_rng(0)
    objectives, rows = -random.uniform(0, 1, (12, 30)), -random.uniform(0.1, 1, (5, 30))
    problem = Problem.from_arrays(objectives, rows, -np.ones(5), np.full(30, 0.04), lower=0)
    names = tuple(f"A rather long name for objective number {i}" for i in range(12))
    explanation = explain(run(replace(problem, objective_names=names), Settings()))
    write_report(tmp_path / "many.pdf", summarise("Many", explanation))
    (page,) = pages_of(tmp_path / "many.pdf")
    assert all(part in page for part in ("How good", "As a percentage", "your priorities", "of the 12"))


def test_the_command_line_writes_the_report_with_no_display_and_spares_other_files(report, tmp_path):
    path = tmp_path / "report.pdf"
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = ["solve", "stigler-1939", "--nearest-feasible", "--pdf", str(path)]
    root = Path(__file__).parents[3]
    subprocess.run(
        [sys.executable, "-m", "solver", *command], env=environment, cwd=root, check=True, capture_output=True
    )
    (page,) = pages_of(path)
    for part in (
        "Stigler's own diet",
        f"{datetime.date.today().year}-",
        "0.292% short",
        "0.542%",
        "is worth",
    ):
        assert part in page

    assert main([*command, "--appendix"]) == 0
    assert "Appendix" in pages_of(path)[1]
    path.write_bytes(foreign := b"%PDF-1.4\n1 0 obj\n<</Creator (Writer)>>\nendobj\n")
    assert main(command) == main(["solve", "paper", "--appendix"]) == 2
    assert path.read_bytes() == foreign
