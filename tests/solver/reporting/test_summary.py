import datetime
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import solver
from solver.base.phrases import POINT
from solver.reporting import summary
from solver.reporting.answer_sheet import number_format
from solver.reporting.export import write_workbook


def test_the_workbook_opens_on_the_three_answers_and_can_be_written_again(example, tmp_path):
    path, named = tmp_path / "Plan.xlsx", replace(example, objective_names=("=1+1", "c2", "c3"))
    for _ in range(2):
        solver.export(solver.solve(named, shortfall="5%"), path)
    book = openpyxl.load_workbook(path)
    assert (book.active.title, book.sheetnames[1:3]) == ("Answer", ["Summary", "Explanation"])
    rows = [row for row in book.active.iter_rows() if row[0].value]
    text = " ".join(row[0].value for row in rows)
    for part in (
        str(datetime.date.today().year),
        "9.41% short",
        "fall short by 5%",
        "12.8%",
        "0.5885",
        "worth",
    ):
        assert part in text
    first = next(row for row in rows if row[0].value == "=1+1")
    assert first[0].data_type == "s"
    assert [cell.value for cell in first[1:]] == approx([-58.5, -58.5 * 93 / 85, -8 / 85, -6 / 58.5])
    assert [cell.number_format for cell in first[2:4]] == ["#,##0.00", "+#,##0.00%;-#,##0.00%;0%"]


@pytest.mark.parametrize(
    ("value", "pattern"),
    [(238505.4, "#,##0"), (0.0004567, "#,##0.0000000"), (0, "#,##0"), (1e-20, "0.000E+00")],
)
def test_a_number_shows_about_four_digits(value, pattern):
    assert number_format(value, "number") == pattern


def test_a_trivial_change_comes_with_the_percentage_at_a_fair_shortfall(example):
    _, (_, answers), _ = summary.summarise("Model", solver.explain(solver.solve(example))).sections(POINT)
    fair = solver.solve(example, measure="percent", shortfall="3%").rho
    assert "such as 3%" in answers[0].sentence
    assert f"off by {100 * fair:.3g}%" in answers[0].sentence


def test_an_answer_that_takes_too_long_is_left_out_and_said_to_be(example, tmp_path, monkeypatch):
    monkeypatch.setattr(summary, "PATIENCE_SECONDS", 0)
    found = summary.summarise("Model", solver.explain(solver.solve(example)))
    write_workbook(tmp_path / "slow.xlsx", found)
    texts = [str(row[0]) for row in openpyxl.load_workbook(tmp_path / "slow.xlsx").active.values]
    assert not found.is_complete
    assert sum("is left out" in text for text in texts) == 3
    assert any("0.9701" in text for text in texts)


def test_no_shortfall_is_advised_for_a_plan_that_is_far_from_efficient(example):
    found = summary.summarise("Model", solver.explain(solver.solve(example.with_point([2, 7]))))
    assert found.explanation.trivial
    assert found.standing.gap > 0.25
    assert not any("shortfall" in answer.sentence for answer in found.sections(POINT)[1][1])


def test_a_huge_models_second_measure_is_left_out_unless_it_is_known(example, monkeypatch):
    explanation = solver.explain(solver.solve(example))
    known = summary.summarise("Model", explanation).other
    monkeypatch.setattr("solver.reporting.other_measure._MOST_UNASKED", 5)
    found = summary.summarise("Model", explanation)
    assert "for a model of this size" in str(found.other)
    assert (found.is_complete, found.fairer) == (False, None)
    assert summary.summarise("Model", explanation, [known]).other is known
