import numpy as np
import pytest

from solver.figures.charts import changes_chart, ranking_chart
from solver.figures.moment import Moment
from solver.methods.choice import run
from solver.model.problem import Problem
from solver.model.settings import Settings


def bars(figure):
    return [(mark.role, pytest.approx(mark.points[1, 0])) for mark in figure.marks if mark.shape == "bar"]


def test_the_ranking_has_a_bar_for_each_objective_and_a_line_at_the_bound(example):
    figure = ranking_chart(Moment.of(run(example, Settings(norm=1))))
    assert figure.rows == ["c3", "c1", "c2"]
    assert bars(figure) == [("changed_bar", 1), ("bar", 1.5), ("bar", 2)]
    assert figure.having("distance")[0].points[:, 0] == pytest.approx([0.75, 0.75])


def test_the_ranking_says_what_is_ruled_out_or_skipped(example):
    limited = ranking_chart(Moment.of(run(example, Settings(limits={"c3": 0.95}, skip_phase_1=True))))
    assert [mark.label for mark in limited.having("ruled_out")] == ["0.9701 (ruled out)"]
    assert not limited.having("distance")
    assert "1 of the 3" in ranking_chart(Moment.of(run(example, Settings(epsilon=5)))).caption


def test_the_changes_show_before_and_after_for_the_picked_step(example):
    result = run(example, Settings())
    figure = changes_chart(Moment.of(result))
    assert figure.rows == ["x2", "x1"]
    assert bars(figure) == [("bar", 1.5), ("changed_bar", 19 / 34), ("bar", 2), ("changed_bar", 38 / 17)]
    assert '"c1"' in changes_chart(Moment.of(result, result.changes[0])).caption


def test_a_wide_change_shows_its_largest_part_and_says_so():
    problem = Problem.from_arrays([np.arange(1, 21)], None, None, np.zeros(20))
    figure = changes_chart(Moment.of(run(problem, Settings())))
    assert figure.rows == [f"x{j}" for j in range(20, 12, -1)]
    assert "8 largest of the 20" in figure.caption
