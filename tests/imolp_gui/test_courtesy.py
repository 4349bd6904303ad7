from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from imolp_gui.support import courtesy


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr(courtesy, "time", clock)
    monkeypatch.setattr(courtesy, "_last_turn", 100.0)
    return clock


def check_in_a_worker():
    with ThreadPoolExecutor(1) as pool:
        pool.submit(courtesy.CourteousToken().check).result()


@pytest.mark.parametrize(("since_last_turn", "goes_on_at"), [(0.01, 0.01), (0.05, 0.15), (5, 5)])
def test_a_worker_waits_only_while_the_window_is_behind_and_never_for_long(
    clock, since_last_turn, goes_on_at
):
    clock.now += since_last_turn
    check_in_a_worker()
    assert clock.now - 100 == pytest.approx(goes_on_at, abs=0.005)


def test_the_windows_next_turn_ends_the_wait_and_the_window_itself_never_waits(clock):
    clock.now += 0.05
    clock.sleep = lambda _: courtesy.note_gui_turn()
    courtesy.CourteousToken().check()
    assert courtesy._last_turn == 100
    check_in_a_worker()
    assert courtesy._last_turn == clock.now
