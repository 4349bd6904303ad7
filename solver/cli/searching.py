"""Running the searches of a whole-number model: they share one time limit, and report as they go."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.explanation.verdicts import describe_step
from solver.analyses.priorities.priorities import PRIORITIES
from solver.analyses.shortfall_curve.curve import SHORTFALL_CURVE
from solver.analyses.standing.better import NOT_ENDED
from solver.analyses.standing.standing import STANDING, Standing, standing_steps
from solver.base.cancel import Cancelled, CancelToken, Timed
from solver.cli import console, output
from solver.formats.sessions.session import Session
from solver.methods.choice import method_for, steps
from solver.model.result import Result, Search
from solver.model.whole import seconds_for
from solver.reporting.json_form import as_json

# A log gets lines in place of one that is overwritten: none for a quick search, and then a few.
_FIRST_LINE_S, _NEXT_LINE_S = 1.0, 5.0


@contextmanager
def _progress() -> Iterator[Callable[[str], object]]:
    if console.has_terminal():
        yield console.progress
        return
    latest, ended = deque([""], maxlen=1), threading.Event()

    def log() -> None:
        told, pause = "", _FIRST_LINE_S
        while not ended.wait(pause):
            if latest[0] != told:
                console.tell(told := latest[0])
                pause = _NEXT_LINE_S

    thread = threading.Thread(target=log)
    thread.start()
    try:
        yield latest.append
    finally:
        ended.set()
        thread.join()


def search(
    session: Session, analyses: Sequence[Analysis[Finding]], in_json: bool, cancel: CancelToken
) -> tuple[Result, list[Finding]]:
    """The result comes last, as it takes longest. Text shows the standing as soon as it is known.

    After Ctrl-C, the result is the best so far. If there is none yet, the findings are shown.
    """
    problem, settings = session.problem, session.settings
    # Whatever is refused is refused before any time is spent.
    method_for(problem, settings)
    for refused in (analysis for analysis in analyses if analysis in (PRIORITIES, SHORTFALL_CURVE)):
        refused.run(problem, settings, cancel)
    overall, findings = Timed(cancel, seconds_for(problem, settings)), list[Finding]()
    try:
        for done, analysis in enumerate(analyses):
            share = Timed(overall, overall.seconds_left / (len(analyses) - done + 1))
            if analysis is STANDING:
                _add_standing(findings, session, in_json, share)
            else:
                console.progress(analysis.title)
                findings.append(analysis.run(problem, settings, share))
        return _best_result(session, overall), findings
    except Cancelled:
        if findings and in_json:
            console.show(as_json({}, findings))
        elif unshown := [found for found in findings if not isinstance(found, Standing)]:
            console.show("\n\n".join(map(output.finding_text, unshown)))
        raise


def _best_result(session: Session, cancel: CancelToken) -> Result:
    problem, settings = session.problem, session.settings
    step = None
    try:
        with _progress() as progress:
            for step in steps(problem, settings, cancel):
                if isinstance(step, Search):
                    progress(describe_step(step, problem, settings).sentence)
    except Cancelled:
        if not isinstance(step, Search):
            raise
        step = step.so_far
    assert isinstance(step, Result)
    return step


def _add_standing(findings: list[Finding], session: Session, in_json: bool, cancel: CancelToken) -> None:
    """Even if it is cancelled, since the best so far is worth showing."""
    found: Standing | None = None
    try:
        with _progress() as progress:
            for found in standing_steps(session.problem, session.settings, cancel):
                progress(found.headline().removeprefix(NOT_ENDED))
    finally:
        if found is not None:
            findings.append(found)
            if not in_json:
                console.show(f"{output.standing_text(found)}\n")
