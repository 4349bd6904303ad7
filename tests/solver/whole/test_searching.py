"""Searches that are cut short, and what a session keeps of a search."""

import json
import signal
import threading
from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.analyses.explanation.verdicts import check_phrase
from solver.analyses.standing.standing import standing_steps
from solver.base import mip
from solver.base.cancel import Cancelled, CancelToken, Timed
from solver.cli import main, searching
from solver.methods.choice import run, steps
from solver.model.result import Search
from solver.model.settings import Limit, Settings
from tests.solver.whole.enumeration import knapsack, least_gain, market_split, random_model

# The least change moves both objectives.
TWO_MOVES = knapsack([[10, 11, 19], [10, 19, 12]], [2, 2, 2], 3, [1, 0, 0])


def test_every_answer_on_the_way_holds_and_none_is_verified():
    *searches, last = list(steps(TWO_MOVES, Settings()))[1:]
    on_the_way = [search.so_far for search in searches]
    assert on_the_way[0].rho == pytest.approx(solver.solve(TWO_MOVES, relax=True).rho)
    assert on_the_way[0].certificate.lower == 0
    lowers = [result.certificate.lower for result in (*on_the_way, last)]
    assert lowers == sorted(lowers) and any(
        0 < result.certificate.lower < result.rho / 2 for result in on_the_way
    )
    for result in on_the_way:
        assert not result.verified
        assert result.certificate.lower <= last.rho * (1 + 1e-9) and last.rho <= result.rho * (1 + 1e-9)
        assert least_gain(TWO_MOVES, result.modified_objectives) < 1e-7
    assert last.verified and last.status == "modified"
    assert solver.explain(on_the_way[0]).efficiency == "undecided"


def test_the_time_limit_keeps_the_best_answer():
    problem, timed = market_split(), Timed(CancelToken(), np.inf)

    def run_out(step):
        if isinstance(step, Search) and step.so_far.certificate.lower > 0:
            timed.end = 0

    result = run(problem, Settings(), timed, run_out)
    assert result.status == "bounded" and not result.verified
    assert 0 < result.certificate.lower < result.rho == result.certificate.upper
    explanation = solver.explain(replace(result, settings=Settings(time_limit=1e-9)))
    assert explanation.verdict.startswith("Not efficient. Best change found, not proved the smallest")
    assert "cut short" in explanation.sentences[0] and "cut short" in check_phrase(result)


def test_with_no_time_at_all_nothing_is_claimed():
    problem = market_split()
    result, standing = solver.solve(problem, time_limit=1e-9), solver.standing(problem, time_limit=1e-9)
    assert (result.status, result.verified, result.certificate.lower) == ("bounded", False, 0)
    assert solver.explain(result).verdict.startswith("Undecided")
    assert not standing.verified and standing.free_gains is None and "has not ended" in standing.headline()
    assert solver.trade_off(TWO_MOVES, "c1", "c2", time_limit=1e-9).state == "partial"


def test_a_time_limit_holds_for_continuous_models_too(example):
    assert solver.solve(example, time_limit=600).verified
    with pytest.raises(solver.SolverError, match="time limit"):
        solver.solve(example, time_limit=1e-9)
    with pytest.raises(solver.InputError, match="positive number of seconds"):
        solver.solve(example, time_limit=0)


@pytest.mark.parametrize("far", [False, True], ids=["here", "in a helper process"])
def test_the_standing_gives_the_relaxations_bound_first_and_can_be_cancelled(monkeypatch, far):
    if far:
        monkeypatch.setattr(mip, "_SLOW_ROWS", 0)
        monkeypatch.setattr(mip, "_SLOW_ENTRIES", 0)
    problem, cancel, seen, threads = market_split(), CancelToken(), [], set(threading.enumerate())
    with pytest.raises(Cancelled):
        for standing in standing_steps(problem, Settings(), cancel):
            seen.append(standing.better)
            if standing.better.point is not None:
                cancel.cancel()
    bounded = next(better for better in seen if better.bound < np.inf)
    assert bounded.point is None
    assert bounded.bound == pytest.approx(solver.standing(replace(problem, integer=None)).gap)
    assert 0 < seen[-1].gap < seen[-1].bound and not seen[-1].verified
    assert solver.diagnose(problem.with_point(seen[-1].point)).kind == "boundary"
    for thread in set(threading.enumerate()) - threads:
        thread.join(60)
        assert not thread.is_alive()


def test_ctrl_c_shows_and_writes_the_best_answer(monkeypatch, capsys, tmp_path):
    def interrupted(problem, settings, cancel):
        for step in steps(problem, settings, cancel):
            yield step
            if isinstance(step, Search) and step.so_far.certificate.lower > 0 and not cancel.cancelled:
                signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(searching, "steps", interrupted)
    model, kept = str(tmp_path / "model.csv"), str(tmp_path / "kept.imolp")
    solver.save(market_split(), model)
    assert main(["solve", model, "--json", "--session", kept]) == 130
    values = json.loads(capsys.readouterr().out)
    assert (values["status"], values["verified"], values["search"]["cut_short"]) == ("bounded", False, True)
    reopened = solver.load_session(kept).result
    assert reopened.rho == values["rho"] and reopened.certificate.verified and not reopened.verified


@pytest.fixture
def session(tmp_path):
    path = tmp_path / "whole.imolp"
    limits = {"c1": Limit(5), "c2": Limit(np.float64(40), percent=True)}
    solver.export(solver.solve(TWO_MOVES, limits=limits, shortfall=0.25), path)
    return path


def test_a_reopened_session_says_that_the_search_was_not_repeated(session):
    result = solver.load_session(session).result
    assert result.verified and "not searched again" in check_phrase(result)
    assert any("did not repeat the search" in sentence for sentence in solver.explain(result).sentences)
    solver.export(result, session)
    assert solver.load_session(session).result.verified


@pytest.mark.parametrize(
    "path",
    [
        ("problem", "row_upper", 0),
        ("problem", "objectives", 0),
        ("result", "rho"),
        ("result", "certificate", "lower"),
        ("result", "modified_objectives", 0),
        ("result", "changes", 0, "row", 0),
        ("result", "whole", "rivals", 0),
        ("settings", "shortfall", 0, 1, "value"),
    ],
)
def test_a_session_that_was_altered_is_not_verified(session, path):
    document = part = json.loads(session.read_text())
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] -= 0.125
    session.write_text(json.dumps(document))
    result = solver.load_session(session).result
    assert not result.verified and solver.explain(result).verdict.startswith("Unverified")


def test_a_mixed_model_gets_a_change_that_its_nodes_only_approach():
    """The best single change is 2.22, and the least is about 2.1162."""
    problem = random_model(454, "mixed")
    answers = (step.so_far for step in steps(problem, Settings(norm=np.inf)) if isinstance(step, Search))
    found = next(answer for answer in answers if answer.rho < 2.2)
    assert found.changed == (0, 1) and least_gain(problem, found.modified_objectives) < 1e-7
