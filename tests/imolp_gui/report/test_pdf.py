import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from imolp_gui.report.pdf import write_report
from solver.analyses.explanation.explanation import explain
from solver.base.cancel import Cancelled, CancelToken
from solver.base.phrases import Numbers
from solver.methods.choice import run
from solver.model.problem import Notice, Problem
from solver.model.result import Certificate
from solver.model.settings import Settings
from solver.reporting.summary import summarise


@pytest.fixture
def report(tmp_path):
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
