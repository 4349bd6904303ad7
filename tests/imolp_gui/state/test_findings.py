import threading

import pytest

from imolp_gui.state.document import Document
from imolp_gui.state.findings import Findings
from imolp_gui.state.operations import State, set_settings
from solver.analyses.analysis import Analysis
from solver.base.errors import InputError
from solver.model.settings import Settings

NORM = Analysis("norm", "", lambda problem, settings, cancel: settings.norm)


@pytest.fixture
def document(example):
    return Document(State(example, Settings()), "Example")


def test_a_quick_analysis_does_not_wait_for_a_slow_one(qtbot, document):
    findings, gate = Findings(document), threading.Event()
    slow = Analysis("slow", "", lambda *_: gate.wait(20))
    findings[slow].start()
    findings[NORM].start()
    qtbot.waitUntil(lambda: findings[NORM].current == 2)
    assert findings[slow].busy
    gate.set()
    qtbot.waitUntil(lambda: findings[slow].current is True)


def test_an_edit_makes_a_finding_stale_and_opening_drops_it(qtbot, document):
    inquiry = Findings(document)[NORM]
    inquiry.start()
    qtbot.waitUntil(lambda: not inquiry.busy)
    document.edit("Norm", set_settings(norm=1))
    assert (inquiry.current, inquiry.finding) == (None, 2)
    inquiry.start()
    qtbot.waitUntil(lambda: inquiry.current == 1)
    document.open(State(document.problem, Settings()), "Other")
    assert inquiry.finding is None


def test_a_failure_is_kept_and_not_tried_again(qtbot, document):
    def refuse(*_):
        raise InputError("No plan.")

    inquiry = Findings(document)[Analysis("refuse", "", refuse)]
    with qtbot.waitSignal(inquiry.failed):
        inquiry.start()
    inquiry.start()
    assert (str(inquiry.failure), inquiry.busy) == ("No plan.", False)
