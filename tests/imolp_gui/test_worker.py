import gc
import threading

import pytest

from imolp_gui.support.worker import Worker, wait_for_workers


@pytest.fixture
def worker():
    worker = Worker()
    yield worker
    worker.shutdown()


def test_items_then_the_return_value_arrive_on_the_gui_thread(qtbot, worker):
    heard = []

    def job(cancel):
        yield threading.current_thread() is threading.main_thread()
        yield "second"
        return "end"

    def hear(value):
        heard.append((value, threading.current_thread() is threading.main_thread()))

    worker.start(job, hear, hear, hear)
    qtbot.waitUntil(lambda: not worker.busy)
    assert heard == [(False, True), ("second", True), ("end", True)]


def test_every_failure_reaches_the_caller(qtbot, worker):
    errors = []

    def job(cancel):
        yield 1
        raise RuntimeError("broken")

    worker.start(job, pytest.fail, errors.append)
    qtbot.waitUntil(lambda: not worker.busy)
    assert [str(error) for error in errors] == ["broken"]


def test_a_new_job_cancels_the_old_and_its_late_result_never_arrives(qtbot, worker):
    started, release, tokens, heard = threading.Event(), threading.Event(), [], []

    def slow(cancel):
        tokens.append(cancel)
        started.set()
        release.wait(10)
        return "late"

    worker.start(slow, heard.append, heard.append)
    assert started.wait(10)
    worker.start(lambda cancel: "new", heard.append, heard.append)
    release.set()
    qtbot.waitUntil(lambda: not worker.busy)
    assert heard == ["new"]
    assert tokens[0].cancelled


def test_a_worker_never_collects_garbage(qtbot, worker):
    heard = []
    worker.start(lambda cancel: gc.isenabled(), heard.append, heard.append)
    qtbot.waitUntil(lambda: not worker.busy)
    assert heard == [False]
    assert wait_for_workers(10)
    assert gc.isenabled()
