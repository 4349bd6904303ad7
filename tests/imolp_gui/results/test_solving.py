import math
import threading
from unittest.mock import patch

import pytest
from pytest import approx

from imolp_gui.state import solving
from imolp_gui.support.crash import ErrorDialog, log_path
from solver.base.errors import SolverError
from solver.model.result import PhaseOne, Search

RHO = 4 / math.sqrt(17)


@pytest.fixture
def held():
    """Holds the real algorithm after a step of the given kind, as an uninterruptible solver would."""
    release, real = threading.Event(), solving.steps

    def hold(kind):
        def steps(*arguments):
            for step in real(*arguments):
                yield step
                if isinstance(step, kind):
                    release.wait(30)

        solving.steps = steps
        return release

    yield hold
    release.set()
    solving.steps = real


def step_values(user):
    return [row[1] for row in user.rows(user.window.results.steps)]


def test_the_window_starts_ready_to_solve_the_papers_example(user):
    assert user.result is None
    user.solve()
    assert user.verdict == 'Not efficient. Smallest change: move "c3" by 0.9701.'
    assert step_values(user) == ["2 constraints", "d* = 0.7022", "ρ = 1.342", "ρ = 1.789", "ρ = 0.9701"]


def test_step_runs_one_step_and_solve_the_rest(user):
    for count in (1, 2):
        user.press("F8")
        assert (user.result, len(step_values(user))) == (None, count)
    first = user.window.solving.steps[1]
    assert user.solve().rho == approx(RHO)
    assert user.result.phase_one is first


def test_cancel_returns_at_once_and_keeps_the_finished_steps(user, held):
    held(PhaseOne)
    user.press("F5")
    user.wait_until(lambda: len(step_values(user)) == 2)
    user.click("Cancel")
    assert not user.is_busy()
    assert user.standing.startswith("Cancelled")
    assert step_values(user) == ["2 constraints", "d* = 0.7022"]


def test_cancelling_a_search_keeps_the_best_so_far_as_a_bound(user, held):
    user.choose("The paper's example with a limit")
    user.wait()
    held(Search)
    user.press("F5")
    user.wait_until(lambda: len(step_values(user)) == 6)
    user.click("Cancel")
    assert user.result.status == "bounded"
    assert user.result.certificate.lower <= 1.0039677 <= user.result.rho + 1e-6
    assert "not proved the smallest" in user.verdict


def test_a_late_result_never_lands_on_a_changed_model(user, held):
    user.choose("Solve as I type")
    release = held(PhaseOne)
    user.press("F5")
    user.wait_until(lambda: len(step_values(user)) == 2)
    user.enter(user.window.editor.objectives, 2, 0, "3")
    release.set()
    assert user.result is None
    assert "Out of date" in user.standing
    assert user.solve().problem.objectives[2, 0] == 3


def test_an_edit_solves_again_unless_that_is_switched_off(user):
    user.type("-12\n")
    assert user.result.problem.objectives[0, 0] == -12
    user.choose("Solve as I type")
    user.type("-4\n")
    assert user.result is None
    assert "Out of date" in user.standing
    assert not user.button("Apply").isEnabled()


@pytest.mark.parametrize(("typed", "rho"), [("1", 1), ("inf", 0.8), ("p = 3", 0.9244817)])
def test_any_norm_can_be_typed(user, typed, rho):
    user.window.options.norm.setFocus()
    user.press("Ctrl+A")
    user.type(typed)
    assert user.solve().rho == approx(rho)


def test_a_norm_is_picked_from_the_list_and_one_below_1_is_refused(user):
    user.press("Ctrl+M", "Down", "Return")
    assert user.result.rho == approx(1)
    user.press("Ctrl+Z")
    assert user.result.rho == approx(RHO)
    user.press("Ctrl+Y", "Ctrl+A")
    user.type("0.5")
    user.press("F5")
    assert "p must be at least 1" in user.notice("norm")
    assert (user.settings.norm, user.window.options.norm.currentText()) == (1, "0.5")


def test_epsilon_stops_early_and_phase_1_can_be_skipped(user):
    user.choose("More options")
    user.type("1\t1e-7\n")
    assert user.result.rho_j == [approx(3 / math.sqrt(5)), None, None]
    assert user.settings.tolerance == 1e-7
    assert user.rows(user.window.results.ranking.table)[-1][-1] == "skipped by the ε stop"
    user.click("Skip Phase I")
    assert user.result.phase_one is None


def test_a_refused_option_stays_in_view_until_it_is_corrected_or_dropped(user):
    epsilon = user.window.options.epsilon
    user.choose("More options")
    user.type("0.1x\n")
    user.enter(user.window.editor.objectives, 0, 0, "5")
    user.choose("More options")
    assert (epsilon.text(), epsilon.isVisible()) == ("0.1x", True)
    assert "not a number" in user.notice("epsilon")
    user.click("Keep the old value")
    assert (epsilon.text(), user.notice("epsilon")) == ("", None)
    user.choose("More options")
    assert not epsilon.isVisible()


def test_a_solver_failure_is_said_in_place_of_the_verdict(user):
    with patch("imolp_gui.state.solving.steps", failing(SolverError("Every method failed."))):
        assert user.solve() is None
    assert (user.verdict, user.standing) == ("Every method failed.", "✗ Not solved")


def test_an_unexpected_error_is_reported_and_leaves_the_window_usable(user):
    with patch("imolp_gui.state.solving.steps", failing(RuntimeError("unforeseen"))):
        assert user.solve() is None
    assert "unforeseen" in log_path().read_text()
    log_path().unlink()
    ErrorDialog.latest.close()
    assert user.solve().rho == approx(RHO)


def failing(error):
    def steps(*_):
        raise error
        yield

    return steps
